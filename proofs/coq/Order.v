(** The lexicographic order of the first n coordinates, which are the Booleans.
    The rest are continuous, and nothing is asked of them. *)

From BilpExact Require Export Numbers.

Definition with_value (s : point) (a : nat) (b : Q) : point := fun j => if j =? a then b else s j.

Definition is_bit (q : Q) := q == 0 \/ q == 1.
Definition integral (n : nat) (x : point) := forall j, (j < n)%nat -> is_bit (x j).
Definition in_cube (n : nat) (x : point) := forall j, (j < n)%nat -> 0 <= x j <= 1.
Definition agree (n : nat) (x y : point) := forall j, (j < n)%nat -> x j == y j.

Definition first_fractional (n : nat) (x : point) (a : nat) :=
  (a < n)%nat /\ integral a x /\ 0 < x a < 1.

Definition lex_lt (n : nat) (x y : point) := exists j, (j < n)%nat /\ agree j x y /\ x j < y j.
Definition lex_le (n : nat) (x y : point) := lex_lt n x y \/ agree n x y.

Definition is_lexmax (n : nat) (set : point -> Prop) (x : point) :=
  set x /\ forall y, set y -> lex_le n y x.

Lemma agree_refl n x : agree n x x.
Proof. intros j _. reflexivity. Qed.

Lemma agree_sym n x y : agree n x y -> agree n y x.
Proof. intros H j Hj. symmetry. auto. Qed.

Lemma agree_trans k m n x y z :
  agree m x y -> agree n y z -> (k <= m)%nat -> (k <= n)%nat -> agree k x z.
Proof. intros H1 H2 ? ? j ?. rewrite (H1 j), (H2 j) by lia. reflexivity. Qed.

Lemma lex_lt_irrefl n x : ~ lex_lt n x x.
Proof. intros (j & _ & _ & H). lra. Qed.

Lemma lex_lt_le_trans n x y z : lex_lt n x y -> lex_le n y z -> lex_lt n x z.
Proof.
  intros (i & Hi & Axy & Lxy) [(j & Hj & Ayz & Lyz) | Ayz].
  - exists (Nat.min i j). split; [lia |]. split; [apply (agree_trans _ i j x y z); auto; lia |].
    destruct (Nat.lt_total i j) as [H | [-> | H]].
    + rewrite Nat.min_l by lia. specialize (Ayz i H). lra.
    + rewrite Nat.min_id. lra.
    + rewrite Nat.min_r by lia. specialize (Axy j H). lra.
  - exists i. split; [lia |]. split; [apply (agree_trans _ i n x y z); auto; lia |].
    specialize (Ayz i Hi). lra.
Qed.

Lemma lex_lt_not_le n x y : lex_lt n x y -> ~ lex_le n y x.
Proof. intros H1 H2. exact (lex_lt_irrefl n x (lex_lt_le_trans _ _ _ _ H1 H2)). Qed.

Lemma lex_lt_trans n x y z : lex_lt n x y -> lex_lt n y z -> lex_lt n x z.
Proof. intros H1 H2. apply (lex_lt_le_trans _ _ y); [| left]; assumption. Qed.

Lemma lex_le_prefix a n x y : lex_le n x y -> (a <= n)%nat -> lex_le a x y.
Proof.
  intros [(j & _ & A & L) | A] Ha.
  - destruct (le_lt_dec a j).
    + right. intros i ?. apply A. lia.
    + left. exists j. auto.
  - right. intros i ?. apply A. lia.
Qed.

(** Over the rationals, a point of the cube is integral or has a first fraction. *)
Lemma integral_or_fractional n x :
  in_cube n x -> integral n x \/ exists a, first_fractional n x a.
Proof.
  induction n as [| n IH]; intros C.
  - left. intros j ?. lia.
  - destruct IH as [I | (a & Ha & F)].
    + intros j ?. apply C. lia.
    + assert (is_bit (x n) \/ 0 < x n < 1) as [B | F].
      { specialize (C n (Nat.lt_succ_diag_r n)). unfold is_bit. lra. }
      * left. intros j ?. destruct (Nat.eq_dec j n) as [-> | ?]; [| apply I; lia]. exact B.
      * right. exists n. split; auto.
    + right. exists a. split; [lia | exact F].
Qed.

Lemma agree_last n x y : agree n x y -> x n == y n -> agree (S n) x y.
Proof. intros A E j ?. destruct (Nat.eq_dec j n) as [-> | ?]; [exact E | apply A; lia]. Qed.

Lemma lex_le_last n x y : agree n x y -> x n <= y n -> lex_le (S n) x y.
Proof. intros A [L | E]%Qle_lteq; [left; exists n | right; apply agree_last]; auto. Qed.

Lemma lex_total n x y : lex_le n x y \/ lex_lt n y x.
Proof.
  induction n as [| n [[(j & ? & ?) | A] | (j & ? & ?)]].
  - left. right. intros j ?. lia.
  - left. left. exists j. auto.
  - destruct (Qlt_le_dec (y n) (x n)); [right; exists n | left];
      auto using agree_sym, lex_le_last.
  - right. exists j. auto.
Qed.

Lemma lex_le_trans n x y z : lex_le n x y -> lex_le n y z -> lex_le n x z.
Proof.
  intros XY YZ. destruct (lex_total n x z) as [? | L]; [assumption |].
  destruct (lex_lt_not_le _ _ _ (lex_lt_le_trans _ _ _ _ L XY) YZ).
Qed.

Lemma lexmax_of_subset n (P P' : point -> Prop) x :
  is_lexmax n P x -> (forall y, P' y -> P y) -> P' x -> is_lexmax n P' x.
Proof. intros [_ Max] Subset X. split; auto. Qed.

Lemma lex_le_lt_trans n x y z : lex_le n x y -> lex_lt n y z -> lex_lt n x z.
Proof.
  intros XY YZ. destruct (lex_total n z x) as [ZX | ?]; [| assumption].
  destruct (lex_lt_not_le _ _ _ YZ (lex_le_trans _ _ _ _ ZX XY)).
Qed.
