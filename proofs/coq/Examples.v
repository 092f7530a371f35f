(** Each theorem on the B-algorithm, applied to a case that meets its premises.
    The tests make the runs on the polygon and the diamond in Python too. *)

From BilpExact Require Import Tightness Bisection Sweep Listing Remark.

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
Create HintDb sets.
Ltac linear :=
  unfold region, above; rewrite ?Forall_cons_iff, ?Forall_nil_iff; autounfold with sets;
  unfold slack, phi, sign; simpl; lra.
Ltac lexmax := split; [| intros y Hy; apply lex_le_2; revert Hy]; linear.
Ltac bits := intros [| [| j]] ?; lia || (unfold is_bit; simpl; lra).
Ltac fraction := split; [lia | split; [bits | simpl; lra]].
Ltac is_convex := apply (polyhedra_are_convex 2); unfold above; autounfold with sets; by_form.
Ltac slack_or_kept :=
  intros c C; simpl in C; intuition (subst; (left; simpl; tauto) || (right; linear)).
Ltac drops := split; [unfold incl; simpl; tauto | left; split; [is_convex | slack_or_kept]].
Ltac iterates := apply iterate; [lexmax | fraction | drops].

(** One more iteration, from the cuts [before]. *)
Ltac after before := apply go_on with (cuts := before); [| iterates].

(** examples/polygon.lp: two cuts, and then the point (0, 1). *)
Definition polygon (p : point) := let x := p 0%nat in let y := p 1%nat in
  0 <= x <= 1 /\ 0 <= y <= 1 /\ 2 * x + 4 * y <= 5 /\ 8 * x - 2 * y <= 7 /\ 1 <= 4 * x + 4 * y.
#[local] Hint Unfold polygon : sets.

