"""Holding each step of a trace against the paper. Numbers in brackets are its equations.

The iterate's Booleans are unique, and so are α and the cut. The cuts kept are not, since they
depend on the basis, which a trace does not show. But every optimal basis keeps only tight cuts,
and keeps enough of them to hold the maximum where it is. That is all that the theorems need, and
all that is asked here.
"""

from collections.abc import Sequence
from fractions import Fraction

from bilp_exact.judging.traces.bases import basis_with
from bilp_exact.judging.traces.reading import TracedCut, TracedStep, Wrong
from bilp_exact.lp.bounds import LOWER
from bilp_exact.lp.tableau import Relaxation, Tableau, reoptimize, to_fraction, to_mpq
from bilp_exact.model import Model
from bilp_exact.model.checks import dot, objective_value, violations
from bilp_exact.model.expression import ONE, ZERO, range_text, sum_text
from bilp_exact.model.numbers import fraction_text, quoted


class Region:
    """The set (11): the relaxation, a threshold, and the `cuts` kept, by their numbers."""

    def __init__(self, relaxation: Relaxation, order: Sequence[int]) -> None:
        self._relaxation, self._order = relaxation, order
        self.threshold: Fraction | None = None
        self.cuts: dict[int, TracedCut] = {}
        self._tableau: Tableau
        self._rebuild()

    def maximum(self) -> list[Fraction] | None:
        """The Booleans at the lexicographic maximum (12), or None if the set is empty."""
        if reoptimize(self._tableau, self._order) is not None:
            return None
        return [to_fraction(self._tableau.values[j]) for j in self._order]

    def tighten(self, threshold: Fraction | None) -> None:
        self.threshold = threshold
        if threshold is not None:
            gain = self._relaxation.gain_of(threshold)
            self._tableau.tighten(self._relaxation.objective, LOWER, gain)

    def add(self, number: int, cut: TracedCut) -> None:
        self.cuts[number] = cut
        terms = {j: int(a) for j, a in cut.terms.items()}
        self._slacks[number] = self._tableau.add_row(terms, to_mpq(cut.upper))

    def drop(self, number: int) -> None:
        del self.cuts[number]
        if (slack := self._slacks.pop(number)) in self._tableau.basic:
            self._tableau.drop_row(slack)
        else:  # Our basis is not the trace's.
            self._rebuild()

    def may_keep_cuts(self) -> bool:
        """Whether some optimal basis may have all their slacks nonbasic. Needs the maximum."""
        found = basis_with(self._tableau, self._order, set(self._slacks.values()))
        self._tableau = found or self._tableau
        return found is not None

    def _rebuild(self) -> None:
        self._tableau = self._relaxation.tableau(at_upper=self._order)
        self._slacks: dict[int, int] = {}
        self.tighten(self.threshold)
        for number, cut in self.cuts.items():
            self.add(number, cut)


