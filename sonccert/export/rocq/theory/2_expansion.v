(* Multiplying out: a term is a polynomial with integer coefficients, over a positive integer. *)
Definition poly_value := Pphi 0 Rplus Rmult IZR.
Definition poly_add := Padd 0%Z Z.add Z.eqb.
Definition poly_mul := Pmul 0%Z 1%Z Z.add Z.mul Z.eqb.
Definition poly_scale (n : positive) (p : Pol Z) := poly_mul p (Pc (Zpos n)).
Definition poly_null (p : Pol Z) := match p with Pc 0%Z => true | _ => false end.
Definition over_times (x y : Pol Z * positive) :=
  (poly_mul (fst x) (fst y), Pos.mul (snd x) (snd y)).
Fixpoint multiply_out (t : term) : Pol Z * positive :=
  match t with
  | Int n => (Pc n, xH)
  | Over q => (Pc 1%Z, q)
  | Atom i => (mk_X 0%Z 1%Z i, xH)
  | Opp a => over_times (multiply_out a) (Pc (-1)%Z, xH)
  | Plus a b =>
      let (p, d) := multiply_out a in let (q, e) := multiply_out b in
      let '(_, (d', e')) := Pos.ggcd d e in
        (poly_add (poly_scale e' p) (poly_scale d' q), Pos.mul e' d)
  | Times a b => over_times (multiply_out a) (multiply_out b)
  | Power a n => pow_N (Pc 1%Z, xH) over_times (multiply_out a) n
  end.

Definition R_sets := Eqsth R.
Definition R_maps := Eq_ext Rplus Rmult Ropp.
Definition R_ring := Rth_ARth R_sets R_maps RTheory.
Lemma Z_in_R : ring_morph 0 1 Rplus Rmult Rminus Ropp eq 0%Z 1%Z Z.add Z.mul Z.sub Z.opp Z.eqb IZR.
Proof. split; auto using plus_IZR, minus_IZR, mult_IZR, opp_IZR. now intros x y ->%Z.eqb_eq. Qed.
Lemma poly_add_ok l p q : poly_value l (poly_add p q) = poly_value l p + poly_value l q.
Proof. apply (Padd_ok R_sets R_maps R_ring Z_in_R). Qed.
Lemma poly_mul_ok l p q : poly_value l (poly_mul p q) = poly_value l p * poly_value l q.
Proof. apply (Pmul_ok R_sets R_maps R_ring Z_in_R). Qed.
Lemma poly_scale_ok l n p : poly_value l (poly_scale n p) = poly_value l p * IZR (Zpos n).
Proof. apply poly_mul_ok. Qed.
Lemma poly_null_ok l p : poly_null p = true -> poly_value l p = 0.
Proof. now destruct p as [[] | |]. Qed.
Lemma IZR_nonzero p : IZR (Zpos p) <> 0. Proof. now apply not_0_IZR. Qed.

Definition stands_for l (f : Pol Z * positive) x := poly_value l (fst f) = x * IZR (Zpos (snd f)).
Lemma over_times_ok l f g x y :
  stands_for l f x -> stands_for l g y -> stands_for l (over_times f g) (x * y).
Proof. unfold stands_for. simpl. rewrite poly_mul_ok, Pos2Z.inj_mul, mult_IZR. intros -> ->. ring.
  Qed.
Lemma multiply_out_ok l t : stands_for l (multiply_out t) (term_value l t).
Proof.
  induction t as [n | q | i | a A | a A b B | a A b B | a A n]; simpl.
  - apply eq_sym, Rmult_1_r.
  - apply eq_sym, Rinv_l, IZR_nonzero.
  - unfold stands_for. simpl. rewrite Rmult_1_r. apply eq_sym, (mkX_ok R_sets R_maps R_ring Z_in_R).
  - replace (- term_value l a) with (term_value l a * -1) by ring.
    apply over_times_ok; [exact A | apply eq_sym, Rmult_1_r].
  - destruct (multiply_out a) as [p d], (multiply_out b) as [q e].
    generalize (Pos.ggcd_correct_divisors d e). destruct (Pos.ggcd d e) as (g & d' & e').
    intros [-> ->]. unfold stands_for in *. simpl in *.
    rewrite poly_add_ok, !poly_scale_ok, A, B, !Pos2Z.inj_mul, !mult_IZR. ring.
  - now apply over_times_ok.
  - rewrite (rpow_pow_N R_power_theory). destruct n as [| n]; [apply eq_sym, Rmult_1_r |].
    simpl. induction n; simpl; auto using over_times_ok.
Qed.

(* A rule (x, a, b) says that x * a = b, where x is a power of an atom and a is not 0. It removes x
   from a polynomial, which it multiplies by a power of a. So go roots and denominators. *)
Definition rule_holds l (rule : term * term * term) := let '(x, a, b) := rule in
  term_value l a <> 0 /\ term_value l x * term_value l a = term_value l b.
Fixpoint eliminate (fuel : nat) (x : Z * Mon) (a b p : Pol Z) : Pol Z * Pol Z :=
  let (r, q) := MFactor 0%Z 1%Z Z.eqb Z.quotrem p (fst x) (snd x) in
  match fuel, poly_null q with
  | S fuel, false =>
      let (q', d) := eliminate fuel x a b q in
      let d' := poly_mul d a in (poly_add (poly_mul r d') (poly_mul q' b), d')
  | _, _ => (p, Pc 1%Z)
  end.
Definition apply_rule fuel (p : Pol Z) (rule : term * term * term) := let '(x, a, b) := rule in
  let (x, c) := multiply_out x in let (a, d) := multiply_out a in let (b, e) := multiply_out b in
  match mon_of_pol 0%Z Z.eqb x with
  | Some x =>
      match eliminate fuel x (poly_scale e a) (poly_scale (c * d) b) p with
      | (p, Pc _) => poly_mul p a
      | (p, _) => p
      end
  | None => p
  end.
Definition vanishes (rules : list (term * term * term)) (t : term) :=
  let fuel := if rules then O else Pos.to_nat 20000 in
  poly_null (fold_left (apply_rule fuel) rules (fst (multiply_out t))).

Lemma eliminate_ok l x a b : poly_value l a <> 0 ->
  IZR (fst x) * Mphi 0 1 Rmult l (snd x) * poly_value l a = poly_value l b ->
  forall fuel p, let (p', d) := eliminate fuel x a b p in
  poly_value l d <> 0 /\ poly_value l p' = poly_value l p * poly_value l d.
Proof.
  intros A B. assert (Stay : forall y, 1 <> 0 /\ y = y * 1) by (split; lra).
  induction fuel as [| fuel IH]; intro p; simpl;
    generalize (Mphi_ok R_sets R_maps R_ring Z_in_R (Ztriv_div_th R_sets IZR) p (fst x, snd x) l);
    simpl; destruct MFactor as [r q]; fold poly_value; intro P; [apply Stay |].
  destruct (poly_null q); [apply Stay |].
  specialize (IH q). destruct eliminate as [q' d], IH as [D Q].
  rewrite poly_add_ok, !poly_mul_ok, P, Q, <- B.
  split; [now apply Rmult_integral_contrapositive_currified | ring].
Qed.
Lemma apply_rule_ok l fuel p rule :
  rule_holds l rule -> poly_value l (apply_rule fuel p rule) = 0 -> poly_value l p = 0.
Proof.
  destruct rule as [[x a] b]. intros [A B]. simpl.
  generalize (multiply_out_ok l x) (multiply_out_ok l a) (multiply_out_ok l b). unfold stands_for.
  destruct (multiply_out x) as [x' c], (multiply_out a) as [a' d], (multiply_out b) as [b' e].
  simpl. intros X' A' B'. destruct mon_of_pol as [m |] eqn:M; trivial.
  refine (_ (eliminate_ok l m (poly_scale e a') (poly_scale (c * d) b') _ _ fuel p)).
  - destruct eliminate as [p' n]. intros [D P] Null.
    enough (poly_value l p' = 0) as Z by (rewrite P in Z; now apply Rmult_integral in Z as []).
    destruct n; trivial. rewrite poly_mul_ok, A' in Null.
    now apply Rmult_integral in Null as [| [| []%IZR_nonzero]%Rmult_integral].
  - rewrite poly_scale_ok, A'. auto using Rmult_integral_contrapositive_currified, IZR_nonzero.
  - rewrite (mon_of_pol_ok R_sets R_maps R_ring Z_in_R _ M). fold poly_value.
    rewrite !poly_scale_ok, X', A', B', <- B, Pos2Z.inj_mul, mult_IZR. ring.
Qed.
Lemma vanishes_ok l rules t :
  Forall (rule_holds l) rules -> vanishes rules t = true -> term_value l t = 0.
Proof.
  unfold vanishes. generalize (if rules then O else Pos.to_nat 20000).
  intros fuel Rules Null%(poly_null_ok l). generalize (multiply_out_ok l t). unfold stands_for.
  replace (poly_value l (fst (multiply_out t))) with 0.
  - intros [| []%IZR_nonzero]%eq_sym%Rmult_integral. assumption.
  - revert Null. generalize (fst (multiply_out t)).
    induction Rules; simpl; eauto using eq_sym, apply_rule_ok.
Qed.

(* Rules come from hypotheses `x = b`, and from `d <> 0`, which removes `/ d`. *)
Lemma equal_rule {x b} : x = b -> 1 <> 0 /\ x * 1 = b. Proof. lra. Qed.
Lemma inverse_rule {d} : d <> 0 -> d <> 0 /\ / d * d = 1. Proof. auto using Rinv_l. Qed.
Ltac read_rules atoms hypotheses rest :=
  let rule x a b H :=
    let x := read_term atoms x in let a := read_term atoms a in let b := read_term atoms b in
    uconstr:(@Forall_cons _ (rule_holds atoms) (x, a, b) _ H rest) in
  lazymatch hypotheses with
  | tt => rest
  | (?first, ?last) => let rest := read_rules atoms last rest in read_rules atoms first rest
  | ?H => lazymatch type of H with
          | ?x = ?b => rule x 1 b (equal_rule H)
          | ?d <> 0 => rule (/ d) d 1 (inverse_rule H)
          end
  end.
