(** [solutions] misses no point, and gives none twice. *)

From Coq Require Export Sorted.
From BilpExact Require Export Run.

(** By descent. Points count as one if their first d Booleans agree: the rest are auxiliary. *)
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

  Lemma descent_lists_each_point_once points : listed points ->
    Forall (G n R) points /\ StronglySorted (lex_lt d) points /\
    forall y, G n R y -> Exists (agree d y) points.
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
