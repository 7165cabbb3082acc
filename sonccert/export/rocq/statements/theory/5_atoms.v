(* x to the real power y, for x >= 0 and y > 0. The standard Rpower is 1 at x = 0. *)
Definition rpow (x y : R) : R := if Rlt_dec 0 x then Rpower x y else 0.

Lemma rpow_cases x y : (x > 0 /\ rpow x y > 0) \/ (x <= 0 /\ rpow x y = 0).
Proof. unfold rpow. destruct Rlt_dec; [left; split; [| apply exp_pos] | right]; lra. Qed.

Lemma rpow_nonnegative x y : 0 <= rpow x y.
Proof. generalize (rpow_cases x y). lra. Qed.

Lemma rpow_as_power r (k n : positive) x y : 0 <= r -> x = r ^ N.to_nat (Npos n) ->
  y * IZR (Zpos n) = IZR (Zpos k) -> rpow x y = r ^ N.to_nat (Npos k).
Proof.
  unfold rpow. simpl. intros [Positive | <-] -> Y.
  - destruct Rlt_dec as [| []]; [| now apply pow_lt].
    rewrite <- !Rpower_pow, Rpower_mult, !INR_IZR_INZ, !positive_nat_Z, <- Y by trivial.
    f_equal. ring.
  - rewrite !pow_i by apply Pos2Nat.is_pos. destruct Rlt_dec; lra.
Qed.

Lemma rpow_root (n : positive) {x} : x >= 0 -> rpow x (1 / IZR (Zpos n)) ^ N.to_nat (Npos n) = x.
Proof.
  unfold rpow. simpl. destruct Rlt_dec; intro; [| rewrite pow_i by apply Pos2Nat.is_pos; lra].
  rewrite <- Rpower_pow, Rpower_mult, INR_IZR_INZ, positive_nat_Z by apply exp_pos.
  replace (_ * _) with 1 by (field; now apply not_0_IZR). now apply Rpower_1.
Qed.

Lemma sqrt_cases x : (x > 0 /\ sqrt x > 0) \/ (x <= 0 /\ sqrt x = 0).
Proof. generalize (sqrt_lt_R0 x) (sqrt_neg_0 x). lra. Qed.

Lemma sqrt_as_power r k x : 0 <= r -> x = (r ^ k) ^ 2 -> sqrt x = r ^ k.
Proof. intros ? ->. now apply sqrt_pow2, pow_le. Qed.

Lemma sqrt_root {x} : x >= 0 -> sqrt x ^ 2 = x.
Proof. intro. now apply pow2_sqrt, Rge_le. Qed.

Lemma abs_cases x : (x >= 0 /\ Rabs x = x) \/ (x < 0 /\ Rabs x = - x).
Proof. unfold Rabs. destruct Rcase_abs; lra. Qed.

Lemma abs_as_power r k x : 0 <= r -> x ^ 2 = (r ^ k) ^ 2 -> Rabs x = r ^ k.
Proof. intros ? E. rewrite <- sqrt_Rsqr_abs, Rsqr_pow2. now apply sqrt_as_power. Qed.

Lemma inverse_cases x : (x > 0 /\ / x > 0) \/ (x = 0 /\ / x = 0) \/ (x < 0 /\ / x < 0).
Proof.
  destruct (Rtotal_order 0 x) as [| [<- |]]; [left | right; left | right; right];
    split; trivial; [now apply Rinv_0_lt_compat | apply Rinv_0 | now apply Rinv_lt_0_compat].
Qed.

Lemma min_cases l : forall x, let m := fold_left Rmin l x in
  fold_right (fun y => and (m <= y)) True (x :: l) /\
  fold_right (fun y => or (m = y)) False (x :: l).
Proof.
  induction l as [| y l IH]; intro x; simpl; [lra |]. generalize (IH (Rmin x y)). simpl.
  generalize (fold_left Rmin l (Rmin x y)). unfold Rmin. destruct Rle_dec; intuition lra.
Qed.

Lemma max_cases l : forall x, let m := fold_left Rmax l x in
  fold_right (fun y => and (m >= y)) True (x :: l) /\
  fold_right (fun y => or (m = y)) False (x :: l).
Proof.
  induction l as [| y l IH]; intro x; simpl; [lra |]. generalize (IH (Rmax x y)). simpl.
  generalize (fold_left Rmax l (Rmax x y)). unfold Rmax. destruct Rle_dec; intuition lra.
Qed.

Lemma give_name (x : R) : exists y, y = x.
Proof. now exists x. Qed.

Lemma by_contradiction (P : Prop) : 0 > 0 -> P.
Proof. now intros []%Rlt_irrefl. Qed.

(* A power that is too large to multiply out goes by another name, which makes it an atom. *)
Definition vast_power (x : R) (n : nat) := x ^ n.

Lemma vast_multiple c x y n : x = c * y -> vast_power x n = c ^ n * vast_power y n.
Proof. intros ->. apply Rpow_mult_distr. Qed.

Lemma greater_power n {x y} : x >= 0 -> x ^ n > y ^ n -> x > y.
Proof. intros ? ?. apply Rnot_le_gt. intro. generalize (pow_incr x y n). lra. Qed.

Lemma equal_power n {x y} : x >= 0 -> y >= 0 -> x ^ S n = y ^ S n -> x = y.
Proof.
  assert (Less : forall x y, 0 <= x < y -> x ^ S n < y ^ S n).
  { intros a b ?. simpl. generalize (pow_incr a b n) (pow_lt b n). nra. }
  generalize (Less x y) (Less y x). lra.
Qed.
