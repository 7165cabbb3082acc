import Lean

/-! A stand-in for Mathlib: an opaque `ℝ` with the notation, the names and the statements on which
`--mathlib` relies. Nothing is proved here. As in Mathlib, `ℝ` has operations of its own, its
numerals have three instances, and its instance of `Lean.Grind.Field` is put together from these. -/

axiom granted {P : Prop} : P
axiom Real : Type
notation "ℝ" => Real
notation "ℕ" => Nat
notation "ℤ" => Int
notation "ℚ" => Rat
macro "lemma" name:declId signature:declSig value:declVal : command =>
  `(theorem $name $signature $value)

noncomputable section
namespace Real
/-- A different opaque operation for each key. -/
opaque operation (key : Nat) {A : Type} [Nonempty A] : A
instance : Nonempty ℝ := granted
instance : Add ℝ := ⟨operation 0⟩
instance : Mul ℝ := ⟨operation 1⟩
instance : Sub ℝ := ⟨operation 2⟩
instance : Div ℝ := ⟨operation 3⟩
instance : Neg ℝ := ⟨operation 4⟩
instance : Inv ℝ := ⟨operation 5⟩
instance : Min ℝ := ⟨operation 6⟩
instance : Max ℝ := ⟨operation 7⟩
instance : LE ℝ := ⟨operation 8⟩
instance : LT ℝ := ⟨operation 9⟩
instance : Zero ℝ := ⟨operation 10⟩
instance : One ℝ := ⟨operation 11⟩
instance : NatCast ℝ := ⟨operation 12⟩
instance : IntCast ℝ := ⟨operation 13⟩
instance : OfScientific ℝ := ⟨operation 14⟩
instance : Pow ℝ ℤ := ⟨operation 15⟩
instance : NatPow ℝ := ⟨operation 16⟩
instance (priority := 100) large (n : ℕ) : OfNat ℝ (n + 2) := ⟨((n + 2 : ℕ) : ℝ)⟩
def rpow : ℝ → ℝ → ℝ := operation 17
instance : Pow ℝ ℝ := ⟨rpow⟩
def sqrt : ℝ → ℝ := operation 18

instance : Lean.Grind.Field ℝ := by
  refine' { nsmul := ⟨operation 19⟩, zsmul := ⟨operation 20⟩, npow := ⟨fun x n => x ^ n⟩,
            ofNat := fun | 0 => Zero.toOfNat0 | 1 => One.toOfNat1 | n + 2 => large n,
            one_mul := granted, right_distrib := granted, mul_zero := granted,
            ofNat_succ := granted, ofNat_eq_natCast := granted,
            nsmul_eq_natCast_mul := granted, zsmul_natCast_eq_nsmul := granted,
            intCast_ofNat := granted, intCast_neg := granted, .. } <;> exact granted
instance : Std.IsLinearOrder ℝ := granted
instance : Std.LawfulOrderLT ℝ := granted
instance : Lean.Grind.OrderedRing ℝ := granted

variable {x : ℝ}
theorem sqrt_nonneg (x : ℝ) : 0 ≤ sqrt x := granted
theorem sq_sqrt (_ : 0 ≤ x) : sqrt x ^ 2 = x := granted
theorem sqrt_zero : sqrt 0 = 0 := granted
theorem sqrt_eq_zero_of_nonpos (_ : x ≤ 0) : sqrt x = 0 := granted
theorem sqrt_eq_rpow (x : ℝ) : sqrt x = x ^ (1 / (2 : ℝ)) := granted
theorem rpow_nonneg (_ : 0 ≤ x) (y : ℝ) : 0 ≤ x ^ y := granted
theorem rpow_natCast (x : ℝ) (n : ℕ) : x ^ (n : ℝ) = x ^ n := granted
theorem rpow_mul (_ : 0 ≤ x) (y z : ℝ) : x ^ (y * z) = (x ^ y) ^ z := granted
end Real

def abs {A : Type} [Max A] [Neg A] (x : A) : A := max x (-x)
prefix:max "√" => Real.sqrt
macro:max atomic("|" noWs) x:term noWs "|" : term => `(abs $x)
variable {a b : ℝ}
theorem abs_of_nonneg (_ : 0 ≤ a) : |a| = a := granted
theorem abs_of_nonpos (_ : a ≤ 0) : |a| = -a := granted
theorem min_eq_left (_ : a ≤ b) : min a b = a := granted
theorem min_eq_right (_ : b ≤ a) : min a b = b := granted
theorem max_eq_left (_ : b ≤ a) : max a b = a := granted
theorem max_eq_right (_ : a ≤ b) : max a b = b := granted

def Set (A : Type) := A → Prop
def Set.Mem {A : Type} (s : Set A) (x : A) : Prop := s x
instance {A : Type} : Membership A (Set A) := ⟨Set.Mem⟩
def setOf {A : Type} (p : A → Prop) : Set A := p
def Set.Icc (a b : ℝ) := setOf fun x => a ≤ x ∧ x ≤ b
def Set.Ioo (a b : ℝ) := setOf fun x => a < x ∧ x < b
def Set.Ioi (a : ℝ) := setOf fun x => a < x

/-- It is asked only for the value of a decimal, which the theorems at `Rat` put to the test. -/
macro "norm_num" : tactic => `(tactic| exact granted)

/-! Names of Mathlib that the lemmas of sonccert have too, and must not be confused with. -/
theorem mul_comm : True := trivial
theorem add_zero : True := trivial
theorem abs_mul : True := trivial
theorem pow_mul : True := trivial
theorem max_cases : True := trivial
theorem ne_of_gt : True := trivial
theorem by_contradiction : True := trivial
def Poly := Unit
