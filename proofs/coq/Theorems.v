(** Theorems 2, 3 and 5. A run that has come to iteration k has I = k + 1 so far. *)

From BilpExact Require Export Counting.

(** The 2^d points that are 0 or 1 in the first d coordinates, and 0 after them. *)
Fixpoint corners (d : nat) : list point :=
  match d with
  | O => [fun _ => 0]
  | S e => map (fun s => with_value s e 0) (corners e) ++
           map (fun s => with_value s e 1) (corners e)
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

Lemma corners_integral d s : In s (corners d) -> forall j, is_bit (s j).
Proof.
  revert s. induction d as [| d IH]; simpl; intros s; [intros [<- | []] j; left; reflexivity |].
  rewrite in_app_iff, !in_map_iff. unfold with_value.
  intros [(r & <- & ?) | (r & <- & ?)] j; destruct (j =? d); auto; [left | right]; reflexivity.
Qed.

Lemma corners_split d x a : (a < d)%nat -> integral a x -> splits (corners d) x a.
Proof. split; apply corners_mark; auto; [left | right]; reflexivity. Qed.

Lemma some_corner d : (0 < 2 ^ d)%nat.
Proof. induction d; simpl; lia. Qed.

Lemma corners_give_marks n R : has_marks n R (2 ^ n).
Proof.
  exists (corners n). split; [apply corners_length |]. split; [apply some_corner |].
  intros y a _ Ha I. destruct (corners_split n y a Ha I). auto.
Qed.

Theorem theorem_3 n R k cuts : run n R k cuts -> (k + 1 <= 2 ^ n)%nat.
Proof. apply marks_bound_a_run, corners_give_marks. Qed.

(** Theorem 2 in four parts: a run is never stuck, cannot go on for ever, so ends, and truly. *)

(** Relations (2) to (4), with N variables of which the first n are the Booleans. *)
Definition is_relaxation n N (R : point -> Prop) :=
  (n <= N)%nat /\ polyhedron N R /\ forall y, R y -> in_cube n y.

Lemma cuts_are_on_booleans n R k cuts : run n R k cuts -> forall c, In c cuts -> (snd c < n)%nat.
Proof.
  induction 1 as [| k cuts next _ IH [x a kept _ F [Kept _]]]; [easy |].
  intros c [<- | ?]; [apply F | auto].
Qed.

Theorem theorem_2_progress n N R k cuts : is_relaxation n N R -> run n R k cuts ->
  (exists answer, ends n R cuts answer) \/ (exists next, run n R (S k) next).
Proof.
  intros (? & Poly & Cube) Run.
  destruct (greatest_point_exists N n (region R cuts)) as [Empty | [x Max]];
    [assumption | | intros y Y; apply Cube, Y | eauto using empty |].
  - apply meet, meet_all; [exact Poly |]. intros c C%(cuts_are_on_booleans _ _ _ _ Run).
    unfold slack, phi. by_form.
  - destruct (integral_or_fractional n x) as [I | [a F]]; [apply Cube, Max | eauto using found |].
    right. exists ((x, a) :: cuts). apply (go_on _ _ _ _ _ Run), iterate; auto.
    eapply keeping_all_cuts, polyhedra_are_convex, Poly.
Qed.

Theorem theorem_2_finite n R : exists k, forall cuts, ~ run n R k cuts.
Proof. exists (2 ^ n)%nat. intros cuts Run. apply theorem_3 in Run. lia. Qed.

Theorem theorem_2_ends n N R : is_relaxation n N R ->
  exists k cuts answer, run n R k cuts /\ ends n R cuts answer.
Proof.
  intros Relaxation. destruct (theorem_2_finite n R) as [limit Never].
  enough (forall k, (exists cuts, run n R k cuts) \/
                    exists k cuts answer, run n R k cuts /\ ends n R cuts answer) as Either.
  { destruct (Either limit) as [[cuts Run] | ?]; [destruct (Never _ Run) | assumption]. }
  induction k as [| k [[cuts Run] | ?]]; eauto using start.
  destruct (theorem_2_progress _ _ _ _ _ Relaxation Run) as [[? ?] | ?]; eauto 6.
Qed.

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
  intros [Best _] Property. rewrite <- corners_length.
  apply counting; [rewrite corners_length; apply some_corner |].
  intros k cuts x a Run [[Rx _] Max] (Ha & I & F). apply corners_split; [| exact I].
  destruct (le_lt_dec d a) as [Deep | ?]; [exfalso | assumption].
  destruct (Max best (no_cut_removes_a_point_of_G _ _ _ _ _ Run Best)) as [L | A].
  - apply (Property x Rx L). intros j ?. apply I. lia.
  - specialize (A a Ha). destruct (proj2 Best a Ha); lra.
Qed.
