(** The Remark: if only the n integer variables have costs, a 1/q-optimal point is optimal. *)

From BilpExact Require Export Order.

Definition objective (n : nat) (cost : nat -> Q) (x : point) := sum n (fun j => cost j * x j).

Lemma clears_denominator c q :
  (Zpos (Qden (Qred c)) | Zpos q)%Z -> is_integer (inject_Z (Zpos q) * c).
Proof.
  intros [times E]. exists (times * Qnum (Qred c))%Z. rewrite <- (Qred_correct c) at 1.
  rewrite E. unfold Qeq. simpl. ring.
Qed.

Lemma q_times_objective n cost q x :
  (forall j, (j < n)%nat -> is_integer (q * cost j)) -> integral n x ->
  is_integer (q * objective n cost x).
Proof.
  unfold objective. induction n as [| n IH]; intros Costs I; simpl.
  - exists 0%Z. ring.
  - destruct IH as [z Ez]; [auto | intros j ?; auto |]. destruct (Costs n (le_n _)) as [c Ec].
    destruct (I n (le_n _)) as [E | E]; [exists z | exists (z + c)%Z; rewrite inject_Z_plus, <- Ec];
      rewrite E, <- Ez; ring.
Qed.

(** q is any common multiple of the denominators of the costs in lowest terms. *)
Theorem remark n cost (q : positive) (G : point -> Prop) x :
  (forall j, (j < n)%nat -> (Zpos (Qden (Qred (cost j))) | Zpos q)%Z) ->
  (forall y, G y -> integral n y) -> G x ->
  (forall y, G y -> objective n cost y - objective n cost x < 1 # q) ->
  forall y, G y -> objective n cost y <= objective n cost x.
Proof.
  intros Multiple I Gx Near y Gy. specialize (Near y Gy).
  pose proof (fun z => q_times_objective n cost _ z
    (fun j H => clears_denominator _ _ (Multiple j H))) as Whole.
  assert (0 < inject_Z (Zpos q)) by reflexivity.
  assert (inject_Z (Zpos q) * (1 # q) == 1) by (unfold Qeq; simpl; lia).
  pose proof (integer_gap _ _ (Whole x (I x Gx)) (Whole y (I y Gy))). nra.
Qed.
