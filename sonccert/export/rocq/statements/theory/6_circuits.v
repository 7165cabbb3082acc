(* `by_logarithms` writes the logarithm of |x| as a sum over the factors of x. *)
Definition has_log x a := Rabs x = exp a.
Lemma log_positive x : 0 < x -> has_log x (ln x).
Proof. intro. unfold has_log. rewrite exp_ln, Rabs_pos_eq; lra. Qed.
Lemma log_factor x : x <> 0 -> has_log x (ln (Rabs x)).
Proof. intro. now apply eq_sym, exp_ln, Rabs_pos_lt. Qed.
Lemma log_one : has_log 1 0.
Proof. unfold has_log. now rewrite Rabs_R1, exp_0. Qed.
Lemma log_opp x a : has_log x a -> has_log (- x) a.
Proof. unfold has_log. now rewrite Rabs_Ropp. Qed.
Lemma log_abs x a : has_log x a -> has_log (Rabs x) a.
Proof. unfold has_log. now rewrite Rabs_Rabsolu. Qed.
Lemma log_times x y a b : has_log x a -> has_log y b -> has_log (x * y) (a + b).
Proof. unfold has_log. rewrite Rabs_mult, exp_plus. congruence. Qed.
Lemma log_inverse x a : has_log x a -> has_log (/ x) (- a).
Proof. unfold has_log. rewrite Rabs_inv, exp_Ropp. congruence. Qed.
Lemma log_power x n a : has_log x a -> has_log (x ^ N.to_nat n) (IZR (Z.of_N n) * a).
Proof.
  unfold has_log. rewrite <- RPow_abs, <- N_nat_Z, <- INR_IZR_INZ. intros ->.
  rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. now rewrite ln_exp.
Qed.
Lemma log_rpow x y a : x >= 0 -> has_log x a -> has_log (rpow x y) (y * a).
Proof.
  unfold has_log, rpow, Rpower. intro. rewrite (Rabs_right x) by trivial. intros ->.
  destruct Rlt_dec as [| []]; [| apply exp_pos]. rewrite ln_exp. apply Rabs_pos_eq, Rlt_le, exp_pos.
Qed.
Lemma log_sqrt x a : x >= 0 -> has_log x a -> has_log (sqrt x) (/ 2 * a).
Proof.
  intros X A. replace (sqrt x) with (rpow x (/ 2)); [now apply log_rpow |].
  unfold rpow. destruct Rlt_dec; [now apply Rpower_sqrt | apply eq_sym, sqrt_neg_0; lra].
Qed.
Ltac as_assumed := lazymatch goal with |- ?P => lazymatch goal with H : P |- _ => exact H end end.
Ltac by_logarithms :=
  lazymatch goal with |- has_log ?e _ =>
    lazymatch e with
    | 1 => exact log_one
    | IZR (Zpos ?n) => exact (log_positive e (IZR_lt 0 (Zpos n) eq_refl))
    | IZR (Zneg ?n) => eapply (log_opp (IZR (Zpos n))); by_logarithms
    | - ?x => eapply (log_opp x); by_logarithms
    | / ?x => eapply (log_inverse x); by_logarithms
    | Rabs ?x => eapply (log_abs x); by_logarithms
    | ?x * ?y => eapply (log_times x y); by_logarithms
    | ?x / ?y => eapply (log_times x (/ y)); by_logarithms
    | vast_power ?x ?k => change e with (x ^ k); by_logarithms
    | _ ^ 0 => exact log_one
    | ?x ^ N.to_nat ?n => eapply (log_power x n); by_logarithms
    | ?x ^ ?k => let n := eval vm_compute in (N.of_nat k) in eapply (log_power x n); by_logarithms
    | sqrt ?x => eapply (log_sqrt x); [as_assumed | by_logarithms]
    | rpow ?x ?y => eapply (log_rpow x y); [as_assumed | by_logarithms]
    | _ => eapply (log_factor e); as_assumed
    end
  end.

