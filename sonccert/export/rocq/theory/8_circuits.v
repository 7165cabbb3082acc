(* The weighted AM-GM inequality, for terms t with whole weights n whose sum is w:
   (t1 + t2 + ...)^w >= (t1 * w / n1)^n1 * (t2 * w / n2)^n2 * ..., by the tangents of exp. *)
Inductive outer_terms := Only (t : monomial) (n : positive) | Further (a b : outer_terms).
Fixpoint outer_sum l o :=
  match o with Only t _ => monomial_value l t | Further a b => outer_sum l a + outer_sum l b end.
Fixpoint all_nonnegative l o :=
  match o with
  | Only t _ => monomial_value l t >= 0
  | Further a b => all_nonnegative l a /\ all_nonnegative l b
  end.
Strategy expand [outer_sum all_nonnegative].
Fixpoint total_weight o :=
  match o with Only _ n => n | Further a b => Pos.add (total_weight a) (total_weight b) end.
Fixpoint power_product w o :=
  match o with
  | Only t n => Raised (Product t (Product (Number w) (Inverse (Number n)))) (Npos n)
  | Further a b => Product (power_product w a) (power_product w b)
  end.
Lemma above_tangents l w c o : all_nonnegative l o -> monomial_value l (power_product w o) <> 0 ->
  exp c * (IZR (Zpos (total_weight o)) * (1 - c) + ln_size (monomial_value l (power_product w o)))
  <= IZR (Zpos w) * outer_sum l o.
Proof.
  induction o as [t n | a A b B]; simpl.
  - set (u := monomial_value l t * _). intros T Nonzero.
    assert (u <> 0) by (intro E; apply Nonzero; rewrite E; apply pow_i, Pos2Nat.is_pos).
    assert (0 < IZR (Zpos n) /\ 0 < IZR (Zpos w)) as [] by now split; apply IZR_lt.
    assert (U : IZR (Zpos w) * monomial_value l t = IZR (Zpos n) * u) by (unfold u; field; lra).
    assert (0 < u) by (clearbody u; nra). rewrite ln_size_power, U by trivial.
    unfold ln_size. rewrite Rabs_pos_eq by lra.
    replace (exp c * _) with (IZR (Zpos n) * (exp c * (1 + (ln u - c)))) by ring.
    apply Rmult_le_compat_l; [lra |]. rewrite <- (exp_ln u) at 2 by trivial.
    replace (ln u) with (c + (ln u - c)) at 2 by ring. rewrite exp_plus.
    apply Rmult_le_compat_l, exp_ineq1_le. apply Rlt_le, exp_pos.
  - intros [] []%Rmult_neq_0_reg. rewrite ln_size_times, Pos2Z.inj_add, plus_IZR by trivial.
    generalize (A H H1) (B H0 H2). lra.
Qed.

(* `by_am_gm k weights facts conditions (scale, divisors, bits)` proves (t1 + ... + tn)^k + i >= 0.
   It compares the product above, to the power k, with i^w: `scale` times their logarithms. *)
Definition circuit_ratio k o i := let w := total_weight o in
  Product (Raised (power_product w o) (Npos k)) (Inverse (Raised i (Npos w))).
Definition is_circuit nonzero ratio (hints : positive * list positive * N) :=
  let '(scale, divisors, bits) := hints in
  let pairs := merge_pairs (logarithms ratio (Zpos scale)) in
  let integers := flat_map (fun x => match snd x with xI p => [(fst x, p)] | _ => [] end) pairs in
  (regular (flat_map factors_of nonzero) ratio (Zpos scale)
   && forallb (fun x => match snd x with xI _ => true | _ => Z.eqb (fst x) 0 end) pairs
   && at_least_one bits (fold_right split_by integers divisors))%bool.
Lemma is_circuit_ok l nonzero ratio hints : Forall (fun a => monomial_value l a <> 0) nonzero ->
  Forall (fun a => monomial_value l a >= 0) (radicands ratio) ->
  is_circuit nonzero ratio hints = true ->
  monomial_value l ratio <> 0 /\ ln_size (monomial_value l ratio) >= 0.
Proof.
  destruct hints as [[scale divisors] bits]. rewrite Forall_forall.
  intros Nonzero Roots [[Regular Cancel]%andb_prop One%at_least_one_ok]%andb_prop.
  apply (logarithms_ok l) in Regular as [? Sum]; trivial.
  2: { intros i (a & ? & ?)%in_flat_map ?. eapply Nonzero, factors_of_ok; eauto. }
  split; trivial. rewrite split_by_ok in One. rewrite <- merge_pairs_ok in Sum.
  replace (weighted ln_of _) with (IZR (Zpos scale) * ln_size (monomial_value l ratio)) in One.
  { generalize (IZR_lt 0 (Zpos scale) eq_refl). nra. }
  rewrite Sum. revert Cancel. generalize (merge_pairs (logarithms ratio (Zpos scale))).
  intro pairs. induction pairs as [| [n key] pairs IH]; trivial. simpl.
    intros [Zero ->%IH]%andb_prop.
  destruct key; trivial; apply Z.eqb_eq in Zero as ->; simpl; ring.
