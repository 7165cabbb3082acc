import Sonccert.Signs

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Terms, and how they are multiplied out. What the kernel runs most is written with recursors,
which it unfolds fastest. -/

/-- A polynomial with rational coefficients in a list of numbers, the atoms.
`fraction n` is 1/(n + 1). -/
inductive Arithmetic
  | number (n : Nat) | fraction (n : Nat) | atom (i : Nat)
  | neg (a : Arithmetic) | add (a b : Arithmetic) | mul (a b : Arithmetic)
  | pow (a : Arithmetic) (n : Nat)
  deriving Inhabited, Lean.ToExpr
def Arithmetic.value (atoms : List K) : Arithmetic → K
  | number n => numeral n
  | fraction n => (numeral (n + 1))⁻¹
  | atom i => atoms.getD i 0
  | neg a => -a.value atoms
  | add a b => a.value atoms + b.value atoms
  | mul a b => a.value atoms * b.value atoms
  | pow a n => a.value atoms ^ n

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
  refine ⟨⟨zero, one, fun m n => ?_⟩, by simpa only [Nat.mul_one, one, mul_one] using times 1, other⟩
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
noncomputable def int_less (m n : Nat) : Int := (m.ble n).rec (.ofNat (m.sub n.succ)) (.negSucc (n.sub m))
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

/-- A positive integer whose product with the term has whole coefficients. -/
noncomputable def denominator (t : Arithmetic) : Nat :=
  t.rec (fun _ => 1) (fun n => n + 1) (fun _ => 1) (fun _ d => d)
    (fun _ _ d e => d.mul (e.div (d.gcd e))) (fun _ _ d e => d.mul e) fun _ n d => d.pow n
/-- The term times its denominator, and times a further whole number. -/
noncomputable def expanded (primes : List Nat) (t : Arithmetic) : Int → Poly :=
  t.rec (fun n c => .cons 1 (int_mul c (.ofNat n)) .nil) (fun _ c => .cons 1 c .nil)
    (fun i c => .cons (primes.getD i 0) c .nil) (fun _ p c => p c.neg)
    (fun a b p q c =>
      let common := (denominator a).gcd (denominator b)
      (p (int_mul c (.ofNat ((denominator b).div common)))).add
        (q (int_mul c (.ofNat ((denominator a).div common)))))
    (fun _ _ p q c => (p c).mul (q (.ofNat 1)))
    fun _ n p c => ((p (.ofNat 1)).pow n n).scale 1 c
theorem denominator_positive (t : Arithmetic) : 0 < denominator t := by
  induction t with
  | number | fraction | atom => exact Nat.succ_pos _
  | neg _ d => exact d
  | add _ _ d e => exact Nat.mul_pos d (Nat.div_gcd_pos_of_pos_right _ e)
  | mul _ _ d e => exact Nat.mul_pos d e
  | pow _ _ d => exact Nat.pow_pos d
theorem numeral_pow (m n : Nat) : (numeral (m ^ n) : K) = numeral m ^ n := by
  simp only [numeral, Lean.Grind.Semiring.ofNat_eq_natCast, Lean.Grind.Semiring.natCast_pow]
