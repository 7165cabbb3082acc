import Sonccert.Expansion

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! Evident signs: which signs a term can have, from how it is written and from facts about its
parts. With expansion, they decide the identities of which proofs are made. -/


noncomputable def same_term (s : Arithmetic) : Arithmetic → Bool :=
  s.rec (fun m t => match t with | .number n => m.beq n | _ => false)
    (fun m t => match t with | .fraction n => m.beq n | _ => false)
    (fun i t => match t with | .atom j => i.beq j | _ => false)
    (fun _ same t => match t with | .neg a => same a | _ => false)
    (fun _ _ left right t => match t with | .add a b => right b && left a | _ => false)
    (fun _ _ left right t => match t with | .mul a b => right b && left a | _ => false)
    fun _ m same t => match t with | .pow a n => m.beq n && same a | _ => false

theorem same_term_ok {s t : Arithmetic} (same : same_term s t) : s = t := by
  induction s generalizing t <;> cases t <;> try exact Bool.noConfusion same
  case number | fraction | atom => rw [Nat.eq_of_beq_eq_true same]
  case neg step _ => rw [step same]
  case add left right _ _ | mul left right _ _ =>
    rw [left (Bool.and_eq_true_iff.mp same).2, right (Bool.and_eq_true_iff.mp same).1]
  case pow step _ _ =>
    rw [step (Bool.and_eq_true_iff.mp same).2,
        Nat.eq_of_beq_eq_true (Bool.and_eq_true_iff.mp same).1]


def Signs.any (S : Signs) := S.positive || S.zero || S.negative

def Signs.add (S T : Signs) : Signs where
  negative := S.negative && T.any || T.negative && S.any
  zero := S.zero && T.zero || S.negative && T.positive || T.negative && S.positive
  positive := S.positive && T.any || T.positive && S.any

def Signs.mul (S T : Signs) : Signs where
  negative := S.negative && T.positive || T.negative && S.positive
  zero := S.zero && T.any || T.zero && S.any
  positive := S.positive && T.positive || S.negative && T.negative

def Signs.pow (S : Signs) (n : Nat) : Signs :=
  cond (n.beq 0) ⟨false, false, true⟩ <|
    cond ((n % 2).beq 0) ⟨false, S.zero, S.positive || S.negative⟩ S

def Signs.meet (S T : Signs) : Signs :=
  ⟨S.negative && T.negative, S.zero && T.zero, S.positive && T.positive⟩

theorem Signs.any_ok {S : Signs} {s} (h : S.has s) : S.any := by
  cases s <;> simp only [has] at h <;> simp only [any, h, Bool.or_true, Bool.true_or]

theorem Signs.add_ok {S T : Signs} {x y : K} (g : S.has (sign_of x)) (h : T.has (sign_of y)) :
    (S.add T).has (sign_of (x + y)) := by
  have cases := sign_of_add x y
  have left := any_ok g
  have right := any_ok h
  generalize sign_of x = s, sign_of y = t, sign_of (x + y) = u at *
  cases s <;> cases t <;> cases u <;> first
    | exact absurd cases (by decide)
    | simp only [has] at g h
      simp only [has, add, g, h, left, right, Bool.and_self, Bool.or_true, Bool.true_or]

theorem Signs.mul_ok {S T : Signs} {s t} (g : S.has s) (h : T.has t) :
    (S.mul T).has (sign_times s t) := by
  have left := any_ok g
  have right := any_ok h
  cases s <;> cases t <;> simp only [has] at g h <;> simp only [sign_times, Ordering.swap, has, mul,
    g, h, left, right, Bool.and_self, Bool.or_true, Bool.true_or]

theorem Signs.pow_ok {S : Signs} {x : K} (h : S.has (sign_of x)) (n) :
    (S.pow n).has (sign_of (x ^ n)) := by
  rw [sign_of_pow, pow]
  cases n.beq 0; rotate_left; rfl
  cases (n % 2).beq 0; exact h
  generalize sign_of x = s at h
  cases s
  · exact Bool.or_eq_true_iff.mpr (.inr h)
  · exact h
  · exact Bool.or_eq_true_iff.mpr (.inl h)


/-- A fact is a term, and the signs that it may have. -/
def Known (atoms : List K) (fact : Arithmetic × Signs) : Prop :=
  fact.2.has (sign_of (fact.1.value atoms))

