(* The sign of an atom v follows from those of its arguments x and y, by the table f. *)
Definition follows f v x y := sign_of v = f (sign_of x) (sign_of y).
Lemma compares_zero c x : compares c x 0 <-> In (sign_of x) (allowed_by c).
Proof. rewrite <- has_sign_ok. on_sign x; destruct c; simpl; split; trivial; try easy; lra. Qed.
Lemma known_sign c {x} : compares c x 0 -> In (sign_of x) (allowed_by c).
Proof. apply compares_zero. Qed.
Lemma any_sign {x} : In (sign_of x) [Lt; Eq; Gt].
Proof. destruct sign_of; simpl; auto. Qed.
Lemma no_sign {x} : x > 0 -> x < 0 -> In (sign_of x) [].
Proof. simpl. lra. Qed.
Lemma sign_from c {f v x y l m} : follows f v x y -> In (sign_of x) l -> In (sign_of y) m ->
  forallb (has_sign (allowed_by c)) (combine_signs (fun s t => [f s t]) l m) = true ->
  compares c v 0.
Proof.
  intros Law X Y Check. apply compares_zero, has_sign_ok. eapply forallb_forall in Check; eauto.
  eapply combine_signs_ok; eauto. now left.
Qed.

Lemma inverse_sign {x} : follows (fun s _ => s) (/ x) x x.
Proof.
  unfold follows. generalize (Rinv_0_lt_compat x) (Rinv_lt_0_compat x) Rinv_0.
  on_sign x; on_sign (/ x); trivial; subst; lra.
Qed.

Lemma abs_sign {x} : follows (fun s _ => sign_times s s) (Rabs x) x x.
Proof.
  unfold follows. on_sign x; on_sign (Rabs x); trivial; unfold Rabs in *; destruct Rcase_abs; lra.
Qed.

Lemma abs_is_itself {x} : x >= 0 -> Rabs x = x. Proof. apply Rabs_right. Qed.
Lemma abs_is_opposite {x} : x <= 0 -> Rabs x = - x. Proof. apply Rabs_left1. Qed.

Lemma min_sign {x y} : follows (fun s t => match s, t with Lt, _ | Eq, Gt => s | _, _ => t end)
  (Rmin x y) x y.
Proof. unfold follows, Rmin. destruct Rle_dec; on_sign x; on_sign y; trivial; lra. Qed.

Lemma max_sign {x y} : follows (fun s t => match s, t with Gt, _ | Eq, Lt => s | _, _ => t end)
  (Rmax x y) x y.
Proof. unfold follows, Rmax. destruct Rle_dec; on_sign x; on_sign y; trivial; lra. Qed.

Lemma min_by_left {a b y} : a <= y -> Rmin a b <= y. Proof. generalize (Rmin_l a b). lra. Qed.
Lemma min_by_right {a b y} : b <= y -> Rmin a b <= y. Proof. generalize (Rmin_r a b). lra. Qed.
Lemma min_of_both {a b y} : y <= a -> y <= b -> y <= Rmin a b. Proof. apply Rmin_glb. Qed.
Lemma min_of_equal {x y} : x = y -> x <= y. Proof. lra. Qed.
Lemma min_same {x y} : x <= y -> y <= x -> x = y. Proof. lra. Qed.

Lemma max_by_left {a b y} : a >= y -> Rmax a b >= y. Proof. generalize (Rmax_l a b). lra. Qed.
Lemma max_by_right {a b y} : b >= y -> Rmax a b >= y. Proof. generalize (Rmax_r a b). lra. Qed.
Lemma max_of_both {a b y} : y >= a -> y >= b -> y >= Rmax a b.
Proof. generalize (Rmax_lub a b y). lra. Qed.
Lemma max_of_equal {x y} : x = y -> x >= y. Proof. lra. Qed.
Lemma max_same {x y} : x >= y -> y >= x -> x = y. Proof. lra. Qed.

(* A quotient whose denominator may be 0 goes by another name, which makes it an atom. *)
Definition total_quotient (x y : R) := x / y.
Lemma total_quotient_sign {x y} : follows sign_times (total_quotient x y) x y.
Proof. unfold follows, total_quotient, Rdiv. now rewrite sign_of_times, inverse_sign. Qed.
Lemma quotient_same {x y x' y'} : x = x' -> y = y' -> total_quotient x y = total_quotient x' y'.
Proof. congruence. Qed.
Lemma quotient_is_plain {x y} : total_quotient x y = x / y. Proof. reflexivity. Qed.
Lemma quotient_is_zero {x y} : y = 0 -> total_quotient x y = 0.
Proof. intros ->. unfold total_quotient, Rdiv. rewrite Rinv_0. ring. Qed.

(* So does a power that is too large to multiply out. *)
Definition vast_power (x : R) (n : nat) := x ^ n.

