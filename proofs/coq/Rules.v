(** The rules [asm], [lin], [rnd], [uns] and [sol] are sound. The twin of checker/rules.py. *)

From BilpExact Require Export Linear.

Record problem := Problem
  { integers : list nat; minimises : bool; objective : vector; rows : list constraint }.

Definition feasible (p : problem) (x : point) : Prop :=
  (forall j, In j (integers p) -> is_integer (x j)) /\ Forall (holds x) (rows p).

Definition better (p : problem) (a b : Q) : Prop := if minimises p then a < b else b < a.

Record line := Line { constraint_of : constraint; assumptions : list nat }.

Definition is_whole (q : Q) := Qeq_bool q (inject_Z (Qfloor q)).

Lemma whole_is_integer q : is_whole q = true -> is_integer q.
Proof. intros E%Qeq_bool_iff. eexists. exact E. Qed.

Section Rules.
  Variable p : problem.
  Variable best : option Q.    (* The best value among the solutions listed. *)
  Variable lines : list line.  (* The lines so far. *)

  Fixpoint is_integer_from (j : nat) (v : vector) : bool :=
    match v with
    | [] => true
    | a :: rest => (Qeq_bool a 0 || existsb (Nat.eqb j) (integers p) && is_whole a)
                   && is_integer_from (S j) rest
    end.
  Definition is_integer_form := is_integer_from 0.

  Definition combination (parts : list (Q * line)) :=
    combine (map (fun part => (fst part, constraint_of (snd part))) parts).

  Definition assumptions_of (parts : list (Q * line)) :=
    flat_map (fun part => assumptions (snd part)) parts.

  Definition rounded (c : constraint) :=
    match sense c with
    | AtMost => Constraint (lhs c) AtMost (inject_Z (Qfloor (rhs c)))
    | AtLeast => Constraint (lhs c) AtLeast (inject_Z (Qceiling (rhs c)))
    | Equal => c
    end.

  Definition is_split (one other : constraint) :=
    let (below, above) := if sense one =s AtMost then (one, other) else (other, one) in
    (sense below =s AtMost) && (sense above =s AtLeast)
    && same (lhs below) (lhs above)
    && is_whole (rhs below) && Qeq_bool (rhs above) (rhs below + 1)
    && is_integer_form (lhs below).

  Definition without := remove Nat.eq_dec.

  Definition asm stated :=
    Some (Line stated [length lines]).

  Definition lin stated parts :=
    let? combined := combination parts in
    require dominates combined stated;
    Some (Line stated (assumptions_of parts)).

  Definition rnd stated parts :=
    let? combined := combination parts in
    require is_integer_form (lhs combined);
    require dominates (rounded combined) stated;
    Some (Line stated (assumptions_of parts)).

  Definition uns stated i1 l1 i2 l2 :=
    let? first := nth_error lines i1 in let? first_case := nth_error lines l1 in
    let? second := nth_error lines i2 in let? second_case := nth_error lines l2 in
    require is_split (constraint_of first_case) (constraint_of second_case);
    require dominates (constraint_of first) stated;
    require dominates (constraint_of second) stated;
    Some (Line stated (without l1 (assumptions first) ++ without l2 (assumptions second))).

  Definition sol stated :=
    require minimises p;
    let? value := best in
    let step := if is_integer_form (objective p) then 1 else 0 in
    let cutoff := Constraint (objective p) AtMost (value - step) in
    require dominates cutoff stated;
    Some (Line stated []).

  (** The points that a derivation speaks of. *)
  Definition improves (x : point) : Prop :=
    feasible p x /\ forall value, best = Some value -> better p (dot (objective p) x) value.

  (** The invariant: a line holds at each such point that satisfies its assumptions. *)
  Definition valid (among : list line) (l : line) : Prop :=
    forall x, improves x ->
    (forall i a, In i (assumptions l) -> nth_error among i = Some a -> holds x (constraint_of a)) ->
    holds x (constraint_of l).

  Lemma integer_form_sound v x : feasible p x -> is_integer_form v = true -> is_integer (dot v x).
  Proof.
    intros [I _]. unfold is_integer_form. generalize 0%nat.
    induction v as [| a v IH]; simpl; intros j; [exists 0%Z; reflexivity |].
    intros [[Z%Qeq_bool_iff | [J W]%andb_prop]%orb_prop V]%andb_prop; apply integer_plus; auto.
    - exists 0%Z. rewrite Z. apply Qmult_0_l.
    - apply existsb_exists in J as (i & ? & <-%Nat.eqb_eq).
      auto using integer_times, whole_is_integer.
  Qed.

  Lemma combination_sound parts combined x :
    Forall (fun part => valid lines (snd part)) parts -> combination parts = Some combined ->
    improves x ->
    (forall i a, In i (assumptions_of parts) -> nth_error lines i = Some a ->
                 holds x (constraint_of a)) ->
    holds x combined.
  Proof.
    intros Valid E X Assumed. refine (combine_sound x _ _ _ E).
    rewrite Forall_map, Forall_forall in *. intros part Part. apply (Valid part Part x X).
    intros i a ?. apply Assumed, in_flat_map. eauto.
  Qed.

  Lemma rounded_sound c x : is_integer (dot (lhs c) x) -> holds x c -> holds x (rounded c).
  Proof.
    unfold rounded, holds. intros [z E]. destruct (sense c) eqn:S; simpl; rewrite ?S; auto;
      rewrite E, <- Zle_Qle; intros H.
    - rewrite <- (Qfloor_Z z). apply Qfloor_resp_le, H.
    - rewrite <- (Qceiling_Z z). apply Qceiling_resp_le, H.
  Qed.

  (** A split on any integer form of integer variables leaves out no feasible point. *)
  Theorem split_sound one other x :
    is_split one other = true -> feasible p x -> holds x one \/ holds x other.
  Proof.
    unfold is_split. intros Split X.
    destruct (if sense one =s AtMost then _ else _) as [below above] eqn:Order.
    enough (holds x below \/ holds x above)
      by (destruct (sense one =s AtMost); injection Order as -> ->; tauto).
    rewrite !andb_true_iff in Split. destruct Split as (((((B & A) & Same) & W) & Next) & Form).
    apply Qeq_bool_iff in Next. apply (dot_same _ _ x) in Same.
    pose proof (integer_gap _ _ (whole_is_integer _ W) (integer_form_sound _ x X Form)).
    unfold holds. destruct (sense below), (sense above); try discriminate. simpl. lra.
  Qed.

  Theorem asm_sound stated l : asm stated = Some l -> valid (lines ++ [l]) l.
  Proof.
    intros [= <-] x _ Assumed. apply (Assumed (length lines)); [left; reflexivity |].
    rewrite nth_error_app2, Nat.sub_diag; auto.
  Qed.

  Theorem lin_sound stated parts l :
    Forall (fun part => valid lines (snd part)) parts -> lin stated parts = Some l -> valid lines l.
  Proof.
    unfold lin. intros Valid E x X Assumed. passed E.
    eauto using dominates_sound, combination_sound.
  Qed.

  Theorem rnd_sound stated parts l :
    Forall (fun part => valid lines (snd part)) parts -> rnd stated parts = Some l -> valid lines l.
  Proof.
    unfold rnd. intros Valid E x X Assumed. passed E. eapply dominates_sound; [eassumption |].
    apply rounded_sound; [apply integer_form_sound; [apply X | assumption] |].
    eauto using combination_sound.
  Qed.

  Lemma in_one_case (l case : line) i x :
    valid lines l -> nth_error lines i = Some case -> improves x -> holds x (constraint_of case) ->
    (forall k a, In k (without i (assumptions l)) -> nth_error lines k = Some a ->
                 holds x (constraint_of a)) ->
    holds x (constraint_of l).
  Proof.
    intros Valid E X Case Rest. apply (Valid x X). intros k a K A.
    destruct (Nat.eq_dec k i) as [-> | ?]; [congruence |].
    apply (Rest k); [apply in_in_remove |]; auto.
  Qed.

  Theorem uns_sound stated i1 l1 i2 l2 l :
    Forall (valid lines) lines -> uns stated i1 l1 i2 l2 = Some l -> valid lines l.
  Proof.
    unfold uns. rewrite Forall_forall. intros Valid E x X Assumed.
    destruct (nth_error lines i1) as [first |] eqn:F, (nth_error lines l1) as [one |] eqn:One,
      (nth_error lines i2) as [second |] eqn:S, (nth_error lines l2) as [other |] eqn:Other;
      try discriminate.
    passed E. simpl in *. apply nth_error_In in F, S.
    destruct (split_sound (constraint_of one) (constraint_of other) x); [assumption | apply X | |].
    - apply (dominates_sound (constraint_of first)), (in_one_case _ one l1); eauto using in_or_app.
    - apply (dominates_sound (constraint_of second)), (in_one_case _ other l2);
        eauto using in_or_app.
  Qed.

  (** [best] is the value of a feasible point, so it is an integer if the objective is. *)
  Definition is_reached := forall value, best = Some value ->
    exists x, feasible p x /\ dot (objective p) x = value.

  Theorem sol_sound stated l : is_reached -> sol stated = Some l -> valid lines l.
  Proof.
    unfold sol, valid, improves, is_reached, better. intros Reached E x [X Better] _. passed E.
    eapply dominates_sound; [eassumption |]. specialize (Better _ eq_refl).
    destruct (Reached _ eq_refl) as (y & Y & <-). unfold holds. simpl.
    destruct (is_integer_form (objective p)) eqn:Form; [| lra].
    apply integer_gap in Better; auto using integer_form_sound. lra.
  Qed.
End Rules.
