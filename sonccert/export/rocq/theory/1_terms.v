(* Terms: polynomials with rational coefficients in a list of real numbers, the atoms. *)
Inductive term :=
  | Int (n : Z) | Over (q : positive) | Atom (i : positive)
  | Opp (a : term) | Plus (a b : term) | Times (a b : term) | Power (a : term) (n : N).
Fixpoint term_value (atoms : list R) (t : term) : R :=
  match t with
  | Int n => IZR n
  | Over q => / IZR (Zpos q)
  | Atom i => BinList.nth 0 i atoms
  | Opp a => - term_value atoms a
  | Plus a b => term_value atoms a + term_value atoms b
  | Times a b => term_value atoms a * term_value atoms b
  | Power a n => term_value atoms a ^ N.to_nat n
  end.
Strategy expand [term_value].

(* Reading a real expression as a term. The list of atoms is open, and takes in what is new. *)
Ltac place_of x atoms :=
  lazymatch atoms with
  | x :: _ => uconstr:(xH)
  | _ :: x :: _ => uconstr:(2%positive)
  | _ :: _ :: x :: _ => uconstr:(3%positive)
  | _ :: _ :: _ :: x :: _ => uconstr:(4%positive)
  | _ :: _ :: _ :: _ :: ?rest => let i := place_of x rest in uconstr:(Pos.add 4 i)
  | _ :: ?rest => let i := place_of x rest in uconstr:(Pos.succ i)
  | _ => let longer := open_constr:(x :: _) in
         let added := match goal with _ => unify atoms longer end in uconstr:(xH)
  end.
Ltac read_term l x :=
  lazymatch x with
  | ?a * ?b => let a := read_term l a in let b := read_term l b in uconstr:(Times a b)
  | ?a + ?b => let a := read_term l a in let b := read_term l b in uconstr:(Plus a b)
  | ?a - ?b => let a := read_term l a in let b := read_term l b in uconstr:(Plus a (Opp b))
  | IZR (Zpos ?p) / IZR (Zpos ?q) => uconstr:(Times (Int (Zpos p)) (Over q))
  | ?a / ?b => let a := read_term l a in let b := read_term l (/ b) in uconstr:(Times a b)
  | - ?a => let a := read_term l a in uconstr:(Opp a)
  | ?a ^ N.to_nat ?n => let a := read_term l a in uconstr:(Power a n)
  | ?a ^ ?n => let a := read_term l a in uconstr:(Power a (N.of_nat n))
  | IZR (Zneg ?p) => uconstr:(Opp (Int (Zpos p)))
  | IZR ?n => uconstr:(Int n)
  | / IZR (Zpos ?q) => uconstr:(Over q)
  | _ => let i := place_of x l in uconstr:(Atom i)
  end.
Ltac close_list atoms :=
  lazymatch atoms with _ :: ?rest => close_list rest | _ => unify atoms (@nil R) end.
