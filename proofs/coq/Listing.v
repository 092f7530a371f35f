(** [solutions] misses no point, and gives none twice. *)

From Coq Require Export Sorted.
From BilpExact Require Export Run.

(** Points count as one if their first d coordinates agree: the rest are auxiliary or continuous.
    Lists hold the point that was given last at their head, so they rise. *)
Definition lists d (set : point -> Prop) points :=
  Forall set points /\ StronglySorted (lex_lt d) points /\
  forall y, set y -> Exists (agree d y) points.

(** The same, but for the points that are less than all those given. *)
Definition begins_to_list d (set : point -> Prop) points :=
  Forall set points /\ StronglySorted (lex_lt d) points /\
  forall y, set y -> Exists (agree d y) points \/ Forall (lex_lt d y) points.

Section Descent.
  Variables (n d : nat) (R : point -> Prop).
  Hypothesis digits : (d <= n)%nat.

  Definition zero_from (a : nat) (x : point) := forall j, (a <= j < d)%nat -> x j == 0.

  (** [listing points cuts]: these points have been given, the latest first. After each comes
      cut (13) at its last 1. *)
  Inductive listing : list point -> list cut -> Prop :=
  | listing_start : listing [] []
  | listing_cut points cuts next :
    listing points cuts -> iteration n R cuts next -> listing points next
  | listing_give points cuts x a kept :
      listing points cuts -> is_lexmax n (region R cuts) x -> integral n x ->
      (a < d)%nat -> x a == 1 -> zero_from (S a) x -> rule_11 n R x cuts kept ->
      listing (x :: points) ((x, a) :: kept).

  (** It stops at an empty set, or with a point that has no 1. *)
  Inductive listed : list point -> Prop :=
  | nothing_left points cuts : listing points cuts -> ends n R cuts None -> listed points
  | all_zero points cuts x :
      listing points cuts -> ends n R cuts (Some x) -> zero_from 0 x -> listed (x :: points).

  Lemma nothing_below_zeros a x y :
    lex_le n y x -> integral n y -> agree a y x -> zero_from a x -> agree d y x.
  Proof.
    intros L I A Zero.
    destruct (lex_le_prefix d n y x L digits) as [(j & ? & _ & ?) | ?]; [| assumption].
    exfalso. destruct (le_lt_dec a j) as [? | Early]; [| specialize (A j Early); lra].
    assert (x j == 0) by (apply Zero; lia). destruct (I j); lia || lra.
  Qed.

  Lemma given_or_kept points cuts : listing points cuts ->
    forall y, G n R y -> Exists (agree d y) points \/ region R cuts y.
  Proof.
    intros L y [Y I]. induction L as [| | points cuts x a kept _ IH [_ Max] Ix ? ? Zero [Kept _]].
    - right. split; auto.
    - intuition eauto using iteration_keeps.
    - destruct IH as [? | Left]; [auto |].
      assert (integral a x) as Front by (intros j ?; apply Ix; lia).
      rewrite region_with. pose proof (region_grows _ _ _ _ Kept Left).
      destruct (phi_on_bits x a y Front) as [A | ?]; [intros j ?; apply I; lia | |].
      + rewrite (phi_on_prefix x a y Front A). destruct (I a); [lia | right; split; [auto | lra] |].
        left. left. apply (nothing_below_zeros (S a)); auto. apply agree_last; [exact A | lra].
      + right. split; [auto | destruct (I a); lia || lra].
  Qed.

  Lemma given_in_order points cuts : listing points cuts ->
    Forall (G n R) points /\ StronglySorted (lex_lt d) points /\
    forall y, region R cuts y -> Forall (lex_lt d y) points.
  Proof.
    induction 1 as [| points cuts next _ (? & ? & Below) Step
                    | points cuts x a kept _ (? & ? & Below) Max I Ha ? _ Rule].
    - repeat constructor.
    - repeat split; auto. intros y (x & X%Below & L)%(iteration_falls _ _ _ _ _ Step).
      revert X. apply Forall_impl. intros z.
      apply lex_le_lt_trans, (lex_le_prefix _ n); [left |]; auto.
    - specialize (Below x (proj1 Max)). assert (G n R x) by (split; [apply Max | exact I]).
      do 2 (split; [constructor; assumption |]). intros y Y. assert (lex_lt d y x) as L.
      { apply (past_is_smaller _ _ a _ Ha); [lra |].
        apply (after_cut _ _ _ _ _ _ _ Max Rule); [lia | intros j ?; apply I; lia | exact Y]. }
      constructor; [exact L |]. revert Below. apply Forall_impl. intros z. apply lex_lt_trans, L.
  Qed.

  Theorem descent_skips_no_point points cuts : listing points cuts ->
  begins_to_list d (G n R) points.
  Proof.
    intros L. destruct (given_in_order _ _ L) as (? & ? & Below). repeat split; auto.
    intros y [? | ?]%(given_or_kept _ _ L); auto.
  Qed.

  Theorem descent_lists_each_point_once points : listed points -> lists d (G n R) points.
  Proof.
    intros [given cuts L End | given cuts x L End Zero];
      destruct (given_in_order _ _ L) as (? & ? & Below); pose proof (given_or_kept _ _ L) as Kept.
    - inversion_clear End as [Empty |]. repeat split; auto.
      intros y [? | []%Empty]%Kept. assumption.
    - inversion_clear End as [| ? [X Max] I]. pose proof (conj (proj1 X) I).
      do 2 (split; [constructor; auto |]).
      intros y Y. destruct (Kept y Y) as [? | Left]; [auto | left].
      apply (nothing_below_zeros 0); auto; [apply Y | easy].
  Qed.
