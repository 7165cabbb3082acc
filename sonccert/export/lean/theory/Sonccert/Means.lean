import Sonccert.Monomials

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! The weighted AM-GM inequality, and the tactic `by_am_gm`, which proves a circuit by it. -/


/-- s is a sum of w nonnegative numbers, whose product p is at most their mean to the power w. -/
def Mean (s p : K) (w : Nat) := ∃ mean : K, mean ≥ 0 ∧ s = numeral w * mean ∧ p ≥ 0 ∧ p ≤ mean ^ w

theorem numeral_succ (n : Nat) : (numeral (n + 1) : K) = numeral n + 1 := ofNat_add n 1

theorem above_tangent {a y : K} (g : a ≥ 0) (h : y ≥ 0) (w : Nat) :
    a ^ w * ((numeral w + 1) * y + -(numeral w * a)) ≤ y ^ (w + 1) := by
  induction w with
  | zero => show ⌜a^0*((0 + 1)*y - 0*a) ≤ y^1⌝; by_identity ⌜1⌝ ⌜0⌝ [] []
  | succ w step =>
    have power := pow_nonnegative g w
    have count : (numeral w : K) ≥ 0 := numeral_le w.zero_le
    rw [pow_succ a, pow_succ y, numeral_succ]
    generalize a ^ w = p, y ^ (w + 1) = q, (numeral w : K) = k at *
    by_identity ⌜1⌝ ⌜y*(q - p*((k + 1)*y - k*a)) + (k + 1)*p*(y - a)^2⌝ [h, step, power, count] []

theorem mean_with {s p b : K} {w} (known : Mean s p w) (h : b ≥ 0) (n : Nat) :
    Mean (s + numeral n * b) (p * b ^ n) (w + n) := by
  induction n with
  | zero => rwa [numeral, zero_mul, add_zero, pow_zero, mul_one]
  | succ n step =>
    obtain ⟨a, g, sum, sign, less⟩ := step
    have count : (numeral (w + n) : K) ≥ 0 := numeral_le (Nat.zero_le _)
    rw [← Nat.add_assoc, Mean, numeral_succ, numeral_succ, pow_succ, ← mul_assoc, right_distrib,
      ← add_assoc, sum]
    have tangent y := above_tangent (y := y) g (w := w + n)
    generalize (numeral (w + n) : K) = k, p * b ^ n = r, a ^ (w + n) = q at *
    have more : ⌜k + 1 > 0⌝ := by by_signs [count]
    obtain ⟨y, named⟩ : ∃ y, y = ⌜(k*a + b)/(k + 1)⌝ := ⟨_, rfl⟩
    have new : ⌜y ≥ 0⌝ := by by_identity ⌜k + 1⌝ ⌜k*a + b⌝ [count, g, h] [named, ne_of_gt more]
    refine ⟨y, new, by by_algebra [named, ne_of_gt more], by by_signs [sign, h],
        Std.le_trans ?_ (tangent y new)⟩
    by_identity ⌜1⌝ ⌜(q - r)*b⌝ [less, h] [named, ne_of_gt more]

/-- The outer terms of a circuit, each with a whole weight; `further` adds one on the right. -/
inductive Outer | only (t : Monomial) (n : Nat) | further (rest : Outer) (t : Monomial) (n : Nat)
  deriving Inhabited, Lean.ToExpr

noncomputable def Outer.sum (atoms : List K) : Outer → K
  | only t _ => t.value atoms
  | further rest t _ => rest.sum atoms + t.value atoms

def Outer.sound (atoms : List K) : Outer → Prop
  | only t _ => t.value atoms ≥ 0 ∧ t.lawful atoms
  | further rest t _ => rest.sound atoms ∧ t.value atoms ≥ 0 ∧ t.lawful atoms

/-- A weight is n + 1, so that none is 0. -/
def Outer.weight : Outer → Nat
  | only _ n => n + 1
  | further rest _ n => rest.weight + (n + 1)

def Outer.share (w : Nat) (t : Monomial) (n : Nat) : Monomial :=
  .pow (.mul t (.mul (.number w) (.inv (.number (n + 1))))) (n + 1)

def Outer.product (w : Nat) : Outer → Monomial
  | only t n => share w t n
  | further rest t n => .mul (rest.product w) (share w t n)

