(** Theorems 2, 3 and 5. A run that has come to iteration k has I = k + 1 so far. *)

From BAlgorithm Require Export Run.

Definition with_value (s : point) (a : nat) (b : Q) : point := fun j => if j =? a then b else s j.

(** The 2^d points that are 0 or 1 in the first d coordinates, and 0 after them. *)
Fixpoint corners (d : nat) : list point :=
  match d with
  | O => [fun _ => 0]
  | S e => map (fun s => with_value s e 0) (corners e) ++ map (fun s => with_value s e 1) (corners e)
  end.

Lemma corners_length d : length (corners d) = (2 ^ d)%nat.
Proof. induction d; simpl; [| rewrite app_length, !map_length]; lia. Qed.

Lemma corners_complete d y : integral d y -> exists s, In s (corners d) /\ agree d s y.
Proof.
  induction d as [| d IH]; intros I.
  - eexists. split; [left; reflexivity | intros j ?; lia].
  - destruct IH as (s & Hs & A); [intros j ?; auto |].
    assert (forall b, y d == b -> agree (S d) (with_value s d b) y) as Extend.
    { intros b E j ?. unfold with_value. destruct (Nat.eqb_spec j d) as [-> | ?]; [lra |].
      apply A. lia. }
    destruct (I d (le_n _)) as [E | E]; eexists; (split; [| exact (Extend _ E)]);
      apply in_or_app; [left | right]; apply in_map_iff; eauto.
Qed.

Lemma corners_mark d x a b : (a < d)%nat -> integral a x -> is_bit b -> marked (corners d) x a b.
Proof.
  intros Ha I B. destruct (corners_complete d (fun j => if j <? a then x j else b)) as (s & Hs & A).
  - intros j _. destruct (Nat.ltb_spec j a); auto.
  - exists s. repeat split; [exact Hs | intros j ?; rewrite (A j) by lia | rewrite (A a Ha)].
    + destruct (Nat.ltb_spec j a); [reflexivity | lia].
    + rewrite Nat.ltb_irrefl. reflexivity.
Qed.

Lemma depth_bounds_a_run n (R : point -> Prop) d :
  (forall k cuts x a, run n R k cuts -> is_lexmax n (region R cuts) x -> first_fractional n x a ->
                      (a < d)%nat) ->
  forall k cuts, run n R k cuts -> (k + 1 <= 2 ^ d)%nat.
Proof.
  intros Depth k cuts. rewrite <- corners_length. apply counting.
  - intros i kept x a Run Max F.
    split; apply corners_mark; eauto; try apply F; [left | right]; reflexivity.
  - intros Empty. apply (Nat.pow_nonzero 2 d); [lia |]. rewrite <- corners_length, Empty. auto.
Qed.

Theorem theorem_3 n (R : point -> Prop) k cuts : run n R k cuts -> (k + 1 <= 2 ^ n)%nat.
Proof. apply depth_bounds_a_run. intros ? ? x a _ _ F. apply F. Qed.

(** Theorem 2 in three parts: a run is never stuck, cannot go on for ever, and ends truly. *)

Theorem theorem_2_progress n (R : point -> Prop) k cuts :
  (forall y, R y -> in_cube n y) -> run n R k cuts ->
  (forall y, ~ region R cuts y) \/ (exists x, is_lexmax n (region R cuts) x) ->
  (exists answer, ends n R cuts answer) \/ (exists next, run n R (S k) next).
Proof.
  intros Cube Run [Empty | [x Max]]; [eauto using empty |].
  destruct (integral_or_fractional n x) as [I | [a F]]; [apply Cube, Max | eauto using found |].
  right. exists ((x, a) :: cuts). eauto using iterate, incl_refl.
Qed.

Theorem theorem_2_finite n (R : point -> Prop) : exists k, forall cuts, ~ run n R k cuts.
Proof. exists (2 ^ n)%nat. intros cuts Run. apply theorem_3 in Run. lia. Qed.

Theorem theorem_2_correct n (R : point -> Prop) k cuts answer :
  run n R k cuts -> ends n R cuts answer ->
  match answer with
  | Some x => is_lexmax n (G n R) x
  | None => forall y, ~ G n R y
  end.
Proof.
  intros Run [Empty | x [[Rx _] Max] I].
  - intros y Hy. apply (Empty y). eauto using no_cut_removes_a_point_of_G.
  - split; [split; assumption |]. eauto using no_cut_removes_a_point_of_G.
Qed.

(** The paper's k is d here. Its assumption 1 <= k <= n - 1 is not needed. *)
Theorem theorem_5 n (R : point -> Prop) best d :
  is_lexmax n (G n R) best ->
  (forall y, R y -> lex_lt n best y -> ~ integral d y) ->
  forall k cuts, run n R k cuts -> (k + 1 <= 2 ^ d)%nat.
Proof.
  intros [Best _] Property. apply depth_bounds_a_run.
  intros k cuts x a Run [[Rx _] Max] (Ha & I & F).
  destruct (le_lt_dec d a) as [Deep | ?]; [exfalso | assumption].
  destruct (Max best (no_cut_removes_a_point_of_G _ _ _ _ _ Run Best)) as [L | A].
  - apply (Property x Rx L). intros j ?. apply I. lia.
  - specialize (A a Ha). destruct (proj2 Best a Ha); lra.
Qed.
