"""Try every integer point, and keep the first of the best."""

from fractions import Fraction
from typing import Any

from bilp_exact.methods.enumeration.box import bounds, find_box, points, rows
from bilp_exact.methods.enumeration.elimination import Inequality, Point, slack, too_large
from bilp_exact.methods.enumeration.program import Program, Solution
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import Model, Status
from bilp_exact.model.limits import Limits, Stopped

MAX_VARIABLES, MAX_ROWS = 200, 5_000
_POINTS_BETWEEN_CHECKS = 64


def solve(model: Model, limits: Limits) -> Outcome:
    """Solve `model`. The point has the lexicographically greatest integer part among the optima.

    If the model is unbounded, it has the greatest among all feasible points.
    """
    search = _Enumeration(model, limits)
    limits.snapshot = search.snapshot
    try:
        return search.run()
    except Stopped:
        return search.outcome(Status.LIMIT)


class _Enumeration:
    def __init__(self, model: Model, limits: Limits) -> None:
        self.model, self.check = model, limits.check
        self.sign = 1 if model.sense == "max" else -1
        self.best: Solution | None = None
        self.tried = 0

    def run(self) -> Outcome:
        if len(self.model.variables) > MAX_VARIABLES:
            raise too_large(MAX_VARIABLES, "variables")
        if len(self.model.rows) > MAX_ROWS:
            raise too_large(MAX_ROWS, "rows")
        box = find_box(self.model, self.check)
        if box is None:
            return self.outcome(Status.INFEASIBLE)
        program = self._continuous_part()
        conditions: list[Inequality] = []
        for values in points(box):
            if self.tried % _POINTS_BETWEEN_CHECKS == 0:
                self.check()
            self.tried += 1
            if _breaks_one(values, conditions):
                continue
            solution = program.solve(values)
            if solution and (self.best is None or solution.gain > self.best.gain):
                self.best = solution
                # Every integer is bounded, so any ray of the model is one of the continuous part.
                if program.ray:
                    return self.outcome(Status.UNBOUNDED, program.ray)
            conditions = program.conditions(self.best.gain if self.best else None)
        return self.outcome(Status.OPTIMAL if self.best else Status.INFEASIBLE)

    def _continuous_part(self) -> Program:
        variables = self.model.variables
        ranges = rows(self.model) + [bounds(x) for x in variables if not x.is_integer]
        gain = {j: self.sign * cost for j, cost in self.model.objective.terms.items()}
        integers = [x.index for x in variables if x.is_integer]
        return Program(ranges, gain, len(variables), integers, self.check)

    def outcome(self, status: Status, ray: list[Fraction] | None = None) -> Outcome:
        stats: dict[str, Any] = {"points": self.tried}
        return Outcome(status, self.best.point if self.best else None, stats, ray=ray)

    def snapshot(self) -> tuple[int, Fraction | None, None]:
        constant = self.model.objective.constant
        return self.tried, constant + self.sign * self.best.gain if self.best else None, None


def _breaks_one(values: Point, conditions: list[Inequality]) -> bool:
    """Whether a condition is broken. It moves to the front: the next point likely breaks it too."""
    for k, row in enumerate(conditions):
        if slack(row, values) < 0:
            if k:
                conditions.insert(0, conditions.pop(k))
            return True
    return False
