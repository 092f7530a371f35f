(** Theorem 3 is tight for every n: on the cube without its corners, each run has 2^n iterations. *)

From BilpExact Require Export Theorems.

(** The sum of |y j - c j|, for y in the cube and a corner c. *)
Definition distance (n : nat) (c y : point) := sum n (fun j => (1 - y j) * c j + y j * (1 - c j)).

Definition without_corners (n : nat) (y : point) :=
  Forall (fun j => 0 <= y j <= 1) (seq 0 n) /\ Forall (fun c => 1#2 <= distance n c y) (corners n).

Lemma without_corners_is_a_relaxation n : is_relaxation n n (without_corners n).
Proof.
  split; [lia |]. split.
  - apply meet; apply meet_all; [intros j ?%in_seq | intros c _; unfold distance]; by_form.
  - intros y [Cube _] j ?. rewrite Forall_forall in Cube. apply Cube, in_seq. lia.
Qed.

Lemma no_corner_is_left n y : ~ G n (without_corners n) y.
Proof.
  intros [[_ Far] I]. destruct (corners_complete n y I) as (c & C & A).
  rewrite Forall_forall in Far. specialize (Far c C). unfold distance in Far.
  rewrite (sum_ext _ _ (fun _ => 0)) in Far.
  - clear - Far. induction n; simpl in *; [| apply IHn]; lra.
  - intros j Hj. rewrite (A j Hj). destruct (I j Hj) as [-> | ->]; reflexivity.
Qed.

(** The prefix p of length d, and then halves. *)
Definition centre (d : nat) (p : point) : point := fun j => if j <? d then p j else 1#2.

Lemma centre_cases d p j :
  ((j < d)%nat /\ centre d p j = p j) \/ ((d <= j)%nat /\ centre d p j = 1#2).
Proof. unfold centre. destruct (Nat.ltb_spec j d); auto. Qed.

Lemma centre_in_cube d p j : integral d p -> 0 <= centre d p j <= 1.
Proof. intros I. destruct (centre_cases d p j) as [[H ->] | [_ ->]]; [destruct (I j H) |]; lra. Qed.

Lemma centre_is_left n d p : (d < n)%nat -> integral d p -> without_corners n (centre d p).
Proof.
  intros Hd I. split; apply Forall_forall; [auto using centre_in_cube |]. intros c C.
  unfold distance. set (term := fun j => _). destruct (sum_above_each n term) as [_ Each].
  - intros j _. pose proof (centre_in_cube d p j I). unfold term.
    destruct (corners_integral _ _ C j) as [-> | ->]; lra.
  - specialize (Each d Hd). unfold term at 1 in Each.
    destruct (centre_cases d p d) as [[? _] | [_ E]]; [lia | rewrite E in Each; lra].
Qed.

(** Only the cut at p itself removes the centre of p. *)
Lemma centre_is_kept n set x a d p :
  is_lexmax n set x -> first_fractional n x a -> integral d p -> set (centre d p) ->
  1 <= phi x a (centre d p) \/ (a = d /\ agree d p x).
Proof.
  intros Max F I Z. pose proof (centre_cases d p) as Cases.
  assert (forall m, (m <= d)%nat -> integral m (centre d p)) as Front.
  { intros m ? j ?. destruct (Cases j) as [[? ->] | [? _]]; [auto | lia]. }
  destruct (Nat.lt_total a d) as [? | [-> | Deep]];
    [left; eapply cut_keeps_every_integral_point; eauto | destruct F as (_ & Ix & _) ..].
  - destruct (phi_on_bits x d (centre d p)) as [A | Far]; auto.
    + right. split; [reflexivity |]. intros j Hj. rewrite <- (A j Hj).
      destruct (Cases j) as [[_ ->] | [? _]]; [reflexivity | lia].
    + left. pose proof (centre_in_cube d p d I). lra.
  - left. unfold phi. set (term := fun j => _). destruct (sum_above_each a term) as [_ Each].
    + intros j Hj. pose proof (centre_in_cube d p j I).
      pose proof (term_is_distance (x j) (centre d p j) (Ix j Hj)). unfold term. simpl in *. lra.
    + specialize (Each d Deep). unfold term at 1 in Each.
      pose proof (term_is_distance (x d) (centre d p d) (Ix d Deep)) as Half. simpl in Half.
      destruct (Cases d) as [[? _] | [_ E]], (Cases a) as [[? _] | [_ ->]]; try lia.
      rewrite E in *. lra.
Qed.

(** The prefixes shorter than n have the numbers 1 to 2^n - 1: write a 1, and then the prefix. *)
Fixpoint number (d : nat) (p : point) : nat :=
  match d with O => 1 | S e => 2 * number e p + if Qeq_dec (p e) 0%Q then 0 else 1 end.

Lemma number_agree d p x : agree d p x -> number d p = number d x.
Proof.
  induction d as [| d IH]; intros A; [reflexivity |]. simpl. rewrite IH by (intros j ?; auto).
  specialize (A d (le_n _)). destruct (Qeq_dec (p d) 0), (Qeq_dec (x d) 0); reflexivity || lra.
Qed.

Lemma every_number_occurs n : forall m, (1 <= m < 2 ^ n)%nat ->
  exists d p, (d < n)%nat /\ integral d p /\ number d p = m.
Proof.
  induction n as [| n IH]; simpl; intros m ?; [lia |].
  destruct (Nat.eq_dec m 1) as [-> | ?]; [exists 0%nat, (fun _ => 0); repeat split; easy || lia |].
  assert (exists half b, is_bit b /\ m = (2 * half + if Qeq_dec b 0%Q then 0 else 1)%nat)
    as (half & b & B & E).
  { destruct (Nat.Even_or_Odd m) as [[half ?] | [half ?]]; exists half; [exists 0 | exists 1];
      (split; [unfold is_bit; lra | simpl; lia]). }
  destruct (IH half) as (d & p & ? & I & N); [destruct (Qeq_dec b 0); lia |].
  exists (S d), (with_value p d b). split; [lia |]. split.
  - intros j ?. unfold with_value. destruct (Nat.eqb_spec j d); [exact B | apply I; lia].
  - cbn [number]. rewrite <- (number_agree _ _ _ (agree_with_value p d b)), N.
    unfold with_value. rewrite Nat.eqb_refl. auto.
Qed.

Lemma centres_stay_until_cut n k cuts : run n (without_corners n) k cuts ->
  exists done, length done = k /\ forall d p, (d < n)%nat -> integral d p ->
    In (number d p) done \/ region (without_corners n) cuts (centre d p).
Proof.
  induction 1 as [| k cuts next _ (done & <- & IH) [x a kept Max F [Kept _]]].
  - exists []. split; [reflexivity |]. right. split; auto using centre_is_left.
  - exists (number a x :: done). split; [reflexivity |]. intros d p Hd I.
    destruct (IH d p Hd I) as [? | Z]; [auto with datatypes |].
    destruct (centre_is_kept _ _ _ _ _ _ Max F I Z) as [? | [-> A]].
    + right. apply region_with. eauto using region_grows.
    + left. left. symmetry. apply number_agree, A.
Qed.

Theorem theorem_3_is_tight n k cuts answer :
  run n (without_corners n) k cuts -> ends n (without_corners n) cuts answer -> (k + 1 = 2 ^ n)%nat.
Proof.
  intros Run [Empty | x [[X _] _] I]; [| destruct (no_corner_is_left n x (conj X I))].
  pose proof (theorem_3 _ _ _ _ Run).
  destruct (centres_stay_until_cut _ _ _ Run) as (done & <- & Cut).
  enough (length (seq 1 (2 ^ n - 1)) <= length done)%nat by (rewrite seq_length in *; lia).
  apply NoDup_incl_length; [apply seq_NoDup |]. intros m ?%in_seq.
  destruct (every_number_occurs n m) as (d & p & Hd & I & <-); [lia |].
  destruct (Cut d p Hd I) as [? | Z]; [assumption | destruct (Empty _ Z)].
Qed.
