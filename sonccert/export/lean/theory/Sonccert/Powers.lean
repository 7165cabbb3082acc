import Sonccert.Logic

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Products of whole powers of positive numbers, and how one is seen to be at least 1 without
raising anything to a high power. -/


export Lean.Grind.Field (zpow_zero zpow_neg zpow_natCast zpow_add zpow_add_one zpow_one)

theorem zpow_positive {x : K} (h : x > 0) (n : Int) : x ^ n > 0 := by
  have natural (n : Nat) : x ^ n > 0 := by
    induction n with
    | zero => rw [pow_zero]; by_signs []
    | succ n step => rw [pow_succ]; by_signs [h, step]
  obtain ⟨n, rfl | rfl⟩ := n.eq_nat_or_neg
  · exact zpow_natCast x n ▸ natural n
  · rw [zpow_neg, zpow_natCast]; exact Lean.Grind.Field.IsOrdered.inv_pos_iff.mpr (natural n)

theorem mul_zpow (x y : K) (n : Int) : (x * y) ^ n = x ^ n * y ^ n := by
  obtain ⟨n, rfl | rfl⟩ := n.eq_nat_or_neg <;>
    simp only [zpow_neg, zpow_natCast, mul_pow, Lean.Grind.Field.inv_mul]

theorem pow_zpow {x : K} (h : x > 0) (m : Nat) (n : Int) : (x ^ m) ^ n = x ^ (n * m) := by
  induction m with
  | zero =>
    obtain ⟨n, rfl | rfl⟩ :=
      n.eq_nat_or_neg <;> simp only [Int.natCast_zero, Int.mul_zero, zpow_zero,
      pow_zero, zpow_neg, zpow_natCast, one_pow, Lean.Grind.Field.inv_one]
  | succ m step =>
    rw [pow_succ, mul_zpow, step, Int.natCast_succ, Int.mul_add, Int.mul_one, zpow_add (ne_of_gt h)]

theorem one_zpow (n : Int) : (1 : K) ^ n = 1 := by
  simpa only [pow_zero, Int.natCast_zero, Int.mul_zero, zpow_zero] using
    pow_zpow (numeral_positive (K := K) Nat.one_pos) 0 n

theorem inv_zpow {x : K} (h : x > 0) (n : Int) : x⁻¹ ^ n = x ^ (-n) := by
  rw [zpow_neg]
  refine Lean.Grind.Field.eq_inv_of_mul_eq_one ?_
  rw [← mul_zpow, inv_mul_cancel (ne_of_gt h), one_zpow]

open Classical in
noncomputable def positive_or_one (x : K) := if x > 0 then x else 1

theorem positive_or_one_ok (x : K) : positive_or_one x > 0 := by
  unfold positive_or_one; split; assumption; by_signs []

/-- A list of pairs (n, key) stands for the product of the powers n of the `f key`. -/
noncomputable def weighted (f : Nat → K) : List (Int × Nat) → K
  | [] => 1
  | (n, key) :: rest => positive_or_one (f key) ^ n * weighted f rest

theorem weighted_append (f : Nat → K) (l m) : weighted f (l ++ m) = weighted f l * weighted f m :=
  by
  induction l with
  | nil => exact (one_mul _).symm
  | cons x l step => simp only [List.cons_append, weighted, step, mul_assoc]

def merge_pair (x : Int × Nat) : List (Int × Nat) → List (Int × Nat)
  | [] => [x]
  | y :: rest => cond (x.2.beq y.2) ((x.1 + y.1, y.2) :: rest) (y :: merge_pair x rest)

def merge_pairs := List.foldr merge_pair []

theorem merge_pairs_ok (f : Nat → K) (l) : weighted f (merge_pairs l) = weighted f l := by
  induction l with
  | nil => rfl
  | cons x l step =>
    rw [weighted, ← step, merge_pairs, List.foldr_cons]
    induction l.foldr merge_pair [] with
    | nil => rfl
    | cons y m inner =>
      rw [merge_pair]
      cases same : x.2.beq y.2
      · simp only [cond_false, weighted, inner, mul_left_comm]
      · simp only [cond_true, weighted, Nat.eq_of_beq_eq_true same, mul_assoc,
          zpow_add (ne_of_gt (positive_or_one_ok (f y.2)))]


/-- Splitting integers by their divisors lets their powers cancel. -/
def divide_out (d : Nat) (n : Int) : Nat → Nat → List (Int × Nat)
  | 0, p => [(n, p)]
  | fuel + 1, p =>
    cond (Nat.blt 0 p && (d * (p / d)).beq p) ((n, d) :: divide_out d n fuel (p / d)) [(n, p)]

def split_by (d : Nat) (l : List (Int × Nat)) :=
  merge_pairs (l.flatMap fun x => divide_out d x.1 x.2 x.2)

