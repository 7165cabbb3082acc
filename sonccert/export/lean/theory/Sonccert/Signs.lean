import Lean

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Signs and comparisons in a linearly ordered field. -/


export Lean.Grind.Semiring (add_zero add_comm add_assoc mul_assoc mul_one one_mul left_distrib
  right_distrib zero_mul mul_zero pow_zero pow_succ pow_one pow_add one_pow ofNat_add ofNat_mul)

export Lean.Grind.CommSemiring (mul_comm mul_left_comm mul_pow)
export Lean.Grind.Ring (sub_eq_add_neg neg_mul mul_neg)
export Lean.Grind.Field (div_eq_mul_inv mul_inv_cancel inv_mul_cancel of_mul_eq_zero)
export Lean.Grind.AddCommMonoid (zero_add add_left_comm)
export Lean.Grind.AddCommGroup (neg_zero neg_neg neg_sub sub_eq_zero_iff)
export Lean.Grind.Preorder (le_of_lt lt_irrefl ne_of_lt ne_of_gt lt_trans)
export Lean.Grind.LinearOrder (trichotomy)

/-- Each member of the list has the property. -/
def Each {A : Type} (property : A → Prop) : List A → Prop
  | [] => True
  | a :: rest => property a ∧ Each property rest


/-- The sign of a number is how it compares with 0. -/
noncomputable def sign_of (x : K) : Ordering :=
  open Classical in if x < 0 then .lt else if x = 0 then .eq else .gt

theorem sign_of_negative {x : K} (h : x < 0) : sign_of x = .lt := if_pos h
theorem sign_of_zero : sign_of (0 : K) = .eq := (if_neg (lt_irrefl 0)).trans (if_pos rfl)

theorem sign_of_positive {x : K} (h : 0 < x) : sign_of x = .gt :=
  (if_neg fun g => lt_irrefl _ (lt_trans g h)).trans (if_neg (ne_of_gt h))

theorem sign_cases (x : K) :
    x < 0 ∧ sign_of x = .lt ∨ x = 0 ∧ sign_of x = .eq ∨ 0 < x ∧ sign_of x = .gt :=
  (trichotomy x 0).imp (fun h => ⟨h, sign_of_negative h⟩)
    (.imp (fun h => ⟨h, h ▸ sign_of_zero⟩) fun h => ⟨h, sign_of_positive h⟩)

theorem sign_of_neg (x : K) : sign_of (-x) = (sign_of x).swap := by
  rcases sign_cases x with ⟨h, s⟩ | ⟨rfl, s⟩ | ⟨h, s⟩ <;> rw [s]
  · exact sign_of_positive (Lean.Grind.OrderedAdd.neg_pos_iff.mpr h)
  · rw [neg_zero]; exact s
  · exact sign_of_negative (Lean.Grind.OrderedAdd.neg_pos_iff.mp ((neg_neg x).symm ▸ h))

def sign_times : Ordering → Ordering → Ordering
  | .lt, t => t.swap
  | .eq, _ => .eq
  | .gt, t => t

theorem sign_of_mul (x y : K) : sign_of (x * y) = sign_times (sign_of x) (sign_of y) := by
  rcases sign_cases x with ⟨g, s⟩ | ⟨rfl, s⟩ | ⟨g, s⟩ <;>
    rcases sign_cases y with ⟨h, t⟩ | ⟨rfl, t⟩ | ⟨h, t⟩ <;>
    simp only [zero_mul, mul_zero, s, t] <;> try rfl
  · exact sign_of_positive (Lean.Grind.OrderedRing.mul_pos_of_neg_of_neg g h)
  · exact sign_of_negative (Lean.Grind.OrderedRing.mul_neg_of_neg_of_pos g h)
  · exact sign_of_negative (Lean.Grind.OrderedRing.mul_neg_of_pos_of_neg g h)
  · exact sign_of_positive (Lean.Grind.OrderedRing.mul_pos g h)

theorem sign_of_add (x y : K) :
    sign_of x = .eq ∧ sign_of (x + y) = sign_of y ∨ sign_of y = .eq ∧ sign_of (x + y) = sign_of x ∨
    sign_of x = sign_of y ∧ sign_of (x + y) = sign_of x ∨
    sign_times (sign_of x) (sign_of y) = .lt := by
  have both {a b c d : K} := @Lean.Grind.OrderedAdd.add_lt_add K _ _ _ _ _ _ a b c d
  rcases sign_cases x with ⟨g, s⟩ | ⟨rfl, s⟩ | ⟨g, s⟩
  case inr.inl => exact .inl ⟨s, by rw [zero_add]⟩
  all_goals rcases sign_cases y with ⟨h, t⟩ | ⟨rfl, t⟩ | ⟨h, t⟩
  case inl.inr.inl | inr.inr.inr.inl => exact .inr (.inl ⟨t, by rw [add_zero]⟩)
  all_goals rw [s, t]; refine .inr (.inr ?_)
  · exact .inl ⟨rfl, sign_of_negative (add_zero (0 : K) ▸ both g h)⟩
  · exact .inr rfl
  · exact .inr rfl
  · exact .inl ⟨rfl, sign_of_positive (add_zero (0 : K) ▸ both g h)⟩

