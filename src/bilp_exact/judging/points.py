"""A claimed point, held against the model's rows and bounds."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Rounded
from bilp_exact.judging.judgement import Violation
from bilp_exact.judging.questions import (
    Range,
    box_program,
    meet,
    nearest_cases,
    widened_bounds,
    with_whole_integers,
)
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.model import Model, Row, Variable, checks
from bilp_exact.model.expression import ZERO


class PrintedPoint:
    """A point as printed. It stands for the box of all points that print the same."""

    def __init__(self, model: Model, numbers: list[Rounded], tolerances: Tolerances) -> None:
        self._model, self._tolerances = model, tolerances
        self._numbers = numbers = [
            _near_whole(number, tolerances.integrality) if x.is_integer else number
            for x, number in zip(model.variables, numbers, strict=True)
        ]
        self.values = [number.value for number in numbers]
        self.objective = checks.objective_value(model, self.values)
        self._margins = [number.margin for number in numbers]
        self.is_rounded = any(self._margins)

        # Worst first; `is_tolerable` is whether the tolerances need no help from the rounding.
        self.violations: list[Violation] = []
        self.is_tolerable = True
        self._cases = list(nearest_cases(model, self.values))
        for violation, slack in self._violations():
            self.violations.append(violation)
            self.is_tolerable &= violation.amount <= slack
        self.violations.sort(key=lambda each: each.allowed / each.amount)

    def _violations(self) -> Iterator[tuple[Violation, Fraction]]:
        """Each violation, and how much of it the tolerances alone allow."""
        model, tolerances = self._model, self._tolerances
        rows = {row.name: row for row in model.rows}
        for miss in checks.violations(model, self.values):
            if miss.kind == "row":
                slack = self._slack("row", rows[miss.name], miss.limit)
                yield Violation(*miss, slack + self.margin(rows[miss.name].terms)), slack
            elif miss.kind in ("bound", "integrality"):
                x = model.variable(miss.name)
                is_bound = miss.kind == "bound"
                slack = (
                    tolerances._bound_slack(x, miss.limit) if is_bound else tolerances.integrality
                )
                yield Violation(*miss, slack + self._numbers[x.index].margin), slack
        # `checks` takes a Boolean of 0.9999999 for false, where a solver takes it for true.
        for kind, row in self._cases:
            value = checks.dot(row.terms, self.values)
            for sign, side in ((-1, row.lower), (1, row.upper)):
                if side is not None and sign * value > sign * side:
                    slack = self._slack(kind, row, side)
                    allowed = slack + self.margin(row.terms)
                    yield Violation(kind, row.name, value, side, allowed), slack

    def margin(self, terms: Mapping[int, Fraction]) -> Fraction:
        """How far the printing may have moved this sum."""
        return checks.dot({j: abs(a) for j, a in terms.items()}, self._margins)

    def best_objective(self) -> Fraction:
        """The best that the objective may have been, before printing or with whole integers."""
        model, costs = self._model, self._model.objective.terms
        sign = 1 if model.sense == "max" else -1
        whole = with_whole_integers(model, self.values)
        best = max(sign * self.objective, sign * checks.objective_value(model, whole))
        loose = {j: c for j, c in costs.items() if not self._is_pinned(model.variables[j])}
        return sign * (best + self.margin(loose))

    def is_rounding_of(self, point: Sequence[Fraction]) -> bool:
        """Whether `point` may have been printed as this one, to six digits or more."""
        pairs = zip(self._numbers, point, strict=True)
        return all(abs(near.value - value) <= near.fine_margin for near, value in pairs)

    def drift(self, terms: Mapping[int, Fraction]) -> Fraction:
        """How far rounding the integer variables to whole numbers may move this sum."""
        variables, values = self._model.variables, self.values
        moves = (
            a * (values[j] - round(values[j])) for j, a in terms.items() if variables[j].is_integer
        )
        return sum(map(abs, moves), ZERO)

    def blames_rounded_integers(self, violation: Violation) -> bool:
        """Whether moving the integers within their tolerance could mend this violation."""
        if violation.kind != "row":
            return False
        terms = next(row.terms for row in self._model.rows if row.name == violation.name)
        weight = sum(abs(a) for j, a in terms.items() if self._model.variables[j].is_integer)
        return violation.amount <= violation.allowed + weight * self._tolerances.integrality

    def exact_originals(self, optimum: Fraction, *, pins_bounds: bool) -> Model:
        """A model that is feasible if an exact optimum prints as this point.

        With `pins_bounds`, a value that prints as its bound is taken to be that, which is quicker.
        """
        model, box, integers = self._model, list[Range](), set()
        for x, near in zip(model.variables, self._numbers, strict=True):
            value, margin, bounds = near.value, near.fine_margin, (x.lower, x.upper)
            if pins_bounds and value in bounds:
                box.append((value, value))
                continue
            if x.is_integer:
                integers.add(x.index)
            box.append(meet((value - margin, value + margin), bounds))
        gain = optimum - model.objective.constant
        rows = *model.rows, *(row for _, row in self._cases)
        return box_program(box, [*rows, Row("", model.objective.terms, gain, gain)], integers)

    def tolerable_originals(self) -> Model:
        """An LP that is feasible if a point within the tolerances prints as this one."""
        box, rows = [], []
        for x, (value, margin) in zip(self._model.variables, self._numbers, strict=True):
            box.append(meet((value - margin, value + margin), widened_bounds(x, self._tolerances)))
            if self._is_pinned(x):
                whole, near = round(value), self._tolerances.integrality
                box[-1] = meet(box[-1], (whole - near, whole + near))
        cases = [
            (kind, row)
            for kind, row in self._cases
            # A value that prints as 0 may not be 0, and then another case holds.
            if kind == "indicator" or any(self.values[j] for j in row.terms)
        ]
        for kind, row in [*(("row", row) for row in self._model.rows), *cases]:
            lower, upper = (
                None if side is None else side + sign * self._slack(kind, row, side)
                for sign, side in ((-1, row.lower), (1, row.upper))
            )
            rows.append(row._replace(lower=lower, upper=upper))
        return box_program(box, rows)

    def _is_pinned(self, x: Variable) -> bool:
        """Whether `x` is an integer with enough digits printed to tell which."""
        return x.is_integer and 2 * self._numbers[x.index].margin < 1

    def _slack(self, kind: str, row: Row, side: Fraction) -> Fraction:
        """The tolerance at a side. A logical case that is no indicator's has that of a bound."""
        if kind in ("row", "indicator"):
            return self._tolerances._slack(side, size_of(row.terms, self.values))
        return self._tolerances._bound_slack(self._model.variables[min(row.terms)], side)


def size_of(terms: Mapping[int, Fraction], point: Sequence[Fraction]) -> Fraction:
    """The larger of a sum's positive and negative parts, which sets its floating-point error."""
    gains = {j: a for j, a in terms.items() if (a.numerator > 0) == (point[j].numerator > 0)}
    positive = checks.dot(gains, point)
    return max(positive, positive - checks.dot(terms, point))


def _near_whole(number: Rounded, integrality: Fraction) -> Rounded:
    """An integer variable's value, with a margin that keeps it close to its integer."""
    value, margin = number
    if 2 * margin >= 1:
        return number
    return Rounded(value, min(margin, abs(value - round(value)) + integrality))
