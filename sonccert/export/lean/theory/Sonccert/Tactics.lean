import Sonccert.Evidence

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! The tactics `by_signs`, `by_algebra` and `by_identity`, which search for nothing. Each reads its
goal and the hypotheses that it is given as terms, and lets the kernel compute a check on them. -/


section
open Lean Meta Elab Tactic

/-- The operations of an ordered field, with their instances. -/
structure Operations where
  (type add mul neg inv pow ofNat : Expr)

def operations_of (type : Expr) : MetaM Operations := do
  let binary name other := mkAppOptM name #[type, other, type, none]
  return ⟨type, ← binary ``HAdd.hAdd type, ← binary ``HMul.hMul type,
    ← mkAppOptM ``Neg.neg #[type, none], ← mkAppOptM ``Inv.inv #[type, none],
    ← binary ``HPow.hPow (mkConst ``Nat), ← mkAppOptM ``Lean.Grind.Semiring.ofNat #[type, none]⟩

def Operations.number (field : Operations) (n : Nat) : Expr :=
  mkApp3 (mkConst ``OfNat.ofNat [0]) field.type (mkRawNatLit n) (field.ofNat.app (mkRawNatLit n))

/-- The ordered field that the current theorem is about. -/
def field_here : MetaM Operations := do
  let some found := (← getLocalInstances).find? (·.className == ``Lean.Grind.Field)
    | throwError "there is no ordered field here"
  operations_of (← instantiateMVars (← inferType found.fvar)).appArg!