class Replay:
    """Replays a trace's runs. `found` holds their 0-1 points, and `empty` each t that had none."""

    def __init__(self, model: Model, order: Sequence[int]) -> None:
        self._model, self._order = model, order
        self._sign = 1 if model.sense == "max" else -1
        self.relaxation = Relaxation(model)
        self.steps = 0
        self.found: list[dict[int, Fraction]] = []
        self.empty: list[Fraction | None] = []

    def check_run(self, run: int, steps: Sequence[TracedStep], *, may_stop: bool) -> None:
        """Raise `Wrong` at the first step that the paper does not allow."""
        self._region, self._cuts_made = Region(self.relaxation, self._order), 0
        before = None
        for iteration, step in enumerate(steps):
            try:
                self._check_sequel(before, step)
                self._check_step(step)
                if step is steps[-1] and self._alpha(step) and not may_stop:
                    raise Wrong("the run ends here, but the point is fractional")
            except Wrong as wrong:
                raise Wrong(wrong.reason, "runs", run, "steps", iteration) from None
            self.steps += 1
            before = step

    def _check_sequel(self, before: TracedStep | None, step: TracedStep) -> None:
        """Cuts hold for one threshold and the stricter ones. Only the sweep moves to those."""
        if before is None:
            return
        old, new = before.threshold, step.threshold
        if before.point is None:
            raise Wrong("the run goes on after an empty set")
        if self._alpha(before):
            if new != old:
                raise Wrong("the threshold changes before its problem is solved")
        elif new is None or (old is not None and self._sign * (new - old) <= 0):
            raise Wrong("the run goes on after a 0-1 point, with no stricter threshold")

    def _check_step(self, step: TracedStep) -> None:
        if step.threshold != self._region.threshold:
            self._region.tighten(step.threshold)
        maximum = self._region.maximum()
        self._check_point(step.point, maximum)
        alpha = self._alpha(step)
        cut = self._cut(step.point, alpha) if step.point and alpha else None
        self._check_stated(step, alpha, cut)
        if step.point is None:
            self.empty.append(step.threshold)
            return
        self._check_dropped(step.point, step.dropped, maximum, is_due=cut is not None)
        if cut is None:
            self.found.append({j: step.point[j] for j in self._order})
        else:
            self._cuts_made += 1
            self._region.add(self._cuts_made, cut)

    # (12): the iterate.

    def _check_point(
        self, point: dict[int, Fraction] | None, maximum: list[Fraction] | None
    ) -> None:
        truth = "the set is empty" if maximum is None else f"the maximum is {_tuple(maximum)}"
        if point is None:
            if maximum is not None:
                raise Wrong(f"the set is not empty: its maximum is {_tuple(maximum)}")
            return
        if broken := self._broken(point):
            raise Wrong(f"the point breaks {broken}; {truth}")
        if (booleans := [point[j] for j in self._order]) != maximum:
            raise Wrong(f"the Booleans are {_tuple(booleans)}, but {truth}")

    def _broken(self, point: dict[int, Fraction]) -> str | None:
        """What keeps `point` out of the set, as far as the values given can tell."""
        model, threshold = self._model, self._region.threshold
        values = self._values(point)
        if len(point) == len(values):
            for miss in violations(model, values):
                if miss.kind != "integrality":
                    what = "row" if miss.kind == "row" else "the bound of"
                    amount = fraction_text(abs(miss.value - miss.limit))
                    return f"{what} {quoted(miss.name)} by {amount}"
            worth = objective_value(model, values)
            if threshold is not None and self._sign * (worth - threshold) < 0:
                return f"the threshold, with the objective {fraction_text(worth)}"
        for number, cut in self._region.cuts.items():
            if dot(cut.terms, values) > cut.upper:
                return f"cut {number}, {self._text(cut)}"
        return None

    # (13): the cut.

    def _alpha(self, step: TracedStep) -> int | None:
        point = step.point
        places = enumerate(self._order, 1)
        return next((place for place, j in places if point and point[j].denominator != 1), None)

    def _cut(self, point: dict[int, Fraction], alpha: int) -> TracedCut:
        *prefix, fractional = self._order[:alpha]
        terms = {j: ONE if point[j] else -ONE for j in prefix} | {fractional: ONE}
        return TracedCut(terms, sum((point[j] for j in prefix), ZERO))

    def _check_stated(self, step: TracedStep, alpha: int | None, cut: TracedCut | None) -> None:
        if (stated := step.stated.get("alpha", alpha)) != alpha:
            truth = f"the first fractional Boolean is in place {alpha}"
            truth = truth if alpha else "no Boolean is fractional"
            raise Wrong(
                f"alpha is {'null' if stated is None else fraction_text(stated)}, but {truth}"
            )
        if (stated := step.stated.get("cut", cut)) != cut:
            raise Wrong(f"the cut is {self._text(stated)}, but rule (13) gives {self._text(cut)}")
        if step.stated.get("number", number := self._cuts_made + 1) != number:
            raise Wrong(f"the cut has another number than {number}, its place in the run")

    # (11): the cuts kept.

    def _check_dropped(
        self,
        point: dict[int, Fraction],
        dropped: list[int],
        maximum: list[Fraction] | None,
        *,
        is_due: bool,
    ) -> None:
        """The sweep may also drop cuts at a 0-1 point, but there the rule is not due."""
        region = self._region
        for number in dropped:
            if number not in region.cuts:
                raise Wrong(f"cut {fraction_text(number)} is dropped, but it is not in the set")
            region.drop(number)
            if (risen := region.maximum() or []) != maximum:
                raise Wrong(
                    f"cut {number} is dropped, but no optimal basis drops it: "
                    f"without it the maximum rises to {_tuple(risen)}"
                )
        values = self._values(point)
        for number, cut in region.cuts.items():
            if is_due and (slack := cut.upper - dot(cut.terms, values)):
                raise Wrong(
                    f"cut {number} is kept, but its slack is {fraction_text(slack)} and so basic: "
                    "rule (11) drops it"
                )
        if is_due and not region.may_keep_cuts():
            raise Wrong(
                f"no optimal basis has the slacks of cuts {', '.join(map(str, region.cuts))} all "
                "nonbasic: rule (11) drops one of them"
            )

    def _values(self, point: dict[int, Fraction]) -> list[Fraction]:
        return [point.get(x.index, ZERO) for x in self._model.variables]

    def _text(self, cut: TracedCut | None) -> str:
        if cut is None:
            return "none"
        terms = ((self._model.variables[j].name, a) for j, a in cut.terms.items())
        return range_text(sum_text(terms), None, cut.upper)


def _tuple(values: Sequence[Fraction]) -> str:
    return f"({', '.join(map(fraction_text, values))})"
