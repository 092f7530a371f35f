(** The sweep: one run, whose threshold rises past each point that it finds. *)

From BilpExact Require Export Theorems Groups.

Section Sweep.
  Variables (n : nat) (R : point -> Prop) (f : point -> Q).

  (** R(t), or all of R before the first point is found. *)
  Definition above (threshold : option Q) (y : point) :=
    R y /\ match threshold with None => True | Some t => t <= f y end.

  (** z is the best point of G with the Booleans of x. *)
  Definition best_continuation (x z : point) :=
    G n R z /\ agree n z x /\ forall y, G n R y -> agree n y x -> f y <= f z.

  (** [sweep k points t cuts]: k cuts have been made and these points found, the latest first. *)
  Inductive sweep : nat -> list point -> option Q -> list cut -> Prop :=
  | sweep_start : sweep 0 [] None []
  | sweep_cut k points t cuts next :
      sweep k points t cuts -> iteration n (above t) cuts next -> sweep (S k) points t next
  | sweep_raise k points t cuts x z higher :
      sweep k points t cuts ->
      is_lexmax n (region (above t) cuts) x -> integral n x ->
      best_continuation x z -> f z < higher ->
      sweep k (z :: points) (Some higher) cuts.

  Lemma still_above t cuts x z y :
    region (above t) cuts x -> integral n x -> best_continuation x z -> R y -> f z <= f y ->
    above t y.
  Proof.
    intros [[X T] _] I (_ & _ & Best) Y ?. specialize (Best x (conj X I) (agree_refl _ _)).
    split; [exact Y |]. destruct t; [lra | exact T].
  Qed.

  Lemma raising_shrinks t cuts x z higher y :
    region (above t) cuts x -> integral n x -> best_continuation x z -> f z < higher ->
    above (Some higher) y -> above t y.
  Proof. intros X I Z ? [Y ?]. apply (still_above _ _ _ _ _ X I Z Y). lra. Qed.

  Lemma sweep_keeps_G k points t cuts : sweep k points t cuts ->
    forall y, above t y -> integral n y -> region (above t) cuts y.
  Proof.
    induction 1 as [| | k points t cuts x z higher _ IH [X _] ? ? ?]; intros y Y Iy;
      [split; auto | eauto using iteration_keeps |].
    split; [exact Y |]. apply IH; eauto using raising_shrinks.
  Qed.

  (** The incumbent is in G, and has the greatest Booleans among all points that are as good. *)
  Theorem incumbent_is_canonical k z points t cuts : sweep k (z :: points) t cuts ->
    G n R z /\ forall y, G n R y -> f z <= f y -> lex_le n y z.
  Proof.
    remember (z :: points) as all eqn:E.
    induction 1 as [| | k ? t cuts x ? higher Before _ [X Max] I Z _]; [easy | auto |].
    injection E as -> ->. split; [apply Z |]. intros y [Y Iy] ?.
    apply (lex_le_trans _ _ x); [| right; apply agree_sym, Z].
    eapply Max, sweep_keeps_G; eauto using still_above.
  Qed.

  (** If any point of G beats the value b, one reaches t. This is what the step delta is for. *)
  Definition passes_no_value (b t : Q) :=
    forall y, G n R y -> b < f y -> exists y', G n R y' /\ t <= f y'.

  Theorem a_step_of_1_passes_no_value z :
    (forall y, G n R y -> is_integer (f y)) -> G n R z -> passes_no_value (f z) (f z + 1).
  Proof. intros Whole Z y Y ?. exists y. auto using integer_gap. Qed.

  Theorem sweep_correct k points t cuts :
    sweep k points t cuts -> (forall y, ~ region (above t) cuts y) ->
    match points, t with
    | [], None => forall y, ~ G n R y
    | z :: _, Some t => (forall y, G n R y -> f y < t) /\
                        (passes_no_value (f z) t -> forall y, G n R y -> f y <= f z)
    | _, _ => False
    end.
  Proof.
    intros Sweep Empty.
    assert (forall y, G n R y -> ~ match t with None => True | Some t => t <= f y end) as Below.
    { intros y [Y I] T. exact (Empty y (sweep_keeps_G _ _ _ _ Sweep y (conj Y T) I)). }
    assert (points = [] <-> t = None) as [Fresh Fresh'] by (clear - Sweep; induction Sweep; easy).
    destruct points as [| z ?], t as [t |];
      [discriminate (Fresh eq_refl) | firstorder | | discriminate (Fresh' eq_refl)].
    split; [intros y Y%Below; lra |]. intros Safe y Y.
    destruct (Qlt_le_dec (f z) (f y)) as [Better | ?]; [| assumption].
    destruct (Safe y Y Better) as (y' & Y' & T). destruct (Below y' Y' T).
  Qed.

  Lemma cuts_use_up_marks count k points t cuts :
    has_marks n R count -> sweep k points t cuts -> (k + 1 <= count)%nat.
  Proof.
    intros (marks & <- & ? & Marks) Sweep.
    enough (used_up n marks (region (above t) cuts) k) as [? _] by lia.
    induction Sweep as [| k points t cuts next _ IH Step | k points t cuts x z higher _ IH [X _]].
    - auto using used_up_at_first.
    - apply (used_up_by_a_cut _ _ _ _ _ _ IH Step).
      intros x a [[[X _] _] _] (Ha & I & ? & ?). split; apply Marks; assumption.
    - apply (used_up_in_a_subset _ _ _ _ _ IH). intros y [Y ?]. split; eauto using raising_shrinks.
  Qed.

  Lemma marks_hold_G count : has_marks n R count -> exists marks, length marks = count /\
    forall y, G n R y -> exists s, In s marks /\ agree n s y.
  Proof.
    intros (marks & <- & ? & Marks). exists marks. split; [reflexivity |]. intros y [Y I].
    destruct n as [| a].
    - destruct marks as [| s ?]; [easy |]. exists s. split; [left; reflexivity | easy].
    - destruct (Marks y a Y (le_n _)) as [Zero One]; [intros j ?; auto |].
      destruct (I a (le_n _)); [destruct Zero as (s & ? & A & ?) | destruct One as (s & ? & A & ?)];
        try lra; exists s; (split; [assumption | apply (agree_last _ _ _ A); lra]).
  Qed.

  Lemma points_use_up_marks count k points t cuts :
    has_marks n R count -> sweep k points t cuts -> (length points <= count)%nat.
  Proof.
    intros (marks & <- & Hold)%marks_hold_G Sweep.
    enough (exists left, (length left + length points = length marks)%nat /\
      forall y, above t y -> integral n y -> exists s, In s left /\ agree n s y) as (? & ? & _)
        by lia.
    induction Sweep as [| | k points t cuts x z higher _ (left & ? & IH) [X _] I Z ?];
      [| assumption |].
    - exists marks. split; [simpl; lia |]. intros y [Y _] I. exact (Hold y (conj Y I)).
    - destruct (IH x (proj1 X) I) as (s & Hs & A).
      destruct (strike_out s left Hs) as (rest & ? & Rest).
      exists rest. split; [simpl; lia |]. intros y Y Iy.
      destruct (IH y) as (r & [-> | ?]%Rest & B); eauto using raising_shrinks.
      (* y would have the Booleans of x, and so be no better than z. *)
      destruct Y as [Y ?], Z as (_ & _ & Best). lapply (Best y (conj Y Iy)); [lra |].
      apply (agree_trans _ _ _ _ _ _ (agree_sym _ _ _ B) A); lia.
  Qed.

  (** Each iteration but the last makes a cut or finds a point. So with s points found there are
      at most B + s iterations, and s <= B, where B is the bound of Theorem 3 or of Theorem 4. *)
  Theorem sweep_bound B k points t cuts :
    B = (2 ^ n)%nat \/ (exists groups, has_groups n R groups /\ B = bound groups) ->
    sweep k points t cuts -> (k + 1 <= B /\ length points <= B)%nat.
  Proof.
    intros Either Sweep. assert (has_marks n R B).
    { destruct Either as [-> | (? & ? & ->)]; auto using corners_give_marks, groups_give_marks. }
    eauto using cuts_use_up_marks, points_use_up_marks.
  Qed.
End Sweep.
