(* `by_signs facts` proves a relation whose sign is evident. `tt` is the empty list of facts. *)
Lemma by_signs_ok l c a b facts :
  let goal := goal_of c a b in
  forallb (has_sign (snd goal)) (evident_signs (differences facts) (fst goal)) = true ->
  assuming l facts (compares c (term_value l a) (term_value l b)).
Proof.
  intros goal Check. apply assuming_ok. intro Facts. apply goal_of_ok, has_sign_ok.
  eapply forallb_forall in Check; eauto. now apply evident_signs_ok.
Qed.
Ltac by_signs hypotheses :=
  let atoms := open_constr:(_ : list R) in
  let facts := read_facts atoms hypotheses uconstr:([]) in
  let goal := lazymatch goal with |- ?goal => goal end in
  read_relation atoms goal ltac:(fun c a b =>
    let proof := applied_to hypotheses uconstr:(by_signs_ok atoms c a b facts _) in
    close_list atoms; refine proof; vm_cast_no_check (eq_refl true)).

(* `by_algebra rules` proves an equation by multiplying out, and applying the rules in order. *)
Lemma by_algebra_ok l a b rules : Forall (rule_holds l) rules ->
  vanishes rules (Plus a (Opp b)) = true -> term_value l a = term_value l b.
Proof. intros Rules Check%(vanishes_ok l); trivial. now apply Rminus_diag_uniq. Qed.
Ltac by_algebra rules :=
  let atoms := open_constr:(_ : list R) in
  let rules := read_rules atoms rules uconstr:(Forall_nil _) in
  let goal := lazymatch goal with |- ?goal => goal end in
  read_relation atoms goal ltac:(fun c a b =>
    close_list atoms; refine (by_algebra_ok atoms a b _ rules _); vm_cast_no_check (eq_refl true)).

(* `by_identity m total facts rules` proves a relation from m * f = total, where f is its greater
   side minus its lesser, and from the evident signs of the three. *)
Definition settles facts m total (goal : term * list comparison) :=
  let (ms, totals) := (evident_signs facts m, evident_signs facts total) in
  forallb (fun s => has_sign (snd goal) s || negb (existsb (fun t => has_sign totals (sign_times t
    s)) ms))%bool
    (evident_signs facts (fst goal)).
Definition is_identity facts rules m total goal :=
  andb (settles facts m total goal) (vanishes rules (Plus (Times m (fst goal)) (Opp total))).
Lemma by_identity_ok l c a b m total facts rules :
  Forall (rule_holds l) rules ->
  is_identity (differences facts) rules m total (goal_of c a b) = true ->
  assuming l facts (compares c (term_value l a) (term_value l b)).
Proof.
  intros Rules [Signs Same%(by_algebra_ok l)]%andb_prop; trivial. apply assuming_ok. intro Facts.
  apply goal_of_ok.
  eapply forallb_forall in Signs; [| apply (evident_signs_ok l), Facts].
  apply Bool.orb_prop in Signs as [| Never]; [now apply has_sign_ok |].
  rewrite (proj2 (existsb_exists _ _)) in Never; [discriminate |].
  exists (sign_of (term_value l m)). rewrite has_sign_ok, <- sign_of_times.
  cbn [term_value] in Same. rewrite Same. split; now apply evident_signs_ok.
Qed.
Tactic Notation "by_identity" constr(m) constr(total) constr(hypotheses) constr(rules) :=
  let atoms := open_constr:(_ : list R) in
  let facts := read_facts atoms hypotheses uconstr:([]) in
  let rules := read_rules atoms rules uconstr:(Forall_nil _) in
  let m := read_term atoms m in let total := read_term atoms total in
  let goal := lazymatch goal with |- ?goal => goal end in
  read_relation atoms goal ltac:(fun c a b =>
    let proof := applied_to hypotheses uconstr:(by_identity_ok atoms c a b m total facts _ rules _)
      in
    close_list atoms; refine proof; vm_cast_no_check (eq_refl true)).
