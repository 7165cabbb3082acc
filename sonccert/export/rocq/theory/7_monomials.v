(* Monomials: products of powers and roots of integers and of any other factors. *)
Inductive monomial :=
  | Factor (i : positive) | Number (p : positive) | Minus (a : monomial) | Size (a : monomial)
  | Product (a b : monomial) | Inverse (a : monomial) | Raised (a : monomial) (n : N)
  | Sqrt (a : monomial) | Root (a : monomial) (p q : positive).
Fixpoint monomial_value (l : list R) (m : monomial) : R :=
  match m with
  | Factor i => BinList.nth 0 i l
  | Number p => IZR (Zpos p)
  | Minus a => - monomial_value l a
  | Size a => Rabs (monomial_value l a)
  | Product a b => monomial_value l a * monomial_value l b
  | Inverse a => / monomial_value l a
  | Raised a n => monomial_value l a ^ N.to_nat n
  | Sqrt a => sqrt (monomial_value l a)
  | Root a p q => rpow (monomial_value l a) (IZR (Zpos p) / IZR (Zpos q))
  end.
Strategy expand [monomial_value].
Ltac read_monomial l x :=
  lazymatch x with
  | ?a * ?b => let a := read_monomial l a in let b := read_monomial l b in uconstr:(Product a b)
  | ?a ^ N.to_nat ?n => let a := read_monomial l a in uconstr:(Raised a n)
  | ?a ^ ?n => let a := read_monomial l a in uconstr:(Raised a (N.of_nat n))
  | ?a / ?b => let a := read_monomial l a in let b := read_monomial l b in
    uconstr:(Product a (Inverse b))
  | IZR (Zpos ?p) => uconstr:(Number p)
  | IZR (Zneg ?p) => uconstr:(Minus (Number p))
  | - ?a => let a := read_monomial l a in uconstr:(Minus a)
  | / ?a => let a := read_monomial l a in uconstr:(Inverse a)
  | Rabs ?a => let a := read_monomial l a in uconstr:(Size a)
  | sqrt ?a => let a := read_monomial l a in uconstr:(Sqrt a)
  | rpow ?a (IZR (Zpos ?p) / IZR (Zpos ?q)) => let a := read_monomial l a in uconstr:(Root a p q)
  | vast_power ?a ?n => read_monomial l (a ^ n)
  | _ => let i := place_of x l in uconstr:(Factor i)
  end.

(* The factors of a monomial that is not 0 are not 0. *)
Fixpoint factors_of m :=
  match m with
  | Factor i => [i]
  | Number _ | Raised _ N0 => []
  | Product a b => factors_of a ++ factors_of b
  | Minus a | Size a | Inverse a | Raised a _ | Sqrt a | Root a _ _ => factors_of a
  end.
Lemma factors_of_ok l i m : BinList.nth 0 i l = 0 -> In i (factors_of m) -> monomial_value l m = 0.
Proof.
  intro Zero. induction m as [j | | a A | a A | a A b B | a A | a A [| n] | a A | a A p q]; simpl;
    try easy; [now intros [-> | []] | | | intros [->%A | ->%B]%in_app_or; ring | ..]; intros ->%A.
  - apply Ropp_0.
  - apply Rabs_R0.
  - apply Rinv_0.
  - apply pow_i, Pos2Nat.is_pos.
  - apply sqrt_0.
  - unfold rpow. destruct Rlt_dec; lra.
Qed.

(* k times the logarithm of the size of a monomial, as a sum over its factors and its integers.
   It is `regular` if its factors are among those known not to be 0, and its roots divide k. *)
Definition ln_size x := ln (Rabs x).
Definition ln_key l key :=
  match key with xO i => ln_size (BinList.nth 0 i l) | xI p => ln_of p | xH => 0 end.
Fixpoint logarithms m (k : Z) :=
  match m with
  | Factor i => [(k, xO i)]
  | Number p => [(k, xI p)]
  | Minus a | Size a => logarithms a k
  | Product a b => logarithms a k ++ logarithms b k
  | Inverse a => logarithms a (- k)
  | Raised a N0 => []
  | Raised a (Npos n) => logarithms a (k * Zpos n)
  | Sqrt a => logarithms a (k * 1 / 2)
  | Root a p q => logarithms a (k * Zpos p / Zpos q)
  end.
Fixpoint regular known m (k : Z) : bool :=
  let root a p q := andb (Z.eqb (k * p / q * q) (k * p)) (regular known a (k * p / q)) in
  match m with
  | Factor i => existsb (Pos.eqb i) known
  | Number _ | Raised _ N0 => true
  | Minus a | Size a => regular known a k
  | Product a b => andb (regular known a k) (regular known b k)
  | Inverse a => regular known a (- k)
  | Raised a (Npos n) => regular known a (k * Zpos n)
  | Sqrt a => root a 1%Z 2%Z
  | Root a p q => root a (Zpos p) (Zpos q)
  end.
