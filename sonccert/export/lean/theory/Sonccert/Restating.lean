import Sonccert.Means

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! The tactic `restate`, which takes a theorem about ordered fields to the way in which someone
has written it for one of them. Only spellings may differ: of numbers, of relations, of
conjunctions, and of the functions for which equations are given. -/


theorem true_is : True = ((0 : K) ≤ 0) := (eq_true (Std.le_refl _)).symm
theorem false_is : False = ((0 : K) < 0) := (eq_false (lt_irrefl _)).symm

theorem inverse_is {x y : K} (h : y * x = 1) : x⁻¹ = y :=
  (Lean.Grind.Field.eq_inv_of_mul_eq_one h).symm

section
open Lean Meta Elab Tactic

/-- The value of a term at a point that is made of its atoms' hashes. It only suggests equations. -/
def fingerprint (atoms : Array Expr) : Arithmetic → Rat
  | .number n => n
  | .fraction n => 1 / (n + 1 : Nat)
  | .atom i => (atoms[i]!.hash.toNat + 1 : Nat)
  | .neg a => -fingerprint atoms a
  | .add a b => fingerprint atoms a + fingerprint atoms b
  | .mul a b => fingerprint atoms a * fingerprint atoms b
  | .pow a n => fingerprint atoms a ^ n

/-- What a comparison of two statements has met: the first term with each fingerprint. -/
structure Spellings where
  field : Operations
  equations : List Expr
  seen : IO.Ref (List (Rat × Expr))

def Spellings.fraction (s : Spellings) (q : Rat) : Expr :=
  let top := s.field.number q.num.natAbs
  let below := s.field.inv.app (s.field.number q.den)
  let size := if q.den == 1 then top else mkApp2 s.field.mul top below
  if q < 0 then s.field.neg.app size else size

def Spellings.equation (s : Spellings) (x y : Expr) : MetaM Expr := do
  let proof ← mkFreshExprMVar (← mkEq x y)
  prove_by_algebra s.field [] proof.mvarId!
  instantiateMVars proof

/-- A number as a fraction in lowest terms; any other term as the first that expands alike. -/
def Spellings.term (s : Spellings) (e : Expr) : MetaM (Simp.Result × Option Rat) := do
  let (t, atoms) ← (read_term e).run #[]
  let print := fingerprint atoms t
  let earlier := (← s.seen.get).lookup print
  let first := if atoms.isEmpty then s.fraction print else earlier.getD e
  s.seen.modify ((print, first) :: ·)
  let proof? ← if first == e then pure none else some <$> s.equation e first
  return ({ expr := first, proof? }, if atoms.isEmpty then print else none)

/-- A relation or an atom, with one spelling for its arguments. -/
def Spellings.arguments (s : Spellings) (e : Expr) : MetaM Simp.Result := do
  let mut result : Simp.Result := { expr := e.getAppFn }
  for argument in e.getAppArgs do
    result ← if (← inferType argument) == s.field.type
      then Simp.mkCongr result (← s.term argument).1 else Simp.mkCongrFun result argument
  return result

def by_equation (equations : List Expr) (e : Expr) : MetaM (Option Simp.Result) :=
  equations.findSomeM? fun equation => withNewMCtxDepth do
    let (holes, _, claim) ← forallMetaTelescope (← inferType equation)
    let some (_, left, right) := claim.eq? | throwError "expected an equation: {claim}"
    unless left.getAppFn == e.getAppFn && (← withReducible (isDefEq left e)) do return none
    let proof ← instantiateMVars (mkAppN equation holes)
    return some { expr := ← instantiateMVars right, proof? := proof }

