(* A list of pairs (n, p) stands for the sum of the n * f p. *)
Definition weighted (f : positive -> R) := fold_right (fun x s => IZR (fst x) * f (snd x) + s) 0.
Fixpoint merge_pair (x : Z * positive) l :=
  match l with
  | [] => [x]
  | y :: l => if Pos.eqb (snd x) (snd y) then (Z.add (fst x) (fst y), snd y) :: l else
    y :: merge_pair x l
  end.
Definition merge_pairs := fold_right merge_pair [].
Lemma merge_pairs_ok f l : weighted f (merge_pairs l) = weighted f l.
Proof.
  induction l as [| x l IH]; trivial. simpl. rewrite <- IH. generalize (merge_pairs l).
  intro m. induction m as [| y m IHm]; trivial. simpl.
  destruct (Pos.eqb_spec (snd x) (snd y)) as [-> |]; simpl; rewrite ?plus_IZR, ?IHm; ring.
Qed.
Lemma weighted_app f l m : weighted f (l ++ m) = weighted f l + weighted f m.
Proof. induction l as [| x l IH]; simpl; rewrite ?IH; ring. Qed.

(* Sums of logarithms of integers. Splitting the integers by their divisors lets them cancel. *)
Definition ln_of p := ln (IZR (Zpos p)).
Lemma ln_product p q : ln (IZR (Zpos (p * q))) = ln (IZR (Zpos p)) + ln (IZR (Zpos q)).
Proof. rewrite Pos2Z.inj_mul, mult_IZR. apply ln_mult; now apply IZR_lt. Qed.
Fixpoint divide_out fuel d n p : list (Z * positive) :=
  match fuel, (Zpos p / Zpos d)%Z with
  | S fuel, Zpos q => if Pos.eqb p (d * q) then (n, d) :: divide_out fuel d n q else [(n, p)]
  | _, _ => [(n, p)]
  end.
Definition split_by d l :=
  merge_pairs (flat_map (fun x => divide_out (Pos.size_nat (snd x)) d (fst x) (snd x)) l).
Lemma split_by_ok ds l : weighted ln_of (fold_right split_by l ds) = weighted ln_of l.
Proof.
  induction ds as [| d ds <-]; trivial. simpl. generalize (fold_right split_by l ds). intro m.
  unfold split_by. rewrite merge_pairs_ok. induction m as [| [n p] m IH]; trivial.
  cbn [flat_map fst snd]. rewrite weighted_app, IH. simpl. f_equal. generalize (Pos.size_nat p).
  intro fuel. revert p. induction fuel as [| fuel F]; intro p; cbn [divide_out]; [simpl; ring |].
  destruct (_ / _)%Z as [| q |]; [| destruct (Pos.eqb_spec p (d * q)) as [-> |] |]; simpl; try ring.
  rewrite F. unfold ln_of. rewrite ln_product. ring.
Qed.

(* A sum of logarithms is nonnegative if the product of the powers is at least 1. They are
   multiplied as numbers m * 2^e, with m rounded down to so many bits. *)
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
  | (Z0, _) | (_, xH) => Some (xH, Z0)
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
Lemma ln_monotone p q : (Zpos p <= Zpos q)%Z -> ln (IZR (Zpos p)) <= ln (IZR (Zpos q)).
Proof. intros [| ->]%IZR_le; [left; apply ln_increasing; [apply IZR_lt |] | right]; easy. Qed.
Lemma ln_power_of_two s p : (2 ^ Z.of_nat s = Zpos p)%Z -> ln (IZR (Zpos p)) = IZR (Z.of_nat s) *
  ln 2.
Proof. intros <-. rewrite <- pow_IZR, <- INR_IZR_INZ. apply ln_pow. lra. Qed.
Lemma drop_bits_ok k : forall m e a, at_most (m, e) a -> at_most (drop_bits k m e) a.
Proof.
  induction k; intros [m | m |] e a; simpl; trivial; intro A; apply IHk; revert A;
    unfold at_most; simpl; rewrite plus_IZR; generalize (ln_product 2 m); simpl;
    [assert (ln (IZR (Zpos m~0)) <= ln (IZR (Zpos m~1))) by (apply ln_monotone; lia) |]; lra.
