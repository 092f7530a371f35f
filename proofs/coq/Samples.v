(** Each theorem on certificates, applied to a case that meets its premises. *)

From BilpExact Require Import Certificate.

(** Minimise -x - y over two Booleans with 2x + 2y <= 3. The minimum is -1. *)
Definition cap := Constraint [2; 2] AtMost 3.
Definition knapsack := Problem [0; 1]%nat true [-1; -1]
  [Constraint [1] AtLeast 0; Constraint [1] AtMost 1;
   Constraint [0; 1] AtLeast 0; Constraint [0; 1] AtMost 1; cap].

Definition at_least := Constraint (objective knapsack) AtLeast.
Definition down := Constraint [1; 1] AtMost 1.
Definition up := Constraint [1; 1] AtLeast 2.
Definition absurd := Constraint [] AtLeast 1.
Definition optimum := Range (Some (-1)) (Some (-1)).

Example by_rounding : is_true knapsack optimum.
Proof. apply (vipr_sound _ _ [[1]] [(at_least (-1), Rnd [(4%nat, -1#2)])]). reflexivity. Qed.

Example by_a_split : is_true knapsack optimum.
Proof.
  apply (vipr_sound _ _ [[1]]
    [(down, Asm); (up, Asm); (at_least (-1), Lin [(5%nat, -1)]);
     (absurd, Lin [(6%nat, 2); (4%nat, -1)]); (at_least (-1), Uns 7 5 8 6)]). reflexivity.
Qed.

Example by_the_cutoff : is_true knapsack optimum.
Proof.
  apply (vipr_sound _ _ [[1]]
    [(Constraint [-1; -1] AtMost (-2), Sol); (absurd, Lin [(5%nat, -2); (4%nat, -1)])]).
    reflexivity.
Qed.

Example half_is_no_integer : is_true (Problem [0%nat] true [] [Constraint [2] Equal 1]) Infeasible.
Proof.
  apply (vipr_sound _ _ []
    [(Constraint [2] AtMost 1, Lin [(0%nat, 1)]); (Constraint [1] AtMost 0, Rnd [(1%nat, 1#2)]);
     (absurd, Lin [(0%nat, 1); (2%nat, -2)])]). reflexivity.
Qed.

Example by_a_ray : let p := Problem [0%nat] false [1] [Constraint [2] AtLeast 1] in
  forall b, exists x, feasible p x /\ b < value p x.
Proof. intros p. apply (ray_sound p [1] [1]). reflexivity. Qed.

(** The rules one by one. *)
Definition holds_in_knapsack := valid knapsack None.

Lemma cap_is_valid lines : holds_in_knapsack lines (Line cap []).
Proof. intros x [[_ Rows] _] _. rewrite Forall_forall in Rows. apply Rows. simpl. tauto. Qed.

Example one_asm : holds_in_knapsack [Line up [0%nat]] (Line up [0%nat]).
Proof. apply (asm_sound _ _ [] up). reflexivity. Qed.

Example one_lin : holds_in_knapsack [] (Line (at_least (-3#2)) []).
Proof.
  apply lin_sound with (stated := at_least (-3#2)) (parts := [(-1#2, Line cap [])]);
    [repeat constructor; apply cap_is_valid | reflexivity].
Qed.

Example one_rnd lines : holds_in_knapsack lines (Line down []).
Proof.
  apply rnd_sound with (stated := down) (parts := [(1#2, Line cap [])]);
    [repeat constructor; apply cap_is_valid | reflexivity].
Qed.

Example one_split x : feasible knapsack x -> holds x down \/ holds x up.
Proof. apply split_sound. reflexivity. Qed.

Example one_uns :
  holds_in_knapsack [Line down [0%nat]; Line up [1%nat]; Line down []] (Line down []).
Proof.
  apply (uns_sound _ _ _ down 0 0 2 1); [| reflexivity].
  constructor; [| constructor; [| repeat constructor; apply one_rnd]];
    intros x _ Assumed; (eapply Assumed; [left |]); reflexivity.
Qed.

Example one_sol : let cutoff := Constraint [-1; -1] AtMost (-1) in
  valid knapsack (Some 0) [] (Line cutoff []).
Proof.
  intros cutoff. apply sol_sound with (stated := cutoff); [| reflexivity].
  exact (best_is_reached knapsack [as_point []] eq_refl).
Qed.

(** Swapping x and y is a symmetry, so what follows from x >= 1 has its image under y >= 1. *)
Definition swap := [(0, 1); (1, 0)]%nat.
Definition x_is_1 := Constraint [1] AtLeast 1.
Definition y_is_1 := Constraint [0; 1] AtLeast 1.

Example by_symmetry : is_true knapsack optimum.
Proof.
  apply (vipr_sound _ _ [[1]]
    [(x_is_1, Asm); (Constraint [0; 1] AtMost 0, Rnd [(4%nat, 1#2); (5%nat, -1)]);
     (at_least (-1), Lin [(6%nat, -1); (1%nat, -1)]);
     (y_is_1, Asm); (at_least (-1), Sym swap 7 [(5, 8)]%nat);
     (Constraint [1] AtMost 0, Asm); (Constraint [0; 1] AtMost 0, Asm);
     (at_least 0, Lin [(10%nat, -1); (11%nat, -1)]);
     (at_least (-1), Uns 12 11 9 8); (at_least (-1), Uns 13 10 7 5)]). reflexivity.
Qed.

Example one_swap x : improves knapsack None x -> improves knapsack None (permuted swap x).
Proof. apply symmetry_sound. reflexivity. Qed.

Example one_sym :
  holds_in_knapsack [Line x_is_1 [0%nat]; Line y_is_1 [1%nat]] (Line y_is_1 [1%nat]).
Proof.
  apply (sym_sound _ _ _ y_is_1 swap 0 [(0, 1)]%nat); [reflexivity | | reflexivity].
  repeat constructor; intros x _ Assumed; (eapply Assumed; [left |]); reflexivity.
Qed.