theorem numeral_kept {n : Nat} (h : 0 < n) : positive_or_one (numeral n : K) = numeral n :=
  if_pos (numeral_positive h)

theorem split_by_ok (divisors : List Nat) (l) :
    weighted (K := K) numeral (divisors.foldr split_by l) = weighted numeral l := by
  have divided d n fuel :
      ∀ p, weighted (K := K) numeral (divide_out d n fuel p) = weighted numeral [(n, p)] := by
    induction fuel with
    | zero => exact fun _ => rfl
    | succ fuel step =>
      intro p
      rw [divide_out]
      cases divides : Nat.blt 0 p && (d * (p / d)).beq p; rfl
      simp only [Bool.and_eq_true, Nat.blt_eq, Nat.beq_eq] at divides
      rw [cond_true, weighted, step]
      generalize p / d = q at divides
      obtain ⟨positive, rfl⟩ := divides
      simp only [weighted, numeral_kept positive, numeral_kept (Nat.pos_of_mul_pos_right positive),
        numeral_kept (Nat.pos_of_mul_pos_left positive), ← mul_assoc, ← mul_zpow, ← ofNat_mul]
  induction divisors with
  | nil => rfl
  | cons d divisors step =>
    rw [← step, List.foldr_cons, split_by, merge_pairs_ok]
    induction divisors.foldr split_by l with
    | nil => rfl
    | cons x m inner =>
      rw [List.flatMap_cons, weighted_append, inner, divided, ← weighted_append]; rfl


/-- The place of the highest bit, by bisection. No proof depends on its being right. -/
noncomputable def top_bit : Nat → Nat :=
  Nat.rec (motive := fun _ => Nat → Nat) (fun _ => 0) (fun level below n =>
    let step := Nat.pow 2 level
    ((n.shiftRight step).beq 0).rec (step.add (below (n.shiftRight step))) (below n)) 20

/-- What is left is multiplied as numbers m * 2^e, with m rounded down to so many bits. -/
def Rounded (f : Nat × Int) (a : K) := numeral f.1 * (2 : K) ^ f.2 ≤ a

noncomputable def rounded_times (bits : Nat) (f g : Nat × Int) : Nat × Int :=
  let dropped := top_bit (f.1 * g.1) - bits
  (f.1 * g.1 / 2 ^ dropped, f.2 + g.2 + dropped)

noncomputable def rounded_pow (bits : Nat) : Nat → Nat × Int → Nat → Nat × Int
  | 0, _, _ => (0, 0)
  | fuel + 1, f, n => cond (n.beq 0) (1, 0) <|
    let half := rounded_pow bits fuel (rounded_times bits f f) (n / 2)
    cond ((n % 2).beq 0) half (rounded_times bits half f)

noncomputable def rounded_product (bits : Nat) : List (Int × Nat) → Nat × Int
  | [] => (1, 0)
  | (n, p) :: rest => cond (p.ble 1) (rounded_product bits rest) <|
    let shift := bits + top_bit p + 1
    let base : Nat × Int := cond (0 ≤ n) (p, 0) (2 ^ shift / p, -shift)
    rounded_times bits (rounded_pow bits (n.natAbs + 1) base n.natAbs) (rounded_product bits rest)

noncomputable def at_least_one (bits : Nat) (factors : List (Int × Nat)) : Bool :=
  let f := rounded_product bits factors
  (2 ^ top_bit f.1).ble f.1 && 0 ≤ f.2 + top_bit f.1

theorem numeral_le {m n : Nat} (h : m ≤ n) : (numeral m : K) ≤ numeral n := by
  simp only [numeral, Lean.Grind.Semiring.ofNat_eq_natCast]
  exact Lean.Grind.OrderedRing.natCast_le_natCast_of_le m n h

theorem two_positive : (2 : K) > 0 := by by_signs []

theorem rounded_shift {m n s : Nat} {e : Int} {a : K} (h : Rounded (m, e) a) (less :
    n * 2 ^ s ≤ m) :
    Rounded (n, e + s) a := by
  refine Std.le_trans ?_ h
  rw [zpow_add (ne_of_gt two_positive), zpow_natCast, mul_comm _ (_ ^ s), ← mul_assoc, ←
      numeral_pow,
    ← ofNat_mul]
  exact Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_right (numeral_le less)
    (le_of_lt (zpow_positive two_positive e))

theorem rounded_nonnegative (f : Nat × Int) : numeral f.1 * (2 : K) ^ f.2 ≥ 0 :=
  Lean.Grind.OrderedRing.mul_nonneg (numeral_le f.1.zero_le)
      (le_of_lt (zpow_positive two_positive _))