noncomputable def looked_up (facts : List (Arithmetic × Signs)) (t : Arithmetic) : Signs :=
  facts.rec ⟨true, true, true⟩ fun fact _ rest => (same_term fact.1 t).rec rest (fact.2.meet rest)

/-- The kernel works out the second set only where the first leaves a sign open. A sum is looked up
first, since a fact about it saves going through its terms. -/
noncomputable def narrowed (facts : List (Arithmetic × Signs)) (t : Arithmetic) (S : Signs) :=
  match t with | .add .. => (looked_up facts t).meet S | _ => S.meet (looked_up facts t)

noncomputable def evident_signs (facts : List (Arithmetic × Signs)) (t : Arithmetic) : Signs :=
  t.rec (fun n => narrowed facts (.number n) ⟨false, n.beq 0, !n.beq 0⟩)
    (fun n => narrowed facts (.fraction n) ⟨false, false, true⟩)
    (fun i => narrowed facts (.atom i) ⟨true, true, true⟩)
    (fun a S => narrowed facts (.neg a) S.opposite)
    (fun a b S T => narrowed facts (.add a b) (S.add T))
    (fun a b S T => narrowed facts (.mul a b) (S.mul T))
    fun a n S => narrowed facts (.pow a n) (S.pow n)

theorem narrowed_ok {atoms : List K} {facts t} {S : Signs} (known : Each (Known atoms) facts)
    (h : Known atoms (t, S)) : Known atoms (t, narrowed facts t S) := by
  have meet {S T : Signs} {s} (g : S.has s) (h : T.has s) : (S.meet T).has s := by
    cases s <;> exact Bool.and_eq_true_iff.mpr ⟨g, h⟩
  suffices found : Known atoms (t, looked_up facts t) by
    cases t <;> first | exact meet h found | exact meet found h
  unfold looked_up Known
  induction facts with
  | nil => cases sign_of (t.value atoms) <;> rfl
  | cons fact _ step =>
    dsimp only
    cases same : same_term fact.1 t
    · exact step known.2
    · exact meet (same_term_ok same ▸ known.1) (step known.2)

theorem evident_signs_ok {atoms : List K} {facts} (known : Each (Known atoms) facts) (t) :
    Known atoms (t, evident_signs facts t) := by
  induction t <;> refine narrowed_ok known ?_ <;> simp only [Known, Arithmetic.value]
  case number n => rw [sign_of_numeral]; cases n.beq 0 <;> rfl
  case fraction n => rw [sign_of_inv, sign_of_numeral]; rfl
  case atom => cases sign_of (K := K) _ <;> rfl
  case neg step => rwa [sign_of_neg, Signs.has_opposite]
  case add left right => exact Signs.add_ok left right
  case mul left right => rw [sign_of_mul]; exact Signs.mul_ok left right
  case pow step => exact Signs.pow_ok step _


/-- The difference of two terms, with no 0 in it and no double minus. -/
def term_opposite : Arithmetic → Arithmetic
  | .neg a => a
  | a => .neg a

def is_zero : Arithmetic → Bool
  | .number n => n.beq 0
  | _ => false

def term_minus (a b : Arithmetic) : Arithmetic :=
  cond (is_zero b) a (cond (is_zero a) (term_opposite b) (.add a (term_opposite b)))

theorem term_minus_ok (atoms : List K) (a b) :
    (term_minus a b).value atoms = a.value atoms - b.value atoms := by
  have zero {t} (h : is_zero t) : t.value atoms = 0 := by
    cases t <;> first | exact Bool.noConfusion h | exact congrArg numeral (Nat.eq_of_beq_eq_true h)
  have opposite : (term_opposite b).value atoms = -b.value atoms := by
    cases b <;> first | exact (neg_neg _).symm | rfl
  unfold term_minus
  cases right : is_zero b
  · rw [sub_eq_add_neg, ← opposite]
    cases left : is_zero a
    · rfl
    · rw [zero left, zero_add]; rfl
  · rw [zero right, sub_zero]; rfl

/-- A relation between two terms. It is a fact about their difference, taken either way. -/
structure Comparison where
  (compared : Compared) (left right : Arithmetic)
  deriving Lean.ToExpr

def Comparison.holds (atoms : List K) (r : Comparison) :=
  compares r.compared (r.left.value atoms) (r.right.value atoms)

def Comparison.forward (r : Comparison) := (term_minus r.left r.right, allowed_by r.compared)

def Comparison.backward (r : Comparison) :=
  (term_minus r.right r.left, (allowed_by r.compared).opposite)

