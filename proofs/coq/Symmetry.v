(** The rule [sym] is sound. The twin of [require_symmetry] in checker/problem.py, and of [sym] in
    checker/rules.py. *)

From Coq Require Import Qabs.
From BilpExact Require Export Rules.

Fixpoint lookup (pairs : list (nat * nat)) (j : nat) : option nat :=
  match pairs with
  | [] => None
  | (from, to) :: rest => if Nat.eqb from j then Some to else lookup rest j
  end.

(** Where each variable goes. One that is left out stays. *)
Definition permutation := list (nat * nat).

Definition send (g : permutation) (j : nat) := match lookup g j with Some k => k | None => j end.

Definition permuted (g : permutation) (x : point) : point := fun j => x (send g j).

Fixpoint moved_from (j : nat) (g : permutation) (v : vector) : vector :=
  match v with
  | [] => []
  | a :: rest => add (repeat 0 (send g j) ++ [a]) (moved_from (S j) g rest)
  end.

Definition image g (c : constraint) := Constraint (moved_from 0 g (lhs c)) (sense c) (rhs c).

Lemma dot_single a x k : forall j, dot_from j (repeat 0 k ++ [a]) x == a * x (k + j)%nat.
Proof.
  induction k as [| k IH]; intros j; simpl; [| rewrite IH, Nat.add_succ_r]; ring.
Qed.

Lemma dot_moved g v x : forall j, dot (moved_from j g v) x == dot_from j v (permuted g x).
Proof.
  induction v as [| a v IH]; intros j; simpl; [reflexivity |].
  rewrite dot_add, dot_single, IH, Nat.add_0_r. reflexivity.
Qed.

Lemma holds_image g c x : holds x (image g c) <-> holds (permuted g x) c.
Proof.
  unfold holds. simpl. pose proof (dot_moved g (lhs c) x 0).
  destruct (sense c); simpl; split; lra.
Qed.

(** A constraint as one or two of the sense [AtLeast]. *)
Definition sides (c : constraint) : list constraint :=
  let lower := Constraint (lhs c) AtLeast (rhs c) in
  let upper := Constraint (scale (-1) (lhs c)) AtLeast (- rhs c) in
  match sense c with AtLeast => [lower] | AtMost => [upper] | Equal => [lower; upper] end.

Lemma holds_sides c x : holds x c <-> Forall (holds x) (sides c).
Proof.
  unfold sides, holds at 1. pose proof (dot_scale (-1) (lhs c) x 0).
  destruct (sense c); rewrite !Forall_cons_iff, Forall_nil_iff; unfold holds; simpl; intuition lra.
Qed.

Definition size (v : vector) := fold_right (fun a rest => Qabs a + rest) 0 v.

(** Whether [c] is as tight as [other] at some scale. Python scales both to coprime integers. *)
Definition is_as_tight (other c : constraint) :=
  let m := if is_zero (lhs c) then 1 else size (lhs other) / size (lhs c) in
  (sense c =s AtLeast) && (sense other =s AtLeast)
  && Qle_bool 0 m && same (scale m (lhs c)) (lhs other) && Qle_bool (rhs other) (m * rhs c).

Lemma as_tight_sound other c x : is_as_tight other c = true -> holds x c -> holds x other.
Proof.
  unfold is_as_tight, holds.
  generalize (if is_zero (lhs c) then 1 else size (lhs other) / size (lhs c)).
  intros m. rewrite !andb_true_iff, !Qle_bool_iff. intros ((((C & O) & M) & Same) & Side).
  apply (dot_same _ _ x) in Same. rewrite dot_scale in Same.
  destruct (sense c), (sense other); try discriminate. simpl. nra.
Qed.