theorem expanded_ok {φ : Nat → K} {primes atoms} (ok : Multiplicative φ)
    (named : ∀ i, φ (primes.getD i 0) = atoms.getD i 0) (t : Arithmetic) (c : Int) :
    (expanded primes t c).value φ = whole c * (numeral (denominator t) * t.value atoms) := by
  have cast (n : Nat) : (whole (.ofNat n) : K) = numeral n := whole_nat n
  have times (m n : Nat) : (numeral (m * n) : K) = numeral m * numeral n := ofNat_mul m n
  induction t generalizing c with
  | number n =>
    show whole (int_mul c (.ofNat n)) * φ 1 + 0 = whole c * (1 * numeral n)
    rw [add_zero, ok.2.1, mul_one, one_mul, whole_mul, cast]
  | fraction n =>
    show whole c * φ 1 + 0 = whole c * (numeral (n + 1) * (numeral (n + 1))⁻¹)
    rw [add_zero, ok.2.1, mul_inv_cancel (ne_of_gt (numeral_positive n.succ_pos))]
  | atom i =>
    show whole c * φ (primes.getD i 0) + 0 = whole c * (1 * atoms.getD i 0)
    rw [add_zero, named, one_mul]
  | neg a step =>
    refine (step (-c)).trans ?_
    rw [show (whole (-c) : K) = -whole c from Lean.Grind.Ring.intCast_neg c, Arithmetic.value,
      mul_neg, mul_neg, neg_mul]; rfl
  | add a b left right =>
    refine (Poly.add_ok φ (expanded primes a _) (expanded primes b _)).trans ?_
    rw [left, right]
    show _ = whole c * (numeral (denominator a * (denominator b).div
      ((denominator a).gcd (denominator b))) * (a.value atoms + b.value atoms))
    generalize denominator a = d, denominator b = e
    have swap : d.div (d.gcd e) * e = d * e.div (d.gcd e) :=
      (Nat.div_mul_right_comm (d.gcd_dvd_left e) e).trans (Nat.mul_div_assoc d (d.gcd_dvd_right e))
    rw [whole_mul, whole_mul, cast, cast, mul_assoc, mul_assoc, ← mul_assoc (numeral _),
      ← mul_assoc (numeral _), ← times, ← times, swap, Nat.mul_comm _ d, left_distrib, left_distrib]
  | mul a b left right =>
    refine (Poly.mul_ok ok (expanded primes a _) (expanded primes b _)).trans ?_
    show _ = whole c * (numeral (denominator a * denominator b) * (a.value atoms * b.value atoms))
    rw [left, right, cast, one_mul, times]
    simp only [mul_assoc, mul_left_comm]
  | pow a n step =>
    refine (Poly.scale_ok ok 1 c ((expanded primes a (.ofNat 1)).pow n n)).trans ?_
    rw [Poly.pow_ok ok _ n n n.le_refl, step, cast, one_mul, ok.2.1, mul_one, mul_pow,
      ← numeral_pow]; rfl

/-- Adding a long sum term by term would take quadratic time, so it is regrouped in halves. Piles of
2^rank summands are carried as the digits of a binary counter are. -/
inductive Piles | last (t : Arithmetic) | pile (t : Arithmetic) (rank : Nat) (below : Piles)
noncomputable def Piles.sum (piles : Piles) : Arithmetic := piles.rec id fun t _ _ below => .add below t
noncomputable def Piles.push (piles : Piles) : Arithmetic → Nat → Piles :=
  piles.rec (fun s t rank => .pile t rank (.last s)) fun s own below carry t rank =>
    (own.beq rank).rec (.pile t rank (.pile s own below)) (carry (.add s t) rank.succ)
noncomputable def regrouped (t : Arithmetic) : Piles :=
  t.rec (fun n => .last (.number n)) (fun n => .last (.fraction n)) (fun i => .last (.atom i))
    (fun _ a => .last (.neg a.sum)) (fun _ _ a b => a.push b.sum 0)
    (fun _ _ a b => .last (.mul a.sum b.sum)) fun _ n a => .last (.pow a.sum n)
theorem regrouped_ok (atoms : List K) (t) : (regrouped t).sum.value atoms = t.value atoms := by
  have pushed (piles : Piles) : ∀ t rank,
      (piles.push t rank).sum.value atoms = piles.sum.value atoms + t.value atoms := by
    induction piles with
    | last => exact fun _ _ => rfl
    | pile s own below carry =>
      intro t rank
      show (Piles.sum ((own.beq rank).rec _ (below.push (.add s t) rank.succ))).value atoms = _
      cases own.beq rank
      · rfl
      · exact (carry ..).trans (add_assoc ..).symm
  induction t with
  | add a b left right => exact (pushed (regrouped a) (regrouped b).sum 0).trans (congr (congrArg _ left) right)
  | mul _ _ left right => exact (congr (congrArg (fun x y : K => x * y) left) right :)
  | neg _ step => exact congrArg Neg.neg step
  | pow _ n step => exact congrArg (· ^ n) step
  | _ => rfl