(* `nonzero_factors` finds that the factors of what is not 0 are not 0. *)
Lemma nonzero_inside (f : R -> R) x : f 0 = 0 -> f x <> 0 -> x <> 0.
Proof. congruence. Qed.
Lemma rpow_zero y : rpow 0 y = 0.
Proof. generalize (rpow_cases 0 y). lra. Qed.
Lemma power_zero n : 0 ^ N.to_nat (Npos n) = 0.
Proof. apply pow_i, Pos2Nat.is_pos. Qed.
Ltac nonzero_factors H :=
  let inside f x Zero := nonzero_factors (nonzero_inside f x Zero H) in
  let both x y := nonzero_factors (proj1 (Rmult_neq_0_reg x y H));
                  nonzero_factors (proj2 (Rmult_neq_0_reg x y H)) in
  lazymatch H with
  | (?first, ?last) => nonzero_factors first; nonzero_factors last
  | _ => lazymatch type of H with
    | ?x * ?y <> 0 => both x y
    | ?x / ?y <> 0 => both x (/ y)
    | - ?x <> 0 => inside Ropp x Ropp_0
    | / ?x <> 0 => inside Rinv x Rinv_0
    | Rabs ?x <> 0 => inside Rabs x Rabs_R0
    | sqrt ?x <> 0 => inside sqrt x sqrt_0
    | rpow ?x ?y <> 0 => inside (fun t => rpow t y) x (rpow_zero y)
    | vast_power ?x ?k <> 0 => nonzero_factors ((fun K : x ^ k <> 0 => K) H)
    | ?x ^ N.to_nat (Npos ?n) <> 0 => inside (fun t => t ^ N.to_nat (Npos n)) x (power_zero n)
    | ?x ^ S ?k <> 0 => inside (fun t => t ^ S k) x (Rmult_0_l (0 ^ k))
    | ?x <> 0 => let Factor := fresh "Factor" in pose proof (H : x <> 0) as Factor
    | _ => idtac
    end
  end.

(* The weighted AM-GM inequality. `tangent s w a` holds if s is a sum of terms t, w that of their
   weights l, and a that of l * ln (t / l): then s lies above each tangent of exp. *)
Definition tangent s w a := forall c, exp c * (w * (1 - c) + a) <= s.
Lemma tangent_term t w a b : t >= 0 -> w > 0 -> has_log t a -> has_log w b -> tangent t w (w * (a - b)).
Proof.
  unfold has_log. intros T W. rewrite !Rabs_right by lra. intros A B c.
  replace t with (exp c * w * exp (a - b - c)) by (rewrite A, B, <- !exp_plus; f_equal; ring).
  replace (exp c * (_ + _)) with (exp c * w * (1 + (a - b - c))) by ring.
  apply Rmult_le_compat_l, exp_ineq1_le. apply Rlt_le, Rmult_lt_0_compat, W. apply exp_pos.
Qed.
Lemma tangent_plus s t v w a b : tangent s v a -> tangent t w b -> tangent (s + t) (v + w) (a + b).
Proof. intros S T c. generalize (S c) (T c). lra. Qed.
Lemma am_gm k s i : s >= 0 ->
  (i <> 0 -> exists w a b, tangent s w a /\ has_log i b /\ w = 1 /\ IZR (Z.of_N k) * a >= b) ->
  s ^ N.to_nat k + i >= 0.
Proof.
  intros S Mean. assert (0 <= s ^ N.to_nat k) by now apply pow_le, Rge_le.
  destruct (Req_dec i 0) as [| (w & a & b & T & I & -> & B)%Mean]; [lra |].
  assert (exp a ^ N.to_nat k <= s ^ N.to_nat k).
  { apply pow_incr. generalize (exp_pos a) (T a). lra. }
  assert (exp b <= exp a ^ N.to_nat k).
  { rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. rewrite ln_exp, INR_IZR_INZ, N_nat_Z.
    destruct B as [B%exp_increasing | ->]; lra. }
  unfold has_log, Rabs in I. destruct Rcase_abs; lra.