/-- The greater side minus the lesser. -/
def Comparison.goal (r : Comparison) :=
  match r.compared with | AtMost | Below => r.backward | _ => r.forward

theorem Comparison.forward_ok (atoms : List K) (r : Comparison) :
    r.holds atoms ↔ Known atoms r.forward := by
  rw [Known, forward, term_minus_ok]; exact compares_iff ..

theorem Comparison.backward_ok (atoms : List K) (r : Comparison) :
    r.holds atoms ↔ Known atoms r.backward := by
  rw [Known, backward, term_minus_ok, ← neg_sub, sign_of_neg, Signs.has_opposite]
  exact compares_iff ..

theorem Comparison.goal_ok {atoms : List K} {r : Comparison} : Known atoms r.goal → r.holds atoms :=
  by
  unfold goal
  split <;> first | exact (r.backward_ok atoms).mpr | exact (r.forward_ok atoms).mpr

def differences : List Comparison → List (Arithmetic × Signs)
  | [] => []
  | r :: rest => r.forward :: r.backward :: differences rest

theorem differences_ok {atoms : List K} {facts} (hold : Each (Comparison.holds atoms) facts) :
    Each (Known atoms) (differences facts) := by
  induction facts with
  | nil => trivial
  | cons r _ step =>
    exact ⟨(r.forward_ok atoms).mp hold.1, (r.backward_ok atoms).mp hold.1, step hold.2⟩


/-- Each sign that is not wanted is ruled out. -/
def only_wanted (wanted : Signs) (possible : Ordering → Bool) :=
  (wanted.negative || !possible .lt) && (wanted.zero || !possible .eq) &&
    (wanted.positive || !possible .gt)

theorem only_wanted_ok {wanted possible s} (check : only_wanted wanted possible)
    (h : possible s = true) : wanted.has s := by
  simp only [only_wanted, Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true'] at check
  cases s
  · exact check.1.1.resolve_right fun no => nomatch no.symm.trans h
  · exact check.1.2.resolve_right fun no => nomatch no.symm.trans h
  · exact check.2.resolve_right fun no => nomatch no.symm.trans h

noncomputable def is_evident (facts : List Comparison) (r : Comparison) :=
  only_wanted r.goal.2 (evident_signs (differences facts) r.goal.1).has

theorem is_evident_ok (atoms : List K) (facts r) (hold : Each (Comparison.holds atoms) facts)
    (check : is_evident facts r) : r.holds atoms :=
  r.goal_ok (only_wanted_ok check (evident_signs_ok (differences_ok hold) _))

theorem is_equal_ok (atoms : List K) (primes rules a b) (same : primes.length = atoms.length)
    (hold : Each (Rule.holds atoms) rules) (check : vanishes primes rules (.add a (.neg b))) :
    a.value atoms = b.value atoms :=
  sub_eq_zero_iff.mp ((sub_eq_add_neg ..).trans (vanishes_ok same hold check))

/-- m * f = total, where f is the difference of r, and the evident signs of the three settle r. -/
noncomputable def is_identity (primes : List Nat) (rules : List Rule) (facts : List Comparison)
    (m total : Arithmetic) (r : Comparison) :=
  let signs := evident_signs (differences facts)
  let fits s t := (signs m).has t && (signs total).has (sign_times t s)
  only_wanted r.goal.2 (fun s => (fits s .gt || fits s .eq || fits s .lt) && (signs r.goal.1).has s)
    && vanishes primes rules (.add (.mul m r.goal.1) (.neg total))

theorem is_identity_ok (atoms : List K) (primes rules facts m total r)
    (same : primes.length = atoms.length) (valid : Each (Rule.holds atoms) rules)
    (hold : Each (Comparison.holds atoms) facts) (check :
        is_identity primes rules facts m total r) :
    r.holds atoms := by
  obtain ⟨signs, null⟩ := Bool.and_eq_true_iff.mp check
  have evident := evident_signs_ok (differences_ok hold)
  have product := evident total
  have factor := evident m
  rw [Known, ← is_equal_ok atoms _ _ _ _ same valid null, Arithmetic.value, sign_of_mul] at product
  refine r.goal_ok (only_wanted_ok signs (Bool.and_eq_true_iff.mpr ⟨?_, evident _⟩))
  simp only [Known] at factor
  generalize sign_of (m.value atoms) = t at factor product
  dsimp only at product ⊢
  cases t <;> simp only [factor, product, Bool.and_self, Bool.or_true, Bool.true_or]


end Sonccert