/-- The terms that the monomial x divides, each divided by it; and the other terms. -/
noncomputable def Poly.quotient (x : Nat) (p : Poly) : Poly :=
  p.rec nil fun m c _ rest => ((m.mod x).beq 0).rec rest (cons (m.div x) c rest)
noncomputable def Poly.remainder (x : Nat) (p : Poly) : Poly :=
  p.rec nil fun m c _ rest => ((m.mod x).beq 0).rec (cons m c rest) rest
theorem Poly.division_ok {φ : Nat → K} (ok : Multiplicative φ) (x) (p : Poly) :
    p.value φ = (p.remainder x).value φ + (p.quotient x).value φ * φ x := by
  induction p with
  | nil => exact .symm ((zero_add _).trans (zero_mul _))
  | cons m c p step =>
    show _ = value φ (((m % x).beq 0).rec (cons m c (p.remainder x)) (p.remainder x)) +
      value φ (((m % x).beq 0).rec (p.quotient x) (cons (m / x) c (p.quotient x))) * φ x
    cases divides : (m % x).beq 0 <;> simp only [value] <;> rw [step]
    · rw [add_assoc]
    · rw [right_distrib, mul_assoc, ← ok.2.2, add_left_comm,
        Nat.div_mul_cancel (Nat.dvd_of_mod_eq_zero (Nat.eq_of_beq_eq_true divides))]
/-- Where x * a = b: the polynomial times a power of a, with x gone; and that power. -/
noncomputable def eliminate (x : Nat) (a b : Poly) (fuel : Nat) : Poly → Poly × Poly :=
  fuel.rec (fun p => (p, .constant 1)) fun _ rest p =>
    cond (p.quotient x).null (p, .constant 1) <|
      let (q, d) := rest (p.quotient x)
      (((a.mul d).mul (p.remainder x)).add (b.mul q), a.mul d)
theorem product_nonzero {x y : K} (g : x ≠ 0) (h : y ≠ 0) : x * y ≠ 0 :=
  fun zero => (of_mul_eq_zero zero).elim g h
theorem eliminate_ok {φ : Nat → K} (ok : Multiplicative φ) {x} {a b : Poly}
    (nonzero : a.value φ ≠ 0) (rule : φ x * a.value φ = b.value φ) (fuel p) :
    (eliminate x a b fuel p).2.value φ ≠ 0 ∧
    (eliminate x a b fuel p).1.value φ = (eliminate x a b fuel p).2.value φ * p.value φ := by
  have stay (y : K) : (Poly.constant 1).value φ ≠ 0 ∧ y = (Poly.constant 1).value φ * y := by
    rw [Poly.constant_ok ok]; exact ⟨Lean.Grind.Field.zero_ne_one.symm, (one_mul y).symm⟩
  induction fuel generalizing p with
  | zero => exact stay _
  | succ fuel step =>
    obtain ⟨multiple, same⟩ := step (p.quotient x)
    generalize inner : eliminate x a b fuel (p.quotient x) = r at multiple same
    rw [show eliminate x a b (fuel + 1) p = cond (p.quotient x).null (p, .constant 1)
      (((a.mul r.2).mul (p.remainder x)).add (b.mul r.1), a.mul r.2) from inner ▸ rfl]
    cases (p.quotient x).null
    · simp only [cond_false, Poly.add_ok, Poly.mul_ok ok, same, ← rule]
      refine ⟨product_nonzero nonzero multiple, ?_⟩
      rw [p.division_ok ok x]
      simp only [left_distrib, mul_assoc, mul_comm, mul_left_comm]
    · exact stay _
/-- A rule says that x * a = b, where x is a power of an atom and a is not 0. It removes x from a
polynomial, which it multiplies by a power of a. So go roots and denominators. -/
structure Rule where
  (x a b : Arithmetic)
  deriving Lean.ToExpr
