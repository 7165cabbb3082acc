import Mathlib
import Sonccert.Restating

namespace Sonccert

/-! All that is taken from Mathlib, beside its instances of core Lean's ordered fields for `ℝ`.
These lines were written from Mathlib's source, and compiled only against a stand-in for it. -/


theorem real_sqrt_law (x : ℝ) (h : x ≥ 0) : Real.sqrt x ≥ 0 ∧ Real.sqrt x ^ 2 = x :=
  ⟨Real.sqrt_nonneg x, Real.sq_sqrt h⟩


theorem real_rpow_law (x : ℝ) (p q : ℕ) (h : x ≥ 0) (positive : q > 0) :
    x ^ (p / q : ℝ) ≥ 0 ∧ (x ^ (p / q : ℝ)) ^ q = x ^ p := by
  have size : (0 : ℝ) < q := Lean.Grind.OrderedRing.pos_natCast_of_pos (R := ℝ) q positive
  have whole : (p / q : ℝ) * q = p := Lean.Grind.Field.div_mul_cancel (α := ℝ) (ne_of_gt size)
  refine ⟨Real.rpow_nonneg h _, ?_⟩
  rw [← Real.rpow_natCast _ q, ← Real.rpow_mul h, whole, Real.rpow_natCast]


theorem real_abs : ∀ x : ℝ, |x| = abs x :=
  abs_is (f := fun x : ℝ => |x|) (fun _ h => abs_of_nonneg h) fun _ h => abs_of_nonpos h


theorem real_min : ∀ x y : ℝ, Min.min x y = min x y :=
  min_is (f := fun x y : ℝ => Min.min x y) (fun _ _ h => min_eq_left h) fun _ _ h => min_eq_right h


theorem real_max : ∀ x y : ℝ, Max.max x y = max x y :=
  max_is (f := fun x y : ℝ => Max.max x y) (fun _ _ h => max_eq_left h) fun _ _ h => max_eq_right h


/-- The square root of a negative number is 0. -/
theorem real_sqrt (x : ℝ) : Real.sqrt (max x 0) = Real.sqrt x := by
  rcases max_cases x 0 with ⟨_, same⟩ | ⟨h, same⟩ <;> rw [same]
  exact Real.sqrt_zero.trans (Real.sqrt_eq_zero_of_nonpos h).symm


theorem real_power (x : ℝ) (n : ℕ) : x ^ (numeral n : ℝ) = x ^ n :=
  (congrArg (fun y : ℝ => x ^ y) (Lean.Grind.Semiring.ofNat_eq_natCast n)).trans
      (Real.rpow_natCast x n)

theorem real_half (x : ℝ) : x ^ (1 / 2 : ℝ) = Real.sqrt x := (Real.sqrt_eq_rpow x).symm
theorem real_rpow (x y : ℝ) : Real.rpow x y = x ^ y := rfl


end Sonccert
