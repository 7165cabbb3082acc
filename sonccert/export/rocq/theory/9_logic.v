(* A relation and its negation. *)
Definition negated c :=
  match c with
  | AtLeast => Below | Above => AtMost | AtMost => Above | Below => AtLeast
  | Equal => Unequal | Unequal => Equal
  end.
Lemma or_negated c {x y} : compares c x y \/ compares (negated c) x y.
Proof. destruct c; simpl; lra. Qed.
Lemma not_both c {x y} : compares (negated c) x y -> ~ compares c x y.
Proof. destruct c; simpl; lra. Qed.
Lemma negated_of c {x y} : ~ compares c x y -> compares (negated c) x y.
Proof. now destruct (@or_negated c x y). Qed.

Lemma by_contradiction {P : Prop} : 0 > 0 -> P. Proof. now intros []%Rlt_irrefl. Qed.

Lemma contradict {P G : Prop} : P -> ~ P -> G. Proof. tauto. Qed.

Lemma either_way {P Q G : Prop} : P \/ Q -> (P -> G) -> (Q -> G) -> G. Proof. tauto. Qed.

Lemma by_denial {P : Prop} : (~ P -> False) -> P. Proof. apply Classical_Prop.NNPP. Qed.

(* What follows from a negation. *)
Lemma or_by_denial {P Q : Prop} : (~ P -> Q) -> P \/ Q. Proof. tauto. Qed.
Lemma twice_denied {P : Prop} : ~ ~ P -> P. Proof. tauto. Qed.
Lemma denied_left {P Q : Prop} : ~ (P \/ Q) -> ~ P. Proof. tauto. Qed.
Lemma denied_right {P Q : Prop} : ~ (P \/ Q) -> ~ Q. Proof. tauto. Qed.
Lemma denied_premise {P Q : Prop} : ~ (P -> Q) -> P. Proof. tauto. Qed.
Lemma denied_conclusion {P Q : Prop} : ~ (P -> Q) -> ~ Q. Proof. tauto. Qed.

(* The rows of the truth tables. *)
Lemma falsehood : ~ False. Proof. tauto. Qed.
Lemma deny_not {P : Prop} : P -> ~ ~ P. Proof. tauto. Qed.
Lemma deny_first {P Q : Prop} : ~ P -> ~ (P /\ Q). Proof. tauto. Qed.
Lemma deny_second {P Q : Prop} : ~ Q -> ~ (P /\ Q). Proof. tauto. Qed.
Lemma deny_both {P Q : Prop} : ~ P -> ~ Q -> ~ (P \/ Q). Proof. tauto. Qed.
Lemma by_premise {P Q : Prop} : ~ P -> P -> Q. Proof. tauto. Qed.
Lemma by_conclusion {P Q : Prop} : Q -> P -> Q. Proof. tauto. Qed.
Lemma deny_implies {P Q : Prop} : P -> ~ Q -> ~ (P -> Q). Proof. tauto. Qed.
Lemma both_true {P Q : Prop} : P -> Q -> (P <-> Q). Proof. tauto. Qed.
Lemma both_false {P Q : Prop} : ~ P -> ~ Q -> (P <-> Q). Proof. tauto. Qed.
Lemma only_first {P Q : Prop} : P -> ~ Q -> ~ (P <-> Q). Proof. tauto. Qed.
Lemma only_second {P Q : Prop} : ~ P -> Q -> ~ (P <-> Q). Proof. tauto. Qed.

Lemma give_name (x : R) {G : Prop} : (forall y, y = x -> G) -> G. Proof. eauto. Qed.

(* An atom and its value take each other's place. *)
Lemma put_value {x y : R} : x = y -> forall P : R -> Prop, P x -> P y. Proof. now intros ->. Qed.
Lemma put_atom {x y : R} : x = y -> forall P : R -> Prop, P y -> P x. Proof. now intros ->. Qed.

(* One of some numbers is the least, and one is the greatest. *)
Fixpoint each_of (P : R -> Prop) x l := match l with [] => P x | y :: l => P x /\ each_of P y l end.
Fixpoint one_among (P : R -> Prop) x l :=
  match l with [] => P x | y :: l => P x \/ one_among P y l end.
Lemma one_is_first (before : R -> R -> Prop) :
  (forall x y, before x y \/ before y x) ->
  (forall x y z, before x y -> before y z -> before x z) ->
  forall x l, one_among (fun v => each_of (before v) x l) x l.
Proof.
  intros Total Chain.
  assert (Each : forall u v, before u v ->
    forall l x, each_of (before v) x l -> each_of (before u) x l).
  { induction l; simpl; intuition eauto. }
  assert (One : forall (P Q : R -> Prop) (G : Prop), (forall v, P v -> G \/ Q v) ->
    forall l x, one_among P x l -> G \/ one_among Q x l).
  { intros P Q G Step. induction l as [| y l]; intro x; simpl; [auto |].
    intros [?%Step | ?%IHl]; tauto. }
  intros x l. revert x. induction l as [| y l IH]; intro x; simpl; [now destruct (Total x x) |].
  refine (One _ _ _ _ l y (IH y)). intros v V. destruct (Total x x), (Total x v); eauto.
Qed.
Lemma one_is_least x l : one_among (fun v => each_of (fun y => y >= v) x l) x l.
Proof. apply (one_is_first (fun v y => y >= v)); intros; lra. Qed.
Lemma one_is_greatest x l : one_among (fun v => each_of (fun y => v >= y) x l) x l.
Proof. apply (one_is_first Rge); intros; lra. Qed.