Section Symmetry.
  Variable p : problem.
  Variable best : option Q.
  Variable lines : list line.

  Definition is_among (indices : list nat) (j : nat) := existsb (Nat.eqb j) indices.

  Definition is_symmetry (g : permutation) :=
    let all_sides := flat_map sides (rows p) in
    forallb (is_among (map snd g)) (map fst g)
    && forallb (fun j => is_among (integers p) (send g j)) (integers p)
    && same (moved_from 0 g (objective p)) (objective p)
    && forallb (fun side => existsb (is_as_tight (image g side)) all_sides) all_sides.

  (** The assumptions of the lines that give the images of [assumed]. *)
  Fixpoint behind_images g images (assumed : list nat) : option (list nat) :=
    match assumed with
    | [] => Some []
    | a :: rest =>
        let? k := lookup images a in
        let? assumption := nth_error lines a in
        let? given := nth_error lines k in
        require dominates (constraint_of given) (image g (constraint_of assumption));
        let? others := behind_images g images rest in
        Some (assumptions given ++ others)
    end.

  Definition sym stated g i images :=
    let? l := nth_error lines i in
    let? assumed := behind_images g images (assumptions l) in
    require dominates (image g (constraint_of l)) stated;
    Some (Line stated assumed).

  (** A symmetry sends each point that a derivation speaks of to another. *)
  Theorem symmetry_sound g x :
    is_symmetry g = true -> improves p best x -> improves p best (permuted g x).
  Proof.
    unfold is_symmetry. rewrite !andb_true_iff, !forallb_forall.
    intros (((_ & Integers) & Costs) & Sides) [[I Rows] Better]. rewrite Forall_forall in Rows.
    split; [split |].
    - intros j (k & K & E%Nat.eqb_eq)%Integers%existsb_exists. unfold permuted. rewrite E. auto.
    - apply Forall_forall. intros row Row. apply holds_sides, Forall_forall. intros side Side.
      assert (In side (flat_map sides (rows p))) as Found by (apply in_flat_map; eauto).
      apply Sides, existsb_exists in Found as (c & (other & Other & C)%in_flat_map & Tight).
      apply holds_image, (as_tight_sound _ _ _ Tight).
      apply Rows, holds_sides in Other. rewrite Forall_forall in Other. auto.
    - intros value E%Better. apply (dot_same _ _ x) in Costs. rewrite dot_moved in Costs.
      unfold better in *. destruct (minimises p); lra.
  Qed.

  Lemma behind_images_sound g images x : Forall (valid p best lines) lines -> improves p best x ->
    forall assumed behind, behind_images g images assumed = Some behind ->
    (forall i a, In i behind -> nth_error lines i = Some a -> holds x (constraint_of a)) ->
    forall i a, In i assumed -> nth_error lines i = Some a ->
                holds (permuted g x) (constraint_of a).
  Proof.
    rewrite Forall_forall. intros Valid X.
    induction assumed as [| first rest IH]; simpl; intros behind E Assumed i a; [easy |].
    destruct (lookup images first) as [k |]; [| easy].
    destruct (nth_error lines first) eqn:First; [| easy].
    destruct (nth_error lines k) as [given |] eqn:Given; [| easy].
    passed E. intros [<- | Rest] A; [| eapply IH; eauto using in_or_app].
    rewrite First in A. injection A as <-. apply nth_error_In in Given.
    apply holds_image, (dominates_sound (constraint_of given)), (Valid _ Given x X);
      eauto using in_or_app.
  Qed.

  Theorem sym_sound stated g i images l : is_symmetry g = true ->
    Forall (valid p best lines) lines -> sym stated g i images = Some l -> valid p best lines l.
  Proof.
    unfold sym. intros G Valid E x X Assumed.
    destruct (nth_error lines i) as [original |] eqn:Original; [| easy]. passed E.
    eapply dominates_sound; [eassumption |]. apply holds_image.
    apply nth_error_In, (proj1 (Forall_forall _ _) Valid) in Original.
    apply Original; [apply symmetry_sound | eapply behind_images_sound]; eassumption.
  Qed.
End Symmetry.
