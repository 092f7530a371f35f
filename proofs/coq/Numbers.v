(** What both halves of the development share: rational points, integers and sums. *)

From Coq Require Export QArith Qround List Lia Lqa.
Export ListNotations.

(** Coordinates count from 0 here, where the paper counts from 1. *)
Definition point := nat -> Q.

Definition is_integer (v : Q) := exists z, v == inject_Z z.

Lemma integer_plus u v : is_integer u -> is_integer v -> is_integer (u + v).
Proof. intros [a A] [b B]. exists (a + b)%Z. rewrite inject_Z_plus. lra. Qed.

Lemma integer_times u v : is_integer u -> is_integer v -> is_integer (u * v).
Proof. intros [a A] [b B]. exists (a * b)%Z. rewrite inject_Z_mult, A, B. reflexivity. Qed.

Lemma integer_gap u v : is_integer u -> is_integer v -> u < v -> u + 1 <= v.
Proof.
  intros [a ->] [b ->]. change 1 with (inject_Z 1).
  rewrite <- inject_Z_plus, <- Zlt_Qlt, <- Zle_Qle. lia.
Qed.

Fixpoint sum (n : nat) (f : nat -> Q) : Q :=
  match n with O => 0 | S m => sum m f + f m end.

Lemma sum_above_each n f : (forall j, (j < n)%nat -> 0 <= f j) ->
  0 <= sum n f /\ forall j, (j < n)%nat -> f j <= sum n f.
Proof.
  induction n as [| n IH]; simpl; intros P; [split; [lra | lia] |].
  destruct IH as [? IH]; auto. assert (0 <= f n) by auto. split; [lra |].
  intros j ?. destruct (Nat.eq_dec j n) as [-> | ?]; [lra |].
  assert (f j <= sum n f) by (apply IH; lia). lra.
Qed.

Lemma sum_ext n f g : (forall j, (j < n)%nat -> f j == g j) -> sum n f == sum n g.
Proof. induction n as [| n IH]; simpl; intros E; [| rewrite IH, E by auto]; reflexivity. Qed.
