"""A run's iterations as users see them: in names, fractions and the model's own objective."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.tableau import Relaxation
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm
from bilp_exact.methods.b_algorithm.descent import Descent, Iterate
from bilp_exact.methods.b_algorithm.theorems import groups, groups_bound
from bilp_exact.model import Model

_MOST_BOOLEANS_TO_STATE_BOUNDS = 4096  # Beyond that the bounds are too long to print.


class Cut(NamedTuple):
    """Cut (13) as `sum of terms <= upper`. A run numbers its cuts from 1."""

    number: int
    terms: dict[str, int]
    upper: int


class _StepFields(NamedTuple):
    run: int
    iteration: int
    threshold: Fraction | None
    values: dict[str, Fraction] | None
    alpha: int | None
    cut: Cut | None
    dropped: tuple[int, ...]
    order: tuple[str, ...]
    model: Model


class Step(_StepFields):
    """One iteration of the B-algorithm.

    `values` is the iterate, or None if the set is empty. `alpha` is the place, from 1, of its
    first fractional Boolean in `order`. `cut` is added, and the cuts numbered in `dropped` are
    taken away, before the next iteration. `model` is the 0-1 form that all of this speaks of.
    """

    # Enough to set up the iteration's tableau again. Cut r is its r-th variable after the gain.
    _cuts: list[Cut]
    _nonbasic: dict[int, mpq]


OnStep: TypeAlias = Callable[[Step], None] | None


class Counts:
    """The work of the runs so far."""

    runs = iterations = cuts = 0
    longest_run = 0
    longest_problem = 0  # The most iterations at one threshold.
    deepest_cut = 1  # The greatest α.

    def stats(self, form: BooleanForm) -> dict[str, Any]:
        """The counts for a result, beside the bounds on the iterations of one problem E_t."""
        booleans, bounds = len(form.booleans), {}
        if booleans <= _MOST_BOOLEANS_TO_STATE_BOUNDS:
            bounds = {"theorem_3": 2**booleans, "theorem_4": groups_bound(groups(form.model))}
        names = "runs", "iterations", "longest_run", "longest_problem", "cuts"
        return {"booleans": booleans, **{n: getattr(self, n) for n in names}, "bounds": bounds}


class Recorder(Counts):
    """Counts iterations and, if someone listens, describes them."""

    def __init__(self, relaxation: Relaxation, booleans: list[int], on_step: OnStep) -> None:
        self._relaxation, self._booleans, self._on_step = relaxation, booleans, on_step
        self._run_iterations = self._problem_iterations = 0
        self._kept: list[Cut] = []

    def begin_run(self) -> None:
        """Make the next iteration a zeroth one."""
        self.runs += 1
        self._run_iterations, self._kept = 0, []

    def observe(self, descent: Descent, iterate: Iterate) -> None:
        """Take note of the iteration that `descent` has just made."""
        self.iterations += 1
        self._run_iterations += 1
        self.longest_run = max(self.longest_run, self._run_iterations)
        self._problem_iterations += 1
        self.longest_problem = max(self.longest_problem, self._problem_iterations)
        if iterate.alpha is None:
            self._problem_iterations = 0
        else:
            self.cuts += 1
            self.deepest_cut = max(self.deepest_cut, iterate.alpha + 1)
        if self._on_step:
            self._on_step(self._describe(descent, iterate))

    def _describe(self, descent: Descent, iterate: Iterate) -> Step:
        relaxation, tableau, gain = self._relaxation, descent.tableau, self._relaxation.objective
        names = [x.name for x in relaxation.model.variables]
        values = cut = None
        if iterate.point is not None:
            values = dict(zip(names, relaxation.point(iterate.point), strict=True))
        if iterate.cut is not None:
            terms, upper = iterate.cut
            cut = Cut(max(descent.cuts.values()), {names[j]: a for j, a in terms.items()}, upper)
        step = Step(
            run=self.runs - 1,
            iteration=self._run_iterations - 1,
            threshold=None if (t := tableau.lower[gain]) is None else relaxation.value_of(t),
            values=values,
            alpha=None if iterate.alpha is None else iterate.alpha + 1,
            cut=cut,
            dropped=tuple(iterate.dropped),
            order=tuple(names[j] for j in self._booleans),
            model=relaxation.model,
        )
        step._cuts = self._kept
        step._nonbasic = {
            j if j <= gain else gain + descent.cuts[j]: tableau.values[j] for j in tableau.nonbasic
        }
        if cut:
            self._kept = [*(old for old in self._kept if old.number not in step.dropped), cut]
        return step
