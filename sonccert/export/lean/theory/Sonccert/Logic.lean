import Sonccert.Atoms

namespace Sonccert
set_option linter.unusedSectionVars false
variable {K : Type} [Lean.Grind.Field K] [LE K] [LT K] [Std.LawfulOrderLT K]
  [Std.IsLinearOrder K] [Lean.Grind.OrderedRing K]

/-! The steps of logic: cases, connectives, names and symmetry. -/


/-- A relation and its negation. -/
@[reducible] def negated : Compared → Compared
  | AtLeast => Below | Above => AtMost | AtMost => Above | Below => AtLeast
  | Equal => Unequal | Unequal => Equal

theorem negated_iff (c) (x y : K) : compares (negated c) x y ↔ ¬compares c x y := by
  rw [compares_iff, compares_iff]
  cases c <;> cases sign_of (x - y) <;> decide

theorem not_both (c) {x y : K} : compares (negated c) x y → ¬compares c x y := (negated_iff ..).mp

theorem negated_of (c) {x y : K} : ¬compares c x y → compares (negated c) x y :=
  (negated_iff ..).mpr

theorem or_negated (c) {x y : K} : compares c x y ∨ compares (negated c) x y :=
  (Classical.em _).imp id (negated_of c)


theorem by_contradiction {P : Prop} (h : (0 : K) > 0) : P := (lt_irrefl _ h).elim


/-- What follows from a negation. -/
theorem or_by_denial {P Q : Prop} : (¬P → Q) → P ∨ Q := Classical.or_iff_not_imp_left.mpr

theorem twice_denied {P : Prop} : ¬¬P → P := Classical.byContradiction
theorem denied_left {P Q : Prop} (h : ¬(P ∨ Q)) : ¬P := h ∘ .inl
theorem denied_right {P Q : Prop} (h : ¬(P ∨ Q)) : ¬Q := h ∘ .inr
theorem denied_premise {P Q : Prop} (h : ¬(P → Q)) : P := twice_denied fun no => h no.elim
theorem denied_conclusion {P Q : Prop} (h : ¬(P → Q)) : ¬Q := fun yes => h fun _ => yes


/-- The rows of the truth tables. -/
theorem deny_not {P : Prop} (h : P) : ¬¬P := (· h)

theorem deny_first {P Q : Prop} (h : ¬P) : ¬(P ∧ Q) := (h ·.1)
theorem deny_second {P Q : Prop} (h : ¬Q) : ¬(P ∧ Q) := (h ·.2)
theorem deny_both {P Q : Prop} (g : ¬P) (h : ¬Q) : ¬(P ∨ Q) := (·.elim g h)
theorem by_premise {P Q : Prop} (h : ¬P) : P → Q := h.elim
theorem by_conclusion {P Q : Prop} (h : Q) : P → Q := fun _ => h
theorem deny_implies {P Q : Prop} (g : P) (h : ¬Q) : ¬(P → Q) := fun step => h (step g)
theorem both_true {P Q : Prop} : P → Q → (P ↔ Q) := iff_of_true
theorem both_false {P Q : Prop} : ¬P → ¬Q → (P ↔ Q) := iff_of_false
theorem only_first {P Q : Prop} (g : P) (h : ¬Q) : ¬(P ↔ Q) := fun same => h (same.mp g)
theorem only_second {P Q : Prop} (g : ¬P) (h : Q) : ¬(P ↔ Q) := fun same => g (same.mpr h)


theorem give_name (x : K) {G : Prop} (goal : ∀ y, y = x → G) : G := goal x rfl


/-- An atom and its value take each other's place. -/
theorem put_value {x y : K} (h : x = y) (P : K → Prop) : P x → P y := h ▸ id

theorem put_atom {x y : K} (h : x = y) (P : K → Prop) : P y → P x := h ▸ id


/-- One of some numbers is the least, and one is the greatest. -/
def each_of (P : K → Prop) (x : K) : List K → Prop
  | [] => P x
  | y :: rest => P x ∧ each_of P y rest

def one_among (P : K → Prop) (x : K) : List K → Prop
  | [] => P x
  | y :: rest => P x ∨ one_among P y rest

theorem one_is_first (before : K → K → Prop) (total : ∀ x y, before x y ∨ before y x)
    (chain : ∀ {x y z}, before x y → before y z → before x z) (x l) :
    one_among (fun v => each_of (before v) x l) x l := by
  have each {u v} (h : before u v) l : ∀ x, each_of (before v) x l → each_of (before u) x l := by
    induction l with
    | nil => exact fun _ => chain h
    | cons y _ step => exact fun _ => .imp (chain h) (step y)
  have one {P Q : K → Prop} {G : Prop} (h : ∀ v, P v → G ∨ Q v) l :
      ∀ x, one_among P x l → G ∨ one_among Q x l := by
    induction l with
    | nil => exact h
    | cons y _ step =>
      exact fun x => (·.elim (fun p => (h x p).imp id .inl) fun p => (step y p).imp id .inr)
  induction l generalizing x with
  | nil => exact (total x x).elim id id
  | cons y l step =>
    refine one (fun v first => (total x v).imp ?_ (⟨·, first⟩)) l y (step y)
    exact fun h => ⟨(total x x).elim id id, each h l y first⟩

theorem one_is_least (x : K) (l) : one_among (fun v => each_of (· ≥ v) x l) x l :=
  one_is_first (· ≤ ·) (fun _ _ => Std.le_total) Std.le_trans x l

theorem one_is_greatest (x : K) (l) : one_among (fun v => each_of (v ≥ ·) x l) x l :=
  one_is_first (· ≥ ·) (fun _ _ => Std.le_total) (fun g h => Std.le_trans h g) x l


end Sonccert
