(** Cut (13) keeps every feasible 0-1 point and removes the iterate. *)

From BilpExact Require Export Polyhedra.

Definition sign (q : Q) : Q := match q ?= 0 with Gt => 1 | Eq => 0 | Lt => -(1) end.

(** Formula (13) at the point y, for the iterate x whose first fraction is at a. *)
Definition phi (x : point) (a : nat) (y : point) : Q :=
  sum a (fun j => (1 - y j) * sign (x j) + y j * sign (1 - x j)) + (1 - y a).

Lemma term_is_distance p y : is_bit p ->
  let term := (1 - y) * sign p + y * sign (1 - p) in
  (p == 0 /\ term == y) \/ (p == 1 /\ term == 1 - y).
Proof.
  unfold is_bit, sign. destruct (Qcompare_spec p 0), (Qcompare_spec (1 - p) 0); simpl; lra.
Qed.

Lemma phi_on_prefix x a y : integral a x -> agree a y x -> phi x a y == 1 - y a.
Proof.
  intros I A. unfold phi. set (f := fun j => _). enough (sum a f == 0) by lra.
  induction a as [| a IH]; simpl; [reflexivity |].
  rewrite IH by (intros j ?; auto). unfold f.
  pose proof (term_is_distance (x a) (y a) (I a (le_n _))) as T. specialize (A a (le_n _)).
  simpl in T. lra.
Qed.

Lemma phi_on_bits x a y : integral a x -> integral a y -> agree a y x \/ 2 - y a <= phi x a y.
Proof.
  intros Ix Iy. unfold phi. set (f := fun j => _).
  enough (0 <= sum a f /\ (agree a y x \/ 1 <= sum a f)) as [_ [? | ?]]; [auto | right; lra |].
  induction a as [| a IH]; simpl.
  - split; [lra |]. left. intros j ?. lia.
  - destruct IH as [Positive IH]; try (intros j ?; auto).
    assert ((y a == x a /\ f a == 0) \/ f a == 1) as T.
    { pose proof (term_is_distance (x a) (y a) (Ix a (le_n _))) as T.
      destruct (Iy a (le_n _)); unfold f; simpl in T; lra. }
    split; [lra |]. destruct IH as [A | ?], T as [[E ?] | ?]; try (right; lra).
    left. intros j ?. destruct (Nat.eq_dec j a) as [-> | ?]; [exact E | apply A; lia].
Qed.

Theorem cut_removes_the_iterate n x a : first_fractional n x a -> phi x a x < 1.
Proof. intros (_ & I & F). rewrite (phi_on_prefix x a x I (agree_refl _ _)). lra. Qed.

(** Only the Booleans up to place a need be 0 or 1. *)
Theorem cut_keeps_every_integral_point n set x a y :
  is_lexmax n set x -> first_fractional n x a -> set y -> integral (S a) y -> 1 <= phi x a y.
Proof.
  intros [_ Max] (Ha & Ix & F) Hy Iy.
  destruct (phi_on_bits x a y Ix) as [A | ?].
  - intros j ?. apply Iy. lia.
  - rewrite (phi_on_prefix x a y Ix A). destruct (Iy a (le_n _)) as [? | One]; [lra |].
    (* y begins with the prefix and then a 1, so it would lie above the maximum. *)
    destruct (lex_lt_not_le n x y); auto.
    exists a. repeat split; [exact Ha | apply agree_sym, A | lra].
  - destruct (Iy a (le_n _)); lra.
Qed.

Lemma phi_is_affine N x a : (a < N)%nat -> affine N (phi x a).
Proof. intros ?. unfold phi. by_form. Qed.

(** A cut is named by the iterate and the place that formula (13) is built from. *)
Definition cut := (point * nat)%type.

Definition slack (c : cut) (y : point) := phi (fst c) (snd c) y - 1.

(** The current set: the relaxation R, within the cuts kept. *)
Definition region (R : point -> Prop) (cuts : list cut) (y : point) :=
  R y /\ Forall (fun c => 0 <= slack c y) cuts.

Lemma region_with R x a cuts y : region R ((x, a) :: cuts) y <-> region R cuts y /\ 1 <= phi x a y.
Proof. unfold region. rewrite Forall_cons_iff. unfold slack at 1. simpl. intuition lra. Qed.

Lemma region_grows R kept cuts y : incl kept cuts -> region R cuts y -> region R kept y.
Proof. intros Kept [? Cuts]. split; [assumption | exact (incl_Forall Kept Cuts)]. Qed.