Fixpoint radicands m :=
  match m with
  | Factor _ | Number _ | Raised _ N0 => []
  | Product a b => radicands a ++ radicands b
  | Minus a | Size a | Inverse a | Raised a _ => radicands a
  | Sqrt a | Root a _ _ => a :: radicands a
  end.
Lemma ln_size_times x y : x <> 0 -> y <> 0 -> ln_size (x * y) = ln_size x + ln_size y.
Proof. intros. unfold ln_size. rewrite Rabs_mult. now apply ln_mult; apply Rabs_pos_lt. Qed.
Lemma ln_size_inverse x : x <> 0 -> ln_size (/ x) = - ln_size x.
Proof. intro. unfold ln_size. rewrite Rabs_inv. now apply ln_Rinv, Rabs_pos_lt. Qed.
Lemma ln_size_power x n : x <> 0 -> ln_size (x ^ Pos.to_nat n) = IZR (Zpos n) * ln_size x.
Proof.
  intro. unfold ln_size. rewrite <- RPow_abs, ln_pow, INR_IZR_INZ, positive_nat_Z; trivial.
  now apply Rabs_pos_lt.
Qed.
Lemma ln_size_root x k p q : x >= 0 -> x <> 0 -> Z.eqb (k * p / Zpos q * Zpos q) (k * p) = true ->
  let r := rpow x (IZR p / IZR (Zpos q)) in
  r <> 0 /\ IZR k * ln_size r = IZR (k * p / Zpos q) * ln_size x.
Proof.
  intros ? ? E%Z.eqb_eq%(f_equal IZR). unfold rpow, Rpower, ln_size. destruct Rlt_dec; [| lra].
  split; [apply Rgt_not_eq, exp_pos |]. rewrite !mult_IZR in E.
  rewrite (Rabs_right x), Rabs_pos_eq, ln_exp by (trivial; apply Rlt_le, exp_pos).
  unfold Rdiv. rewrite <- !Rmult_assoc, <- E. field. apply IZR_nonzero.
Qed.
Lemma logarithms_ok l known m : (forall i, In i known -> BinList.nth 0 i l <> 0) -> forall k,
  Forall (fun a => monomial_value l a >= 0) (radicands m) -> regular known m k = true ->
  monomial_value l m <> 0 /\
  IZR k * ln_size (monomial_value l m) = weighted (ln_key l) (logarithms m k).
Proof.
  intro Known. induction m as [i | p | a A | a A | a A b B | a A | a A [| n] | a A | a A p q];
    cbn [radicands regular logarithms monomial_value]; intros k Roots Regular.
  - apply existsb_exists in Regular as (? & ? & <-%Pos.eqb_eq). split; [auto | simpl; ring].
  - split; [apply IZR_nonzero |]. unfold ln_size. rewrite Rabs_pos_eq by now apply IZR_le.
    apply eq_sym, Rplus_0_r.
  - destruct (A k) as [? <-]; trivial. unfold ln_size. rewrite Rabs_Ropp. split; lra.
  - destruct (A k) as [? <-]; trivial. unfold ln_size. rewrite Rabs_Rabsolu. auto using Rabs_no_R0.
  - apply Forall_app in Roots as []. apply andb_prop in Regular as []. rewrite weighted_app.
    destruct (A k) as [? <-]; trivial. destruct (B k) as [? <-]; trivial.
    rewrite ln_size_times by trivial.
    split; [now apply Rmult_integral_contrapositive_currified | ring].
  - destruct (A (- k)%Z) as [? <-]; trivial. rewrite ln_size_inverse, opp_IZR by trivial.
    split; [now apply Rinv_neq_0_compat | ring].
  - unfold ln_size. simpl. rewrite Rabs_R1, ln_1. lra.
  - destruct (A (k * Zpos n)%Z) as [? <-]; trivial. simpl N.to_nat.
    rewrite ln_size_power, mult_IZR by trivial. split; [now apply pow_nonzero | ring].
  - apply Forall_cons_iff in Roots as []. apply andb_prop in Regular as [].
    destruct (A (k * 1 / 2)%Z) as [? <-]; trivial.
    replace (sqrt _) with (rpow (monomial_value l a) (1 / 2)); [now apply ln_size_root |].
    unfold rpow, Rdiv. rewrite Rmult_1_l. destruct Rlt_dec; [now apply Rpower_sqrt | lra].
  - apply Forall_cons_iff in Roots as []. apply andb_prop in Regular as [].
    destruct (A (k * Zpos p / Zpos q)%Z) as [? <-]; trivial. now apply ln_size_root.
Qed.
