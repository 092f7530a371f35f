(** Theorem 4, without its condition (c): the members of a group may stand anywhere. *)

From BilpExact Require Export Counting.

Record group := { members : list nat; is_equation : bool }.

Definition total (x : point) (indices : list nat) : Q := fold_right (fun j t => x j + t) 0 indices.

(** Conditions (15) and (16), with (3). *)
Definition respects (x : point) (g : group) :=
  NoDup (members g) /\ (forall j, In j (members g) -> 0 <= x j) /\
  if is_equation g then total x (members g) == 1 else total x (members g) <= 1.

(** Formula (17). *)
Fixpoint bound (groups : list group) : nat :=
  match groups with
  | [] => 1
  | g :: rest => (length (members g) + if is_equation g then 0 else 1) * bound rest
  end.

(** A pick is a list of the coordinates that are 1: one from each group, or at most one. *)
Definition options (g : group) : list (list nat) :=
  map (fun j => [j]) (members g) ++ if is_equation g then [] else [[]].

Fixpoint picks (groups : list group) : list (list nat) :=
  match groups with
  | [] => [[]]
  | g :: rest => map (fun two => fst two ++ snd two) (list_prod (options g) (picks rest))
  end.

Definition point_of (pick : list nat) : point := fun j => if in_dec Nat.eq_dec j pick then 1 else 0.

Lemma picks_length groups : length (picks groups) = bound groups.
Proof.
  induction groups as [| g rest IH]; simpl; [reflexivity |]. unfold options.
  rewrite map_length, prod_length, app_length, map_length, IH. destruct (is_equation g); auto.
Qed.

Section Totals.
  Variable x : point.

  Lemma total_without j indices : NoDup indices -> In j indices -> exists rest,
    total x indices == x j + total x rest /\ forall i, In i rest <-> In i indices /\ i <> j.
  Proof.
    intros Once H. destruct (in_split _ _ H) as (front & back & ->). exists (front ++ back). split.
    - clear. induction front; simpl; lra.
    - apply NoDup_remove_2 in Once. intros i. rewrite !in_app_iff in *. simpl.
      intuition (subst; auto; congruence).
  Qed.

  Lemma total_above_each indices : (forall j, In j indices -> 0 <= x j) ->
    0 <= total x indices /\ forall j, In j indices -> x j <= total x indices.
  Proof.
    induction indices as [| i rest IH]; simpl; intros P; [split; [lra | tauto] |].
    destruct IH as [? IH]; auto. assert (0 <= x i) by auto.
    split; [lra |]. intros j [<- | Hj]; [| specialize (IH j Hj)]; lra.
  Qed.

  Lemma total_positive indices : 0 < total x indices -> exists j, In j indices /\ 0 < x j.
  Proof.
    induction indices as [| i rest IH]; simpl; intros P; [lra |].
    destruct (Qlt_le_dec 0 (x i)); [eauto |]. destruct IH as (j & ? & ?); [lra | eauto].
  Qed.

  Lemma two_members g i j :
    respects x g -> In i (members g) -> In j (members g) -> i <> j -> x i + x j <= 1.
  Proof.
    intros (Once & P & Sum) Hi Hj ?. destruct (total_without j _ Once Hj) as (rest & ? & Rest).
    assert (x i <= total x rest).
    { apply total_above_each; [intros ? H'; apply P, Rest, H' | apply Rest; auto]. }
    destruct (is_equation g); lra.
  Qed.

  (** What is left of an equation without a member that is below 1 is positive somewhere. *)
  Lemma another_member g a : respects x g -> is_equation g = true -> x a < 1 ->
    exists j, In j (members g) /\ j <> a /\ 0 < x j.
  Proof.
    intros (Once & _ & Sum) E ?. rewrite E in Sum.
    destruct (in_dec Nat.eq_dec a (members g)) as [Ha | Ha].
    - destruct (total_without a _ Once Ha) as (rest & ? & Rest).
      destruct (total_positive rest) as (j & Hj & ?); [lra |]. apply Rest in Hj. exists j. tauto.
    - destruct (total_positive (members g)) as (j & Hj & ?); [lra |].
      exists j. repeat split; congruence || assumption.
  Qed.
End Totals.

