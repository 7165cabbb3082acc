import Sonccert.Tactics

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Atoms: inverses, roots, abs, min, max, and what goes by another name in a proof. -/


/-- The sign of an atom v follows from those of its arguments x and y, by the table f. -/
def Follows (f : Ordering → Ordering → Ordering) (v x y : K) :=
  sign_of v = f (sign_of x) (sign_of y)

theorem known_sign (c) {x : K} (h : compares c x 0) : (allowed_by c).has (sign_of x) :=
  (compares_zero c x).mp h

theorem any_sign {x : K} : Signs.has ⟨true, true, true⟩ (sign_of x) := by cases sign_of x <;> rfl

theorem no_sign {x : K} (g : x > 0) (h : x < 0) : Signs.has ⟨false, false, false⟩ (sign_of x) :=
  (lt_irrefl _ (lt_trans g h)).elim

theorem sign_from (c) {f} {v x y : K} {S T : Signs} (law : Follows f v x y) (g : S.has (sign_of x))
    (h : T.has (sign_of y)) (check : [.lt, .eq, .gt].all fun s => [.lt, .eq, .gt].all fun t =>
      !(S.has s && T.has t) || (allowed_by c).has (f s t)) : compares c v 0 := by
  have among (s : Ordering) : s ∈ [.lt, .eq, .gt] := by cases s <;> decide
  have row :=
    List.all_eq_true.mp (List.all_eq_true.mp check _ (among (sign_of x))) _ (among (sign_of y))
  rwa [g, h, ← law, Bool.and_self, Bool.not_true, Bool.false_or, ← compares_zero] at row


theorem inverse_sign {x : K} : Follows (fun s _ => s) x⁻¹ x x := sign_of_inv x


open Classical in
noncomputable def abs (x : K) := if x ≥ 0 then x else -x

theorem abs_is_itself {x : K} (h : x ≥ 0) : abs x = x := if_pos h

theorem abs_is_opposite {x : K} (h : x ≤ 0) : abs x = -x := by
  by_cases g : x ≥ 0
  · rw [abs_is_itself g, Std.le_antisymm h g, neg_zero]
  · exact if_neg g

theorem abs_cases (x : K) : x ≥ 0 ∧ abs x = x ∨ x ≤ 0 ∧ abs x = -x :=
  (Std.le_total (a := 0) (b := x)).imp (fun h => ⟨h, abs_is_itself h⟩) fun h =>
    ⟨h, abs_is_opposite h⟩

theorem abs_nonnegative (x : K) : abs x ≥ 0 := by
  rcases abs_cases x with ⟨h, same⟩ | ⟨h, same⟩ <;> rw [same] <;> by_signs [h]


theorem abs_sign {x : K} : Follows (fun s _ => sign_times s s) (abs x) x x := by
  rcases sign_cases x with ⟨h, s⟩ | ⟨rfl, s⟩ | ⟨h, s⟩
  · rw [Follows, abs_is_opposite (le_of_lt h), sign_of_neg, s]; rfl
  · rw [Follows, abs_is_itself (Std.le_refl _), s]; rfl
  · rw [Follows, abs_is_itself (le_of_lt h), s]; rfl


theorem sign_of_le {x y : K} (h : x ≤ y) :
    (sign_of x = .gt → sign_of y = .gt) ∧ (sign_of y = .lt → sign_of x = .lt) := by
  refine ⟨fun s => sign_of_positive ?_, fun s => sign_of_negative ?_⟩
  · exact Lean.Grind.Preorder.lt_of_lt_of_le ((compares_zero Above x).mpr (s ▸ rfl)) h
  · exact Lean.Grind.Preorder.lt_of_le_of_lt h ((compares_zero Below y).mpr (s ▸ rfl))


open Classical in
noncomputable def min (x y : K) := if x ≤ y then x else y

theorem min_cases (x y : K) : x ≤ y ∧ min x y = x ∨ y ≤ x ∧ min x y = y := by
  by_cases h : x ≤ y
  · exact .inl ⟨h, if_pos h⟩
  · exact .inr ⟨Std.le_total.resolve_left h, if_neg h⟩

theorem min_sign {x y : K} :
    Follows (fun s t => match s, t with | .lt, _ | .eq, .gt => s | _, _ => t) (min x y) x y := by
  rcases min_cases x y with ⟨h, same⟩ | ⟨h, same⟩ <;> rw [Follows, same] <;> have := sign_of_le h
  all_goals revert this; cases sign_of x <;> cases sign_of y <;> decide

theorem min_by_left {a b y : K} (h : a ≤ y) : min a b ≤ y := by
  rcases min_cases a b with ⟨_, same⟩ | ⟨g, same⟩ <;> rw [same]; exact h; exact Std.le_trans g h

theorem min_by_right {a b y : K} (h : b ≤ y) : min a b ≤ y := by
  rcases min_cases a b with ⟨g, same⟩ | ⟨_, same⟩ <;> rw [same]; exact Std.le_trans g h; exact h