/-- A membership in an interval, or a definition of the user's, written out. -/
partial def written_out (e : Expr) : MetaM (Option Expr) := withDefault do
  let rec relation (e : Expr) : MetaM Expr := do
    let e ← whnfCore e
    if e.isAppOf ``And || (sides_of e).isSome then return e
    (← unfoldDefinition? e true).elim (pure e) relation
  if e.isAppOf ``Membership.mem then return ← (← unfoldProjInst? e).mapM relation
  let some name := e.getAppFn.constName? | return none
  if (← getEnv).isImportedConst name || (`Sonccert).isPrefixOf name then return none
  if (← inferType e).isForall then return none
  return (← unfoldDefinition? e true).map Expr.headBeta

/-- A relation with ≤, < or =, or the negation of one. -/
def Spellings.relation (s : Spellings) (compared : Compared) (x y : Expr) : MetaM Simp.Result := do
  let spelt name x y := do s.arguments (← mkAppM name #[x, y])
  match compared with
  | AtLeast => spelt ``LE.le y x
  | Above => spelt ``LT.lt y x
  | AtMost => spelt ``LE.le x y
  | Below => spelt ``LT.lt x y
  | Equal => spelt ``Eq x y
  | Unequal => Simp.mkCongr { expr := mkConst ``Not } (← spelt ``Eq x y)

/-- The equation that makes a relation of `True` or `False`, or moves a bracket to the right. -/
def Spellings.logic (s : Spellings) (e : Expr) : MetaM (Option Expr) := do
  if e.isTrue then return ← applied ``true_is s.field.type #[]
  if e.isFalse then return ← applied ``false_is s.field.type #[]
  for (connective, law) in [(``And, ``and_assoc), (``Or, ``or_assoc)] do
    let some (left, c) := e.app2? connective | continue
    let some (a, b) := left.app2? connective | continue
    return ← mkPropExt (mkApp3 (mkConst law) a b c)
  return none

/-- An atom with one spelling for its arguments; or a fraction, if it is the inverse of one. -/
def Spellings.atom (s : Spellings) (e : Expr) : MetaM Simp.Result := do
  let atom ← s.arguments e
  let_expr Inv.inv _ _ x := atom.expr | return atom
  let (_, some q) ← s.term x | return atom
  unless q < 0 || q.den > 1 do return atom
  let y := s.fraction q⁻¹
  let product ← s.equation (mkApp2 s.field.mul y x) (s.field.number 1)
  atom.mkEqTrans { expr := y, proof? := ← applied ``inverse_is s.field.type #[x, y, product] }

/-- The one spelling of e. -/
partial def Spellings.all (s : Spellings) (e : Expr) : MetaM Simp.Result := rewritten e fun e => do
  let again (r : Simp.Result) := do r.mkEqTrans (← s.all r.expr)
  if let some meaning ← written_out e then return ← s.all meaning
  if let some law ← s.logic e then
    return ← again { expr := (← inferType law).appArg!, proof? := law }
  if let some (compared, x, y) := sides_of e then
    if (← inferType x) == s.field.type then return ← s.relation compared x y
  let sum ← as_sum s.field e
  if sum.proof?.isSome then return ← again sum
  unless e.isApp && (← inferType e) == s.field.type do return sum
  let .atom _ ← (read_term sum.expr).run' #[] | return sum
  let atom ← s.atom sum.expr
  (← by_equation s.equations atom.expr).elim (pure atom) fun r => do atom.mkEqTrans (← again r)

/-- The parts of a conjunction, each with its proof. -/
partial def conjuncts (claim proof : Expr) : List (Expr × Expr) :=
  claim.and?.elim [(claim, proof)] fun (a, b) =>
    conjuncts a (mkApp3 (mkConst ``And.left) a b proof) ++
    conjuncts b (mkApp3 (mkConst ``And.right) a b proof)

def Spellings.facts (s : Spellings) (claim proof : Expr) : MetaM (List (Expr × Expr)) := do
  let spelling ← s.all claim
  return conjuncts spelling.expr (← spelling.mkEqMP proof)

/-- A proof of a conjunction of things that are known. -/
partial def Spellings.proof (s : Spellings) (known : List (Expr × Expr)) (claim : Expr) :
    MetaM Expr := do
  let rec find (claim : Expr) : MetaM Expr := do
    if let some (a, b) := claim.and? then
      return mkApp4 (mkConst ``And.intro) a b (← find a) (← find b)
    (known.lookup claim).getDM (throwError "the two statements differ in {claim}")
  let spelling ← s.all claim
  spelling.mkEqMPR (← find spelling.expr)

/-- `restate K general [equations]` closes the goal by `general`, a theorem at the goal's variables
in the field K, whose premises are among the hypotheses. -/
elab "restate" type:term:max general:term:max "[" equations:term,* "]" : tactic => do
  liftMetaTactic1 fun goal => return (← goal.intros).2
  withMainContext do
  let field ← operations_of (← elabTerm type none)
  let equations ← (← read_proofs equations).mapM fun equation => do
    let claim ← instantiateMVars (← inferType equation)
    let spelling ← rewritten claim (as_sum field)
    mkExpectedTypeHint (← spelling.mkEqMP equation) spelling.expr
  let s : Spellings := ⟨field, equations, ← IO.mkRef []⟩
  let mut known := []
  for hypothesis in ← getLCtx do
    let claim ← instantiateMVars hypothesis.type
    if !hypothesis.isImplementationDetail && (← isProp claim) &&
        (!claim.isForall || claim.isArrow) then
      known := known ++ (← s.facts claim hypothesis.toExpr)
  let mut proof ← elabTerm general none
  let mut claim ← instantiateMVars (← inferType proof)
  while claim.isArrow do
    (proof, claim) := (proof.app (← s.proof known claim.bindingDomain!), claim.bindingBody!)
  let goal ← getMainGoal
  goal.assign (← s.proof (← s.facts claim proof) (← instantiateMVars (← goal.getType)))

end


theorem whole_power (x : K) (n : Nat) : x ^ (OfNat.ofNat n : Int) = x ^ n :=
  Lean.Grind.Field.zpow_natCast x n

theorem negative_power (x : K) (n : Nat) : x ^ (-OfNat.ofNat n : Int) = (x ^ n)⁻¹ := by
  rw [Lean.Grind.Field.zpow_neg, whole_power]


/-- A function that does what `abs` does is `abs`, and likewise for `min` and `max`. -/
theorem abs_is {f : K → K} (itself : ∀ x, 0 ≤ x → f x = x) (opposite : ∀ x, x ≤ 0 → f x = -x) (x) :
    f x = abs x := by
  rcases abs_cases x with ⟨h, same⟩ | ⟨h, same⟩ <;> rw [same]; exact itself x h; exact opposite x h


theorem min_is {f : K → K → K} (left : ∀ x y, x ≤ y → f x y = x) (right : ∀ x y, y ≤ x → f x y = y)
    (x y) : f x y = min x y := by
  rcases min_cases x y with ⟨h, same⟩ | ⟨h, same⟩ <;> rw [same]; exact left x y h; exact right x y h


theorem max_is {f : K → K → K} (left : ∀ x y, y ≤ x → f x y = x) (right : ∀ x y, x ≤ y → f x y = y)
    (x y) : f x y = max x y := by
  rcases max_cases x y with ⟨h, same⟩ | ⟨h, same⟩ <;> rw [same]; exact left x y h; exact right x y h


end Sonccert
