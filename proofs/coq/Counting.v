(** The counting behind Theorems 3, 4 and 5 and the sweep's bound.

    Take a list of points, the marks, with one on each side of every fractional iterate's prefix.
    Then a mark lies between any two iterates, so there are no more iterations than marks. *)

From BilpExact Require Export Run.

(** One of the [marks] begins with the first a coordinates of x and then the value b. *)
Definition marked (marks : list point) (x : point) (a : nat) (b : Q) :=
  exists s, In s marks /\ agree a s x /\ s a == b.

Definition splits marks x a := marked marks x a 0 /\ marked marks x a 1.

Lemma strike_out (s : point) list : In s list ->
  exists rest, length list = S (length rest) /\ forall t, In t list -> t = s \/ In t rest.
Proof.
  intros H. destruct (in_split _ _ H) as (front & back & ->). exists (front ++ back). split.
  - rewrite !app_length. simpl. lia.
  - intros t. apply in_elt_inv.
Qed.

Section Counting.
  Variables (n : nat) (marks : list point).

  (** After k cuts, more than k marks lie above each fractional point of the current set. *)
  Definition used_up (current : point -> Prop) (k : nat) :=
    (k < length marks)%nat /\
    forall y b, current y -> first_fractional n y b -> splits marks y b ->
    exists below, (length below + k < length marks)%nat /\
                  forall s, In s marks -> lex_lt n s y -> In s below.

  Lemma used_up_at_first current : (0 < length marks)%nat -> used_up current 0.
  Proof.
    split; [assumption |]. intros y b _ (? & _ & ?) [_ (s & Hs & A & E)].
    destruct (strike_out s marks Hs) as (rest & ? & Rest). exists rest. split; [lia |].
    intros t Ht L. destruct (Rest t Ht) as [-> | ?]; auto.
    destruct (lex_lt_not_le _ _ _ L). left. exists b. repeat split; auto using agree_sym. lra.
  Qed.

  Lemma used_up_in_a_subset (current part : point -> Prop) k :
    used_up current k -> (forall y, part y -> current y) -> used_up part k.
  Proof. intros [? Each] Subset. split; eauto. Qed.

  Lemma a_mark_is_passed x a y b :
    first_fractional n x a -> splits marks x a -> first_fractional n y b -> splits marks y b ->
    is_past x a y -> exists s, In s marks /\ lex_lt n y s /\ lex_lt n s x.
  Proof.
    intros (Ha & Ix & Fx) [(s & Hs & As & Es) _] (Hb & _ & Fy) [_ (t & Ht & At & Et)]
      [(j & Hj & A & L) | [A Zero]].
    - exists s. repeat split; auto.
      + exists j. split; [lia |]. split; [| specialize (As j Hj); lra].
        apply (agree_trans _ j a y x s); auto using agree_sym; lia.
      + exists a. repeat split; auto. lra.
    - assert (a < b)%nat as Hab.
      { destruct (Nat.lt_total a b) as [? | [-> | H]]; [assumption | lra |].
        specialize (A b H). destruct (Ix b H); lra. }
      exists t. repeat split; auto.
      + exists b. repeat split; auto using agree_sym. lra.
      + exists a. split; [exact Ha |]. split; [| specialize (At a Hab); lra].
        apply (agree_trans _ b a t y x); auto; lia.
  Qed.

  Lemma used_up_by_a_cut R k cuts next :
    used_up (region R cuts) k -> iteration n R cuts next ->
    (forall x a, is_lexmax n (region R cuts) x -> first_fractional n x a -> splits marks x a) ->
    used_up (region R next) (S k).
  Proof.
    intros [_ Used] [x a kept Max F Rule] Splits. specialize (Splits x a Max F).
    destruct (Used x a (proj1 Max) F Splits) as (below & ? & Below). split.
    - destruct Splits as [(s & Hs & A & E) _], F as (? & _ & ?).
      assert (In s below) by (apply (Below s Hs); exists a; repeat split; auto; lra).
      destruct below; [contradiction | simpl in *; lia].
    - intros y b Y Fy Sy.
      destruct (a_mark_is_passed x a y b F Splits Fy Sy) as (s & Hs & Lys & Lsx).
      { apply (after_cut _ _ _ _ _ _ _ Max Rule); [apply F | apply F | exact Y]. }
      destruct (strike_out s below (Below s Hs Lsx)) as (rest & ? & Rest).
      exists rest. split; [lia |]. intros t Ht Lty.
      pose proof (lex_lt_trans _ _ _ _ Lty Lys) as Lts.
      destruct (Rest t) as [-> | ?]; eauto using lex_lt_trans.
      destruct (lex_lt_irrefl _ _ Lts).
  Qed.

  (** A run that has come to iteration k has had k + 1 of them, counting the zeroth. *)
  Lemma counting R : (0 < length marks)%nat ->
    (forall k cuts x a, run n R k cuts -> is_lexmax n (region R cuts) x -> first_fractional n x a ->
                        splits marks x a) ->
    forall k cuts, run n R k cuts -> (k + 1 <= length marks)%nat.
  Proof.
    intros Some Splits k cuts Run. enough (used_up (region R cuts) k) as [? _] by lia.
    induction Run; eauto using used_up_at_first, used_up_by_a_cut.
  Qed.
End Counting.

(** There are [count] marks, and they go on wherever a point of R leaves room for a 0 or a 1. *)
Definition has_marks n (R : point -> Prop) (count : nat) :=
  exists marks, length marks = count /\ (0 < count)%nat /\
  forall y a, R y -> (a < n)%nat -> integral a y ->
              (y a < 1 -> marked marks y a 0) /\ (0 < y a -> marked marks y a 1).

Lemma marks_bound_a_run n R count k cuts :
  has_marks n R count -> run n R k cuts -> (k + 1 <= count)%nat.
Proof.
  intros (marks & <- & ? & Marks). apply counting; [assumption |].
  intros _ kept x a _ [[X _] _] (Ha & I & ? & ?). split; apply Marks; assumption.
Qed.
