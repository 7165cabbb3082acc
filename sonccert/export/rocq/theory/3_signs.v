(* Evident signs: which of -1, 0 and 1 the sign of a term can be, from how it is written and from
   facts about its parts. *)
Definition sign_of (x : R) : comparison :=
  match total_order_T x 0 with inleft (left _) => Lt | inleft _ => Eq | _ => Gt end.
Definition sign_times s t := match s with Lt => CompOpp t | Eq => Eq | Gt => t end.
Definition sign_plus s t :=
  match s, t with Eq, u | u, Eq => [u] | Lt, Lt | Gt, Gt => [s] | _, _ => [Lt; Eq; Gt] end.
Definition sign_power n s := match n with N0 => Gt | Npos (xO _) => sign_times s s | _ => s end.
Lemma sign_cases x : match sign_of x with Lt => x < 0 | Eq => x = 0 | Gt => x > 0 end.
Proof. unfold sign_of. now destruct total_order_T as [[] |]. Qed.
Ltac on_sign x := generalize (sign_cases x); destruct (sign_of x); intro.
Lemma sign_of_IZR n : sign_of (IZR n) = Z.compare n 0.
Proof.
  symmetry. on_sign (IZR n); [now apply lt_IZR + apply Z.compare_eq_iff, eq_IZR .. |].
  now apply Z.lt_gt, lt_IZR.
Qed.
Lemma sign_of_opp x : sign_of (- x) = CompOpp (sign_of x).
Proof. on_sign x; on_sign (- x); trivial; lra. Qed.
Lemma sign_of_plus x y : In (sign_of (x + y)) (sign_plus (sign_of x) (sign_of y)).
Proof. on_sign x; on_sign y; on_sign (x + y); simpl; auto; exfalso; lra. Qed.
Lemma sign_of_times x y : sign_of (x * y) = sign_times (sign_of x) (sign_of y).
Proof. on_sign x; on_sign y; on_sign (x * y); trivial; exfalso; subst; nra. Qed.
Lemma sign_of_power x n : sign_of (x ^ N.to_nat n) = sign_power n (sign_of x).
Proof.
  rewrite (rpow_pow_N R_power_theory). destruct n as [| n]; [apply sign_of_IZR |]. simpl.
  induction n as [n IH | n IH |]; trivial; simpl; rewrite !sign_of_times, IH;
    now destruct n, (sign_of x).
Qed.

Definition has_sign (l : list comparison) s :=
  existsb (fun t => match s, t with Lt, Lt | Eq, Eq | Gt, Gt => true | _, _ => false end) l.
Lemma has_sign_ok l s : has_sign l s = true <-> In s l.
Proof. induction l as [| t l]; [easy |]. destruct s, t; simpl; intuition easy. Qed.
Definition combine_signs f (l m : list comparison) :=
  filter (has_sign (flat_map (fun s => flat_map (f s) m) l)) [Lt; Eq; Gt].
Lemma combine_signs_ok f l m s t u : In s l -> In t m -> In u (f s t) -> In u (combine_signs f l m).
Proof.
  intros. apply filter_In. split; [destruct u; simpl; auto |].
  apply has_sign_ok, in_flat_map. exists s. rewrite in_flat_map. eauto.
Qed.

Fixpoint same_term (s t : term) : bool :=
  match s, t with
  | Int m, Int n => Z.eqb m n
  | Over p, Over q | Atom p, Atom q => Pos.eqb p q
  | Opp a, Opp b => same_term a b
  | Plus a b, Plus c d | Times a b, Times c d => if same_term b d then same_term a c else false
  | Power a m, Power b n => if N.eqb m n then same_term a b else false
  | _, _ => false
  end.
Lemma same_term_ok s : forall t, same_term s t = true -> s = t.
Proof.
  induction s; intros []; simpl; try discriminate; intro H; try (apply andb_prop in H as []);
    f_equal; auto; now (apply Z.eqb_eq || apply Pos.eqb_eq || apply N.eqb_eq).
Qed.

Definition fact_holds l (fact : term * list comparison) :=
  In (sign_of (term_value l (fst fact))) (snd fact).
Fixpoint evident_signs (facts : list (term * list comparison)) (t : term) : list comparison :=
  fold_right (fun fact l => if same_term (fst fact) t then filter (has_sign (snd fact)) l else l)
    match t with
    | Int n => [Z.compare n 0]
    | Over _ => [Gt]
    | Atom _ => [Lt; Eq; Gt]
    | Opp a => map CompOpp (evident_signs facts a)
    | Plus a b => combine_signs sign_plus (evident_signs facts a) (evident_signs facts b)
    | Times a b =>
        combine_signs (fun s t => [sign_times s t]) (evident_signs facts a) (evident_signs facts b)
    | Power a n => map (sign_power n) (evident_signs facts a)
    end facts.
Lemma evident_signs_ok l facts t :
  Forall (fact_holds l) facts -> In (sign_of (term_value l t)) (evident_signs facts t).
