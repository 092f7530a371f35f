(** Theorem 1: bisection finds an epsilon-optimal point with few problems E_t. *)

From BilpExact Require Export Numbers.

Section Bisection.
  Variables (G : point -> Prop) (f : point -> Q) (m M epsilon : Q).
  Hypothesis in_range : forall y, G y -> m <= f y <= M.
  Hypothesis positive : 0 < epsilon.

  Definition middle (x : point) (bound : Q) := (f x + bound) * (1#2).

  (** [bisection k x bound]: k problems have given the incumbent x and this dual bound.
      The first is E_m. If it has no point, then G is empty and nothing more is solved. *)
  Inductive bisection : nat -> point -> Q -> Prop :=
  | first_point x : G x -> bisection 1 x M
  | hit k x bound y :
      bisection k x bound -> epsilon <= bound - f x ->
      G y -> middle x bound <= f y -> bisection (S k) y bound
  | miss k x bound :
      bisection k x bound -> epsilon <= bound - f x ->
      (forall y, G y -> f y < middle x bound) -> bisection (S k) x (middle x bound).

  Theorem theorem_1_correct k x bound : bisection k x bound -> bound - f x < epsilon ->
    G x /\ forall y, G y -> f y - f x < epsilon.
  Proof.
    intros B ?. enough (G x /\ forall y, G y -> f y <= bound) as [? Bound].
    { split; [assumption |]. intros y Y%Bound. lra. }
    clear - B in_range. induction B; split; try tauto; [apply in_range | auto using Qlt_le_weak].
  Qed.

  Lemma gap_halves k x bound : bisection k x bound ->
    exists h, k = S h /\ inject_Z (2 ^ Z.of_nat h) * (bound - f x) <= M - m.
  Proof.
    induction 1 as [x X%in_range | k x bound y _ (h & -> & IH) | k x bound _ (h & -> & IH)];
      eexists; (split; [reflexivity |]); [change (inject_Z _) with 1; lra | ..];
      assert (0 <= inject_Z (2 ^ Z.of_nat h)) by (apply (Qle_bool_iff 0); apply Z.leb_le; simpl;
        lia);
      rewrite Nat2Z.inj_succ, Z.pow_succ_r, inject_Z_mult by lia; change (inject_Z 2) with 2;
      unfold middle in *; nra.
  Qed.

  (** One problem if M - m < epsilon, and else at most 2 + log2 ((M - m) / epsilon),
      rounded down. *)
  Theorem theorem_1 k x bound : bisection k x bound ->
    k = 1%nat \/ (epsilon <= M - m /\ (Z.of_nat k <= 2 + Z.log2 (Qfloor ((M - m) / epsilon)))%Z).
  Proof.
    intros B.
    assert (k = 1%nat \/ exists j y c, k = S j /\ bisection j y c /\ epsilon <= c - f y)
      as [? | (j & y & c & -> & (h & -> & Gap)%gap_halves & Open)] by (destruct B; eauto 8); auto.
    assert (1 <= inject_Z (2 ^ Z.of_nat h)) by (change 1 with (inject_Z 1); rewrite <- Zle_Qle;
      lia).
    right. split; [nra |].
    assert (inject_Z (2 ^ Z.of_nat h) <= (M - m) / epsilon) as Power%Qfloor_resp_le
      by (apply Qle_shift_div_l; nra).
    rewrite Qfloor_Z in Power. apply Z.log2_le_mono in Power. rewrite Z.log2_pow2 in Power; lia.
  Qed.
End Bisection.
