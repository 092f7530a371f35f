"""The canonical problems E_t of one model: find a point of G(t), or show that it has none."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from bilp_exact.lp.tableau import Relaxation
from bilp_exact.lp.tableau.columns import column_tableau
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.methods.b_algorithm.certify import Certifier
from bilp_exact.methods.b_algorithm.current_set import CurrentSet, OnRows
from bilp_exact.methods.b_algorithm.descent import Descent
from bilp_exact.methods.b_algorithm.steps import Counts, Recorder, Step
from bilp_exact.methods.b_algorithm.theorems import groups, groups_bound
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import Model, Status
from bilp_exact.model.limits import Limits, Stopped

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Proof

_MOST_BOOLEANS_TO_STATE_BOUNDS = 4096  # Beyond that the bounds are too long to print.


class CanonicalProblems:
    """Starts runs of the B-algorithm on a 0-1 form, and keeps their counts."""

    def __init__(
        self,
        form: BooleanForm,
        limits: Limits,
        on_step: Callable[[Step], None] | None = None,
        proof: Proof | None = None,
    ) -> None:
        self.form = form
        self.relaxation = Relaxation(form.model, limits.count_pivot, limits.check)
        self.recorder = Recorder(self.relaxation, form.booleans, on_step)
        # With every Boolean at its upper bound, no column can raise them: a dual feasible start.
        self.start = self.relaxation.tableau(at_upper=form.booleans)
        self.certifier = Certifier(proof, self.relaxation, self.start) if proof else None

    def on_rows(self) -> OnRows:
        """R on a `Tableau`, for a run whose basis someone will read."""
        booleans, objective = self.form.booleans, self.relaxation.objective
        return OnRows(self.start.copy(), booleans, objective, self.certifier)

    def begin(self, threshold: mpq | None = None, current: CurrentSet | None = None) -> Descent:
        """A new run on the points whose gain is at least `threshold`, or on all."""
        self.recorder.begin_run()
        if current is None and self.certifier is None:
            current = column_tableau(self.relaxation, self.start, self.form.booleans)
        current = current or self.on_rows()
        if threshold is not None:
            current.raise_threshold(threshold)
        return Descent(current, self.form.booleans, self.recorder.observe)

    def point(self, values: list[mpq]) -> list[Fraction]:
        """A tableau's point in the user's own variables."""
        return self.form.restore(self.relaxation.point(values))


def stats_of(form: BooleanForm, counts: Counts) -> dict[str, Any]:
    """The counts so far, beside the bounds on the iterations of one problem E_t."""
    booleans, bounds = len(form.booleans), {}
    if booleans <= _MOST_BOOLEANS_TO_STATE_BOUNDS:
        bounds = {"theorem_3": 2**booleans, "theorem_4": groups_bound(groups(form.model))}
    return {
        "booleans": booleans,
        "runs": counts.runs,
        "iterations": counts.iterations,
        "longest_run": counts.longest_run,
        "longest_problem": counts.longest_problem,
        "cuts": counts.cuts,
        "bounds": bounds,
    }


def lexmax(
    model: Model,
    limits: Limits,
    order: Order = None,
    threshold: Fraction | None = None,
    on_step: Callable[[Step], None] | None = None,
) -> Outcome:
    """Problem (9)-(10): the lexicographic maximum of the integers over G(t), or over G."""
    form = BooleanForm(model, order, limits.count_pivot, check=limits.check)
    try:
        problems = CanonicalProblems(form, limits, on_step)
    except Stopped:
        return Outcome(Status.LIMIT, None, stats_of(form, Counts()))
    limits.snapshot = lambda: (problems.recorder.iterations, None, None)
    descent = problems.begin(None if threshold is None else problems.relaxation.gain_of(threshold))
    try:
        if (values := descent.run()) is None:
            return Outcome(Status.INFEASIBLE, None, stats_of(form, problems.recorder))
    except Stopped:
        return Outcome(Status.LIMIT, None, stats_of(form, problems.recorder))
    stats = stats_of(form, problems.recorder)
    # The least k of Theorem 5 is the deepest α of the run: see proofs/.
    least_k = max(1, problems.recorder.deepest_cut)
    if stats["bounds"] and least_k < stats["booleans"]:
        stats["bounds"]["theorem_5"] = 2**least_k
    return Outcome(Status.OPTIMAL, problems.point(values), stats)
