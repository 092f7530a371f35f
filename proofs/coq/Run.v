(** Runs of the B-algorithm, and the counting behind Theorems 3, 4 and 5. *)

From BAlgorithm Require Export Cut.

(** A cut is named by the iterate and the place that formula (13) is built from. *)
Definition cut := (point * nat)%type.

Section Run.
  Variable n : nat.            (* The number of Booleans. *)
  Variable R : point -> Prop.  (* The relaxation R(t). Any set will do. *)

  Definition G (y : point) := R y /\ integral n y.

  Definition region (cuts : list cut) (y : point) :=
    R y /\ Forall (fun c => 1 <= phi (fst c) (snd c) y) cuts.

  (** [run k cuts]: iterations 0 to k - 1 were fractional, and [cuts] are in force at iteration k.

      The LP is not modelled. The two [is_lexmax] premises say what it is trusted for. The second
      is what rule (11) ensures by dropping only cuts whose slack is basic. *)
  Inductive run : nat -> list cut -> Prop :=
  | start : run 0 []
  | iterate k cuts x a kept :
      run k cuts ->
      is_lexmax n (region cuts) x -> first_fractional n x a ->
      incl kept cuts -> is_lexmax n (region kept) x ->
      run (S k) ((x, a) :: kept).

  (** The iteration under [cuts] is the last, and gives this answer. *)
  Inductive ends (cuts : list cut) : option point -> Prop :=
  | empty : (forall y, ~ region cuts y) -> ends cuts None
  | found x : is_lexmax n (region cuts) x -> integral n x -> ends cuts (Some x).

  Theorem no_cut_removes_a_point_of_G k cuts y : run k cuts -> G y -> region cuts y.
  Proof.
    intros Run [Ry Iy]. induction Run as [| k cuts x a kept _ IH Max F Kept _]; split; auto.
    constructor.
    - exact (cut_keeps_every_integral_point n _ x a y Max F IH Iy).
    - exact (incl_Forall Kept (proj2 IH)).
  Qed.

  (** What is left after a cut lies below the iterate's prefix, or on it with no more than 0. *)
  Lemma after_cut kept x a y :
    is_lexmax n (region kept) x -> first_fractional n x a -> region ((x, a) :: kept) y ->
    lex_lt a y x \/ (agree a y x /\ y a <= 0).
  Proof.
    intros [_ Max] (Ha & I & _) [Ry Cuts]. inversion_clear Cuts as [| ? ? Cut Rest]. simpl in Cut.
    destruct (lex_le_prefix a n y x) as [L | A]; [apply Max; split; auto | lia | auto |].
    rewrite (phi_on_prefix x a y I A) in Cut. right. split; [exact A | lra].
  Qed.

  Theorem iterates_fall_strictly kept x a y :
    is_lexmax n (region kept) x -> first_fractional n x a -> region ((x, a) :: kept) y ->
    lex_lt n y x.
  Proof.
    intros Max F Hy. destruct (after_cut _ _ _ _ Max F Hy) as [(j & ? & L) | [A ?]];
      destruct F as (? & _ & ?).
    - exists j. split; [lia | exact L].
    - exists a. repeat split; auto. lra.
  Qed.

  (** One of the [marks] begins with the first a coordinates of x and then the value b. *)
  Definition marked (marks : list point) (x : point) (a : nat) (b : Q) :=
    exists s, In s marks /\ agree a s x /\ s a == b.

  Section Counting.
    Variable marks : list point.
    Hypothesis every_iterate_splits_the_marks : forall k cuts x a,
      run k cuts -> is_lexmax n (region cuts) x -> first_fractional n x a ->
      marked marks x a 0 /\ marked marks x a 1.

    Lemma a_mark_is_passed k kept x a y b :
      run (S k) ((x, a) :: kept) -> is_lexmax n (region ((x, a) :: kept)) y ->
      first_fractional n y b -> exists s, In s marks /\ lex_lt n y s /\ lex_lt n s x.
    Proof.
      intros Run MaxY Fy.
      destruct (every_iterate_splits_the_marks _ _ _ _ Run MaxY Fy) as [_ (t & Ht & At & Et)].
      inversion_clear Run as [| ? cuts ? ? ? Before MaxX Fx _ MaxKept].
      destruct (every_iterate_splits_the_marks _ _ _ _ Before MaxX Fx) as [(s & Hs & As & Es) _].
      destruct (after_cut _ _ _ _ MaxKept Fx (proj1 MaxY)) as [(j & Hj & A & L) | [A Zero]];
        destruct Fx as (Ha & Ix & Fx), Fy as (Hb & _ & Fy).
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

    Lemma strike_out (s : point) list : In s list ->
      exists rest, length list = S (length rest) /\ forall t, In t list -> t = s \/ In t rest.
    Proof.
      intros H. destruct (in_split _ _ H) as (front & back & ->). exists (front ++ back). split.
      - rewrite !app_length. simpl. lia.
      - intros t. apply in_elt_inv.
    Qed.

    Lemma marks_run_out k cuts : run k cuts ->
      forall x a, is_lexmax n (region cuts) x -> first_fractional n x a ->
      exists below, (length below + k < length marks)%nat /\
                    forall s, In s marks -> lex_lt n s x -> In s below.
    Proof.
      intros Run. induction Run as [| k cuts x a kept Run IH Max F Kept MaxKept]; intros y b MaxY Fy.
      - destruct (every_iterate_splits_the_marks _ _ _ _ start MaxY Fy) as [_ (s & Hs & A & E)].
        destruct (strike_out s marks Hs) as (rest & ? & Rest). exists rest. split; [lia |].
        intros t Ht L. destruct (Rest t Ht) as [-> | ?]; auto.
        destruct (lex_lt_not_le _ _ _ L). left. destruct Fy as (? & _ & ?).
        exists b. repeat split; auto using agree_sym. lra.
      - destruct (IH x a Max F) as (below & ? & Below).
        destruct (a_mark_is_passed k kept x a y b) as (s & Hs & Lys & Lsx); eauto using iterate.
        destruct (strike_out s below (Below s Hs Lsx)) as (rest & ? & Rest).
        exists rest. split; [lia |]. intros t Ht Lty.
        pose proof (lex_lt_trans _ _ _ _ Lty Lys) as Lts.
        destruct (Rest t) as [-> | ?]; eauto using lex_lt_trans.
        destruct (lex_lt_irrefl _ _ Lts).
    Qed.

    (** A run that has come to iteration k has had k + 1 of them, counting the zeroth. *)
    Theorem counting k cuts : marks <> [] -> run k cuts -> (k + 1 <= length marks)%nat.
    Proof.
      intros Some Run. destruct Run as [| k cuts x a kept Run Max F _ _].
      - destruct marks; [contradiction | simpl; lia].
      - destruct (marks_run_out _ _ Run x a Max F) as (below & ? & Below).
        destruct (every_iterate_splits_the_marks _ _ _ _ Run Max F) as [(s & Hs & A & E) _].
        assert (In s below).
        { apply (Below s Hs). destruct F as (? & _ & ?). exists a. repeat split; auto. lra. }
        destruct below; [contradiction | simpl in *; lia].
    Qed.
  End Counting.
End Run.