Qed.
Lemma by_am_gm_ok l k o i nonzero hints :
  all_nonnegative l o -> Forall (fun a => monomial_value l a <> 0) nonzero ->
  Forall (fun a => monomial_value l a >= 0) (radicands (circuit_ratio k o i)) ->
  is_circuit (i :: nonzero) (circuit_ratio k o i) hints = true ->
  outer_sum l o ^ N.to_nat (Npos k) + monomial_value l i >= 0.
Proof.
  intros Outer Nonzero Roots Check. simpl N.to_nat.
  assert (0 <= outer_sum l o) as Sum.
  { clear - Outer. induction o; simpl in *; [| destruct Outer]; intuition lra. }
  generalize (pow_le _ (Pos.to_nat k) Sum). destruct (Req_dec (monomial_value l i) 0); [lra |].
  apply (is_circuit_ok l) in Check as [Both Ratio]; auto.
  cbn [circuit_ratio monomial_value N.to_nat] in *. set (w := total_weight o) in *.
  apply Rmult_neq_0_reg in Both as [Top _].
  assert (Mean : monomial_value l (power_product w o) <> 0).
  { intro E. apply Top. rewrite E. apply pow_i, Pos2Nat.is_pos. }
  rewrite ln_size_times, ln_size_inverse, !ln_size_power in Ratio
    by auto using pow_nonzero, Rinv_neq_0_compat.
  pose (c := ln_size (monomial_value l (power_product w o)) / IZR (Zpos w)).
  generalize (above_tangents l w c o Outer Mean) (IZR_lt 0 (Zpos w) eq_refl). fold w. revert Ratio.
  replace (ln_size (monomial_value l (power_product w o))) with (IZR (Zpos w) * c)
    by (unfold c; field; apply IZR_nonzero).
  clearbody c. intros Ratio Tangent ? _.
  assert (exp c ^ Pos.to_nat k <= outer_sum l o ^ Pos.to_nat k).
  { apply pow_incr. split; [apply Rlt_le, exp_pos | clear Ratio; nra]. }
  assert (Rabs (monomial_value l i) <= exp c ^ Pos.to_nat k).
  { rewrite <- Rpower_pow, <- (exp_ln (Rabs _)) by auto using exp_pos, Rabs_pos_lt.
    unfold Rpower. rewrite ln_exp, INR_IZR_INZ, positive_nat_Z. fold (ln_size (monomial_value l i)).
    assert (ln_size (monomial_value l i) <= IZR (Zpos k) * c) as [?%exp_increasing | ->]
      by (clear Tangent; nra); lra. }
  generalize (Rle_abs (- monomial_value l i)). rewrite Rabs_Ropp. lra.
Qed.
Lemma first_power s i : s ^ 1 + i >= 0 -> s + i >= 0.
Proof. lra. Qed.
Ltac last_summand e k := lazymatch e with ?s + ?t => k s t | ?s - ?t => k s (- t) end.
Ltac read_outer l e weights :=
  lazymatch weights with
  | (?first, ?last) => last_summand e ltac:(fun s t =>
      let s := read_outer l s first in let t := read_outer l t last in uconstr:(Further s t))
  | ?n => let t := read_monomial l e in uconstr:(Only t n)
  end.
Ltac each_nonnegative e weights facts :=
  lazymatch weights with
  | (?first, ?last) => last_summand e ltac:(fun s t =>
      split; [each_nonnegative s first facts | each_nonnegative t last facts])
  | _ => change (e >= 0); by_signs facts
  end.
Ltac read_nonzero l hypotheses rest :=
  lazymatch hypotheses with
  | (?first, ?last) => let rest := read_nonzero l last rest in read_nonzero l first rest
  | ?H => lazymatch type of H with
          | ?d <> 0 => let d := read_monomial l d in
                       uconstr:(@Forall_cons _ (fun a => monomial_value l a <> 0) d _ H rest)
          | _ => rest
          end
  end.
Ltac one_of hypotheses :=
  lazymatch hypotheses with (?first, ?last) => (exact last || one_of first) | ?H => exact H end.
Tactic Notation "by_am_gm" constr(k) constr(weights) constr(facts) constr(conditions)
  uconstr(hints) :=
  let l := open_constr:(_ : list R) in
  let nonzero := read_nonzero l conditions uconstr:(Forall_nil _) in
  let circuit s i :=
    let o := read_outer l s weights in let i := read_monomial l i in close_list l;
    refine (by_am_gm_ok l k o i _ hints _ nonzero _ _);
    [ each_nonnegative s weights facts
    | lazymatch goal with |- Forall ?P ?roots =>
        let roots := eval lazy in roots in change (Forall P roots) end;
      repeat (apply Forall_cons; [one_of conditions |]); apply Forall_nil
    | vm_cast_no_check (eq_refl true) ] in
  lazymatch goal with |- ?e >= 0 => last_summand e ltac:(fun s i =>
    lazymatch k with
    | xH => refine (first_power s i _); circuit s i
    | _ => lazymatch s with _ ?s _ => circuit s i end
    end)
  end.
