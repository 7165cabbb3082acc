import Sonccert.Powers

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! The weighted AM-GM inequality, and the tactic `by_am_gm`, which proves a circuit by it. -/

/-- A monomial is a product of powers and roots of integers and of any other factors. `root v a p q`
is the factor v, which is a to the power p/q if the monomial is `lawful`. -/
inductive Monomial
  | factor (i : Nat) | number (n : Nat) | neg (a : Monomial) | size (a : Monomial)
  | mul (a b : Monomial) | inv (a : Monomial) | pow (a : Monomial) (n : Nat)
  | root (v : Nat) (a : Monomial) (p q : Nat)
  deriving Inhabited, Lean.ToExpr
noncomputable def Monomial.value (atoms : List K) : Monomial → K
  | factor i | root i .. => atoms.getD i 0
  | number n => numeral n
  | neg a => -a.value atoms
  | size a => abs (a.value atoms)
  | mul a b => a.value atoms * b.value atoms
  | inv a => (a.value atoms)⁻¹
  | pow a n => a.value atoms ^ n
def Monomial.lawful (atoms : List K) : Monomial → Prop
  | factor _ | number _ => True
  | neg a | size a | inv a | pow a _ => a.lawful atoms
  | mul a b => a.lawful atoms ∧ b.lawful atoms
  | root v a p q => IsRoot (atoms.getD v 0) (a.value atoms) p q ∧ a.lawful atoms
/-- The factors of a monomial that is not 0 are not 0. -/
def Monomial.factors : Monomial → List Nat
  | factor i => [i]
  | number _ => []
  | neg a | size a | inv a | root _ a .. => a.factors
  | pow a n => cond (n.beq 0) [] a.factors
  | mul a b => a.factors ++ b.factors
theorem zero_pow {n : Nat} (h : 0 < n) : (0 : K) ^ n = 0 := by
  obtain _ | n := n; omega; rw [pow_succ, mul_zero]
theorem Monomial.factors_ok {atoms : List K} {i} (zero : atoms.getD i 0 = 0) (m : Monomial)
    (law : m.lawful atoms) (member : i ∈ m.factors) : m.value atoms = 0 := by
  induction m <;> rw [value]
  case factor => rwa [← List.mem_singleton.mp member]
  case number => cases member
  case neg step => rw [step law member, neg_zero]
  case size step => rw [step law member, abs_is_itself (Std.le_refl _)]
  case inv step => rw [step law member, Lean.Grind.Field.inv_zero]
  case mul left right =>
    rcases List.mem_append.mp member with h | h
    · rw [left law.1 h, zero_mul]
    · rw [right law.2 h, mul_zero]
  case pow n step =>
    obtain _ | n := n; cases member
    rw [step law member, zero_pow n.succ_pos]
  case root q step =>
    refine Lean.Grind.Field.of_pow_eq_zero _ q ?_
    rw [law.1.power, step law.2 member, zero_pow law.1.proper.1]

/-- The power k of a monomial's size, as one of factors (even keys) and integers (odd keys). It is
`regular` if its factors are among those known not to be 0, and its roots divide k. -/
def Monomial.exponents : Monomial → Int → List (Int × Nat)
  | factor i, k => [(k, 2 * i)]
  | number n, k => [(k, 2 * n + 1)]
  | neg a, k | size a, k => a.exponents k
  | mul a b, k => a.exponents k ++ b.exponents k
  | inv a, k => a.exponents (-k)
  | pow a n, k => cond (n.beq 0) [] (a.exponents (k * n))
  | root _ a p q, k => a.exponents (k / q * p)
def Monomial.regular (known : List Nat) : Monomial → Int → Bool
  | factor i, _ => known.contains i
  | number n, _ => Nat.blt 0 n
  | neg a, k | size a, k => a.regular known k
  | mul a b, k => a.regular known k && b.regular known k
  | inv a, k => a.regular known (-k)
  | pow a n, k => n.beq 0 || a.regular known (k * n)
  | root _ a p q, k => k / q * q == k && a.regular known (k / q * p)
noncomputable def key_value (atoms : List K) (key : Nat) : K :=
  if key % 2 = 0 then abs (atoms.getD (key / 2) 0) else numeral (key / 2)
theorem abs_unique {x y : K} (h : y ≥ 0) (same : x * x = y * y) : abs x = y := by
  refine by_powers Equal 2 (abs_nonnegative x) h ((root_rule abs_root).trans ?_) rfl
  by_algebra [same]
theorem abs_square (x : K) : abs x * abs x = x * x := by by_algebra [root_rule (abs_root (x := x))]
theorem abs_mul (x y : K) : abs (x * y) = abs x * abs y :=
  abs_unique (Lean.Grind.OrderedRing.mul_nonneg (abs_nonnegative x) (abs_nonnegative y))
    (by by_algebra [abs_square x, abs_square y])