Qed.
Lemma first_power s i : s ^ 1 + i >= 0 -> s + i >= 0.
Proof. lra. Qed.
Ltac last_summand e k := lazymatch e with ?s + ?t => k s t | ?s - ?t => k s (- t) end.
Ltac weigh_terms weights facts :=
  lazymatch goal with |- tangent ?e _ _ =>
    lazymatch weights with
    | (?first, ?last) => last_summand e ltac:(fun s t =>
        eapply (tangent_plus s t); [weigh_terms first facts | weigh_terms last facts])
    | ?w => eapply (tangent_term e w); [by_signs facts | by_signs tt | by_logarithms ..]
    end
  end.
(* `by_am_gm k weights facts denominators` reduces (t1 + ... + tn)^k + i >= 0 to logarithms. *)
Tactic Notation "by_am_gm" constr(k) constr(weights) constr(facts) constr(denominators) :=
  lazymatch goal with |- ?e >= 0 => last_summand e ltac:(fun s i =>
    lazymatch k with
    | 1%N => refine (first_power s i (am_gm k s i _ _))
    | _ => lazymatch s with _ ?s _ => refine (am_gm k s i _ _) end
    end) end;
  [by_signs facts |];
  let Inner := fresh "Inner" in intro Inner; nonzero_factors (Inner, denominators);
  do 3 eexists; split; [weigh_terms weights facts |];
  split; [by_logarithms |]; split; [by_algebra tt |].

Lemma ln_product p q : ln (IZR (Zpos (p * q))) = ln (IZR (Zpos p)) + ln (IZR (Zpos q)).
Proof. rewrite Pos2Z.inj_mul, mult_IZR. apply ln_mult; now apply IZR_lt. Qed.

(* `by_rounding bits [(n1, p1); ...]` proves n1 * ln p1 + ... >= 0. It multiplies the powers as
   numbers m * 2^e, with m rounded down to so many bits. *)
Definition at_most (f : positive * Z) a := ln (IZR (Zpos (fst f))) + IZR (snd f) * ln 2 <= a.
Fixpoint drop_bits (k : nat) (m : positive) (e : Z) :=
  match k, m with S k, xO m | S k, xI m => drop_bits k m (e + 1) | _, _ => (m, e) end.
Definition rounded_times bits (f g : positive * Z) :=
  let m := Pos.mul (fst f) (fst g) in drop_bits (Pos.size_nat m - bits) m (snd f + snd g).
Definition rounded_inverse bits p :=
  let s := Z.of_nat (bits + Pos.size_nat p) in
  match (2 ^ s / Zpos p)%Z with Zpos m => Some (m, Z.opp s) | _ => None end.
Definition rounded_power bits (factor : Z * positive) :=
  match factor with
  | (Z0, _) => None
  | (Zpos n, p) => Some (pow_pos (rounded_times bits) (p, Z0) n)
  | (Zneg n, p) => option_map (fun f => pow_pos (rounded_times bits) f n) (rounded_inverse bits p)
  end.
Fixpoint rounded_product bits factors :=
  match factors with
  | [] => Some (xH, Z0)
  | factor :: rest =>
      match rounded_power bits factor, rounded_product bits rest with
      | Some f, Some g => Some (rounded_times bits f g)
      | _, _ => None
      end
  end.
Definition sum_of_logs := fold_right (fun f s => s + IZR (fst f) * ln (IZR (Zpos (snd f)))) 0.
Strategy expand [sum_of_logs].
Lemma ln_monotone p q : (Zpos p <= Zpos q)%Z -> ln (IZR (Zpos p)) <= ln (IZR (Zpos q)).
Proof. intros [| ->]%IZR_le; [left; apply ln_increasing; [apply IZR_lt |] | right]; easy. Qed.
Lemma ln_power_of_two s p : (2 ^ Z.of_nat s = Zpos p)%Z -> ln (IZR (Zpos p)) = IZR (Z.of_nat s) * ln 2.
Proof. intros <-. rewrite <- pow_IZR, <- INR_IZR_INZ. apply ln_pow. lra. Qed.
Lemma drop_bits_ok k : forall m e a, at_most (m, e) a -> at_most (drop_bits k m e) a.
Proof.
  induction k; intros [m | m |] e a; simpl; trivial; intro A; apply IHk; revert A;
    unfold at_most; simpl; rewrite plus_IZR; generalize (ln_product 2 m); simpl;
    [assert (ln (IZR (Zpos m~0)) <= ln (IZR (Zpos m~1))) by (apply ln_monotone; lia) |]; lra.