theorem rounded_times_ok (bits) {f g} {a b : K} (left : Rounded f a) (right : Rounded g b) :
    Rounded (rounded_times bits f g) (a * b) := by
  refine rounded_shift ?_ (Nat.div_mul_le_self ..)
  have first := rounded_nonnegative (K := K) f
  have second := rounded_nonnegative (K := K) g
  simp only [Rounded, numeral, ofNat_mul, zpow_add (ne_of_gt (two_positive (K := K)))] at *
  generalize (OfNat.ofNat f.1 : K) = m, (OfNat.ofNat g.1 : K) = n, (2 : K) ^ f.2 = s,
      (2 : K) ^ g.2 = t at *
  by_identity ⌜1⌝ ⌜(a - m*s)*((b - n*t) + n*t) + m*s*(b - n*t)⌝ [left, right, first, second] []

theorem rounded_whole (n : Nat) : Rounded (n, 0) (numeral n : K) := by
  rw [Rounded, zpow_zero, mul_one]; exact Std.le_refl _

theorem rounded_pow_ok (bits fuel) {f} {a : K} (h : Rounded f a) (n : Nat) :
    Rounded (rounded_pow bits fuel f n) (a ^ n) := by
  induction fuel generalizing f a n with
  | zero =>
    have sign := pow_nonnegative (Std.le_trans (rounded_nonnegative f) h) n
    exact Std.le_trans (rounded_whole 0) sign
  | succ fuel step =>
    have half := step (rounded_times_ok bits h h) (n / 2)
    rw [mul_pow, ← pow_add] at half
    rw [rounded_pow]
    cases zero : n.beq 0; rotate_left
    · rw [Nat.eq_of_beq_eq_true zero, pow_zero]; exact rounded_whole 1
    cases even : (n % 2).beq 0
    · have odd := Nat.ne_of_beq_eq_false even
      have whole := rounded_times_ok bits half h
      rwa [← pow_succ, show n / 2 + n / 2 + 1 = n by omega] at whole
    · have even := Nat.eq_of_beq_eq_true even
      rwa [show n / 2 + n / 2 = n by omega] at half

theorem rounded_product_ok (bits factors) :
    Rounded (rounded_product bits factors) (weighted (K := K) numeral factors) := by
  induction factors with
  | nil => exact rounded_whole 1
  | cons x rest step =>
    obtain ⟨n, p⟩ := x
    rw [rounded_product, weighted]
    cases small : p.ble 1; rotate_left
    · suffices positive_or_one (numeral p : K) = 1 by rwa [this, one_zpow, one_mul]
      obtain _ | _ | p := p
      · exact if_neg (lt_irrefl _)
      · exact numeral_kept Nat.one_pos
      · cases small
    have positive : 0 < p := Nat.pos_of_ne_zero fun zero => by cases zero; cases small
    rw [numeral_kept positive]
    refine rounded_times_ok bits ?_ step
    by_cases sign : 0 ≤ n
    · obtain ⟨n, rfl⟩ := Int.eq_ofNat_of_zero_le sign
      rw [decide_eq_true sign, zpow_natCast]
      exact rounded_pow_ok _ _ (rounded_whole p) _
    have base := numeral_positive (K := K) positive
    rw [decide_eq_false sign, show (numeral p : K) ^ n = (numeral p)⁻¹ ^ n.natAbs by
      rw [← zpow_natCast, inv_zpow base]; congr 1; omega]
    refine rounded_pow_ok _ _ ?_ _
    generalize bits + top_bit p + 1 = s
    have less := numeral_le (K := K) (Nat.div_mul_le_self (2 ^ s) p)
    have scale := zpow_positive (two_positive (K := K)) s
    rw [numeral_pow, numeral, ofNat_mul, ← zpow_natCast] at less
    show (numeral (2 ^ s / p) : K) * 2 ^ (-s : Int) ≤ _
    rw [zpow_neg]
    simp only [numeral] at *
    generalize (OfNat.ofNat (2 ^ s / p) : K) = m, (OfNat.ofNat p : K) = q, (2 : K) ^ (s : Int) =
        t at *
    by_identity ⌜q*t⌝ ⌜t - m*q⌝ [less, scale, base] [ne_of_gt scale, ne_of_gt base]

theorem at_least_one_ok {bits factors} (check : at_least_one bits factors) :
    weighted (K := K) numeral factors ≥ 1 := by
  simp only [at_least_one, Bool.and_eq_true, Nat.ble_eq, decide_eq_true_eq] at check
  have one := rounded_shift (n := 1) (rounded_product_ok (K := K) bits factors)
    (Nat.le_trans (Nat.le_of_eq (Nat.one_mul _)) check.1)
  obtain ⟨n, whole⟩ := Int.eq_ofNat_of_zero_le check.2
  rw [Rounded, whole, zpow_natCast, one_mul, ← numeral_pow] at one
  exact Std.le_trans (numeral_le n.two_pow_pos) one


end Sonccert
