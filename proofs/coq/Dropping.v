(** Rule (11): the iterate is still the greatest point once cuts with a basic slack are dropped.

    If those cuts are slack at the iterate, convexity is enough. At a degenerate iterate a basic
    slack may be 0. Convexity then says nothing, and it takes the basis to show that the
    cut can go. *)

From BilpExact Require Export Cut.

Lemma a_short_step_keeps_the_cuts x y cuts :
  (forall c, In c cuts -> 0 <= slack c x /\ (0 <= slack c y \/ 0 < slack c x)) ->
  exists most, 0 < most <= 1 /\
    forall t, 0 <= t <= most -> Forall (fun c => 0 <= slack c (between t x y)) cuts.
Proof.
  induction cuts as [| c cuts IH]; simpl; intros Each; [exists 1; split; [lra | auto] |].
  destruct IH as (most & ? & Rest); auto. specialize (Each c (or_introl eq_refl)).
  assert (forall t, slack c (between t x y) == slack c x + t * (slack c y - slack c x)) as Line.
  { intros t. apply (affine_between (S (snd c)) (slack c)). unfold slack, phi. by_form. }
  set (u := slack c x) in *. set (v := slack c y) in *.
  assert (exists share, 0 < share <= 1 /\ 0 <= u + share * (v - u)) as (share & ? & ?).
  { destruct (Qlt_le_dec v 0); [exists (u / (u - v)) | exists 1; lra].
    assert (u / (u - v) * (u - v) == u) by (field; lra). nra. }
  exists (most * share). split; [nra |]. intros t ?. constructor; [| apply Rest; nra].
  rewrite Line. assert (t <= share) by nra. destruct (Qlt_le_dec v u); nra.
Qed.

Theorem slack_cuts_can_go n R cuts kept x :
  convex R -> is_lexmax n (region R cuts) x -> incl kept cuts ->
  (forall c, In c cuts -> In c kept \/ 0 < slack c x) -> is_lexmax n (region R kept) x.
Proof.
  intros Convex [X Max] Kept Slack. split; [exact (region_grows _ _ _ _ Kept X) |].
  destruct X as [Rx Cx]. intros y [Ry Cy]. rewrite Forall_forall in Cx, Cy.
  destruct (lex_total n y x) as [? | (j & ? & A & ?)]; [assumption | exfalso].
  (* A short step from x towards a greater y would stay in the current set, and be greater too. *)
  destruct (a_short_step_keeps_the_cuts x y cuts) as (t & ? & Step).
  { intros c C. destruct (Slack c C); auto. }
  apply (lex_lt_not_le n x (between t x y)).
  - exists j. unfold between.
    repeat split; [assumption | intros i Hi; rewrite (A i Hi); ring | nra].
  - apply Max. split; [apply Convex; auto | apply Step]; lra.
Qed.

(** A nonbasic variable, measured from where it sits: a bound or a row of R, or a cut's slack. *)
Inductive nonbasic := Bound (distance : point -> Q) | Slack (c : cut).

Definition moved (v : nonbasic) := match v with Bound distance => distance | Slack c => slack c end.

(** A tableau has a column for each: the rates at which the Booleans change as it moves. *)
Definition tableau := list (nonbasic * point).

Definition change (columns : tableau) (y : point) : point :=
  fun j => fold_right (fun column total => moved (fst column) y * snd column j + total) 0 columns.

(** The tableau's equations hold on R, and no column can raise the Booleans lexicographically. *)
Definition is_dual_feasible n (R : point -> Prop) (x : point) (columns : tableau) :=
  (forall y, R y -> agree n y (fun j => x j + change columns y j)) /\
  (forall y distance rates, R y -> In (Bound distance, rates) columns -> 0 <= distance y) /\
  Forall (fun column => lex_le n (snd column) (fun _ => 0)) columns.

Lemma lex_le_step n (base rates : point) m :
  0 <= m -> lex_le n rates (fun _ => 0) -> lex_le n (fun j => base j + m * rates j) base.
Proof.
  intros [? | Z]%Qle_lteq; [intros [(j & ? & A & ?) | A] | right; intros j _; rewrite <- Z; ring].
  - left. exists j. repeat split; [assumption | intros i Hi; rewrite (A i Hi); ring | nra].
  - right. intros i Hi. rewrite (A i Hi). ring.
Qed.

Theorem basic_cuts_can_go n R kept x columns :
  region R kept x -> is_dual_feasible n R x columns ->
  (forall c rates, In (Slack c, rates) columns -> In c kept) -> is_lexmax n (region R kept) x.
Proof.
  intros X (Equations & Bounds & Falls) Kept. split; [exact X |]. intros y [Ry Cy].
  apply (lex_le_trans _ _ _ _ (or_intror (Equations y Ry))). rewrite Forall_forall in Cy.
  assert (forall v rates, In (v, rates) columns -> 0 <= moved v y) as Moved
    by (intros [] ? ?; simpl; eauto).
  clear - Falls Moved. induction Falls as [| [v rates] rest Fall _ IH]; simpl in *.
  - right. intros j _. unfold change. simpl. ring.
  - eapply lex_le_trans; [| apply IH; eauto].
    eapply lex_le_trans; [right | apply (lex_le_step _ _ rates (moved v y)); eauto].
    intros j _. unfold change. simpl. ring.
Qed.

(** Which cuts may be kept. The second case is the rule as the code applies it. *)
Definition rule_11 n R (x : point) (cuts kept : list cut) :=
  incl kept cuts /\
  ((convex R /\ forall c, In c cuts -> In c kept \/ 0 < slack c x) \/
   (exists columns, is_dual_feasible n R x columns /\
                    forall c rates, In (Slack c, rates) columns -> In c kept)).

Lemma keeping_all_cuts n R x cuts : convex R -> rule_11 n R x cuts cuts.
Proof. split; auto using incl_refl. Qed.

Lemma rule_11_keeps_the_maximum n R cuts kept x :
  is_lexmax n (region R cuts) x -> rule_11 n R x cuts kept -> is_lexmax n (region R kept) x.
Proof.
  intros Max [Kept [[? ?] | (columns & ? & ?)]]; [eauto using slack_cuts_can_go |].
  apply (basic_cuts_can_go _ _ _ _ columns); auto. apply (region_grows _ _ _ _ Kept), Max.
Qed.