Lemma vast_sign n {x} : follows (fun s _ => sign_power (N.of_nat n) s) (vast_power x n) x x.
Proof. unfold follows. now rewrite <- sign_of_power, Nnat.Nat2N.id. Qed.

Lemma vast_multiple {c x y n} : x = c * y -> vast_power x n = c ^ n * vast_power y n.
Proof. intros ->. apply Rpow_mult_distr. Qed.

(* Numbers that are not negative compare as their powers do. *)
Lemma by_powers c n {x y} :
  x >= 0 -> y >= 0 -> compares c (x ^ n) (y ^ n) -> Nat.eqb n 0 = false -> compares c x y.
Proof.
  destruct n as [| n]; [easy |].
  assert (Less : forall x y, 0 <= x < y -> x ^ S n < y ^ S n).
  { intros a b ?. simpl. generalize (pow_incr a b n) (pow_lt b n). nra. }
  assert (x = y -> x ^ S n = y ^ S n) by congruence.
  generalize (Less x y) (Less y x). destruct c; cbn [compares]; lra.
Qed.

(* v is x to the power p/q. *)
Definition is_root v x p q := v >= 0 /\ v ^ Pos.to_nat q = x ^ Pos.to_nat p.
Lemma root_rule {v x q} : is_root v x 1 q -> v ^ N.to_nat (Npos q) = x.
Proof. intros [_ E]. simpl N.to_nat. rewrite E. apply pow_1. Qed.

Lemma root_sign {v x p q} : is_root v x p q -> follows (fun s _ => sign_times s s) v x x.
Proof.
  intros [V E%(f_equal sign_of)]. revert E. unfold follows.
  rewrite (sign_of_power v (Npos q) : sign_of (v ^ Pos.to_nat q) = _).
  rewrite (sign_of_power x (Npos p) : sign_of (x ^ Pos.to_nat p) = _).
  on_sign v; [| lra |]; now destruct (sign_of x), p, q.
Qed.

Lemma root_as_power k {v x p q r y n} : is_root v x p q -> is_root r y 1 n -> x = y ->
  N.eqb (N.of_nat k * Npos q) (Npos n * Npos p) = true -> v = r ^ k.
Proof.
  intros [V E] Root -> Same%N.eqb_eq. apply (by_powers Equal (Pos.to_nat q)); trivial.
  - now apply Rle_ge, pow_le, Rge_le, Root.
  - simpl. rewrite E, <- (root_rule Root), <- !pow_mult. f_equal. lia.
  - apply Nat.eqb_neq. lia.
Qed.

Lemma sqrt_root {x} : x >= 0 -> is_root (sqrt x) x 1 2.
Proof. split; [apply Rle_ge, sqrt_pos | rewrite pow_1; now apply pow2_sqrt, Rge_le]. Qed.

Lemma abs_root {x} : is_root (Rabs x) (x ^ 2) 1 2.
Proof. split; [apply Rle_ge, Rabs_pos | rewrite pow_1; apply pow2_abs]. Qed.

(* x to the real power y, for x >= 0 and y > 0. The standard Rpower is 1 at x = 0. *)
Definition rpow (x y : R) : R := if Rlt_dec 0 x then Rpower x y else 0.

Lemma rpow_root p q {x} : x >= 0 -> is_root (rpow x (IZR (Zpos p) / IZR (Zpos q))) x p q.
Proof.
  unfold rpow. destruct Rlt_dec; split; try lra; [left; apply exp_pos | |].
  - rewrite <- !Rpower_pow, Rpower_mult, !INR_IZR_INZ, !positive_nat_Z by (trivial; apply exp_pos).
    f_equal. field. now apply not_0_IZR.
  - replace x with 0 by lra. now rewrite !pow_i by apply Pos2Nat.is_pos.
Qed.

(* The lift: a number is the power k of another, if it is not negative or k is odd. *)
Lemma some_root k {v x q} {G : Prop} : is_root v x 1 q -> N.eqb (N.of_nat k) (Npos q) = true ->
  (forall t, t ^ k = x -> G) -> G.
Proof. intros E%root_rule Same%N.eqb_eq. rewrite <- Same, Nnat.Nat2N.id in E. eauto. Qed.

Lemma odd_root k {v x q} {G : Prop} : is_root v (Rabs x) 1 q ->
  andb (N.eqb (N.of_nat k) (Npos q)) (Nat.odd k) = true -> (forall t, t ^ k = x -> G) -> G.
Proof.
  intros Root [Same [m Odd]%Nat.odd_spec]%andb_prop Goal. apply (some_root k Root Same).
  unfold Rabs. destruct Rcase_abs; [| exact Goal]. intros t T. apply (Goal (-1 * t)).
  rewrite Rpow_mult_distr, T, Odd, Nat.add_1_r, pow_1_odd. ring.
Qed.