theorem Outer.product_ok {atoms : List K} (w) (o : Outer) (h : o.sound atoms) :
    (o.product w).lawful atoms ∧
    Mean (numeral w * o.sum atoms) ((o.product w).value atoms) o.weight := by
  have add {s p t : K} {v} (known : Mean s p v) (h : t ≥ 0) (n : Nat) :
      Mean (s + numeral w * t) (p * (t * (numeral w * (numeral (n + 1))⁻¹)) ^ (n + 1))
          (v + (n + 1)) := by
    have count := numeral_positive (K := K) (Nat.add_one_pos n)
    have inverse := Lean.Grind.Field.IsOrdered.inv_pos_iff.mpr count
    have total : (numeral w : K) ≥ 0 := numeral_le w.zero_le
    have step := mean_with (b :=
      t * (numeral w * (numeral (n + 1))⁻¹)) known (by by_signs [h, total, inverse]) (n + 1)
    generalize (numeral w : K) = a, (numeral (n + 1) : K) = k at *
    rwa [show ⌜k*(t*(a/k)) = a*t⌝ by by_algebra [ne_of_gt count]] at step
  induction o with
  | only t n =>
    have empty : Mean (0 : K) 1 0 :=
      ⟨0, Std.le_refl _, (zero_mul _).symm, by by_signs [], Std.le_of_eq (pow_zero _).symm⟩
    have step := add empty h.1 n
    rw [zero_add, one_mul, Nat.zero_add] at step
    exact ⟨⟨h.2, trivial, trivial⟩, step⟩
  | further rest t n step =>
    rw [sum, left_distrib]
    exact ⟨⟨(step h.1).1, h.2.2, trivial, trivial⟩, add (step h.1).2 h.2.1 n⟩

noncomputable def is_circuit (k : Nat) (o : Outer) (inner nonzero : Monomial) :=
  is_large (.mul inner nonzero) (.mul (.pow (o.product o.weight) k) (.inv (.pow inner o.weight)))

theorem is_circuit_ok (atoms : List K) (k o inner nonzero scale divisors bits)
    (given : Outer.sound atoms o ∧ inner.lawful atoms ∧ nonzero.lawful atoms ∧
        nonzero.value atoms ≠ 0)
    (check : is_circuit k o inner nonzero scale divisors bits) :
    o.sum atoms ^ k + inner.value atoms ≥ 0 := by
  obtain ⟨sound, own, others, known⟩ := given
  have weight : 0 < o.weight := by cases o <;> exact Nat.succ_pos _
  obtain ⟨law, mean, sign, same, product, less⟩ := o.product_ok o.weight sound
  obtain rfl : o.sum atoms = mean := by
    have count := numeral_positive (K := K) weight
    generalize (numeral o.weight : K) = w, o.sum atoms = s at same count
    by_identity ⌜w⌝ ⌜w*s - w*mean⌝ [count, same] []
  suffices abs (inner.value atoms) ≤ o.sum atoms ^ k by
    have power := pow_nonnegative sign k
    generalize o.sum atoms ^ k = s, inner.value atoms = i at this power
    rcases abs_cases i with ⟨h, _⟩ | ⟨_, same⟩
    · by_signs [h, power]
    · rw [same] at this; by_signs [this]
  by_cases zero : inner.value atoms = 0
  · rw [zero, abs_is_itself (Std.le_refl _)]; exact pow_nonnegative sign k
  have large := is_large_ok (nonzero :=
    .mul inner nonzero) (product_nonzero zero known) (by exact ⟨⟨own, others⟩, law, own⟩) check
  simp only [Monomial.value, abs_mul, abs_inv, abs_pow, abs_is_itself product] at large
  have size :=
    zpow_positive (sign_from Above abs_sign (known_sign Unequal zero) any_sign rfl) o.weight
  rw [zpow_natCast] at size
  replace large := (Lean.Grind.Field.IsOrdered.le_mul_inv_iff_mul_le _ _ size).mp large
  rw [one_mul] at large
  refine by_powers AtMost o.weight (abs_nonnegative _) (pow_nonnegative sign k)
      (Std.le_trans large ?_) (Nat.blt_eq.mpr weight)
  rw [← pow_mul, Nat.mul_comm, pow_mul]
  obtain _ | k := k
  · rw [pow_zero, pow_zero]; exact Std.le_refl _
  rcases Lean.Grind.PartialOrder.le_iff_lt_or_eq.mp less with h | h
  · exact le_of_lt (pow_less product h k)
  · exact Std.le_of_eq (congrArg (· ^ (k + 1)) h)

theorem first_power {s i : K} (h : s ^ 1 + i ≥ 0) : s + i ≥ 0 := pow_one s ▸ h


