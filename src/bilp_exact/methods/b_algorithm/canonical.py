"""The canonical problems E_t of one model: find a point of G(t), or show that it has none."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.lp.tableau import Relaxation
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.methods.b_algorithm.certify import Certifier
from bilp_exact.methods.b_algorithm.descent import Descent
from bilp_exact.methods.b_algorithm.steps import Counts, OnStep, Recorder
from bilp_exact.methods.outcome import Outcome
from bilp_exact.methods.warm_start import WarmStart
from bilp_exact.model import Model, Status
from bilp_exact.model.limits import Limits, Stopped

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Proof


class CanonicalProblems:
    """Makes runs of the B-algorithm on a 0-1 form, and keeps their counts."""

    def __init__(
        self,
        form: BooleanForm,
        limits: Limits,
        on_step: OnStep = None,
        proof: Proof | None = None,
        warm: WarmStart | None = None,
    ) -> None:
        """Only a model with no Booleans may have a `warm` start."""
        self.form = form
        scaled = warm.scaled_rows(form.model) if warm else ()
        relaxation = Relaxation(form.model, limits.count_pivot, limits.check, scaled)
        self.relaxation, self.recorder = relaxation, Recorder(relaxation, form.booleans, on_step)
        # With every Boolean at its upper bound, no column can raise them: a dual feasible start.
        self.start = warm.resume(relaxation) if warm else relaxation.tableau(form.booleans)
        self.certifier = Certifier(proof, self.relaxation, self.start) if proof else None

    def begin(self, threshold: mpq | None = None) -> Descent:
        """Start a run on the points whose gain is at least `threshold`, or on all."""
        self.recorder.begin_run()
        objective = self.relaxation.objective
        descent = Descent(self.start.copy(), self.form.booleans, objective, self.certifier)
        if threshold is not None:
            descent.raise_threshold(threshold)
        return descent

    def run(self, descent: Descent) -> list[mpq] | None:
        """Iterate to the end. Returns the greatest point of G(t), or None if that is empty."""
        while True:
            iterate = descent.step()
            self.recorder.observe(descent, iterate)
            if iterate.cut is None:
                return iterate.point and iterate.point.copy()

    def point(self, values: list[mpq]) -> list[Fraction]:
        """A tableau's point in the user's own variables."""
        return self.form.restore(self.relaxation.point(values))


def lexmax(
    model: Model,
    limits: Limits,
    order: Order = None,
    threshold: Fraction | None = None,
    on_step: OnStep = None,
) -> Outcome:
    """Solve problem (9)-(10): find the point of G(t), or of G, with the greatest integers."""
    form, counts = BooleanForm(model, order, limits), Counts()
    limits.snapshot = lambda: (counts.iterations, None, None)
    try:
        problems = CanonicalProblems(form, limits, on_step)
        counts, gain_of = problems.recorder, problems.relaxation.gain_of
        values = problems.run(problems.begin(None if threshold is None else gain_of(threshold)))
    except Stopped:
        return Outcome(Status.LIMIT, None, counts.stats(form))
    stats = counts.stats(form)
    if values is None:
        return Outcome(Status.INFEASIBLE, None, stats)
    # The least k of Theorem 5 is the deepest α of the run: see proofs/.
    if stats["bounds"] and counts.deepest_cut < stats["booleans"]:
        stats["bounds"]["theorem_5"] = 2**counts.deepest_cut
    return Outcome(Status.OPTIMAL, problems.point(values), stats)