theorem abs_inv (x : K) : abs x⁻¹ = (abs x)⁻¹ :=
  abs_unique (Lean.Grind.Field.IsOrdered.inv_nonneg_iff.mpr (abs_nonnegative x))
    (by rw [← Lean.Grind.Field.inv_mul, ← Lean.Grind.Field.inv_mul, abs_square])
theorem abs_neg (x : K) : abs (-x) = abs x :=
  abs_unique (abs_nonnegative x) (by by_algebra [abs_square x])
theorem abs_pow (x : K) (n : Nat) : abs (x ^ n) = abs x ^ n :=
  abs_unique (pow_nonnegative (abs_nonnegative x) n) (by rw [← mul_pow, ← mul_pow, abs_square])
theorem Monomial.exponents_ok {atoms : List K} {known} (nonzero : ∀ i ∈ known, atoms.getD i 0 ≠ 0)
    (m : Monomial) (law : m.lawful atoms) (k) (check : m.regular known k) :
    abs (m.value atoms) > 0 ∧ abs (m.value atoms) ^ k = weighted (key_value atoms) (m.exponents k) := by
  have single {x : K} {key} (k : Int) (h : x > 0) (same : key_value atoms key = x) :
      x > 0 ∧ x ^ k = weighted (key_value atoms) [(k, key)] :=
    ⟨h, by rw [weighted, weighted, same, positive_or_one, if_pos h, mul_one]⟩
  have natural {x : K} (h : x > 0) (n : Nat) : x ^ n > 0 := zpow_natCast x n ▸ zpow_positive h n
  induction m generalizing k <;> rw [value, exponents]
  case factor i =>
    refine single k ?_ (by rw [key_value, if_pos (by omega), Nat.mul_div_cancel_left _ Nat.two_pos])
    exact sign_from Above abs_sign (known_sign Unequal (nonzero i (List.contains_iff_mem.mp check))) any_sign rfl
  case number n =>
    have positive := numeral_positive (K := K) (Nat.blt_eq.mp check)
    rw [abs_is_itself (le_of_lt positive)]
    exact single k positive (by rw [key_value, if_neg (by omega), show (2 * n + 1) / 2 = n by omega])
  case neg step => rw [abs_neg]; exact step law k check
  case size step => rw [abs_is_itself (abs_nonnegative _)]; exact step law k check
  case mul left right =>
    obtain ⟨g, first⟩ := left law.1 k (Bool.and_eq_true_iff.mp check).1
    obtain ⟨h, second⟩ := right law.2 k (Bool.and_eq_true_iff.mp check).2
    rw [abs_mul, mul_zpow, weighted_append, first, second]
    exact ⟨Lean.Grind.OrderedRing.mul_pos g h, rfl⟩
  case inv step =>
    obtain ⟨h, same⟩ := step law _ check
    rw [abs_inv, inv_zpow h]
    exact ⟨Lean.Grind.Field.IsOrdered.inv_pos_iff.mpr h, same⟩
  case pow n step =>
    rw [abs_pow]
    obtain _ | n := n
    · rw [pow_zero]; exact ⟨numeral_positive Nat.one_pos, one_zpow k⟩
    obtain ⟨h, same⟩ := step law _ check
    exact ⟨natural h _, (pow_zpow h ..).trans same⟩
  case root v a p q step =>
    obtain ⟨divides, check⟩ := Bool.and_eq_true_iff.mp check
    obtain ⟨h, same⟩ := step law.2 _ check
    have power := congrArg abs law.1.power
    rw [abs_pow, abs_pow] at power
    have positive : abs (atoms.getD v 0) > 0 := by
      refine by_powers Above q (abs_nonnegative _) (Std.le_refl _) ?_ (Nat.blt_eq.mpr law.1.proper.2)
      rw [power, zero_pow law.1.proper.2]; exact natural h p
    rw [← same, ← pow_zpow h, ← power, pow_zpow positive, eq_of_beq divides]
    exact ⟨positive, rfl⟩
/-- The size of the ratio is at least 1: its factors cancel, and its integers are compared. -/
def is_large (nonzero ratio : Monomial) (scale : Nat) (divisors : List Nat) (bits : Nat) :=
  let pairs := merge_pairs (ratio.exponents scale)
  let integers := (pairs.filter (·.2 % 2 = 1)).map fun x => (x.1, x.2 / 2)
  Nat.blt 0 scale && ratio.regular nonzero.factors scale &&
    pairs.all (fun x => x.2 % 2 = 1 || x.1 = 0) && at_least_one bits (divisors.foldr split_by integers)
