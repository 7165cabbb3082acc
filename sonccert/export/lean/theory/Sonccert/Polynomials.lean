import Sonccert.Signs

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Polynomials with whole coefficients. What the kernel runs most is written with recursors, which
it unfolds fastest. -/


/-- A monomial is one number: each atom has a prime, so monomials multiply as their numbers do. -/
def Multiplicative (φ : Nat → K) := φ 0 = 0 ∧ φ 1 = 1 ∧ ∀ m n, φ (m * n) = φ m * φ n

def distinct_primes : List Nat → Bool
  | [] => true
  | p :: rest => Nat.blt 1 p && (List.range p).all (fun r => r.beq 0 || (p.gcd r).beq 1) &&
      rest.all (fun q => Nat.blt 0 (q % p)) && distinct_primes rest

def with_prime (p : Nat) (x : K) (φ : Nat → K) (n : Nat) : K :=
  if _h : 1 < p ∧ 0 < n ∧ p ∣ n then x * with_prime p x φ (n / p) else φ n
decreasing_by exact Nat.div_lt_self _h.2.1 _h.1

theorem with_prime_ok {p : Nat} (x : K) {φ : Nat → K} (large : 1 < p)
    (prime : ∀ m n, p ∣ m * n → ¬p ∣ m → p ∣ n) (ok : Multiplicative φ) :
    Multiplicative (with_prime p x φ) ∧ with_prime p x φ p = x ∧
    ∀ n, ¬p ∣ n → with_prime p x φ n = φ n := by
  have other n (h : ¬p ∣ n) : with_prime p x φ n = φ n := by rw [with_prime, dif_neg (h ·.2.2)]
  have zero : with_prime p x φ 0 = 0 := by rw [with_prime, dif_neg (by omega), ok.1]
  have one := (other 1 (Nat.not_dvd_of_pos_of_lt Nat.one_pos large)).trans ok.2.1
  have times n : with_prime p x φ (p * n) = x * with_prime p x φ n := by
    rcases n.eq_zero_or_pos with rfl | h
    · rw [Nat.mul_zero, zero, mul_zero]
    · rw [with_prime, dif_pos ⟨large, Nat.mul_pos (by omega) h, Nat.dvd_mul_right ..⟩,
        Nat.mul_div_cancel_left _ (by omega)]
  refine ⟨⟨zero, one, fun m n => ?_⟩, by simpa only [Nat.mul_one, one, mul_one] using times 1,
      other⟩
  have less {k} (h : 0 < k) : k < p * k := (Nat.lt_mul_iff_one_lt_left h).mpr large
  induction size : m + n using Nat.strongRecOn generalizing m n with | _ _ step
  by_cases left : p ∣ m
  · obtain ⟨k, rfl⟩ := left
    rcases k.eq_zero_or_pos with rfl | h
    · rw [Nat.mul_zero, Nat.zero_mul, zero, zero_mul]
    · rw [Nat.mul_assoc, times, times, step _ (by have := less h; omega) k n rfl, mul_assoc]
  by_cases right : p ∣ n
  · obtain ⟨k, rfl⟩ := right
    rcases k.eq_zero_or_pos with rfl | h
    · rw [Nat.mul_zero, Nat.mul_zero, zero, mul_zero]
    · rw [Nat.mul_left_comm, times, times, step _ (by have := less h; omega) m k rfl, mul_left_comm]
  rw [other m left, other n right, other _ (right <| prime m n · left), ok.2.2]

theorem monomials_exist (primes : List Nat) (atoms : List K) (valid : distinct_primes primes)
    (same : primes.length = atoms.length) :
    ∃ φ : Nat → K, Multiplicative φ ∧ ∀ i, φ (primes.getD i 0) = atoms.getD i 0 := by
  suffices ∃ φ : Nat → K, Multiplicative φ ∧ primes.map φ = atoms by
    obtain ⟨φ, ok, rfl⟩ := this
    refine ⟨φ, ok, fun i => ?_⟩
    simp only [List.getD_eq_getElem?_getD, List.getElem?_map]
    cases primes[i]? <;> first | rfl | exact ok.1
  induction primes generalizing atoms with
  | nil =>
    refine ⟨numeral, ⟨rfl, rfl, ofNat_mul⟩, (List.eq_nil_of_length_eq_zero same.symm).symm⟩
  | cons p rest step =>
    obtain _ | ⟨x, atoms⟩ := atoms
    · cases same
    simp only [distinct_primes, Bool.and_eq_true, List.all_eq_true, Nat.blt_eq, List.mem_range,
      Bool.or_eq_true, Nat.beq_eq] at valid
    obtain ⟨⟨⟨large, coprime⟩, apart⟩, valid⟩ := valid
    obtain ⟨φ, ok, rfl⟩ := step atoms valid (Nat.succ.inj same)
    have prime m n (h : p ∣ m * n) (left : ¬p ∣ m) : p ∣ n := by
      refine Nat.Coprime.dvd_of_dvd_mul_left ?_ h
      rw [Nat.Coprime, Nat.gcd_rec, Nat.gcd_comm]
      exact (coprime _ (Nat.mod_lt m (by omega))).resolve_left (left <| Nat.dvd_of_mod_eq_zero ·)
    obtain ⟨ok, own, other⟩ := with_prime_ok x large prime ok
    refine ⟨_, ok, ?_⟩
    rw [List.map_cons, own, List.map_congr_left fun q h => other q fun divides =>
      Nat.ne_of_gt (apart q h) (Nat.mod_eq_zero_of_dvd divides)]