Proof.
  intro Facts.
  assert (Narrow : forall t m, In (sign_of (term_value l t)) m -> In (sign_of (term_value l t))
    (fold_right (fun f m => if same_term (fst f) t then filter (has_sign (snd f)) m else m) m
      facts)).
  { intros u m M. induction Facts; simpl; trivial. destruct same_term eqn:E; trivial.
    apply same_term_ok in E as <-. apply filter_In. now rewrite has_sign_ok. }
  induction t; apply Narrow; cbn [term_value].
  - left. now rewrite sign_of_IZR.
  - left. assert (0 < / IZR (Zpos q)) by now apply Rinv_0_lt_compat, IZR_lt.
    on_sign (/ IZR (Zpos q)); trivial; lra.
  - destruct sign_of; simpl; auto.
  - rewrite sign_of_opp. now apply in_map.
  - eauto using combine_signs_ok, sign_of_plus.
  - eapply combine_signs_ok; eauto. left. now rewrite sign_of_times.
  - rewrite sign_of_power. now apply in_map.
Qed.

(* A relation between two sides is one about the sign of their difference. *)
Inductive compared := AtLeast | Above | AtMost | Below | Equal | Unequal.
Definition compares c (x y : R) :=
  match c with
  | AtLeast => x >= y | Above => x > y | AtMost => x <= y | Below => x < y
  | Equal => x = y | Unequal => x <> y
  end.
Strategy expand [compares].
Definition allowed_by c :=
  match c with
  | AtLeast => [Eq; Gt] | Above => [Gt] | AtMost => [Lt; Eq] | Below => [Lt]
  | Equal => [Eq] | Unequal => [Lt; Gt]
  end.
Definition term_opposite a := match a with Opp b => b | Int 0%Z => a | _ => Opp a end.
Definition term_minus a b :=
  match b, a with
  | Int 0%Z, _ => a
  | _, Int 0%Z => term_opposite b
  | _, _ => Plus a (term_opposite b)
  end.
Definition left_first c a b := (term_minus a b, allowed_by c).
Definition right_first c a b := (term_minus b a, map CompOpp (allowed_by c)).
Lemma sides_ok l c a b :
  (compares c (term_value l a) (term_value l b) <-> fact_holds l (left_first c a b)) /\
  (compares c (term_value l a) (term_value l b) <-> fact_holds l (right_first c a b)).
Proof.
  assert (M : forall a b, term_value l (term_minus a b) = term_value l a - term_value l b).
  { intros [[] | | | | | |] [[] | | | | | |]; cbn [term_minus term_opposite term_value];
      generalize (term_value l); intro; ring. }
  unfold fact_holds. simpl. rewrite !M, <- (Ropp_minus_distr (term_value l a)), sign_of_opp.
  generalize (term_value l a) (term_value l b). intros x y. rewrite <- !has_sign_ok.
  on_sign (x - y); destruct c; simpl; repeat split; trivial; try discriminate; lra.
Qed.
Definition goal_of c := match c with AtMost | Below => right_first c | _ => left_first c end.
Lemma goal_of_ok l c a b :
  fact_holds l (goal_of c a b) -> compares c (term_value l a) (term_value l b).
Proof. intro H. destruct c; now apply sides_ok in H. Qed.
Definition differences (facts : list (compared * term * term)) :=
  flat_map (fun '(c, a, b) => [left_first c a b; right_first c a b]) facts.
Fixpoint assuming l (facts : list (compared * term * term)) (goal : Prop) : Prop :=
  match facts with
  | [] => goal
  | (c, a, b) :: rest => compares c (term_value l a) (term_value l b) -> assuming l rest goal
  end.
Lemma assuming_ok l facts (goal : Prop) :
  (Forall (fact_holds l) (differences facts) -> goal) -> assuming l facts goal.
Proof.
  induction facts as [| [[c a] b] rest IH]; simpl; auto. intros Enough ?. apply IH. intro.
  apply Enough. repeat apply Forall_cons; trivial; now apply sides_ok.
Qed.
Ltac read_relation atoms relation k :=
  let sides c x y := let a := read_term atoms x in let b := read_term atoms y in k c a b in
  lazymatch relation with
  | ?x >= ?y => sides AtLeast x y | ?x > ?y => sides Above x y | ?x <= ?y => sides AtMost x y
  | ?x < ?y => sides Below x y | ?x = ?y => sides Equal x y | ?x <> ?y => sides Unequal x y
  end.
Ltac read_facts atoms hypotheses rest :=
  lazymatch hypotheses with
  | tt => rest
  | (?first, ?last) => let rest := read_facts atoms last rest in read_facts atoms first rest
  | ?H => let relation := type of H in
          read_relation atoms relation ltac:(fun c a b => uconstr:((c, a, b) :: rest))
  end.
Ltac applied_to hypotheses proof :=
  lazymatch hypotheses with
  | tt => proof
  | (?first, ?last) => let proof := applied_to first proof in applied_to last proof
  | ?H => uconstr:(proof H)
  end.