Section Branching.
  Variables (x : point) (a : nat) (up : bool).
  Hypothesis prefix : integral a x.
  Hypothesis fraction : if up then 0 < x a else x a < 1.

  (** The ones of the prefix followed by 1 if [up], and else by 0. *)
  Definition wanted (j : nat) := ((j < a)%nat /\ x j == 1) \/ (j = a /\ up = true).

  Definition fits (among pick : list nat) :=
    (forall j, In j pick -> (a < j)%nat \/ wanted j) /\
    (forall j, In j among -> wanted j -> In j pick).

  Lemma wanted_or_not indices :
    (exists j, In j indices /\ wanted j) \/ forall j, In j indices -> ~ wanted j.
  Proof.
    induction indices as [| i rest [(j & ? & ?) | None]]; simpl; eauto.
    assert (wanted i \/ ~ wanted i) as [? | ?]; [| eauto | right; intros j [<- | ?]; auto].
    unfold wanted. destruct (lt_dec i a), (Qeq_dec (x i) 1), (Nat.eq_dec i a), up; intuition.
  Qed.

  Lemma an_option_fits g :
    respects x g -> exists pick, In pick (options g) /\ fits (members g) pick.
  Proof.
    intros Respects.
    assert (forall j, In j (members g) -> In [j] (options g)) as Single.
    { intros j Hj. apply in_or_app. left. apply in_map_iff. eauto. }
    destruct (wanted_or_not (members g)) as [(j & Hj & Wj) | None].
    - exists [j]. split; [auto |]. split; [intros i [<- | []]; auto |].
      intros i Hi Wi. left. destruct (Nat.eq_dec j i) as [? | Differ]; [assumption | exfalso].
      pose proof (two_members x g j i Respects Hj Hi Differ).
      destruct Wj as [[_ ?] | [-> ?]], Wi as [[_ ?] | [-> ?]], up; easy || lra.
    - destruct (is_equation g) eqn:E.
      + assert (exists j, In j (members g) /\ j <> a /\ 0 < x j) as (j & Hj & ? & ?).
        { unfold wanted in None. destruct up; [| apply another_member; assumption].
          destruct Respects as (_ & _ & Sum). rewrite E in Sum.
          destruct (total_positive x (members g)) as (j & Hj & ?); [lra |].
          exists j. repeat split; auto. intros ->. apply (None a Hj). auto. }
        exists [j]. split; [auto |]. split; [| intros i Hi Wi; destruct (None i Hi Wi)].
        intros i [<- | []]. destruct (lt_dec j a) as [Early | ?]; [right; left | left; lia].
        split; [exact Early |]. destruct (prefix j Early); lra.
      + exists []. split; [unfold options; rewrite E; auto with datatypes |].
        split; [intros ? [] | exact None].
  Qed.

  Lemma a_pick_fits groups : Forall (respects x) groups ->
    exists pick, In pick (picks groups) /\ fits (flat_map members groups) pick.
  Proof.
    induction 1 as [| g rest Respects _ (later & Hlater & Sound & Complete)]; simpl.
    - exists []. split; [auto |]. split; intros ? [].
    - destruct (an_option_fits g Respects) as (first & Hfirst & Sound' & Complete').
      exists (first ++ later). split.
      + apply in_map_iff. exists (first, later). auto using in_prod.
      + split; intros j; rewrite !in_app_iff; intuition.
  Qed.

  Lemma picks_mark groups :
    Forall (respects x) groups -> (forall j, (j <= a)%nat -> In j (flat_map members groups)) ->
    marked (map point_of (picks groups)) x a (if up then 1 else 0).
  Proof.
    intros Respects Cover. destruct (a_pick_fits groups Respects) as (pick & ? & Sound & Complete).
    exists (point_of pick). split; [apply in_map; assumption |]. unfold point_of. split.
    - intros j Hj. destruct (in_dec _ j pick) as [In | Out].
      + destruct (Sound j In) as [? | [[_ ?] | [? _]]]; lia || lra.
      + destruct (prefix j Hj); [lra |]. destruct Out.
        apply Complete; [apply Cover; lia | left; auto].
    - destruct (in_dec _ a pick) as [In | Out].
      + destruct (Sound a In) as [? | [[? _] | [_ ->]]]; lia || reflexivity.
      + destruct (Bool.bool_dec up true) as [Up | ?]; [| destruct up; easy].
        destruct Out. apply Complete; [auto | right; auto].
  Qed.
End Branching.

(** The groups need only cover the Booleans. The bound is 0 only if a group has no member. *)
Definition has_groups n (R : point -> Prop) groups :=
  (forall j, (j < n)%nat -> In j (flat_map members groups)) /\
  (forall y, R y -> Forall (respects y) groups) /\ bound groups <> 0%nat.

Lemma groups_give_marks n R groups : has_groups n R groups -> has_marks n R (bound groups).
Proof.
  intros (Cover & Respects & Some). exists (map point_of (picks groups)).
  rewrite map_length, picks_length. split; [reflexivity |]. split; [lia |]. intros y a Y ? I.
  split; intros ?; [apply (picks_mark y a false) | apply (picks_mark y a true)]; auto;
    intros j ?; apply Cover; lia.
Qed.

Theorem theorem_4 n R groups k cuts :
  has_groups n R groups -> run n R k cuts -> (k + 1 <= bound groups)%nat.
Proof. intros Groups. apply marks_bound_a_run, groups_give_marks, Groups. Qed.