/-- The theorem `name` about the ordered field `type`, applied to the arguments. -/
def applied (name : Name) (type : Expr) (arguments : Array Expr) : MetaM Expr := do
  return mkAppN (← mkAppOptM name (#[some type] ++ .replicate 6 none)) arguments

partial def written (field : Operations) (text : Lean.Term) : TermElabM Expr := withIncRecDepth do
  let go := written field
  let relation name x y := do mkAppM name #[← go x, ← go y]
  match text with
  | `($n:num) => return field.number n.getNat
  | `($x:ident) => (← Term.resolveId? x).getDM (throwErrorAt x "unknown name {x}")
  | `($a * $b) => return mkApp2 field.mul (← go a) (← go b)
  | `($a + $b) => return mkApp2 field.add (← go a) (← go b)
  | `($a - $b) => return mkApp2 field.add (← go a) (field.neg.app (← go b))
  | `($a / $b) => return mkApp2 field.mul (← go a) (field.inv.app (← go b))
  | `($a ^ $n:num) => return mkApp2 field.pow (← go a) (mkNatLit n.getNat)
  | `(-$a) => return field.neg.app (← go a)
  | `($a⁻¹) => return field.inv.app (← go a)
  | `(($a)) => go a
  | `($x ≥ $y) => relation ``GE.ge x y
  | `($x > $y) => relation ``GT.gt x y
  | `($x ≤ $y) => relation ``LE.le x y
  | `($x < $y) => relation ``LT.lt x y
  | `($x = $y) => relation ``Eq x y
  | `($x ≠ $y) => relation ``Ne x y
  | `($f:ident $arguments*) =>
    let mut call ← mkAppM' (← go f) #[← go ⟨arguments[0]!⟩]
    for argument in arguments[1:] do
      let whole := (← whnf (← inferType call)).bindingDomain!.isConstOf ``Nat
      call := call.app (← if whole then pure (mkNatLit argument.raw.toNat) else go ⟨argument⟩)
    return call
  | _ => throwErrorAt text "expected a number or a relation"

/-- `⌜a - b/c ≥ 0⌝` is `a + -(b * c⁻¹) ≥ 0` in the field of the current theorem. It needs no type
ascription, and a long one is read far faster than Lean's own notation. -/
elab "⌜" text:term "⌝" : term => do written (← field_here) text

/-- The same for what is written in Lean's own notation, one operation at a time. -/
def as_sum (field : Operations) (e : Expr) : MetaM Simp.Result := do
  let same (new : Expr) : Simp.Result := { expr := new }
  let law name a b := mkAppOptM name #[field.type, none, a, b]
  unless e.isApp && (← inferType e) == field.type do return same e
  match_expr e with
  | HAdd.hAdd _ _ _ _ a b => return same (mkApp2 field.add a b)
  | HMul.hMul _ _ _ _ a b => return same (mkApp2 field.mul a b)
  | Neg.neg _ _ a => return same (field.neg.app a)
  | Inv.inv _ _ a => return same (field.inv.app a)
  | HSub.hSub _ _ _ _ a b =>
    return { expr := mkApp2 field.add a (field.neg.app b), proof? := ← law ``sub_eq_add_neg a b }
  | HDiv.hDiv _ _ _ _ a b =>
    return { expr := mkApp2 field.mul a (field.inv.app b), proof? := ← law ``div_eq_mul_inv a b }
  | HPow.hPow _ kind _ _ a n =>
    unless kind.isConstOf ``Nat do return same e
    return same ((← whnfD n).rawNatLit? <|> n.nat? |>.elim e (mkApp2 field.pow a <| mkNatLit ·))
  | _ => return same (e.nat?.elim e field.number)

/-- Rewrites each part of e once, the inner ones first. -/
def rewritten (e : Expr) (step : Expr → MetaM Simp.Result) : MetaM Simp.Result := do
  let context ← Simp.mkContext { maxSteps := 1000000000, singlePass := true }
  return (← Simp.main e context (methods := { post := fun e => return .done (← step e) })).1

/-- `as_sums` restates the goal as `⌜ ⌝` would write it. -/
elab "as_sums" : tactic => liftMetaTactic1 fun goal => do
  let claim ← instantiateMVars (← goal.getType)
  applySimpResultToTarget goal claim (← rewritten claim (as_sum (← field_here)))

end


theorem equal_rule {x b : K} (h : x = b) : (1 : K) ≠ 0 ∧ x * 1 = b :=
  ⟨Lean.Grind.Field.zero_ne_one.symm, (mul_one x).trans h⟩

theorem inverse_rule {d : K} (h : d ≠ 0) : d ≠ 0 ∧ d⁻¹ * d = 1 := ⟨h, inv_mul_cancel h⟩
section
open Lean Meta Elab Tactic

/-- Reading takes in each part that is no sum, product or power as a new atom. -/
abbrev Reading := StateRefT (Array Expr) MetaM

def place_of (e : Expr) : Reading Nat :=
  modifyGet fun atoms => (atoms.idxOf? e).elim (atoms.size, atoms.push e) (·, atoms)

partial def read_term (e : Expr) : Reading Arithmetic := do
  let atom := Arithmetic.atom <$> place_of e
  match_expr e with
  | HMul.hMul _ _ _ _ a b => return .mul (← read_term a) (← read_term b)
  | HAdd.hAdd _ _ _ _ a b => return .add (← read_term a) (← read_term b)
  | Neg.neg _ _ a => return .neg (← read_term a)
  | HPow.hPow _ kind _ _ a n =>
    if let (some n, true) := (n.nat?, kind.isConstOf ``Nat) then return .pow (← read_term a) n
    atom
  | Inv.inv _ _ a => if let some (n + 1) := a.nat? then return .fraction n else atom
  | _ => e.nat?.elim atom (pure <| .number ·)

/-- The comparison and the two sides of a relation. -/
def sides_of (p : Expr) : Option (Compared × Expr × Expr) :=
  match_expr p.cleanupAnnotations with
  | GE.ge _ _ x y => some (AtLeast, x, y)
  | GT.gt _ _ x y => some (Above, x, y)
  | LE.le _ _ x y => some (AtMost, x, y)
  | LT.lt _ _ x y => some (Below, x, y)
  | Eq _ x y => some (Equal, x, y)
  | Ne _ x y => some (Unequal, x, y)
  | _ => none

def relation_of (proof : Expr) : MetaM (Compared × Expr × Expr) := do
  let claim ← instantiateMVars (← inferType proof)
  (sides_of claim).getDM (throwError "expected a relation: {claim}")

def read_comparison (proof : Expr) : Reading Comparison := do
  let (compared, x, y) ← relation_of proof
  return ⟨compared, ← read_term x, ← read_term y⟩

/-- `x = b` is a rule, and so is `d ≠ 0`, which removes `d⁻¹`. -/
def read_rule (field : Operations) (proof : Expr) : Reading (Rule × Expr) := do
  let (compared, x, y) ← relation_of proof
  if compared == Equal then
    let rule := ⟨← read_term x, .number 1, ← read_term y⟩
    return (rule, ← applied ``equal_rule field.type #[x, y, proof])
  let rule := ⟨← read_term (field.inv.app x), ← read_term x, .number 1⟩
  return (rule, ← applied ``inverse_rule field.type #[x, proof])

/-- A proof of `Each`, from proofs for the members. -/
def proof_of_each (proofs : List Expr) : MetaM Expr :=
  proofs.foldrM (init := mkConst ``True.intro) fun proof rest =>
    return mkApp4 (mkConst ``And.intro) (← inferType proof) (← inferType rest) proof rest

/-- A proof that the check on the arguments is true, which the kernel finds by computing. -/
def computed (check : Name) (arguments : Array Expr) (fault : String) : MetaM Expr := do
  let claim := mkApp2 (mkConst ``Eq [1]) (mkConst ``Bool) (mkAppN (mkConst check) arguments)
  let declared := mkAuxLemma [] (claim.app (toExpr true)) (← mkEqRefl (toExpr true))
  try mkConst <$> withOptions (Elab.async.set · false) declared
  catch error => if error.isRuntime then throw error else throwError fault

def atoms_read (field : Operations) : Reading Expr := do mkListLit field.type (← get).toList

/-- A prime for each atom, and a proof that they are equally many. -/
def primes_read : Reading (Expr × Expr) := do
  let count := (← get).size
  let mut primes := #[]
  let mut n := 2
  while primes.size < count do
    if primes.all (n % · != 0) then primes := primes.push n
    n := n + 1
  return (toExpr primes.toList, ← mkEqRefl (toExpr count))

def prove_by_signs (field : Operations) (facts : List Expr) (goal : MVarId) : MetaM Unit :=
  StateRefT'.run' (s := #[]) do
    let data := #[toExpr (← facts.mapM read_comparison), toExpr (← read_comparison (.mvar goal))]
    let proofs := #[← proof_of_each facts, ← computed ``is_evident data "the sign is not evident"]
    goal.assign (← applied ``is_evident_ok field.type (#[← atoms_read field] ++ data ++ proofs))

def prove_by_algebra (field : Operations) (rules : List Expr) (goal : MVarId) : MetaM Unit :=
  StateRefT'.run' (s := #[]) do
    let ⟨_, a, b⟩ ← read_comparison (.mvar goal)
    let (rules, valid) := (← rules.mapM (read_rule field)).unzip
    let (primes, same) ← primes_read
    let gap := toExpr (a.add b.neg)
    let check ← computed ``vanishes #[primes, toExpr rules, gap] "the two sides differ"
    goal.assign (← applied ``is_equal_ok field.type #[← atoms_read field, primes, toExpr rules,
      toExpr a, toExpr b, same, ← proof_of_each valid, check])

def read_proofs (names : Syntax.TSepArray `term ",") : TacticM (List Expr) :=
  names.getElems.toList.mapM fun (name : Lean.Term) => elabTerm name none

/-- `by_signs [facts]` proves a relation whose sign is evident. -/
elab "by_signs" "[" facts:term,* "]" : tactic => withMainContext do
  let facts ← read_proofs facts
  liftMetaFinishingTactic (prove_by_signs (← field_here) facts)

/-- `by_algebra [rules]` proves an equation by multiplying out, and applying the rules in order. -/
elab "by_algebra" "[" rules:term,* "]" : tactic => withMainContext do
  let rules ← read_proofs rules
  liftMetaFinishingTactic (prove_by_algebra (← field_here) rules)

/-- `by_identity ⌜m⌝ ⌜total⌝ [facts] [rules]` proves a relation from m * f = total, where f is its
greater side minus its lesser, and from the evident signs of the three. -/
elab "by_identity" "⌜" m:term "⌝" "⌜" total:term "⌝" "[" facts:term,* "]" "[" rules:term,* "]" :
    tactic => withMainContext do
  let (field, facts, rules) := (← field_here, ← read_proofs facts, ← read_proofs rules)
  let (m, total) := (← written field m, ← written field total)
  liftMetaFinishingTactic fun goal => StateRefT'.run' (s := #[]) do
    let terms := #[toExpr (← facts.mapM read_comparison), toExpr (← read_term m),
      toExpr (← read_term total), toExpr (← read_comparison (.mvar goal))]
    let (rules, valid) := (← rules.mapM (read_rule field)).unzip
    let (primes, same) ← primes_read
    let data := #[primes, toExpr rules] ++ terms
    let check ← computed ``is_identity data "the identity fails, or its signs do not give the goal"
    let proofs := #[same, ← proof_of_each valid, ← proof_of_each facts, check]
    goal.assign (← applied ``is_identity_ok field.type (#[← atoms_read field] ++ data ++ proofs))

end


end Sonccert
