import Sonccert.Restating

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! What it takes to state at `Rat`, in core Lean, a theorem that was written for Mathlib. -/


namespace AsTyped
scoped notation "ℕ" => Nat
scoped notation "ℤ" => Int
scoped macro:max atomic("|" noWs) x:term noWs "|" : term => `(Rat.abs $x)
scoped notation "abs" => Rat.abs
def Set := Rat → Prop
instance : Membership Rat Set := ⟨fun s x => s x⟩
def Set.Icc (a b : Rat) : Set := fun x => a ≤ x ∧ x ≤ b
def Set.Ico (a b : Rat) : Set := fun x => a ≤ x ∧ x < b
def Set.Ioc (a b : Rat) : Set := fun x => a < x ∧ x ≤ b
def Set.Ioo (a b : Rat) : Set := fun x => a < x ∧ x < b
def Set.Ici (a : Rat) : Set := fun x => a ≤ x
def Set.Ioi (a : Rat) : Set := fun x => a < x
def Set.Iic (b : Rat) : Set := fun x => x ≤ b
def Set.Iio (b : Rat) : Set := fun x => x < b
export Set (Icc Ico Ioc Ioo Ici Ioi Iic Iio)
end AsTyped


theorem rat_abs : ∀ x : Rat, x.abs = abs x :=
  abs_is (fun _ => Rat.abs_of_nonneg) fun _ => Rat.abs_of_nonpos


theorem rat_min : ∀ x y : Rat, Min.min x y = min x y := min_is (fun _ _ h => if_pos h) fun x y h =>
  if g : x ≤ y then (if_pos g).trans (Rat.le_antisymm g h) else if_neg g


theorem rat_max : ∀ x y : Rat, Max.max x y = max x y := max_is
  (fun x y h => if g : x ≤ y then (if_pos g).trans (Rat.le_antisymm h g) else if_neg g)
  fun _ _ h => if_pos h


end Sonccert