Example polygon_run :
  let cuts := [(at_ (9#10) (1#10), 0%nat); (at_ 1 (3#4), 1%nat)] in
  run 2 polygon 2 cuts /\ ends 2 polygon cuts (Some (at_ 0 1)).
Proof.
  split.
  - after [(at_ 1 (3#4), 1%nat)]. after (@nil cut). apply start.
  - apply found; [lexmax | bits].
Qed.

Example polygon_answer : is_lexmax 2 (G 2 polygon) (at_ 0 1).
Proof. destruct polygon_run as [Run End]. exact (theorem_2_correct _ _ _ _ _ Run End). Qed.

Lemma polygon_is_a_relaxation : is_relaxation 2 2 polygon.
Proof.
  split; [lia |]. split; [unfold polygon; by_form |]. intros y Y [| [| j]] ?; lia || apply Y.
Qed.

Example polygon_has_a_greatest_point : exists x, is_lexmax 2 polygon x.
Proof.
  destruct polygon_is_a_relaxation as (H & Poly & Cube).
  destruct (greatest_point_exists _ _ _ H Poly Cube) as [Empty | ?]; [| assumption].
  destruct (Empty (at_ 0 1)). linear.
Qed.

Example polygon_goes_on :
  (exists answer, ends 2 polygon [] answer) \/ (exists cuts, run 2 polygon 1 cuts).
Proof. exact (theorem_2_progress _ _ _ _ _ polygon_is_a_relaxation (start _ _)). Qed.

Definition first_cut : cut := (at_ 1 (3#4), 1%nat).
Definition second_cut : cut := (at_ (9#10) (1#10), 0%nat).
#[local] Hint Unfold first_cut second_cut : sets.

Example the_first_cut_separates :
  phi (at_ 1 (3#4)) 1 (at_ 1 (3#4)) < 1 <= phi (at_ 1 (3#4)) 1 (at_ 0 1).
Proof.
  split; [apply (cut_removes_the_iterate 2); fraction |].
  apply (cut_keeps_every_integral_point 2 polygon); [lexmax | fraction | linear | bits].
Qed.

Example the_answer_is_never_cut : region polygon [second_cut; first_cut] (at_ 0 1).
Proof.
  exact (no_cut_removes_a_point_of_G _ _ _ _ _ (proj1 polygon_run) (proj1 polygon_answer)).
Qed.

Example the_polygons_iterates_fall : lex_lt 2 (at_ 0 1) (at_ 1 (3#4)).
Proof.
  apply (iterates_fall_strictly 2 polygon [] _ 1 [] polygon [second_cut; first_cut]);
    [iterates | | exact the_answer_is_never_cut].
  eapply by_iteration; [apply at_once | iterates].
Qed.

(** Rule (11). At the second iterate the first cut is tight, and it cannot go. *)
Example a_tight_cut_may_be_needed : let x := at_ (9#10) (1#10) in
  is_lexmax 2 (region polygon [first_cut]) x /\ ~ is_lexmax 2 (region polygon []) x.
Proof.
  split; [lexmax |]. intros [_ Max].
  apply (lex_lt_not_le 2 (at_ (9#10) (1#10)) (at_ 1 (3#4))); [| apply Max; linear].
  exists 0%nat. repeat split; easy || lia.
Qed.

(** Once a row says the same as that cut, its slack can be basic at 0, and then it can go. *)
Definition wedge (p : point) := polygon p /\ p 0%nat + p 1%nat <= 1.
#[local] Hint Unfold wedge : sets.

Example a_tight_cut_with_a_basic_slack_goes : let x := at_ (9#10) (1#10) in
  slack first_cut x == 0 /\ is_lexmax 2 (region wedge []) x.
Proof.
  split; [linear |].
  apply basic_cuts_can_go with (columns :=
    [(Bound (fun p => 7 - 8 * p 0%nat + 2 * p 1%nat), at_ (-1#10) (1#10));
     (Bound (fun p => 1 - p 0%nat - p 1%nat), at_ (-1#5) (-4#5))]); [linear | split; [| split] |].
  - intros y _ [| [| j]] ?; lia || (unfold change; simpl; lra).
  - intros y ? ? Y [[= <- _] | [[= <- _] | []]]; revert Y; linear.
  - repeat (apply Forall_cons || apply Forall_nil); apply lex_le_2; simpl; lra.
  - intros ? ? [? | [? | []]]; discriminate.
Qed.

(** The square with its corners cut off: a cut is dropped, and all 2^2 iterations are needed. *)
Definition diamond (p : point) := let x := p 0%nat in let y := p 1%nat in
  0 <= x <= 1 /\ 0 <= y <= 1 /\ 1#2 <= x + y <= 3#2 /\ -(1#2) <= x - y <= 1#2.
#[local] Hint Unfold diamond : sets.

Example diamond_run :
  let cuts := [(at_ 0 (1#2), 1%nat); (at_ (3#4) (1#4), 0%nat)] in
  run 2 diamond 3 cuts /\ ends 2 diamond cuts None.
Proof.
  split.
  - after [(at_ (3#4) (1#4), 0%nat); (at_ 1 (1#2), 1%nat)].
    after [(at_ 1 (1#2), 1%nat)]. after (@nil cut). apply start.
  - apply empty. intros y. linear.
Qed.

Example a_slack_cut_goes :
  is_lexmax 2 (region diamond [(at_ (3#4) (1#4), 0%nat)]) (at_ 0 (1#2)).
Proof.
  apply slack_cuts_can_go with (cuts := [(at_ (3#4) (1#4), 0%nat); (at_ 1 (1#2), 1%nat)]);
    [is_convex | lexmax | unfold incl; simpl; tauto | slack_or_kept].
Qed.

Example diamond_by_theorem_3 : (3 + 1 <= 2 ^ 2)%nat.
Proof. exact (theorem_3 _ _ _ _ (proj1 diamond_run)). Qed.

Example a_longest_run_exists n : exists cuts, run n (without_corners n) (2 ^ n - 1) cuts.
Proof.
  destruct (theorem_2_ends _ _ _ (without_corners_is_a_relaxation n)) as (k & cuts & ? & Run & End).
  rewrite <- (theorem_3_is_tight _ _ _ _ Run End), Nat.add_sub. eauto.
Qed.

Example the_diamonds_runs_are_finite : exists k, forall cuts, ~ run 2 diamond k cuts.
Proof. apply theorem_2_finite. Qed.

(** A set that meets the hypotheses of Theorems 4 and 5, and a run on it that attains both. *)
Definition segment (p : point) := 0 <= p 0%nat <= 1#2 /\ 1 <= p 0%nat + p 1%nat <= 1.
#[local] Hint Unfold segment : sets.

Example segment_run :
  let cuts := [(at_ (1#2) (1#2), 0%nat)] in
  run 2 segment 1 cuts /\ ends 2 segment cuts (Some (at_ 0 1)).
Proof.
  split; [after (@nil cut); apply start | apply found; [lexmax | bits]].
Qed.

Example segment_by_theorem_4 : forall k cuts, run 2 segment k cuts -> (k + 1 <= 2)%nat.
Proof.
  intros k cuts. apply (theorem_4 2 segment [{| members := [0; 1]%nat; is_equation := true |}]).
  split; [simpl; lia |]. split; [| easy].
  intros y [? ?]. repeat constructor; simpl; try lia; [intros j [<- | [<- | []]] |]; lra.
Qed.

Example segment_by_theorem_5 : forall k cuts, run 2 segment k cuts -> (k + 1 <= 2 ^ 1)%nat.
Proof.
  destruct segment_run as [Run End].
  apply (theorem_5 _ _ _ _ (theorem_2_correct _ _ _ _ _ Run End)).
  intros y [? ?] ([| [| j]] & ? & A & L) I; try lia; destruct (I 0%nat); simpl in *; lia || lra.
Qed.

(** Maximise x + 2y over x + y <= 3/2. G has the points (1, 0), (0, 1) and (0, 0). *)
Definition pentagon (p : point) :=
  0 <= p 0%nat <= 1 /\ 0 <= p 1%nat <= 1 /\ p 0%nat + p 1%nat <= 3#2.
Definition gain (p : point) := p 0%nat + 2 * p 1%nat.
Definition corner_cut : cut := (at_ 1 (1#2), 1%nat).
#[local] Hint Unfold pentagon gain corner_cut : sets.

Ltac in_G := split; [linear | bits].
Ltac each_point := intros y [Y I]; destruct (I 0%nat), (I 1%nat); try lia; unfold pentagon in Y.

Lemma pentagon_sweep :
  sweep 2 pentagon gain 1 [at_ 0 1; at_ 1 0] (Some (gain (at_ 0 1) + 1)) [corner_cut].
Proof.
  assert (forall x, G 2 pentagon x -> best_continuation 2 pentagon gain x x) as Same.
  { intros x X. split; [exact X |]. split; [apply agree_refl |]. intros y _ A.
    unfold gain. rewrite (A 0%nat), (A 1%nat) by lia. lra. }
  apply sweep_raise with (t := Some 2) (x := at_ 0 1); [| lexmax | bits | apply Same; in_G | lra].
  apply sweep_raise with (t := None) (x := at_ 1 0); [| lexmax | bits | apply Same; in_G | linear].
  apply sweep_cut with (cuts := []); [apply sweep_start | iterates]. apply everything.
Qed.

Example the_sweep_ends_at_the_optimum : forall y, G 2 pentagon y -> gain y <= gain (at_ 0 1).
Proof.
  apply (sweep_correct _ _ _ _ _ _ _ pentagon_sweep); [intros y; linear |].
  apply a_step_of_1_passes_no_value;
    [| exact (proj1 (incumbent_is_canonical _ _ _ _ _ _ _ _ pentagon_sweep))].
  each_point; [exists 0%Z | exists 2%Z | exists 1%Z | exists 3%Z]; unfold gain, inject_Z; lra.
Qed.

Example the_sweep_is_within_its_bound : (1 + 1 <= 2 ^ 2 /\ 2 <= 2 ^ 2)%nat.
Proof. exact (sweep_bound _ _ _ _ _ _ _ _ (or_introl eq_refl) pentagon_sweep). Qed.

(** With epsilon = 1/2: E_0 gives (1, 0), E_(7/4) gives (0, 1), and E_(9/4) has no point. *)
Lemma pentagon_bisection :
  bisection (G 2 pentagon) gain (5#2) (1#2) 3 (at_ 0 1) (middle gain (at_ 0 1) (5#2)).
Proof.
  apply miss; [| linear | each_point; unfold middle; linear].
  apply hit with (x := at_ 1 0); [apply first_point; in_G | linear | in_G | unfold middle; linear].
Qed.

Lemma pentagon_range : forall y, G 2 pentagon y -> 0 <= gain y <= 5#2.
Proof. intros y [Y _]. revert Y. linear. Qed.

Example bisection_is_within_theorem_1 : (3 <= 2 + Z.log2 5)%Z.
Proof.
  destruct (theorem_1 _ _ _ _ (1#2) pentagon_range eq_refl _ _ _ pentagon_bisection); easy.
Qed.

Example bisection_and_the_remark_give_the_optimum :
  let f := objective 2 (at_ 1 2) in forall y, G 2 pentagon y -> f y <= f (at_ 0 1).
Proof.
  destruct (theorem_1_correct _ _ _ _ _ pentagon_range _ _ _ pentagon_bisection eq_refl)
    as [X Near].
  apply (remark 2 _ 1); [intros [| j] _; apply Z.divide_refl | intros y Y; apply Y | exact X |].
  intros y Y%Near. revert Y. unfold objective. linear.
Qed.

(** Below (1, 0) lie an empty box, and one with x = 0. *)
Example listed_by_boxes : lists 2 (G 2 pentagon) [at_ 0 0; at_ 0 1; at_ 1 0].
Proof.
  apply boxes_list_each_point_once.
  { intros y j [_ I] [E | E]%I; [exists 0%Z | exists 1%Z]; exact E. }
  assert (forall y, G 2 pentagon y -> 0 <= y 0%nat /\ 0 <= y 1%nat <= 1) as Cube.
  { intros y [Y _]. revert Y. linear. }
  pose proof (from_the_start 2 (G 2 pentagon)) as Stack.
  apply split_box with (x := at_ 1 0) (m := 2%nat) in Stack; [| lia | split].
  2: repeat split; easy || bits || linear.
  2: { intros y [Y I]. apply lex_le_2. simpl.
       destruct (I 0%nat), (I 1%nat); try lia; revert Y; linear. }
  unshelve epose proof (give_box _ _ _ _ _ (at_ 1 0) Stack _ _) as Rest;
    [repeat split; easy || bits || linear | intros y Y; apply Y | clear Stack].
  apply drop_box in Rest as Stack; [| intros y [[?%Cube _] ?]; simpl in *; lra].
  apply split_box with (x := at_ 0 1) (m := 2%nat) in Stack; [| lia | split].
  - eapply drop_box; [eapply give_box; [eapply give_box; [exact Stack | ..] | ..] |].
    + repeat split; easy || bits || linear.
    + intros y Y. apply Y.
    + repeat split; easy || bits || linear.
    + intros y [[[[?%Cube _] ?] _] ?] [| [| j]] ?; simpl in *; lia || lra.
    + intros y [[[[?%Cube _] _] _] ?]. simpl in *. lra.
  - repeat split; easy || bits || linear.
  - intros y [[?%Cube _] ?]. apply lex_le_2. simpl in *. lra.
Qed.
