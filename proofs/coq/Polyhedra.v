(** Polyhedra are convex, and one with bounded Booleans is empty or has a greatest point.
    The second is proved by Fourier-Motzkin elimination, so no LP solver is taken on trust. *)

From BilpExact Require Export Order.

(** The affine functions of the first N coordinates, and the sets that finitely many cut out. *)
Inductive affine (N : nat) : (point -> Q) -> Prop :=
| constant b : affine N (fun _ => b)
| coordinate j : (j < N)%nat -> affine N (fun y => y j)
| plus f g : affine N f -> affine N g -> affine N (fun y => f y + g y)
| times f m : affine N f -> affine N (fun y => f y * m)
| equal_to f g : affine N f -> (forall y, f y == g y) -> affine N g.

Inductive polyhedron (N : nat) : (point -> Prop) -> Prop :=
| half_space f g : affine N f -> affine N g -> polyhedron N (fun y => f y <= g y)
| meet P P' : polyhedron N P -> polyhedron N P' -> polyhedron N (fun y => P y /\ P' y)
| same_as P P' : polyhedron N P -> (forall y, P y <-> P' y) -> polyhedron N P'.

Lemma minus N f g : affine N f -> affine N g -> affine N (fun y => f y - g y).
Proof. intros F G. apply (equal_to _ _ _ (plus _ _ _ F (times _ _ (-1) G))). intros y. ring. Qed.

Lemma times_left N m f : affine N f -> affine N (fun y => m * f y).
Proof. intros F. apply (equal_to _ _ _ (times _ _ m F)). intros y. ring. Qed.

Lemma affine_sum N n (f : point -> nat -> Q) :
  (forall j, (j < n)%nat -> affine N (fun y => f y j)) -> affine N (fun y => sum n (f y)).
Proof. induction n; simpl; intros F; constructor; auto. Qed.

(** Shows that a set is a polyhedron, or a function affine, by its form. *)
Ltac by_form := repeat
  (assumption || apply meet || apply half_space || apply constant || (apply coordinate; lia)
   || apply minus || apply plus || apply times || apply times_left
   || (apply affine_sum; intros ? ?)).

Lemma everything N : polyhedron N (fun _ => True).
Proof. apply (same_as _ (fun _ => 0 <= 0)); [by_form | easy]. Qed.

Lemma meet_all N {A} (P : A -> point -> Prop) list :
  (forall a, In a list -> polyhedron N (P a)) ->
  polyhedron N (fun y => Forall (fun a => P a y) list).
Proof.
  induction list as [| a rest IH]; simpl; intros Each.
  - apply (same_as _ _ _ (everything N)). easy.
  - eapply same_as; [| intros y; symmetry; apply Forall_cons_iff]. apply meet; auto.
Qed.

Definition between (t : Q) (x y : point) : point := fun j => x j + t * (y j - x j).

Definition convex (P : point -> Prop) :=
  forall x y t, P x -> P y -> 0 <= t <= 1 -> P (between t x y).

Lemma affine_between N f t x y : affine N f -> f (between t x y) == f x + t * (f y - f x).
Proof.
  induction 1 as [| | ? ? _ F _ G | ? ? _ F | ? ? _ F E]; [ring | reflexivity | ..];
    rewrite <- ?E, F, ?G; ring.
Qed.

Theorem polyhedra_are_convex N P : polyhedron N P -> convex P.
Proof.
  induction 1 as [f g F G | | ? ? _ IH E]; intros x y t.
  - rewrite (affine_between _ _ _ _ _ F), (affine_between _ _ _ _ _ G). nra.
  - intros [] [] ?. auto.
  - rewrite <- !E. apply IH.
Qed.

Lemma affine_agree N f x y : affine N f -> agree N x y -> f x == f y.
Proof.
  intros F A. induction F as [| | ? ? _ F _ G | ? ? _ F | ? ? _ F E]; auto;
    rewrite <- ?E, ?F, ?G; reflexivity.
Qed.