theorem min_of_both {a b y : K} (g : y ≤ a) (h : y ≤ b) : y ≤ min a b := by
  unfold min; split <;> assumption

theorem min_of_equal {x y : K} (h : x = y) : x ≤ y := h ▸ Std.le_refl x
theorem min_same {x y : K} (g : x ≤ y) (h : y ≤ x) : x = y := Std.le_antisymm g h


open Classical in
noncomputable def max (x y : K) := if x ≥ y then x else y

theorem max_cases (x y : K) : x ≥ y ∧ max x y = x ∨ y ≥ x ∧ max x y = y := by
  by_cases h : x ≥ y
  · exact .inl ⟨h, if_pos h⟩
  · exact .inr ⟨Std.le_total.resolve_left h, if_neg h⟩

theorem max_sign {x y : K} :
    Follows (fun s t => match s, t with | .gt, _ | .eq, .lt => s | _, _ => t) (max x y) x y := by
  rcases max_cases x y with ⟨h, same⟩ | ⟨h, same⟩ <;> rw [Follows, same] <;> have := sign_of_le h
  all_goals revert this; cases sign_of x <;> cases sign_of y <;> decide

theorem max_by_left {a b y : K} (h : a ≥ y) : max a b ≥ y := by
  rcases max_cases a b with ⟨_, same⟩ | ⟨g, same⟩ <;> rw [same]; exact h; exact Std.le_trans h g

theorem max_by_right {a b y : K} (h : b ≥ y) : max a b ≥ y := by
  rcases max_cases a b with ⟨g, same⟩ | ⟨_, same⟩ <;> rw [same]; exact Std.le_trans h g; exact h

theorem max_of_both {a b y : K} (g : y ≥ a) (h : y ≥ b) : y ≥ max a b := by
  unfold max; split <;> assumption

theorem max_of_equal {x y : K} (h : x = y) : x ≥ y := h ▸ Std.le_refl x
theorem max_same {x y : K} (g : x ≥ y) (h : y ≥ x) : x = y := Std.le_antisymm h g


/-- A quotient whose denominator may be 0 goes by another name, which makes it an atom. -/
def total_quotient (x y : K) := x * y⁻¹

theorem total_quotient_sign {x y : K} : Follows sign_times (total_quotient x y) x y := by
  rw [Follows, total_quotient, sign_of_mul, sign_of_inv]

theorem quotient_same {x y x' y' : K} (g : x = x') (h : y = y') :
    total_quotient x y = total_quotient x' y' := g ▸ h ▸ rfl

theorem quotient_is_plain {x y : K} : total_quotient x y = x * y⁻¹ := rfl

theorem quotient_is_zero {x y : K} (h : y = 0) : total_quotient x y = 0 := by
  rw [h, total_quotient, Lean.Grind.Field.inv_zero, mul_zero]


/-- A power that is too large to multiply out goes by another name, which makes it an atom. -/
def vast_power (x : K) (n : Nat) := x ^ n


theorem vast_sign (n : Nat) {x : K} : Follows
    (fun s _ =>
      cond (n.beq 0) .gt (cond ((n % 2).beq 0) (sign_times s s) s)) (vast_power x n) x x :=
  sign_of_pow x n


theorem vast_multiple {c x y : K} {n} (h : x = c * y) : vast_power x n = c ^ n * vast_power y n :=
  h ▸ mul_pow c y n


theorem pow_nonnegative {x : K} (h : x ≥ 0) (n : Nat) : x ^ n ≥ 0 := by
  induction n with
  | zero => rw [pow_zero]; by_signs []
  | succ n step => rw [pow_succ]; by_signs [h, step]

theorem pow_mul (x : K) (m n : Nat) : x ^ (m * n) = (x ^ m) ^ n := by
  induction n with
  | zero => rw [Nat.mul_zero, pow_zero, pow_zero]
  | succ n step => rw [Nat.mul_succ, pow_add, step, pow_succ]

theorem pow_less {x y : K} (g : x ≥ 0) (h : x < y) (n : Nat) : x ^ (n + 1) < y ^ (n + 1) := by
  induction n with
  | zero => rwa [pow_one, pow_one]
  | succ n step =>
    rw [pow_succ x, pow_succ y]
    have sign := pow_nonnegative g (n + 1)
    generalize x ^ (n + 1) = p, y ^ (n + 1) = q at *
    by_identity ⌜1⌝ ⌜(q - p)*((y - x) + x) + p*(y - x)⌝ [g, h, step, sign] []

