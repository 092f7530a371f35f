"""From canonical problems to the optimum: the sweep, and the bisection of Theorem 1.

Each point found is the lexicographic maximum of a set G(t) that holds every optimum. So when one
proves to be optimal, it is the lexicographically greatest optimum, whatever the pivots were.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from gmpy2 import lcm, mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import maximize, reoptimize, to_mpq
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order, numbering, sole_cost
from bilp_exact.methods.b_algorithm.canonical import CanonicalProblems
from bilp_exact.methods.b_algorithm.descent import Descent
from bilp_exact.methods.b_algorithm.head_start import HeadStart
from bilp_exact.methods.b_algorithm.steps import Counts, OnStep
from bilp_exact.methods.b_algorithm.theorems import problems_bound
from bilp_exact.methods.outcome import Outcome
from bilp_exact.methods.warm_start import WarmStart
from bilp_exact.model import InternalError, Model, Status
from bilp_exact.model.limits import Limits, Stopped

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Proof


def solve(
    model: Model,
    limits: Limits,
    *,
    bisect: bool = False,
    head_start: bool = False,
    epsilon: Fraction | None = None,
    known: Fraction | None = None,
    warm: WarmStart | None = None,
    order: Order = None,
    on_step: OnStep = None,
    proof: Proof | None = None,
) -> Outcome:
    """Optimise by the B-algorithm. `known` is the objective at a feasible point, if there is one.

    `proof` is left alone unless the model is in 0-1 form.
    """
    complement = None
    if (sole := sole_cost(model)) is not None:
        order = [sole, *(x for x in numbering(model, order) if x is not sole)]
        if (model.objective.terms[sole.index] > 0) != (model.sense == "max"):
            complement = sole
    form = BooleanForm(model, order, limits, complement)
    if form.model is not model:
        proof = None
    try:
        problems = CanonicalProblems(form, limits, on_step, proof, None if form.booleans else warm)
        search = _ThresholdSearch(problems, epsilon, known)
    except Stopped:
        return Outcome(Status.LIMIT, None, Counts().stats(form) | {"solutions": 0})
    limits.snapshot = search.snapshot
    try:
        if search.bound_by_relaxation():
            if sole is not None:
                search.single_run()
            elif bisect:
                search.bisect()
            elif not (head_start and form.booleans) or search.head_start():
                search.sweep()
    except Stopped:
        return search.outcome(is_finished=False)
    kept = None if form.booleans else WarmStart.of_tableau(problems.relaxation, problems.start)
    return search.outcome(is_finished=True)._replace(warm=kept)


class _ThresholdSearch:
    """Closes the gap between the incumbent's gain, `_best`, and the dual bound."""

    def __init__(
        self, problems: CanonicalProblems, epsilon: Fraction | None, known: Fraction | None
    ) -> None:
        self._problems, self._certifier = problems, problems.certifier
        self._relaxation = relaxation = problems.relaxation
        self._epsilon = None if epsilon is None else to_mpq(epsilon) * abs(relaxation.scale)
        self._incumbent: list[mpq] | None = None
        self._ray: dict[int, mpq] | None = None
        self._best: mpq = None if known is None else relaxation.gain_of(known)
        self._dual_bound: mpq = None  # Both are None only until they are first known.
        self._solutions = 0
        self._theorem_1: int | None = None
        self._head_start: HeadStart | None = None
        self._is_sweep = False

    def bound_by_relaxation(self) -> bool:
        """Compute M (7). If it is not finite, one run settles the model, and this returns False."""
        root, objective = self._problems.start.copy(), self._relaxation.objective
        obstacle = maximize(root, objective)
        if not self._problems.form.booleans:
            self._problems.start = root  # With nothing to order, any basis is a dual feasible one.
        if obstacle.conflict is not None or obstacle.ray is not None:
            self._incumbent, self._ray = self._problems.run(self._problems.begin()), obstacle.ray
            return False
        self._root, self._maximum = root, root.values[objective]
        self._dual_bound = self._rounded_down(self._maximum)
        if self._certifier:
            self._certifier.close(root)
        return True

    def single_run(self) -> None:
        """Solve a model with one cost. Its Boolean comes first, so the greatest point is best."""
        descent = self._problems.begin()
        if self._improve(descent):
            self._dual_bound = self._best
            if self._certifier:
                self._certifier.close(descent.tableau)

    def head_start(self) -> bool:
        """Look for an incumbent by a little branching. Returns False if G proves to be empty."""
        problems, objective = self._problems, self._relaxation.objective
        self._head_start = tree = HeadStart(self._relaxation, problems.form.booleans)
        tree.search(self._root, self._certifier)
        if not tree.leaves:
            return False
        self._dual_bound = self._rounded_down(max(leaf.values[objective] for leaf in tree.leaves))
        leaf = tree.incumbent
        if leaf is None or (self._best is not None and leaf.values[objective] < self._best):
            return True
        self._incumbent, self._best = leaf.values, leaf.values[objective]
        if self._best == self._dual_bound:
            problems.certifier = None  # The optimum is proved. The run only chooses among ties.
            fixed = tree.fixed_booleans(leaf.values)
            if len(fixed) == len(problems.form.booleans):
                problems.start = leaf  # All optima share its Booleans, so it is the last iterate.
            else:
                for j in fixed:
                    problems.start.tighten(j, LOWER if leaf.values[j] else UPPER, leaf.values[j])
        return True

    def sweep(self) -> None:
        """Make one run, whose threshold rises past each point that it finds."""
        self._is_sweep, threshold = True, self._best
        descent = self._problems.begin(threshold)
        while self._improve(descent):
            if self._is_close_enough():
                return
            threshold = self._just_above_best()
            if self._epsilon is not None:
                threshold = max(threshold, self._attainable(self._best + self._epsilon / 2))
            descent.raise_threshold(threshold)
        if threshold is not None:
            self._lower_dual_bound(threshold)

    def bisect(self) -> None:
        """Search as in Theorem 1: solve E_m, and then E_t for the middle of the gap each time."""
        bottom, objective = self._problems.start.copy(), self._relaxation.objective
        minimum = None if maximize(bottom, objective, -1).ray else bottom.values[objective]
        # The Remark: an integer gain is known exactly once it is known to within 1.
        epsilon: mpq = max(self._epsilon or 0, mpq(1)) if self._is_integer else self._epsilon
        if minimum is not None and epsilon is not None:
            self._theorem_1 = problems_bound(self._maximum - minimum, epsilon)
        found = self._improve(self._problems.begin(self._best))  # With no t, this is E_m.
        while self._incumbent is not None and not self._is_close_enough():
            # Halving alone would never end on a mixed gain: after a miss, ask for any improvement.
            threshold = self._just_above_best()
            if found or epsilon is not None:
                threshold = max(threshold, self._attainable((self._best + self._dual_bound) / 2))
            if self._certifier:
                self._certifier.abandon()
            found = self._improve(self._problems.begin(threshold))
            if not found:
                self._lower_dual_bound(threshold)

    def _improve(self, descent: Descent) -> bool:
        """Run to the next point of G(t), if any, and give its Booleans their best continuation."""
        if (values := self._problems.run(descent)) is None:
            return False
        root, objective = self._root, self._relaxation.objective
        self._incumbent, self._best = values, values[objective]
        self._solutions += 1
        if not self._is_integer and self._best < self._dual_bound:
            root.fix(self._problems.form.booleans, values)
            if reoptimize(root, [objective]) is not None:
                raise InternalError("the Booleans of a point that was found have no continuation")
            self._incumbent, self._best = root.values.copy(), root.values[objective]
        return True

    @property
    def _is_integer(self) -> bool:
        return self._relaxation.gain_is_integer

    def _is_close_enough(self) -> bool:
        gap = self._dual_bound - self._best
        return bool(gap <= 0 or (self._epsilon is not None and gap < self._epsilon))

    def _rounded_down(self, bound: mpq) -> mpq:
        return mpq(bound // 1) if self._is_integer else bound

    def _attainable(self, threshold: mpq) -> mpq:
        return mpq(-(-threshold // 1)) if self._is_integer else threshold

    def _just_above_best(self) -> mpq:
        """A threshold t for which "gain >= t" and "gain > best" keep the same Booleans."""
        if self._is_integer:
            return self._best + 1
        # Any Booleans' best gain is whole over the sides' denominator times a minor: see proofs/.
        sides, minors = self._relaxation.denominators
        return self._best + mpq(1, lcm(self._best.denominator, sides) * minors)

    def _lower_dual_bound(self, empty: mpq) -> None:
        """G(t) is empty at the threshold `empty`."""
        if empty <= self._just_above_best():
            self._dual_bound = self._best
        else:
            self._dual_bound = min(self._dual_bound, empty - 1 if self._is_integer else empty)

    def snapshot(self) -> tuple[int, Fraction | None, Fraction | None]:
        """The iterations so far, the best objective and the bound."""
        best, bound = (
            None if gain is None else self._relaxation.value_of(gain)
            for gain in (self._best, self._dual_bound)
        )
        return self._problems.recorder.iterations, best, bound

    def outcome(self, *, is_finished: bool) -> Outcome:
        """The answer, or what is known if the search has been stopped."""
        problems, stats = self._problems, self._stats()
        point = None if self._incumbent is None else problems.point(self._incumbent)
        if not is_finished:
            return Outcome(Status.LIMIT, point, stats, self.snapshot()[2])
        if point is None:
            return Outcome(Status.INFEASIBLE, None, stats)
        if self._ray is not None:
            ray = problems.form.restore(self._relaxation.ray(self._ray), is_ray=True)
            return Outcome(Status.UNBOUNDED, point, stats, ray=ray)
        if self._dual_bound == self._best:
            return Outcome(Status.OPTIMAL, point, stats)
        return Outcome(Status.EPSILON_OPTIMAL, point, stats, self.snapshot()[2])

    def _stats(self) -> dict[str, Any]:
        stats = self._problems.recorder.stats(self._problems.form)
        stats["solutions"] = self._solutions
        if self._head_start:
            stats["nodes"] = self._head_start.nodes
        if self._is_sweep and stats["bounds"]:
            # The sweep is many problems E_t in one run: each point found adds one iteration.
            stats["bounds"] = {name: b + self._solutions for name, b in stats["bounds"].items()}
        if self._theorem_1 is not None:
            stats["bounds"]["theorem_1"] = self._theorem_1
        return stats
