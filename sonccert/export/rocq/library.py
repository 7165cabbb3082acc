"""The fixed lemmas that proofs by squares draw on. A file gets only those that it uses."""

ROOTS = r"""Lemma nonnegative_root (k : nat) (x : R) :
  Nat.eqb k 0 = false -> 0 <= x -> exists t, 0 <= t /\ t ^ k = x.
Proof.
  intros Hk%Nat.eqb_neq [Hx | <-].
  - exists (Rpower x (/ INR k)). split; [left; apply exp_pos |].
    rewrite <- Rpower_pow, Rpower_mult, Rinv_l by (apply exp_pos || now apply not_0_INR).
    now apply Rpower_1.
  - exists 0. split; [lra |]. now apply pow_ne_zero.
Qed."""

ODD_ROOTS = r"""Lemma odd_root (k : nat) (x : R) : Nat.odd k = true -> exists t, t ^ k = x.
Proof.
  intros [m ->]%Nat.odd_spec. rewrite Nat.add_1_r.
  destruct (nonnegative_root (S (2 * m)) (Rabs x) eq_refl (Rabs_pos x)) as (t & _ & Ht).
  unfold Rabs in Ht. destruct (Rcase_abs x); [| now exists t].
  exists (-1 * t). rewrite Rpow_mult_distr, pow_1_odd. lra.
Qed."""

BETWEEN = r"""Lemma root_between (k : nat) (n low high t : R) :
  0 <= t -> t ^ k = n -> 0 <= high /\ low ^ k < n < high ^ k -> low <= t <= high.
Proof.
  intros Ht <- (Hhigh & Hbelow & Habove). split; apply Rnot_lt_le; intro.
  - assert (t ^ k <= low ^ k) by (apply pow_incr; lra). lra.
  - assert (high ^ k <= t ^ k) by (apply pow_incr; lra). lra.
Qed."""

# `field` would multiply all denominators together, and the standard `ring` reads only unary
# exponents.
RATIONAL_RING = r"""(* A ring tactic that computes with fractions and binary exponents. *)
Definition fraction (q : Q) : R :=
  match Qden q with xH => IZR (Qnum q) | d => IZR (Qnum q) / IZR (Zpos d) end.

Lemma fraction_morphism : ring_morph 0 1 Rplus Rmult Rminus Ropp eq
  0%Q 1%Q Qplus' Qmult Qminus' Qopp Qeq_bool fraction.
Proof.
  assert (E : forall q, fraction q = Q2R q).
  { intros [n []]; unfold fraction, Q2R; simpl; (reflexivity || field). }
  split; try reflexivity; intros; rewrite !E.
  - rewrite <- Q2R_plus. apply Qeq_eqR, Qplus'_correct.
  - rewrite <- Q2R_minus. apply Qeq_eqR, Qminus'_correct.
  - apply Q2R_mult.
  - apply Q2R_opp.
  - now apply Qeq_eqR, Qeq_bool_eq.
Qed.

Ltac read_fraction t :=
  lazymatch t with
  | IZR ?p / IZR (Zpos ?q) => constr:(Qmake p q)
  | IZR ?p => constr:(Qmake p 1)
  | _ => constr:(InitialRing.NotConstant)
  end.
Ltac read_exponent t := lazymatch t with N.to_nat ?n => n | _ => Rpow_tac t end.
Add Ring fractions : RTheory (morphism fraction_morphism,
  constants [read_fraction], power_tac R_power_theory [read_exponent])."""

POSITIVITY = r"""Ltac positivity :=
  lazymatch goal with
  | |- 0 <= _ ^ 2 => apply pow2_ge_0
  | |- 0 <= _ ^ _ => apply pow_le; assumption
  | |- 0 <= _ * _ => apply Rmult_le_pos; (assumption || positivity)
  | |- 0 <= _ + _ => apply Rplus_le_le_0_compat; positivity
  | |- _ => lra
  end."""