/-- Numbers that are not negative compare as their powers do. -/
theorem by_powers (c) (n : Nat) {x y : K} (g : x ≥ 0) (h : y ≥ 0)
    (known : compares c (x ^ n) (y ^ n)) (positive : Nat.blt 0 n) : compares c x y := by
  obtain ⟨n, rfl⟩ := Nat.exists_eq_succ_of_ne_zero (Nat.ne_of_gt (Nat.blt_eq.mp positive))
  have above {x y : K} (h : y < x) := sign_of_positive (Lean.Grind.OrderedAdd.sub_pos_iff.mpr h)
  rw [compares_iff] at known ⊢
  rcases trichotomy x y with less | rfl | less
  · rw [← neg_sub, sign_of_neg, above (pow_less g less n)] at known
    rwa [← neg_sub, sign_of_neg, above less]
  · rwa [sub_eq_zero_iff.mpr rfl] at known ⊢
  · rw [above (pow_less h less n)] at known
    rwa [above less]


/-- v is x to the power p/q. -/
structure IsRoot (v x : K) (p q : Nat) : Prop where
  nonnegative : v ≥ 0
  power : v ^ q = x ^ p
  proper : 0 < p ∧ 0 < q

theorem root_rule {v x : K} {q} (h : IsRoot v x 1 q) : v ^ q = x := h.power.trans (pow_one x)


theorem root_sign {v x : K} {p q} (h : IsRoot v x p q) :
    Follows (fun s _ => sign_times s s) v x x := by
  obtain ⟨sign, power, _, _⟩ := h
  obtain _ | p := p; omega
  obtain _ | q := q; omega
  have signs := congrArg sign_of power
  rw [sign_of_pow, sign_of_pow] at signs
  have known := known_sign AtLeast sign
  revert signs known
  show (cond _ _ _ : Ordering) = cond ((((p + 1) % 2).beq 0)) _ _ → _ → sign_of v = _
  cases ((p + 1) % 2).beq 0 <;> cases ((q + 1) % 2).beq 0 <;> cases sign_of v <;>
    cases sign_of x <;> first | exact fun _ _ => rfl | nofun


theorem root_as_power (k : Nat) {v x r y : K} {p q n} (g : IsRoot v x p q) (h : IsRoot r y 1 n)
    (same : x = y) (check : k * q = n * p) : v = r ^ k := by
  refine by_powers Equal q g.nonnegative (pow_nonnegative h.nonnegative k) ?_
      (Nat.blt_eq.mpr g.proper.2)
  rw [compares, g.power, same, ← root_rule h, ← pow_mul, ← pow_mul, check]


theorem sqrt_root {sqrt : K → K} (law : ∀ x, x ≥ 0 → sqrt x ≥ 0 ∧ sqrt x ^ 2 = x) {x : K}
    (h : x ≥ 0) : IsRoot (sqrt x) x 1 2 :=
  ⟨(law x h).1, (law x h).2.trans (pow_one x).symm, by decide⟩


theorem abs_root {x : K} : IsRoot (abs x) (x ^ 2) 1 2 := by
  refine ⟨abs_nonnegative x, ?_, by decide⟩
  rcases abs_cases x with ⟨_, same⟩ | ⟨_, same⟩ <;> rw [same] <;> by_algebra []


attribute [local instance] Lean.Grind.Semiring.natCast in
theorem rpow_root {rpow : K → K → K}
    (law : ∀ x (p q : Nat), x ≥ 0 → q > 0 → rpow x (p / q) ≥ 0 ∧ rpow x (p / q) ^ q = x ^ p)
    (p q : Nat) {x : K} (h : x ≥ 0) (proper : 0 < p ∧ 0 < q := by decide) :
    IsRoot (rpow x (numeral p * (numeral q)⁻¹)) x p q := by
  simp only
      [numeral, Lean.Grind.Semiring.ofNat_eq_natCast p, Lean.Grind.Semiring.ofNat_eq_natCast q,
    ← div_eq_mul_inv]
  exact ⟨(law x p q h proper.2).1, (law x p q h proper.2).2, proper⟩


/-- The lift: a number is the power k of another, if it is not negative or k is odd. -/
theorem some_root (k : Nat) {v x : K} {q} {G : Prop} (h : IsRoot v x 1 q) (check : k = q)
    (goal : ∀ t : K, t ^ k = x → G) : G := goal v (check ▸ root_rule h)


theorem odd_root (k : Nat) {v x : K} {q} {G : Prop} (h : IsRoot v (abs x) 1 q)
    (check : k.beq q && (k % 2).beq 1) (goal : ∀ t : K, t ^ k = x → G) : G := by
  simp only [Bool.and_eq_true, Nat.beq_eq] at check
  have power := check.1 ▸ root_rule h
  rcases abs_cases x with ⟨_, same⟩ | ⟨_, same⟩
  · exact goal v (power.trans same)
  have square : (-v) ^ 2 = v ^ 2 := by by_algebra []
  rw [show k = 2 * (k / 2) + 1 by omega] at power goal
  refine goal (-v) ?_
  rw [pow_succ, pow_mul, square, mul_neg, ← pow_mul, ← pow_succ, power, same, neg_neg]


end Sonccert
