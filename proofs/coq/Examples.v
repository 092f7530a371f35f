(** Concrete runs, to show that the hypotheses can be met. The tests run the same two in Python. *)

From BAlgorithm Require Import Theorems Groups.

Definition at_ (u v : Q) : point := fun j => match j with O => u | _ => v end.

Lemma lex_le_2 (x y : point) :
  x 0%nat < y 0%nat \/ (x 0%nat == y 0%nat /\ x 1%nat <= y 1%nat) -> lex_le 2 x y.
Proof.
  intros [L | [E [L | E']%Qle_lteq]].
  - left. exists 0%nat. repeat split; auto. intros j ?. lia.
  - left. exists 1%nat. repeat split; auto. intros [| j] ?; [exact E | lia].
  - right. intros [| [| j]] ?; [exact E | exact E' | lia].
Qed.

Lemma Forall_nil_iff (P : cut -> Prop) : Forall P [] <-> True.
Proof. intuition. Qed.

(** With two Booleans, each LP is a statement of linear arithmetic, which [lra] decides. *)
Ltac linear R :=
  unfold region, R; rewrite ?Forall_cons_iff, Forall_nil_iff; unfold phi, sign; simpl; lra.
Ltac lexmax R := split; [| intros y Hy; apply lex_le_2; revert Hy]; linear R.
Ltac bits := intros [| [| j]] ?; lia || (unfold is_bit; simpl; lra).
Ltac fraction := split; [lia | split; [bits | simpl; lra]].

(** One more iteration, from the cuts [before]. *)
Ltac iteration R before :=
  apply iterate with (cuts := before);
  [| lexmax R | fraction | unfold incl; simpl; tauto | lexmax R].

(** examples/polygon.lp: two cuts, and then the point (0, 1). *)
Definition polygon (p : point) := let x := p 0%nat in let y := p 1%nat in
  0 <= x <= 1 /\ 0 <= y <= 1 /\ 2 * x + 4 * y <= 5 /\ 8 * x - 2 * y <= 7 /\ 1 <= 4 * x + 4 * y.

Example polygon_run :
  let cuts := [(at_ (9#10) (1#10), 0%nat); (at_ 1 (3#4), 1%nat)] in
  run 2 polygon 2 cuts /\ ends 2 polygon cuts (Some (at_ 0 1)).
Proof.
  split.
  - iteration polygon [(at_ 1 (3#4), 1%nat)]. iteration polygon (@nil cut). apply start.
  - apply found; [lexmax polygon | bits].
Qed.

Example polygon_answer : is_lexmax 2 (G 2 polygon) (at_ 0 1).
Proof. destruct polygon_run as [Run End]. exact (theorem_2_correct _ _ _ _ _ Run End). Qed.

(** The square with its corners cut off: a cut is dropped, and all 2^2 iterations are needed. *)
Definition diamond (p : point) := let x := p 0%nat in let y := p 1%nat in
  0 <= x <= 1 /\ 0 <= y <= 1 /\ 1#2 <= x + y <= 3#2 /\ -(1#2) <= x - y <= 1#2.

Example diamond_run :
  let cuts := [(at_ 0 (1#2), 1%nat); (at_ (3#4) (1#4), 0%nat)] in
  run 2 diamond 3 cuts /\ ends 2 diamond cuts None.
Proof.
  split.
  - iteration diamond [(at_ (3#4) (1#4), 0%nat); (at_ 1 (1#2), 1%nat)].
    iteration diamond [(at_ 1 (1#2), 1%nat)]. iteration diamond (@nil cut). apply start.
  - apply empty. intros y. linear diamond.
Qed.

(** A set that meets the hypotheses of Theorems 4 and 5, and a run on it that attains both. *)
Definition segment (p : point) := 0 <= p 0%nat <= 1#2 /\ p 0%nat + p 1%nat == 1.

Example segment_run :
  let cuts := [(at_ (1#2) (1#2), 0%nat)] in
  run 2 segment 1 cuts /\ ends 2 segment cuts (Some (at_ 0 1)).
Proof.
  split; [iteration segment (@nil cut); apply start | apply found; [lexmax segment | bits]].
Qed.

Example segment_by_theorem_4 : forall k cuts, run 2 segment k cuts -> (k + 1 <= 2)%nat.
Proof.
  apply (theorem_4 2 segment [{| members := [0; 1]%nat; is_equation := true |}]); simpl; try lia.
  intros y [? ?]. repeat constructor; simpl; try lia; [intros j [<- | [<- | []]] |]; lra.
Qed.

Example segment_by_theorem_5 : forall k cuts, run 2 segment k cuts -> (k + 1 <= 2 ^ 1)%nat.
Proof.
  destruct segment_run as [Run End]. apply (theorem_5 _ _ _ _ (theorem_2_correct _ _ _ _ _ Run End)).
  intros y [? ?] ([| [| j]] & ? & A & L) I; try lia; destruct (I 0%nat); simpl in *; lia || lra.
Qed.
