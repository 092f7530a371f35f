(** Linear constraints, and the arithmetic of VIPR. The twin of checker/linear.py.

    Every definition here and in Rules.v and Certificate.v that is not a [Prop] can be run. *)

From Coq Require Export Bool.
From BilpExact Require Export Numbers.

(** [None] is a refusal, where Python raises. *)
Notation "'require' test ; rest" := (if test then rest else None)
  (at level 200, test at level 100, right associativity, only parsing).
Notation "'let?' x := attempt 'in' rest" := (match attempt with Some x => rest | None => None end)
  (at level 200, x pattern, right associativity, only parsing).

(** Takes apart the hypothesis that such a definition has passed. *)
Ltac passed H :=
  repeat match type of H with
  | match ?step with _ => _ end = Some _ => destruct step eqn:?; try discriminate H
  end; try (injection H as <-).

Lemma Qeq_spec a b : reflect (a == b) (Qeq_bool a b).
Proof. apply iff_reflect. symmetry. apply Qeq_bool_iff. Qed.

Lemma Qle_spec a b : reflect (a <= b) (Qle_bool a b).
Proof. apply iff_reflect. symmetry. apply Qle_bool_iff. Qed.

(** Entries past the end of the list are 0. *)
Definition vector := list Q.

Fixpoint dot_from (j : nat) (v : vector) (x : point) : Q :=
  match v with [] => 0 | a :: rest => a * x j + dot_from (S j) rest x end.
Notation dot := (dot_from 0).

Definition scale (m : Q) (v : vector) : vector := map (Qmult m) v.

Fixpoint add (u v : vector) : vector :=
  match u, v with
  | a :: u, b :: v => a + b :: add u v
  | [], rest | rest, [] => rest
  end.

Definition is_zero (v : vector) := forallb (Qeq_bool 0) v.
Definition same (u v : vector) := is_zero (add u (scale (-1) v)).

Lemma dot_scale m v x : forall j, dot_from j (scale m v) x == m * dot_from j v x.
Proof. induction v as [| a v IH]; intros j; simpl; [| rewrite IH]; ring. Qed.

Lemma dot_add u x : forall v j, dot_from j (add u v) x == dot_from j u x + dot_from j v x.
Proof. induction u as [| a u IH]; intros [| b v] j; simpl; rewrite ?IH; ring. Qed.

Lemma dot_zero v x : is_zero v = true -> forall j, dot_from j v x == 0.
Proof.
  induction v as [| a v IH]; simpl; [reflexivity |].
  intros [A%Qeq_bool_iff V]%andb_prop j. rewrite IH, <- A by exact V. ring.
Qed.

Lemma dot_same u v x : same u v = true -> dot u x == dot v x.
Proof. intros Z. pose proof (dot_zero _ x Z 0) as E. rewrite dot_add, dot_scale in E. lra. Qed.

Inductive relation := AtMost | Equal | AtLeast.
Scheme Boolean Equality for relation.
Infix "=s" := relation_beq (at level 70).

Record constraint := Constraint { lhs : vector; sense : relation; rhs : Q }.

Definition related (s : relation) (a b : Q) : Prop :=
  match s with AtMost => a <= b | Equal => a == b | AtLeast => b <= a end.

Definition holds (x : point) (c : constraint) : Prop := related (sense c) (dot (lhs c) x) (rhs c).

Definition admits (c : constraint) (value : Q) : bool :=
  if Qeq_bool value (rhs c) then true
  else sense c =s (if Qle_bool value (rhs c) then AtMost else AtLeast).

Definition is_absurd (c : constraint) := is_zero (lhs c) && negb (admits c 0).

Definition dominates (c other : constraint) :=
  is_absurd c || (
    ((sense c =s Equal) || (sense c =s sense other))
    && admits other (rhs c)
    && same (lhs c) (lhs other)).

Definition opposite (s : relation) :=
  match s with AtMost => AtLeast | Equal => Equal | AtLeast => AtMost end.

(** Python adds all parts at once, in integers over one denominator. *)
Fixpoint combine (parts : list (Q * constraint)) : option constraint :=
  match parts with
  | [] => Some (Constraint [] Equal 0)
  | (m, c) :: rest =>
      let? total := combine rest in
      let s := if Qle_bool m 0 then opposite (sense c) else sense c in
      require (s =s Equal) || negb (s =s opposite (sense total));
      Some (Constraint (add (scale m (lhs c)) (lhs total))
                       (if s =s Equal then sense total else s)
                       (m * rhs c + rhs total))
  end.

Lemma admits_spec c value : admits c value = true <-> related (sense c) value (rhs c).
Proof.
  unfold admits. destruct (Qeq_spec value (rhs c)), (Qle_spec value (rhs c)), (sense c); simpl;
    split; intros; easy || lra.
Qed.

Lemma dominates_sound c other x : dominates c other = true -> holds x c -> holds x other.
Proof.
  unfold holds.
  intros [[Zero No]%andb_prop | [[S A%admits_spec]%andb_prop Same]%andb_prop]%orb_prop H.
  - apply negb_true_iff, not_true_iff_false in No. destruct No. apply admits_spec.
    pose proof (dot_zero _ x Zero 0). destruct (sense c); simpl in *; lra.
  - pose proof (dot_same _ _ x Same). destruct (sense c), (sense other); simpl in *; easy || lra.
Qed.

Lemma combine_sound x parts : Forall (fun part => holds x (snd part)) parts ->
  forall total, combine parts = Some total -> holds x total.
Proof.
  unfold holds. induction 1 as [| [m c] rest H _ IH]; simpl in *; intros total E; passed E.
  - reflexivity.
  - specialize (IH _ eq_refl). simpl.
    pose proof (dot_add (scale m (lhs c)) x (lhs c0) 0) as D. rewrite dot_scale in D.
    destruct (Qle_spec m 0), (sense c), (sense c0); simpl in *; try discriminate; nra.
Qed.