Qed.
Lemma rounded_times_ok bits f g a b :
  at_most f a -> at_most g b -> at_most (rounded_times bits f g) (a + b).
Proof. intros. apply drop_bits_ok. unfold at_most in *. simpl. rewrite ln_product, plus_IZR. lra.
  Qed.
Lemma rounded_pow_ok bits f a n :
  at_most f a -> at_most (pow_pos (rounded_times bits) f n) (IZR (Zpos n) * a).
Proof.
  intro. induction n; simpl; [| | now rewrite Rmult_1_l].
  - replace (_ * a) with (a + (IZR (Zpos n) * a + IZR (Zpos n) * a)); auto using rounded_times_ok.
    rewrite Pos2Z.inj_xI, plus_IZR, mult_IZR. ring.
  - replace (_ * a) with (IZR (Zpos n) * a + IZR (Zpos n) * a); auto using rounded_times_ok.
    rewrite (Pos2Z.inj_xO n), mult_IZR. ring.
Qed.
Lemma rounded_inverse_ok bits p f :
  rounded_inverse bits p = Some f -> at_most f (- ln (IZR (Zpos p))).
Proof.
  unfold rounded_inverse. generalize (bits + Pos.size_nat p)%nat. intro s.
  generalize (Z.mul_div_le (2 ^ Z.of_nat s) (Zpos p) eq_refl).
  destruct (_ / _)%Z as [| m |]; try discriminate. intros Below [= <-].
  destruct (2 ^ Z.of_nat s)%Z eqn:E; try now destruct Below.
  apply ln_monotone in Below. rewrite ln_product, (ln_power_of_two _ _ E) in Below.
  unfold at_most. simpl. rewrite opp_IZR. lra.
Qed.
Lemma rounded_power_ok bits n p f :
  rounded_power bits (n, p) = Some f -> at_most f (IZR n * ln_of p).
Proof.
  assert (One : forall a, a = 0 -> at_most (xH, Z0) a)
    by (intro; unfold at_most; simpl; rewrite ln_1; lra).
  destruct (Pos.eq_dec p 1) as [-> |].
  { destruct n; intros [= <-]; apply One; unfold ln_of; rewrite ln_1; ring. }
  destruct n as [| n | n]; [intros [= <-]; apply One; ring | |]; intro F.
  - replace f with (pow_pos (rounded_times bits) (p, Z0) n) by (destruct p; simpl in F; congruence).
    apply rounded_pow_ok. unfold at_most, ln_of. simpl. lra.
  - assert (option_map (fun f => pow_pos (rounded_times bits) f n) (rounded_inverse bits p) = Some
    f)
      as G by now destruct p.
    destruct rounded_inverse eqn:I; [injection G as <- | easy].
    change (IZR (Zneg n)) with (- IZR (Zpos n)).
    rewrite Ropp_mult_distr_l_reverse, Ropp_mult_distr_r.
      eapply rounded_pow_ok, rounded_inverse_ok, I.
Qed.
Lemma rounded_product_ok bits factors : forall f,
  rounded_product bits factors = Some f -> at_most f (weighted ln_of factors).
Proof.
  induction factors as [| [n p] rest IH]; cbn [rounded_product].
  - intros ? [= <-]. unfold at_most. simpl. rewrite ln_1. lra.
  - destruct rounded_power eqn:F, rounded_product; try discriminate. intros ? [= <-].
    apply rounded_times_ok; eauto using rounded_power_ok.
Qed.
Definition at_least_one bits factors :=
  match rounded_product (N.to_nat bits) factors with
  | Some (m, e) => Z.leb 0 (snd (drop_bits (Pos.size_nat m) m e))
  | None => false
  end.
Lemma at_least_one_ok bits factors :
  at_least_one bits factors = true -> weighted ln_of factors >= 0.
Proof.
  unfold at_least_one. destruct rounded_product as [[m e] |] eqn:F; [| easy].
    intros E%Z.leb_le%IZR_le.
  apply rounded_product_ok, (drop_bits_ok (Pos.size_nat m)) in F. destruct drop_bits as [n d].
  assert (L : forall p, 0 <= ln (IZR (Zpos p))) by (intro; rewrite <- ln_1; apply ln_monotone; lia).
  generalize (L n) (Rmult_le_pos _ _ E (L 2%positive)). unfold at_most in F. simpl in *. lra.
Qed.
