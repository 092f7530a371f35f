(** A certificate that passes implies its claim. The twin of checker/vipr.py and checker/ray.py. *)

From BilpExact Require Export Symmetry.

Inductive reason :=
| Asm
| Lin (parts : list (nat * Q))
| Rnd (parts : list (nat * Q))
| Uns (i1 l1 i2 l2 : nat)
| Sol
| Sym (g : permutation) (i : nat) (images : list (nat * nat)).

(** [None] is an infinite end. *)
Inductive claim := Infeasible | Range (lower upper : option Q).

Definition as_point (v : vector) : point := fun j => nth j v 0.

Section Certificate.
  Variable p : problem.

  Definition value (x : point) := dot (objective p) x.

  (** Of the two ends of a range, the one that no point beats, and the one that a point reaches. *)
  Definition bound_and_reached (lower upper : option Q) :=
    if minimises p then (lower, upper) else (upper, lower).

  (** What a claim means. *)
  Definition is_true (claimed : claim) : Prop :=
    match claimed with
    | Infeasible => forall x, ~ feasible p x
    | Range lower upper =>
        let (bound, reached) := bound_and_reached lower upper in
        (forall b, bound = Some b -> forall x, feasible p x -> ~ better p (value x) b) /\
        (forall r, reached = Some r -> exists x, feasible p x /\ ~ better p r (value x))
    end.

  Definition is_integral (x : point) := forallb (fun j => is_whole (x j)) (integers p).

  Definition is_feasible (x : point) :=
    is_integral x && forallb (fun row => admits row (dot (lhs row) x)) (rows p).

  Definition beats (a b : Q) := negb (if minimises p then Qle_bool b a else Qle_bool a b).

  Fixpoint best_value (solutions : list point) : option Q :=
    match solutions with
    | [] => None
    | x :: rest => match best_value rest with
                   | Some other => Some (if beats other (value x) then other else value x)
                   | None => Some (value x)
                   end
    end.

  (** Holds the claim against the best solution, and gives what must be derived, if anything. *)
  Definition goal (claimed : claim) (best : option Q) : option (option constraint) :=
    match claimed with
    | Infeasible =>
        require (if best then false else true);
        Some (Some (Constraint [] AtLeast 1))
    | Range lower upper =>
        let s := if minimises p then AtLeast else AtMost in
        let (bound, reached) := bound_and_reached lower upper in
        require match reached, best with
                | None, _ => true | Some _, None => false | Some r, Some v => negb (beats r v)
                end;
        match bound with
        | None => Some None
        | Some b =>
            let wanted := Constraint (objective p) s b in
            require match best with None => true | Some v => admits wanted v end;
            Some (Some wanted)
        end
    end.

  Fixpoint cited (lines : list line) (parts : list (nat * Q)) : option (list (Q * line)) :=
    match parts with
    | [] => Some []
    | (i, m) :: rest =>
        let? l := nth_error lines i in
        let? others := cited lines rest in
        Some (if Qeq_bool m 0 then others else (m, l) :: others)
    end.

  Definition by_reason best lines stated (why : reason) : option line :=
    match why with
    | Asm => asm lines stated
    | Sol => sol p best stated
    | Sym g i images => require is_symmetry p g; sym lines stated g i images
    | Uns i1 l1 i2 l2 => uns p lines stated i1 l1 i2 l2
    | Rnd parts => let? parts := cited lines parts in rnd p stated parts
    | Lin parts => let? parts := cited lines parts in lin stated parts
    end.

  Definition gives (l : line) (wanted : constraint) :=
    dominates (constraint_of l) wanted && match assumptions l with [] => true | _ => false end.

  (** Every step must follow, and one must give [wanted] with no assumption. *)
  Fixpoint derive best lines (wanted : option constraint) (steps : list (constraint * reason)) :=
    match steps with
    | [] => if wanted then false else true
    | (stated, why) :: rest =>
        match by_reason best lines stated why with
        | None => false
        | Some derived =>
            let wanted := let? c := wanted in if gives derived c then None else Some c in
            derive best (lines ++ [derived]) wanted rest
        end
    end.

  Definition check_vipr (claimed : claim) (solutions : list vector) steps : bool :=
    let solutions := map as_point solutions in
    let best := best_value solutions in
    forallb is_feasible solutions &&
    match goal claimed best with
    | None => false
    | Some wanted => derive best (map (fun row => Line row []) (rows p)) wanted steps
    end.

  Definition check_ray (start ray : vector) : bool :=
    let ray := as_point ray in
    is_feasible (as_point start)
    && is_integral ray
    && forallb (fun row => admits (Constraint (lhs row) (sense row) 0) (dot (lhs row) ray)) (rows p)
    && beats (value ray) 0.

  Lemma beats_spec a b : reflect (better p a b) (beats a b).
  Proof.
    unfold better, beats.
    destruct (minimises p); [destruct (Qle_spec b a) | destruct (Qle_spec a b)]; constructor; lra.
  Qed.

  Lemma is_integral_sound x :
    is_integral x = true -> forall j, In j (integers p) -> is_integer (x j).
  Proof. unfold is_integral. rewrite forallb_forall. auto using whole_is_integer. Qed.

  Lemma is_feasible_sound x : is_feasible x = true -> feasible p x.
  Proof.
    intros [I Rows]%andb_prop. split; [apply is_integral_sound, I |].
    rewrite forallb_forall in Rows. apply Forall_forall. intros row ?. apply admits_spec. auto.
  Qed.

  Lemma best_is_reached solutions :
    forallb is_feasible solutions = true -> is_reached p (best_value solutions).
  Proof.
    unfold is_reached. induction solutions as [| x rest IH]; simpl; [discriminate |].
    intros [X%is_feasible_sound Rest]%andb_prop v.
    destruct (best_value rest); [destruct (beats _ _) |]; intros [= <-]; eauto.
  Qed.

  Lemma cited_are_lines (P : line -> Prop) lines parts : Forall P lines ->
    forall found, cited lines parts = Some found -> Forall (fun part => P (snd part)) found.
  Proof.
    rewrite Forall_forall. intros All.
    induction parts as [| [i m] rest IH]; simpl; intros found E; passed E; [constructor |].
    destruct (Qeq_bool m 0); eauto using nth_error_In.
  Qed.

  Lemma valid_later best lines more l : valid p best lines l -> valid p best (lines ++ more) l.
  Proof.
    intros Valid x X Assumed. apply (Valid x X). intros i a I E. apply (Assumed i a I).
    rewrite nth_error_app1; [exact E |]. apply nth_error_Some. congruence.
  Qed.

  Lemma by_reason_sound best lines stated why l :
    is_reached p best -> Forall (valid p best lines) lines ->
    by_reason best lines stated why = Some l -> valid p best (lines ++ [l]) l.
  Proof.
    intros Reached Valid E.
    destruct why; simpl in E; [eauto using asm_sound | apply valid_later ..].
    - passed E. eauto using lin_sound, cited_are_lines.
    - passed E. eauto using rnd_sound, cited_are_lines.
    - eauto using uns_sound.
    - eauto using sol_sound.
    - destruct (is_symmetry p g) eqn:?; [eauto using sym_sound | discriminate].
  Qed.

  Lemma derive_sound best wanted steps : is_reached p best -> forall lines,
    Forall (valid p best lines) lines -> derive best lines (Some wanted) steps = true ->
    forall x, improves p best x -> holds x wanted.
  Proof.
    intros Reached.
    induction steps as [| [stated why] rest IH]; simpl; intros lines Valid; [easy |].
    destruct (by_reason best lines stated why) as [l |] eqn:New; [| easy].
    apply by_reason_sound in New; auto. destruct (gives l wanted) eqn:Gives.
    - intros _ x X. apply andb_prop in Gives as [D Free].
      apply (dominates_sound _ _ _ D), (New x X).
      destruct (assumptions l); easy.
    - apply IH, Forall_app. split; [| auto]. revert Valid. apply Forall_impl, valid_later.
  Qed.

  Theorem vipr_sound claimed solutions steps :
    check_vipr claimed solutions steps = true -> is_true claimed.
  Proof.
    intros [Reached%best_is_reached Derived]%andb_prop.
    set (best := best_value _) in *. clearbody best.
    destruct (goal claimed best) as [wanted |] eqn:Goal; [| discriminate].
    assert (forall c, wanted = Some c -> forall x, improves p best x -> holds x c) as Holds.
    { intros c ->. eapply derive_sound; [exact Reached | | exact Derived].
      apply Forall_map, Forall_forall. intros row Row x [[_ X] _] _.
      rewrite Forall_forall in X. exact (X row Row). }
    clear Derived. destruct claimed as [| lower upper]; simpl in *.
    - destruct best; [discriminate |]. injection Goal as <-. intros x X.
      apply (Holds _ eq_refl x); easy.
    - destruct (bound_and_reached lower upper) as [bound reached].
      destruct (match reached with Some _ => _ | None => _ end) eqn:Reaches; [| discriminate].
      split.
      + intros b -> x X Beats.
        destruct (match best with Some _ => admits _ _ | None => _ end) eqn:Admits;
          [| discriminate].
        injection Goal as <-. specialize (Holds _ eq_refl x).
        unfold improves, holds, better, value in *.
        (* x beats the bound, so it beats the best solution, and the derivation speaks of it. *)
        lapply Holds; [destruct (minimises p); simpl; lra |]. split; [exact X |]. intros v ->.
        apply admits_spec in Admits. destruct (minimises p); simpl in *; lra.
      + intros r ->. destruct best as [v |]; [| discriminate].
        destruct (Reached v eq_refl) as (x & X & <-). exists x. split; [exact X |].
        fold (value x) in Reaches. destruct (beats_spec r (value x)); easy.
  Qed.

  Lemma dot_along v x ray k : forall j,
    dot_from j v (fun i => x i + k * ray i) == dot_from j v x + k * dot_from j v ray.
  Proof. induction v as [| a v IH]; intros j; simpl; [| rewrite IH]; ring. Qed.

  Lemma some_multiple_exceeds gap step :
    0 < step -> exists k, is_integer k /\ 0 <= k /\ gap < k * step.
  Proof.
    intros ?. destruct (Qlt_le_dec gap 0); [exists 0; split; [exists 0%Z; reflexivity | lra] |].
    pose proof (Qlt_floor (gap / step)). assert (gap / step * step == gap) by (field; lra).
    exists (inject_Z (Qfloor (gap / step) + 1)). split; [eexists; reflexivity | nra].
  Qed.

  Theorem ray_sound start ray :
    check_ray start ray = true -> forall b, exists x, feasible p x /\ better p (value x) b.
  Proof.
    unfold check_ray. generalize (as_point start) (as_point ray). intros x r.
    rewrite !andb_true_iff, forallb_forall.
    intros ((([I Rows]%is_feasible_sound & Ir) & Along) & Gain) b.
    destruct (beats_spec (value r) 0) as [Better |]; [| discriminate]. unfold better in *.
    destruct (if minimises p then (value x - b, - value r) else (b - value x, value r))
      as [gap step] eqn:E.
    destruct (some_multiple_exceeds gap step) as (k & K & ? & ?).
    { destruct (minimises p); injection E as <- <-; lra. }
    exists (fun i => x i + k * r i). split; [split |].
    - auto using integer_plus, integer_times, is_integral_sound.
    - rewrite Forall_forall in *. intros row Row. specialize (Rows row Row).
      apply Along, admits_spec in Row. pose proof (dot_along (lhs row) x r k 0).
      unfold holds in *. simpl in Row. destruct (sense row); simpl in *; nra.
    - unfold value in *. destruct (minimises p); injection E as <- <-; rewrite dot_along; lra.
  Qed.
End Certificate.