Qed.
Lemma rounded_times_ok bits f g a b :
  at_most f a -> at_most g b -> at_most (rounded_times bits f g) (a + b).
Proof. intros. apply drop_bits_ok. unfold at_most in *. simpl. rewrite ln_product, plus_IZR. lra. Qed.
Lemma rounded_pow_ok bits f a n :
  at_most f a -> at_most (pow_pos (rounded_times bits) f n) (IZR (Zpos n) * a).
Proof.
  intro. induction n; simpl; [| | now rewrite Rmult_1_l].
  - replace (_ * a) with (a + (IZR (Zpos n) * a + IZR (Zpos n) * a)); auto using rounded_times_ok.
    rewrite Pos2Z.inj_xI, plus_IZR, mult_IZR. ring.
  - replace (_ * a) with (IZR (Zpos n) * a + IZR (Zpos n) * a); auto using rounded_times_ok.
    rewrite (Pos2Z.inj_xO n), mult_IZR. ring.
Qed.
Lemma rounded_inverse_ok bits p f : rounded_inverse bits p = Some f -> at_most f (- ln (IZR (Zpos p))).
Proof.
  unfold rounded_inverse. generalize (bits + Pos.size_nat p)%nat. intro s.
  generalize (Z.mul_div_le (2 ^ Z.of_nat s) (Zpos p) eq_refl).
  destruct (_ / _)%Z as [| m |]; try discriminate. intros Below [= <-].
  destruct (2 ^ Z.of_nat s)%Z eqn:E; try now destruct Below.
  apply ln_monotone in Below. rewrite ln_product, (ln_power_of_two _ _ E) in Below.
  unfold at_most. simpl. rewrite opp_IZR. lra.
Qed.
Lemma rounded_product_ok bits factors : forall f,
  rounded_product bits factors = Some f -> at_most f (sum_of_logs factors).
Proof.
  induction factors as [| [n p] rest IH]; cbn [rounded_product].
  - intros ? [= <-]. unfold at_most. simpl. rewrite ln_1. lra.
  - destruct rounded_power as [f |] eqn:F, rounded_product; try discriminate. intros ? [= <-].
    simpl. rewrite Rplus_comm. apply rounded_times_ok; auto. destruct n as [| n | n]; [easy | |].
    + injection F as <-. apply rounded_pow_ok. unfold at_most. simpl. lra.
    + simpl in F. destruct rounded_inverse eqn:I; [injection F as <- | easy].
      change (IZR (Zneg n)) with (- IZR (Zpos n)). rewrite Ropp_mult_distr_l_reverse, Ropp_mult_distr_r.
      eapply rounded_pow_ok, rounded_inverse_ok, I.
Qed.
Lemma by_rounding_ok bits factors :
  match rounded_product (N.to_nat bits) factors with
  | Some (m, e) => Z.leb 0 (snd (drop_bits (Pos.size_nat m) m e))
  | None => false
  end = true -> sum_of_logs factors >= 0.
Proof.
  destruct rounded_product as [[m e] |] eqn:F; [| easy]. intros E%Z.leb_le%IZR_le.
  apply rounded_product_ok, (drop_bits_ok (Pos.size_nat m)) in F. destruct drop_bits as [n d].
  assert (L : forall p, 0 <= ln (IZR (Zpos p))) by (intro; rewrite <- ln_1; apply ln_monotone; lia).
  generalize (L n) (Rmult_le_pos _ _ E (L 2%positive)). unfold at_most in F. simpl in *. lra.
Qed.
Ltac by_rounding bits factors :=
  refine (by_rounding_ok bits factors _); vm_cast_no_check (eq_refl true).
