import Sonccert.Powers

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Products of powers and roots, and how the size of one is seen to be at least 1. -/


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
    abs (m.value atoms) > 0 ∧ abs (m.value atoms) ^ k =
        weighted (key_value atoms) (m.exponents k) := by
  have single {x : K} {key} (k : Int) (h : x > 0) (same : key_value atoms key = x) :
      x > 0 ∧ x ^ k = weighted (key_value atoms) [(k, key)] :=
    ⟨h, by rw [weighted, weighted, same, positive_or_one, if_pos h, mul_one]⟩
  have natural {x : K} (h : x > 0) (n : Nat) : x ^ n > 0 := zpow_natCast x n ▸ zpow_positive h n
  induction m generalizing k <;> rw [value, exponents]
  case factor i =>
    refine single k ?_ (by rw [key_value, if_pos (by omega), Nat.mul_div_cancel_left _ Nat.two_pos])
    exact sign_from Above abs_sign
        (known_sign Unequal (nonzero i (List.contains_iff_mem.mp check))) any_sign rfl
  case number n =>
    have positive := numeral_positive (K := K) (Nat.blt_eq.mp check)
    rw [abs_is_itself (le_of_lt positive)]
    exact single k positive
        (by rw [key_value, if_neg (by omega), show (2 * n + 1) / 2 = n by omega])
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
      refine by_powers Above q (abs_nonnegative _) (Std.le_refl _) ?_
          (Nat.blt_eq.mpr law.1.proper.2)
      rw [power, zero_pow law.1.proper.2]; exact natural h p
    rw [← same, ← pow_zpow h, ← power, pow_zpow positive, eq_of_beq divides]
    exact ⟨positive, rfl⟩

/-- The size of the ratio is at least 1: its factors cancel, and its integers are compared. -/
noncomputable def is_large (nonzero ratio : Monomial) (scale : Nat) (divisors : List Nat)
    (bits : Nat) :=
  let pairs := merge_pairs (ratio.exponents scale)
  let integers := (pairs.filter (·.2 % 2 = 1)).map fun x => (x.1, x.2 / 2)
  Nat.blt 0 scale && ratio.regular nonzero.factors scale &&
    pairs.all (fun x => x.2 % 2 = 1 || x.1 = 0) &&
        at_least_one bits (divisors.foldr split_by integers)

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
    · rw [List.filter_cons_of_pos (by exact decide_eq_true odd), List.map_cons, weighted, key_value,
        if_neg (by omega)]
    · rw [List.filter_cons_of_neg (by exact odd ∘ of_decide_eq_true), cancel.1.resolve_left odd,
        zpow_zero, one_mul]


end Sonccert