theorem sign_of_inv (x : K) : sign_of x⁻¹ = sign_of x := by
  rcases sign_cases x with ⟨h, s⟩ | ⟨rfl, s⟩ | ⟨h, s⟩
  · rw [s, sign_of_negative (Lean.Grind.Field.IsOrdered.inv_neg_iff.mpr h)]
  · rw [Lean.Grind.Field.inv_zero]
  · rw [s, sign_of_positive (Lean.Grind.Field.IsOrdered.inv_pos_iff.mpr h)]

/-- The natural number n in the field. -/
abbrev numeral (n : Nat) : K := OfNat.ofNat n

theorem numeral_positive {n : Nat} (h : 0 < n) : (0 : K) < numeral n := by
  rw [numeral, Lean.Grind.Semiring.ofNat_eq_natCast n]
  exact Lean.Grind.OrderedRing.pos_natCast_of_pos n h

theorem sign_of_numeral (n : Nat) : sign_of (numeral n : K) = cond (n.beq 0) .eq .gt := by
  cases n with
  | zero => exact sign_of_zero
  | succ n => exact sign_of_positive (numeral_positive n.succ_pos)

theorem sign_of_pow (x : K) (n : Nat) : sign_of (x ^ n) = cond (n.beq 0) .gt
    (cond ((n % 2).beq 0) (sign_times (sign_of x) (sign_of x)) (sign_of x)) := by
  induction n with
  | zero => rw [pow_zero]; exact sign_of_numeral 1
  | succ n step =>
    rw [pow_succ, sign_of_mul, step, Nat.add_mod n 1]
    cases n with
    | zero => rfl
    | succ n =>
      rcases Nat.mod_two_eq_zero_or_one (n + 1) with h | h <;> rw [h] <;> cases sign_of x <;> rfl


/-- A set of signs. The kernel works a field out only when it is asked for. -/
structure Signs where
  (negative zero positive : Bool)

def Signs.has (S : Signs) : Ordering → Bool
  | .lt => S.negative
  | .eq => S.zero
  | .gt => S.positive

def Signs.opposite (S : Signs) : Signs := ⟨S.positive, S.zero, S.negative⟩

theorem Signs.has_opposite (S : Signs) (s : Ordering) : S.opposite.has s.swap = S.has s := by
  cases s <;> rfl

/-- A relation between two sides is one about the sign of their difference. -/
inductive Compared | AtLeast | Above | AtMost | Below | Equal | Unequal
  deriving DecidableEq, Lean.ToExpr

export Compared (AtLeast Above AtMost Below Equal Unequal)

@[reducible] def compares : Compared → K → K → Prop
  | AtLeast, x, y => x ≥ y | Above, x, y => x > y | AtMost, x, y => x ≤ y | Below, x, y => x < y
  | Equal, x, y => x = y | Unequal, x, y => x ≠ y

def allowed_by : Compared → Signs
  | AtLeast => ⟨false, true, true⟩ | Above => ⟨false, false, true⟩
  | AtMost => ⟨true, true, false⟩ | Below => ⟨true, false, false⟩
  | Equal => ⟨false, true, false⟩ | Unequal => ⟨true, false, true⟩

theorem compares_iff (c : Compared) (x y : K) :
    compares c x y ↔ (allowed_by c).has (sign_of (x - y)) := by
  have above {x y : K} (h : y < x) := sign_of_positive (Lean.Grind.OrderedAdd.sub_pos_iff.mpr h)
  have facts {x y : K} (h : x < y) := And.intro h <| And.intro (le_of_lt h) <|
    And.intro (ne_of_lt h) <| And.intro (ne_of_gt h) <| And.intro
    (Lean.Grind.Preorder.not_ge_of_lt h) (Lean.Grind.Preorder.not_gt_of_lt h)
  rcases trichotomy x y with h | rfl | h
  · rw [← neg_sub, sign_of_neg, above h]
    cases c <;> simp only [compares, ne_eq, facts h] <;> decide
  · rw [sub_eq_zero_iff.mpr rfl, sign_of_zero]
    cases c <;> simp only [compares, ne_eq, lt_irrefl, Std.le_refl] <;> decide
  · rw [above h]
    cases c <;> simp only [compares, ne_eq, facts h] <;> decide

theorem sub_zero (x : K) : x - 0 = x := by rw [sub_eq_add_neg, neg_zero, add_zero]

theorem compares_zero (c : Compared) (x : K) :
    compares c x 0 ↔ (allowed_by c).has (sign_of x) := by
  rw [compares_iff, sub_zero]


end Sonccert
