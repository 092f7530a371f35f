(** Runs of the B-algorithm. No cut removes a point of G, and the iterates fall strictly. *)

From BilpExact Require Export Dropping.

Section Run.
  Variable n : nat.            (* The number of Booleans. *)
  Variable R : point -> Prop.  (* The relaxation R(t). *)

  Definition G (y : point) := R y /\ integral n y.

  (** One fractional iteration, from the cuts before it to those after it: (12), (13) and (11). *)
  Inductive iteration (cuts : list cut) : list cut -> Prop :=
  | iterate x a kept :
      is_lexmax n (region R cuts) x -> first_fractional n x a -> rule_11 n R x cuts kept ->
      iteration cuts ((x, a) :: kept).

  (** [run k cuts]: iterations 0 to k - 1 were fractional, and [cuts] are in force at
      iteration k. *)
  Inductive run : nat -> list cut -> Prop :=
  | start : run 0 []
  | go_on k cuts next : run k cuts -> iteration cuts next -> run (S k) next.

  (** The iteration under [cuts] is the last, and gives this answer. *)
  Inductive ends (cuts : list cut) : option point -> Prop :=
  | empty : (forall y, ~ region R cuts y) -> ends cuts None
  | found x : is_lexmax n (region R cuts) x -> integral n x -> ends cuts (Some x).

  Lemma iteration_keeps cuts next y :
    iteration cuts next -> integral n y -> region R cuts y -> region R next y.
  Proof.
    intros [x a kept Max F [Kept _]] I Y. apply region_with. split; [eauto using region_grows |].
    apply (cut_keeps_every_integral_point n _ x a y Max F Y). intros j ?. apply I. destruct F. lia.
  Qed.

  Theorem no_cut_removes_a_point_of_G k cuts y : run k cuts -> G y -> region R cuts y.
  Proof. intros Run [Ry Iy]. induction Run; [split; auto | eauto using iteration_keeps]. Qed.

  (** y is smaller than x before place a, or agrees with it there and then has no more than 0. *)
  Definition is_past (x : point) (a : nat) (y : point) := lex_lt a y x \/ (agree a y x /\ y a <= 0).

  Lemma after_cut cuts kept x a y :
    is_lexmax n (region R cuts) x -> rule_11 n R x cuts kept -> (a < n)%nat -> integral a x ->
    region R ((x, a) :: kept) y -> is_past x a y.
  Proof.
    intros Max Rule ? I [Y Cut]%region_with.
    destruct (rule_11_keeps_the_maximum _ _ _ _ _ Max Rule) as [_ Still].
    destruct (lex_le_prefix a n y x (Still y Y)) as [L | A]; [lia | left; exact L |].
    rewrite (phi_on_prefix x a y I A) in Cut. right. split; [exact A | lra].
  Qed.

  Lemma past_is_smaller m x a y : (a < m)%nat -> 0 < x a -> is_past x a y -> lex_lt m y x.
  Proof.
    intros ? ? [(j & ? & L) | [A ?]]; [exists j; split; [lia | exact L] |].
    exists a. repeat split; auto. lra.
  Qed.

  Lemma smaller_is_past x a y z : (a < n)%nat -> lex_le n z y -> is_past x a y -> is_past x a z.
  Proof.
    intros Ha ZY [L | [A ?]]; pose proof (lex_le_prefix a n z y ZY ltac:(lia)) as Front.
    - left. exact (lex_le_lt_trans _ _ _ _ Front L).
    - destruct Front as [L | B]; [left; exact (lex_lt_le_trans _ _ _ _ L (or_intror A)) | right].
      split; [apply (agree_trans _ _ _ _ _ _ B A); lia |].
      destruct (Qlt_le_dec 0 (z a)); [| assumption]. destruct (lex_lt_not_le n y z); [| exact ZY].
      exists a. repeat split; auto using agree_sym. lra.
  Qed.

  Lemma iteration_falls cuts next y :
    iteration cuts next -> region R next y -> exists x, region R cuts x /\ lex_lt n y x.
  Proof.
    intros [x a kept Max (Ha & I & F) Rule] Y. exists x. split; [apply Max |].
    apply (past_is_smaller _ _ a _ Ha (proj1 F)). eauto using after_cut.
  Qed.
End Run.

(** From one relaxation and its cuts to later ones, by iterations and by raising the threshold. *)
Inductive leads_to n (R : point -> Prop) (cuts : list cut) : (point -> Prop) -> list cut -> Prop :=
| at_once : leads_to n R cuts R cuts
| by_iteration R' last next :
    leads_to n R cuts R' last -> iteration n R' last next -> leads_to n R cuts R' next
| by_shrinking (R' R'' : point -> Prop) last :
    leads_to n R cuts R' last -> (forall y, R'' y -> R' y) -> leads_to n R cuts R'' last.

(** Every later current set lies past the iterate's prefix, even once its cut has been dropped. *)
Theorem iterates_fall_strictly n R cuts x a kept R' later :
  iteration n R cuts ((x, a) :: kept) -> leads_to n R ((x, a) :: kept) R' later ->
  forall y, region R' later y -> is_past x a y /\ lex_lt n y x.
Proof.
  intros First Later. inversion_clear First as [? ? ? Max (Ha & I & F) Rule].
  enough (forall y, region R' later y -> is_past x a y) as Past.
  { intros y Y%Past. split; [exact Y | exact (past_is_smaller _ _ _ _ Ha (proj1 F) Y)]. }
  induction Later as [| R' last next _ IH Step | R' R'' last _ IH Subset]; intros y Y.
  - eauto using after_cut.
  - destruct (iteration_falls _ _ _ _ _ Step Y) as (z & Z & L).
    exact (smaller_is_past n _ _ _ _ Ha (or_introl L) (IH z Z)).
  - destruct Y. apply IH. split; auto.
Qed.