/-- The sum and the product of integers, in fewer steps of the kernel than Lean's own. -/
noncomputable def int_less (m n : Nat) : Int :=
  (m.ble n).rec (.ofNat (m.sub n.succ)) (.negSucc (n.sub m))

noncomputable def int_add (c d : Int) : Int :=
  c.rec (fun m => d.rec (fun n => .ofNat (m.add n)) (int_less m))
    fun m => d.rec (int_less · m) fun n => .negSucc (m.add n).succ

noncomputable def int_opposed (n : Nat) : Int := (n.beq 0).rec (.negSucc (n.sub 1)) (.ofNat 0)

noncomputable def int_mul (c d : Int) : Int :=
  c.rec (fun m => d.rec (fun n => .ofNat (m.mul n)) fun n => int_opposed (m.mul n.succ))
    fun m => d.rec (fun n => int_opposed (m.succ.mul n)) fun n => .ofNat (m.succ.mul n.succ)

theorem int_add_ok (c d : Int) : int_add c d = c + d := by
  have less m n : int_less m n = m + Int.negSucc n := by
    unfold int_less
    cases h : m.ble n
    · have := Nat.not_le_of_not_ble_eq_true (Bool.eq_false_iff.mp h)
      show ((m - (n + 1) : Nat) : Int) = _; omega
    · have := Nat.le_of_ble_eq_true h
      show Int.negSucc (n - m) = _; omega
  cases c <;> cases d
  · rfl
  · exact less ..
  · exact (less ..).trans (Int.add_comm ..)
  · rfl

theorem int_mul_ok (c d : Int) : int_mul c d = c * d := by
  have opposed n : int_opposed n = .negOfNat n := by cases n <;> rfl
  cases c <;> cases d <;> first | exact opposed _ | rfl

/-- Monomials in ascending order, each with a whole coefficient. -/
inductive Poly | nil | cons (monomial : Nat) (coefficient : Int) (rest : Poly)

def whole (c : Int) : K := Lean.Grind.Ring.intCast.intCast c
theorem whole_nat (n : Nat) : (whole n : K) = numeral n := Lean.Grind.Ring.intCast_ofNat n

theorem whole_add (c d : Int) : (whole (int_add c d) : K) = whole c + whole d :=
  int_add_ok c d ▸ Lean.Grind.Ring.intCast_add c d

theorem whole_mul (c d : Int) : (whole (int_mul c d) : K) = whole c * whole d :=
  int_mul_ok c d ▸ Lean.Grind.Ring.intCast_mul c d

def Poly.value (φ : Nat → K) : Poly → K
  | nil => 0
  | cons m c rest => whole c * φ m + rest.value φ

noncomputable def Poly.insert (m : Nat) (c : Int) (p : Poly) : Poly :=
  c.rec (fun n => (n.beq 0).rec (cons m (.ofNat n) p) p) fun n => cons m (.negSucc n) p