section
open Lean Meta Elab Tactic

def both (a b : Expr) : MetaM Expr :=
  return mkApp4 (mkConst ``And.intro) (← inferType a) (← inferType b) a b

/-- The monomial, and a proof that it is lawful from the laws of the roots. -/
partial def read_monomial (roots : List Expr) (e : Expr) : Reading (Monomial × Expr) := do
  let around (f : Monomial → Monomial) a := Prod.map f id <$> read_monomial roots a
  let plain m := pure (m, mkConst ``True.intro)
  match_expr e with
  | HMul.hMul _ _ _ _ a b =>
    let ((a, g), (b, h)) := (← read_monomial roots a, ← read_monomial roots b)
    return (.mul a b, ← both g h)
  | HPow.hPow _ _ _ _ a n => around (.pow · n.nat?.get!) a
  | Neg.neg _ _ a => around .neg a
  | Inv.inv _ _ a => around .inv a
  | _ =>
    if let some (n + 1) := e.nat? then return ← plain (.number (n + 1))
    if e.isAppOf ``abs then return ← around .size e.appArg!
    if e.isAppOf ``vast_power then return ← around (.pow · e.appArg!.nat?.get!) e.appFn!.appArg!
    for law in roots do
      let #[q, p, x, v] := (← instantiateMVars (← inferType law)).getAppRevArgs.take 4 | continue
      if v.getAppFn == e.getAppFn && x == e.getArg! 0 && (← isDefEq v e) then
        let (a, h) ← read_monomial roots x
        return (.root (← place_of e) a p.nat?.get! q.nat?.get!, ← both law h)
    plain (.factor (← place_of e))

/-- The outer terms of a sum, and a proof that they are sound. The last weight comes first. -/
def read_outer (field : Operations) (facts roots : List Expr) (e : Expr) :
    List Nat → Reading (Outer × Expr)
  | [] => throwError "a circuit needs a weight"
  | n :: earlier => do
    let term := if earlier.isEmpty then e else e.appArg!
    let sign ← mkFreshExprMVar (← mkAppM ``GE.ge #[term, field.number 0])
    prove_by_signs field facts sign.mvarId!
    let (t, law) ← read_monomial roots term
    if earlier.isEmpty then return (.only t (n - 1), ← both sign law)
    let (rest, sound) ← read_outer field facts roots e.appFn!.appArg! earlier
    return (.further rest t (n - 1), ← both sound (← both sign law))

/-- `by_am_gm k [weights] [facts] [conditions] [roots] scale [divisors] bits` proves
(t₁ + … + tₙ)^k + i ≥ 0. It compares the weighted product of the t, to the power k, with i. -/
elab "by_am_gm" k:num "[" weights:num,* "]" "[" facts:term,* "]" "[" conditions:term,* "]"
    "[" roots:term,* "]" scale:num "[" divisors:num,* "]" bits:num : tactic => withMainContext do
  let (field, facts, roots) := (← field_here, ← read_proofs facts, ← read_proofs roots)
  let denominators ← (← read_proofs conditions).filterM fun h =>
    return (← relation_of h).1 == Unequal
  let known ← denominators.foldlM (fun g h => mkAppM ``product_nonzero #[g, h])
    (← mkAppM ``ne_of_gt #[← applied ``two_positive field.type #[]])
  let numbers (l : Syntax.TSepArray `num ",") := l.getElems.toList.map (·.getNat)
  liftMetaFinishingTactic fun goal => StateRefT'.run' (s := #[]) do
    let (_, circuit, _) ← relation_of (.mvar goal)
    let_expr HAdd.hAdd _ _ _ _ power i := circuit | throwError "expected a circuit"
    let sum := if k.getNat == 1 then power else power.appFn!.appArg!
    let (outer, sound) ← read_outer field facts roots sum (numbers weights).reverse
    let (inner, own) ← read_monomial roots i
    let (nonzero, others) ← read_monomial roots (← relation_of known).2.1
    let data := #[toExpr k.getNat, toExpr outer, toExpr inner, toExpr nonzero, toExpr scale.getNat,
      toExpr (numbers divisors), toExpr bits.getNat]
    let proofs := #[← both sound (← both own (← both others known)),
      ← computed ``is_circuit data "the inner term is not within the circuit number"]
    let proof ← applied ``is_circuit_ok field.type (#[← atoms_read field] ++ data ++ proofs)
    if k.getNat == 1 then goal.assign (← applied ``first_power field.type #[sum, i, proof])
    else goal.assign proof

end


end Sonccert