def Rule.holds (atoms : List K) (rule : Rule) :=
  rule.a.value atoms ≠ 0 ∧ rule.x.value atoms * rule.a.value atoms = rule.b.value atoms
noncomputable def apply_rule (primes : List Nat) (p : Poly) (rule : Rule) : Poly :=
  match expanded primes rule.x (.ofNat 1) with
  | .cons x c .nil =>
    let a := expanded primes rule.a (denominator rule.b)
    let b := expanded primes rule.b (.ofNat (denominator rule.x * denominator rule.a))
    cond (c == 1) (cond (p.quotient x).null (a.mul p) (eliminate x a b 20000 p).1) p
  | _ => p
theorem apply_rule_ok {φ : Nat → K} {primes atoms} (ok : Multiplicative φ)
    (named : ∀ i, φ (primes.getD i 0) = atoms.getD i 0) {p} {rule : Rule} (h : rule.holds atoms) :
    (apply_rule primes p rule).value φ = 0 → p.value φ = 0 := by
  have nonzero t : (numeral (denominator t) : K) ≠ 0 :=
    ne_of_gt (numeral_positive (denominator_positive t))
  have cast (n : Nat) : (whole (.ofNat n) : K) = numeral n := whole_nat n
  have factor : (expanded primes rule.a (denominator rule.b)).value φ ≠ 0 := by
    rw [expanded_ok ok named, whole_nat]
    exact product_nonzero (nonzero _) (product_nonzero (nonzero _) h.1)
  have monomial := expanded_ok ok named rule.x (.ofNat 1)
  unfold apply_rule
  split
  case h_2 => exact id
  rename_i x c single
  cases unit : c == 1
  · exact id
  cases (p.quotient x).null <;> intro zero
  · rw [single, eq_of_beq unit, Poly.value, Poly.value, add_zero, cast, one_mul,
      show (whole 1 : K) = 1 from whole_nat 1, one_mul] at monomial
    refine (eliminate_ok ok factor ?_ 20000 p).elim fun multiple same =>
      (of_mul_eq_zero (same.symm.trans zero)).resolve_left multiple
    rw [monomial, expanded_ok ok named, expanded_ok ok named, ← h.2, whole_nat, cast,
      numeral, numeral, numeral, numeral, ofNat_mul]
    simp only [mul_assoc, mul_left_comm]
  · exact (of_mul_eq_zero ((Poly.mul_ok ok _ p).symm.trans zero)).resolve_left factor
/-- The term is 0 once it is multiplied out, and the rules are applied in order. -/
noncomputable def vanishes (primes : List Nat) (rules : List Rule) (t : Arithmetic) : Bool :=
  distinct_primes primes &&
    (rules.foldl (apply_rule primes) (expanded primes (regrouped t).sum (.ofNat 1))).null
theorem vanishes_ok {primes rules t} {atoms : List K} (same : primes.length = atoms.length)
    (hold : Each (Rule.holds atoms) rules) (check : vanishes primes rules t) :
    t.value atoms = 0 := by
  obtain ⟨valid, null⟩ := Bool.and_eq_true_iff.mp check
  obtain ⟨φ, ok, named⟩ := monomials_exist primes atoms valid same
  rw [← regrouped_ok]
  clear check
  generalize (regrouped t).sum = t at null ⊢
  have zero : (expanded primes t (.ofNat 1)).value φ = 0 := by
    generalize expanded primes t (.ofNat 1) = p at null ⊢
    induction rules generalizing p with
    | nil => exact Poly.null_ok φ null
    | cons _ _ step => exact apply_rule_ok ok named hold.1 (step hold.2 _ null)
  rw [expanded_ok ok named, show (whole (.ofNat 1) : K) = 1 from whole_nat 1, one_mul] at zero
  exact (of_mul_eq_zero zero).resolve_left (ne_of_gt (numeral_positive (denominator_positive t)))

end Sonccert
