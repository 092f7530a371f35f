(** [solutions] misses no point, and gives none twice. *)

From Coq Require Export Sorted.
From BilpExact Require Export Run.

(** Points count as one if their first d coordinates agree: the rest are auxiliary or continuous.
    Lists hold the point that was given last at their head, so they rise. *)
Definition lists d (set : point -> Prop) points :=
  Forall set points /\ StronglySorted (lex_lt d) points /\
  forall y, set y -> Exists (agree d y) points.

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

  (** [boxes points stack]. The premises of the last three steps are what the solver tells.
      A point of a walk is a split at all d places, whose top box is given. *)
  Inductive boxes : list point -> list box -> Prop :=
  | from_the_start : boxes [] [set]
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
      as [| points B rest _ (? & ? & Stack & Less & Rest) Empty
         | points B rest x _ (? & ? & Stack & Less & Rest) X Same
         | points B rest x m _ (? & ? & Stack & Less & Rest) Hm [X Max]].
    - unfold within. repeat split; try easy; auto using SSorted_nil. inversion_clear H; easy.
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