theorem is_large_ok {atoms : List K} {nonzero ratio : Monomial} {scale divisors bits}
    (known : nonzero.value atoms ≠ 0) (laws : nonzero.lawful atoms ∧ ratio.lawful atoms)
    (check : is_large nonzero ratio scale divisors bits) : abs (ratio.value atoms) ≥ 1 := by
  simp only [is_large, Bool.and_eq_true] at check
  obtain ⟨⟨⟨positive, regular⟩, cancel⟩, large⟩ := check
  obtain ⟨_, same⟩ := ratio.exponents_ok
    (fun _ member zero => known (nonzero.factors_ok zero laws.1 member)) laws.2 _ regular
  refine by_powers AtLeast scale (abs_nonnegative _) (numeral_le (Nat.zero_le 1)) ?_ positive
  rw [one_pow, ← zpow_natCast, same, ← merge_pairs_ok]
  refine Std.le_trans (at_least_one_ok large) (Std.le_of_eq ?_)
  rw [split_by_ok]
  generalize merge_pairs _ = pairs at cancel
  induction pairs with
  | nil => rfl
  | cons x rest step =>
    simp only [List.all_cons, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at cancel
    rw [weighted, ← step cancel.2]
    by_cases odd : x.2 % 2 = 1
    · rw [List.filter_cons_of_pos (by exact decide_eq_true odd), List.map_cons, weighted, key_value, if_neg (by omega)]
    · rw [List.filter_cons_of_neg (by exact odd ∘ of_decide_eq_true), cancel.1.resolve_left odd, zpow_zero, one_mul]

/-- s is a sum of w nonnegative numbers, and their product p is at most their mean to the power w. -/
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
    rw [← Nat.add_assoc, Mean, numeral_succ, numeral_succ, pow_succ, ← mul_assoc, right_distrib, ← add_assoc, sum]
    have tangent y := above_tangent (y := y) g (w := w + n)
    generalize (numeral (w + n) : K) = k, p * b ^ n = r, a ^ (w + n) = q at *
    have more : ⌜k + 1 > 0⌝ := by by_signs [count]
    obtain ⟨y, named⟩ : ∃ y, y = ⌜(k*a + b)/(k + 1)⌝ := ⟨_, rfl⟩
    have new : ⌜y ≥ 0⌝ := by by_identity ⌜k + 1⌝ ⌜k*a + b⌝ [count, g, h] [named, ne_of_gt more]
    refine ⟨y, new, by by_algebra [named, ne_of_gt more], by by_signs [sign, h], Std.le_trans ?_ (tangent y new)⟩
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
      Mean (s + numeral w * t) (p * (t * (numeral w * (numeral (n + 1))⁻¹)) ^ (n + 1)) (v + (n + 1)) := by
    have count := numeral_positive (K := K) (Nat.add_one_pos n)
    have inverse := Lean.Grind.Field.IsOrdered.inv_pos_iff.mpr count
    have total : (numeral w : K) ≥ 0 := numeral_le w.zero_le
    have step := mean_with (b := t * (numeral w * (numeral (n + 1))⁻¹)) known (by by_signs [h, total, inverse]) (n + 1)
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
def is_circuit (k : Nat) (o : Outer) (inner nonzero : Monomial) :=
  is_large (.mul inner nonzero) (.mul (.pow (o.product o.weight) k) (.inv (.pow inner o.weight)))
theorem is_circuit_ok (atoms : List K) (k o inner nonzero scale divisors bits)
    (given : Outer.sound atoms o ∧ inner.lawful atoms ∧ nonzero.lawful atoms ∧ nonzero.value atoms ≠ 0)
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
  have large := is_large_ok (nonzero := .mul inner nonzero) (product_nonzero zero known) (by exact ⟨⟨own, others⟩, law, own⟩) check
  simp only [Monomial.value, abs_mul, abs_inv, abs_pow, abs_is_itself product] at large
  have size := zpow_positive (sign_from Above abs_sign (known_sign Unequal zero) any_sign rfl) o.weight
  rw [zpow_natCast] at size
  replace large := (Lean.Grind.Field.IsOrdered.le_mul_inv_iff_mul_le _ _ size).mp large
  rw [one_mul] at large
  refine by_powers AtMost o.weight (abs_nonnegative _) (pow_nonnegative sign k) (Std.le_trans large ?_) (Nat.blt_eq.mpr weight)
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
  let denominators ← (← read_proofs conditions).filterM fun h => return (← relation_of h).1 == Unequal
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
    goal.assign (← if k.getNat == 1 then applied ``first_power field.type #[sum, i, proof] else pure proof)
end

end Sonccert