Lemma polyhedron_agree N P x y : polyhedron N P -> agree N x y -> P x -> P y.
Proof.
  intros H A. induction H as [f g F G | | ? ? _ IH E]; [| tauto | rewrite <- !E; exact IH].
  rewrite (affine_agree _ _ _ _ F A), (affine_agree _ _ _ _ G A). auto.
Qed.

Lemma last_term N f : affine (S N) f -> exists c r, affine N r /\ forall y, f y == c * y N + r y.
Proof.
  induction 1 as [b | j ? | f g _ (c & r & ? & F) _ (d & s & ? & G) | f m _ (c & r & ? & F)
                 | f g _ (c & r & ? & F) E].
  - exists 0, (fun _ => b). split; [by_form | intros; ring].
  - destruct (Nat.eq_dec j N) as [-> | ?]; [exists 1, (fun _ => 0) | exists 0, (fun y => y j)];
      (split; [by_form | intros; ring]).
  - exists (c + d), (fun y => r y + s y). split; [by_form | intros; rewrite F, G; ring].
  - exists (c * m), (fun y => r y * m). split; [by_form | intros; rewrite F; ring].
  - exists c, r. split; [by_form | intros; rewrite <- E; apply F].
Qed.

(** Each inequality bounds the last coordinate from below or from above, or does not hold it. *)
Lemma solved_for_the_last N P : polyhedron (S N) P -> exists rest lows highs,
  polyhedron N rest /\ Forall (affine N) lows /\ Forall (affine N) highs /\
  forall y, P y <->
    rest y /\ Forall (fun l => l y <= y N) lows /\ Forall (fun h => y N <= h y) highs.
