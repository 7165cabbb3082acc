import Sonccert.Polynomials

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Terms, how they are multiplied out, and how rules remove roots and denominators from them. -/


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

noncomputable def Piles.sum (piles : Piles) : Arithmetic := piles.rec id fun t _ _ below =>
  .add below t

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
  | add a b left right =>
    exact (pushed (regrouped a) (regrouped b).sum 0).trans (congr (congrArg _ left) right)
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