noncomputable def Poly.add (p : Poly) : Poly → Poly :=
  p.rec (fun q => q) fun m c p' add_rest q => q.rec (cons m c p') fun n d q' with_rest =>
    (m.ble n).rec (cons n d with_rest) <|
      (m.beq n).rec (cons m c (add_rest (cons n d q'))) (insert m (int_add c d) (add_rest q'))

noncomputable def Poly.scale (m : Nat) (c : Int) (p : Poly) : Poly :=
  p.rec nil fun n d _ rest => cons (m.mul n) (int_mul c d) rest

noncomputable def Poly.mul (p q : Poly) : Poly :=
  p.rec nil fun m c _ rest => (q.scale m c).add rest

def Poly.constant (n : Nat) : Poly := cons 1 (.ofNat n) nil

noncomputable def Poly.pow (p : Poly) (fuel : Nat) : Nat → Poly :=
  fuel.rec (fun _ => constant 1) fun _ power n => cond (n.beq 0) (constant 1) <| cond (n.beq 1) p <|
    cond ((n % 2).beq 0) ((power (n / 2)).mul (power (n / 2))) (p.mul (power (n - 1)))

noncomputable def Poly.null (p : Poly) : Bool := p.rec true fun _ c _ rest => c == 0 && rest

theorem Poly.insert_ok (φ : Nat → K) (m c p) :
    (insert m c p).value φ = whole c * φ m + p.value φ := by
  match c with
  | .ofNat 0 => rw [show (whole (.ofNat 0) : K) = 0 from whole_nat 0, zero_mul, zero_add]; rfl
  | .ofNat (_ + 1) | .negSucc _ => rfl

theorem Poly.add_ok (φ : Nat → K) (p q : Poly) : (p.add q).value φ = p.value φ + q.value φ := by
  induction p generalizing q with
  | nil => exact (zero_add _).symm
  | cons m c p left =>
    induction q with
    | nil => exact (add_zero _).symm
    | cons n d q right =>
      show value φ ((m.ble n).rec (cons n d ((cons m c p).add q)) <|
        (m.beq n).rec (cons m c (p.add (cons n d q))) (insert m (int_add c d) (p.add q))) = _
      cases m.ble n
      · simp only [value, right, add_left_comm]
      cases same : m.beq n
      · simp only [value, left, add_assoc]
      · simp only [insert_ok, value, left, Nat.eq_of_beq_eq_true same, whole_add, right_distrib,
          add_assoc, add_left_comm]

theorem Poly.scale_ok {φ : Nat → K} (ok : Multiplicative φ) (m c) (p : Poly) :
    (p.scale m c).value φ = whole c * φ m * p.value φ := by
  induction p with
  | nil => exact (mul_zero _).symm
  | cons n d p step =>
    show whole (int_mul c d) * φ (m * n) + (p.scale m c).value φ = _
    simp only [step, value, whole_mul, ok.2.2, left_distrib, mul_assoc, mul_left_comm]

theorem Poly.mul_ok {φ : Nat → K} (ok : Multiplicative φ) (p q : Poly) :
    (p.mul q).value φ = p.value φ * q.value φ := by
  induction p with
  | nil => exact (zero_mul _).symm
  | cons m c p step =>
    show ((q.scale m c).add (p.mul q)).value φ = _
    rw [add_ok, step, scale_ok ok, value, right_distrib]

theorem Poly.constant_ok {φ : Nat → K} (ok : Multiplicative φ) (n) :
    (constant n).value φ = numeral n := by
  rw [constant, value, value, ok.2.1, add_zero, mul_one]; exact whole_nat n

theorem Poly.pow_ok {φ : Nat → K} (ok : Multiplicative φ) (p : Poly) (fuel n) (h : n ≤ fuel) :
    (p.pow fuel n).value φ = p.value φ ^ n := by
  have zero := (constant_ok ok 1).trans (pow_zero (p.value φ)).symm
  induction fuel generalizing n with
  | zero => rw [Nat.le_zero.mp h]; exact zero
  | succ fuel step =>
    obtain _ | _ | n := n
    · exact zero
    · exact (pow_one _).symm
    show value φ (cond (((n + 2) % 2).beq 0) ((p.pow fuel ((n + 2) / 2)).mul
      (p.pow fuel ((n + 2) / 2))) (p.mul (p.pow fuel (n + 1)))) = _
    cases even : ((n + 2) % 2).beq 0
    · rw [cond_false, mul_ok ok, step _ (by omega), mul_comm, ← pow_succ]
    · have := Nat.eq_of_beq_eq_true even
      rw [cond_true, mul_ok ok, step _ (by omega), ← pow_add]; congr 1; omega

theorem Poly.null_ok (φ : Nat → K) {p : Poly} (h : p.null) : p.value φ = 0 := by
  induction p with
  | nil => rfl
  | cons m c p step =>
    obtain ⟨zero, rest⟩ := Bool.and_eq_true_iff.mp h
    rw [value, step rest, eq_of_beq zero, add_zero]
    exact (congrArg (· * φ m) (whole_nat 0)).trans (zero_mul _)


end Sonccert