Proof.
  induction 1 as [f g F G | P P' _ (rest & lows & highs & ? & ? & ? & E)
                                 _ (rest' & lows' & highs' & ? & ? & ? & E')
                 | P P' _ (rest & lows & highs & ? & ? & ? & E) Same].
  - destruct (last_term _ _ (minus _ _ _ G F)) as (c & r & ? & E).
    set (root := fun y => r y * - / c). assert (affine N root) by (unfold root; by_form).
    assert (forall y, ~ c == 0 -> c * root y == - r y) as Root by (intros; unfold root; field;
      auto).
    destruct (Q_dec c 0) as [[? | ?] | ?];
      [exists (fun _ => True), [], [root] | exists (fun _ => True), [root], []
       | exists (fun y => 0 <= r y), [], []];
      do 3 (split; [auto using everything; by_form |]); intros y;
      specialize (E y); specialize (Root y); rewrite ?Forall_cons_iff;
      (split; [repeat split; auto; nra | nra || (intros (_ & ? & ?); nra)]).
  - exists (fun y => rest y /\ rest' y), (lows ++ lows'), (highs ++ highs').
    do 3 (split; [apply meet || (apply Forall_app; split); assumption |]).
    intros y. rewrite E, E', !Forall_app. tauto.
  - exists rest, lows, highs. do 3 (split; [assumption |]). intros y. rewrite <- Same. apply E.
Qed.

(** Between the lower and the upper bounds lies the least upper one, or else a number above 1. *)
Lemma a_value_fits (x : point) lows highs :
  Forall (fun h => Forall (fun l => l x <= h x) lows) highs -> exists v,
  Forall (fun l => l x <= v) lows /\ Forall (fun h => v <= h x) highs /\
  (1 < v \/ exists h, In h highs /\ v = h x).
Proof.
  induction 1 as [| h highs Above _ (v & Low & High & Tight)].
  - induction lows as [| l lows (v & Low & _ & [? | (_ & [] & _)])].
    + exists 2. repeat split; auto. lra.
    + destruct (Qlt_le_dec v (l x)); [exists (l x) | exists v]; repeat split; auto; [| lra].
      constructor; [lra |]. revert Low. apply Forall_impl. intros. lra.
  - destruct (Qlt_le_dec (h x) v).
    + exists (h x). repeat split; eauto with datatypes.
      constructor; [lra |]. revert High. apply Forall_impl. intros. lra.
    + exists v. repeat split; auto. destruct Tight as [? | (? & ? & ?)]; eauto with datatypes.
Qed.

Lemma agree_with_value x N v : agree N x (with_value x N v).
Proof. intros j ?. unfold with_value. destruct (Nat.eqb_spec j N); [lia | reflexivity]. Qed.

(** The shadow of a polyhedron is one, and over each of its points lies a highest, or one
    above 1. *)
Lemma shadow N P : polyhedron (S N) P -> exists P', polyhedron N P' /\ (forall y, P y -> P' y) /\
  forall x, P' x -> exists z, P z /\ agree N x z /\
                              (1 < z N \/ forall y, P y -> agree N y x -> y N <= z N).
Proof.
  intros (rest & lows & highs & Rest & Lows & Highs & E)%solved_for_the_last.
  rewrite Forall_forall in Lows, Highs.
  exists (fun y => rest y /\ Forall (fun h => Forall (fun l => l y <= h y) lows) highs).
  split; [| split].
  - apply meet; [exact Rest |]. do 2 (apply meet_all; intros ? ?). apply half_space; auto.
  - intros y (? & Low & High)%E. split; [assumption |]. revert High. apply Forall_impl.
    intros h ?. revert Low. apply Forall_impl. intros. lra.
  - intros x [X (v & Low & High & Tight)%a_value_fits]. pose proof (agree_with_value x N v) as A.
    assert (with_value x N v N = v) as V by (unfold with_value; now rewrite Nat.eqb_refl).
    exists (with_value x N v). rewrite E, V. rewrite !Forall_forall in *. repeat split.
    + exact (polyhedron_agree _ _ _ _ Rest A X).
    + intros l L. rewrite <- (affine_agree _ _ _ _ (Lows l L) A). auto.
    + intros h H. rewrite <- (affine_agree _ _ _ _ (Highs h H) A). auto.
    + exact A.
    + destruct Tight as [? | (h & H & ->)]; [auto | right]. intros y (_ & _ & Y)%E Ay.
      rewrite <- (affine_agree _ _ _ _ (Highs h H) Ay). rewrite Forall_forall in Y. auto.
Qed.

Lemma empty_or_full P : polyhedron 0 P -> (forall y, ~ P y) \/ (forall y, P y).
Proof.
  induction 1 as [f g F G | | ? ? _ IH E]; [| firstorder ..]. set (x := fun _ : nat => 0).
  assert (forall y, f y == f x /\ g y == g x) as E.
  { split; eapply affine_agree; eauto; intros j ?; lia. }
  destruct (Qlt_le_dec (g x) (f x)); [left | right]; intros y; specialize (E y); lra.
Qed.

Theorem greatest_point_exists N : forall n P, (n <= N)%nat -> polyhedron N P ->
  (forall y, P y -> in_cube n y) -> (forall y, ~ P y) \/ exists x, is_lexmax n P x.
Proof.
  induction N as [| N IH]; intros n P Hn Poly Cube.
  - destruct (empty_or_full P Poly); [auto | right]. exists (fun _ => 0). split; [auto |].
    right. intros j ?. lia.
  - destruct (shadow N P Poly) as (P' & Poly' & Down & Up).
    destruct (IH (Nat.min n N) P') as [Empty | (x & X & Max)]; [lia | exact Poly' | | left | right].
    + intros y (z & Z & A & _)%Up j ?. rewrite (A j) by lia. apply (Cube z Z). lia.
    + intros y Y. exact (Empty y (Down y Y)).
    + destruct (Up x X) as (z & Z & A & Highest). exists z. split; [exact Z |]. intros y Y.
      destruct (Max y (Down y Y)) as [(j & ? & Ay & L) | Ay].
      * left. exists j. split; [lia |]. rewrite <- (A j) by lia. split; [| exact L].
        apply (agree_trans _ _ _ _ _ _ Ay A); lia.
      * destruct (le_lt_dec n N); [right; apply (agree_trans _ _ _ _ _ _ Ay A); lia |].
        replace n with (S N) in * by lia. rewrite Nat.min_r in Ay by lia.
        destruct Highest as [? | Highest]; [pose proof (Cube z Z N (le_n _)); lra |].
        apply lex_le_last; [apply (agree_trans _ _ _ _ _ _ Ay A); lia | auto].
Qed.