End Descent.

Section Boxes.
  Variables (d : nat) (set : point -> Prop).
  Hypothesis whole : forall y j, set y -> (j < d)%nat -> is_integer (y j).

  (** A box stands for the points of [set] that lie in it. *)
  Definition box := point -> Prop.

  Definition fixed (B : box) (x : point) (m : nat) : box := fun y => B y /\ agree m y x.

  Fixpoint below (B : box) (x : point) (m : nat) : list box :=
    match m with
    | O => []
    | S j => (fun y => fixed B x j y /\ y j <= x j - 1) :: below B x j
    end.

  (** [boxes points stack]. The premises of the last three steps are what branch and cut tells. *)
  Inductive boxes : list point -> list box -> Prop :=
  | from_the_start : boxes [] [set]
  | from_descent x points :
    begins_to_list d set (x :: points) -> boxes (x :: points) (below set x d)
  | drop_box points B rest : boxes points (B :: rest) -> (forall y, ~ B y) -> boxes points rest
  | give_box points B rest x :
      boxes points (B :: rest) -> B x -> (forall y, B y -> agree d y x) -> boxes (x :: points) rest
  | split_box points B rest x m :
      boxes points (B :: rest) -> (m <= d)%nat -> is_lexmax m B x ->
      boxes points (fixed B x m :: below B x m ++ rest).

  Definition within (stack : list box) (y : point) := Exists (fun B : box => B y) stack.

  Fixpoint descends (stack : list box) : Prop :=
    match stack with
    | [] => True
    | B :: rest => (forall x y, B x -> within rest y -> lex_lt d y x) /\ descends rest
    end.

  Lemma below_is_less B x m y : within (below B x m) y -> B y /\ lex_lt m y x.
  Proof.
    unfold within. induction m as [| m IH]; simpl; [easy |].
    intros [[[? ?] ?] | (? & j & ? & ?)%IH]%Exists_cons; (split; [assumption |]);
      [exists m; repeat split; auto; lra | exists j; auto].
  Qed.

  Lemma less_is_below (B : box) x m y :
    (m <= d)%nat -> set x -> set y -> B y -> lex_lt m y x -> within (below B x m) y.
  Proof.
    intros ? X Y ? (j & ? & ? & L). apply integer_gap in L; [| apply whole; auto; lia ..].
    induction m as [| m IH]; [lia |]. destruct (Nat.eq_dec j m) as [-> | ?].
    - left. repeat split; auto. lra.
    - right. apply IH; lia.
  Qed.

  Lemma fixed_is_above B x m rest z y : (m <= d)%nat -> descends (B :: rest) ->
    fixed B x m z -> within (below B x m ++ rest) y -> lex_lt d y z.
  Proof.
    intros ? [Above _] [Z A] [[_ L]%below_is_less | ?]%Exists_app; [| auto].
    destruct (lex_lt_le_trans _ _ _ _ L (or_intror (agree_sym _ _ _ A))) as (j & ? & ?).
    exists j. split; [lia | assumption].
  Qed.

  Lemma below_descends B x m rest :
    (m <= d)%nat -> descends (B :: rest) -> descends (below B x m ++ rest).
  Proof.
    intros ? Stack. induction m as [| m IH]; [apply Stack |]. split; [| apply IH; lia].
    intros z y [Z _]. apply fixed_is_above; auto. lia.
  Qed.

  Lemma the_stack_holds_the_rest points stack : boxes points stack ->
    Forall set points /\ StronglySorted (lex_lt d) points /\ descends stack /\
    (forall y, within stack y -> set y /\ Forall (lex_lt d y) points) /\
    (forall y, set y -> Exists (agree d y) points \/ within stack y).
  Proof.
    induction 1
      as [| x points (In & Sorted & Rest) | points B rest _ (? & ? & Stack & Less & Rest) Empty
         | points B rest x _ (? & ? & Stack & Less & Rest) X Same
         | points B rest x m _ (? & ? & Stack & Less & Rest) Hm [X Max]].
    - unfold within. repeat split; try easy; auto using SSorted_nil. inversion_clear H; easy.
    - do 2 (split; [assumption |]). split; [| split].
      + rewrite <- (app_nil_r (below _ _ _)). apply below_descends; easy.
      + intros y [Y L]%below_is_less. split; [exact Y |]. constructor; [exact L |].
        apply StronglySorted_inv in Sorted as [_ Earlier]. revert Earlier. apply Forall_impl.
        intros z. apply lex_lt_trans, L.
      + intros y Y. destruct (Rest y Y) as [? | L%Forall_inv]; [auto | right].
        apply Forall_inv in In. auto using less_is_below.
    - do 2 (split; [assumption |]). split; [apply Stack |].
      split; [intros y ?; apply Less; now right |].
      intros y [? | [[]%Empty | ?]%Exists_cons]%Rest; auto.
    - destruct (Less x) as [? ?]; [now left |]. do 2 (split; [constructor; assumption |]).
      destruct Stack as [Above Stack]. split; [exact Stack |]. split.
      + intros y Y. destruct (Less y); [now right | auto].
      + intros y [? | [? | ?]%Exists_cons]%Rest; auto.
    - do 2 (split; [assumption |]). split; [split | split].
      + intros z y. apply fixed_is_above; assumption.
      + apply below_descends; assumption.
      + intros y [[? _] | [[? _]%below_is_less | ?]%Exists_app]%Exists_cons; apply Less;
          [left | left | right]; assumption.
      + intros y Y. destruct (Rest y Y) as [? | [By | ?]%Exists_cons]; [auto | right ..].
        * destruct (Max y By) as [L | A]; [right | left; split; assumption].
          apply Exists_app. left. apply less_is_below; auto. apply Less. now left.
        * right. apply Exists_app. auto.
  Qed.

  Theorem boxes_list_each_point_once points : boxes points [] -> lists d set points.
  Proof.
    intros (? & ? & _ & _ & Rest)%the_stack_holds_the_rest. repeat split; auto.
    intros y [? | []%Exists_nil]%Rest. assumption.
  Qed.
End Boxes.
