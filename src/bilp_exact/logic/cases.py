"""Solving a model whose logical constraints have no big M, by branching on their cases.

Each node of the search is a model. It is solved without the constraints that cannot be lowered. If
the answer breaks one of those, each of that constraint's cases becomes a child, in which rows take
its place. A child has one such constraint less, so the search ends (Beale and Tomlin, "Special
facilities in a general mathematical programming system for non-convex problems using ordered sets
of variables").
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from bilp_exact.logic.lowering import lower_where_possible
from bilp_exact.model import Builder, Indicator, Logical, Model, Result, Status
from bilp_exact.model.checks import holds, keeps_a_case, objective_value
from bilp_exact.model.expression import ONE
from bilp_exact.model.limits import Limits, Stopped

_COUNTS = ("nodes", "iterations", "cuts", "pivots")


class _Node(NamedTuple):
    """The model of one case, and a bound on the gain of its points.

    A gain is the objective's value, negated if it is minimised. Its only floats are the infinities.
    """

    model: Model
    bound: Fraction | float


def solve_by_cases(model: Model, limits: Limits, solve_case: Callable[[Model], Result]) -> Result:
    """Solve `model`, given a solver for models with no logical constraints.

    That solver may raise `Stopped`, stop at a limit, or settle for an ε-optimum.
    """
    search = _Search(model, limits, solve_case)
    limits.snapshot = search.snapshot
    try:
        return search.run()
    except Stopped:
        return search.result(Status.LIMIT)


class _Search:
    def __init__(self, model: Model, limits: Limits, solve_case: Callable[[Model], Result]) -> None:
        self._model, self._limits, self._solve_case = model, limits, solve_case
        self._sign = 1 if model.sense == "max" else -1
        self._open = [_Node(model, inf)]  # The node at work stays here until it is done.
        self._root_bound: Fraction | float = inf
        self._closed_bound: Fraction | float = -inf
        self._gain: Fraction | float = -inf
        self._values: dict[str, Fraction] = {}
        self._method = "branch"
        self._stats: dict[str, Any] = {"cases": 0}

    def run(self) -> Result:
        while self._open:
            self._limits.check()
            if self._open[-1].bound <= self._gain:
                self._open.pop()
            elif ray := self._visit(self._open[-1]):
                return replace(self.result(Status.UNBOUNDED), objective=None, ray=ray)
        if self._gain == -inf:
            return self.result(Status.INFEASIBLE)
        is_proved = self._closed_bound <= self._gain
        return self.result(Status.OPTIMAL if is_proved else Status.EPSILON_OPTIMAL)

    def _visit(self, node: _Node) -> dict[str, Fraction] | None:
        """Close or split the last open node. Returns a ray if the model is unbounded."""
        lowered = lower_where_possible(self._with_cutoff(node.model), self._limits.check).model
        result = self._solve_case(Builder.like(lowered, lowered.rows).model)
        self._count(result)
        if result.status is Status.INFEASIBLE:
            self._open.pop()
            return None
        bound = node.bound if result.bound is None else min(node.bound, self._sign * result.bound)
        self._open[-1] = _Node(node.model, bound)
        if node.model is self._model:
            self._root_bound = bound
        is_first = self._gain == -inf
        has_point = bool(result.values) or result.status is not Status.LIMIT
        broken = _broken(lowered, result) if has_point else None
        if has_point and broken is None:
            self._offer(result)
            if result.ray:
                return self._own(result.ray)
        if result.status is Status.LIMIT:
            raise Stopped
        self._open.pop()
        if broken is not None:
            self._open += [_Node(case, bound) for case in _cases(lowered, broken)][::-1]
        elif is_first and self._open:
            # The cutoff bounds every variable that costs something, which mostly gives all the
            # missing Ms. So begin again, and one solve may do the work of the whole tree.
            self._open = [_Node(self._model, self._root_bound)]
        else:
            self._closed_bound = max(self._closed_bound, bound)
        return None

    def _with_cutoff(self, model: Model) -> Model:
        """`model` without the points that are worse than the incumbent."""
        if not isinstance(self._gain, Fraction):
            return model
        build = Builder.like(model, [*model.rows, *model.logical_constraints])
        objective = model.objective
        terms = {j: self._sign * a for j, a in objective.terms.items()}
        build.row(None, terms, self._gain - self._sign * objective.constant, None)
        return build.model

    def _offer(self, result: Result) -> None:
        gain = self._sign * objective_value(self._model, list(result.values.values()))
        if gain > self._gain or result.ray:
            self._gain, self._values = gain, self._own(result.values)

    def _own(self, vector: dict[str, Fraction]) -> dict[str, Fraction]:
        return {x.name: vector[x.name] for x in self._model.variables}

    def _count(self, result: Result) -> None:
        stats = self._stats
        self._method = result.method
        stats["cases"] += 1
        stats["guide"] = stats.get("guide") or result.stats.get("guide")
        stats |= {key: stats.get(key, 0) + n for key, n in result.stats.items() if key in _COUNTS}
        if "verified" in result.stats:
            stats["verified"] = stats.get("verified", True) and result.stats["verified"]

    def snapshot(self) -> tuple[int, Fraction | None, Fraction | None]:
        """The cases so far, the best objective and the dual bound."""
        bound = max(self._gain, self._closed_bound, *(node.bound for node in self._open))
        return self._stats["cases"], self._value(self._gain), self._value(bound)

    def result(self, status: Status) -> Result:
        _, objective, bound = self.snapshot()
        return Result(
            status=status,
            method=self._method,
            objective=objective,
            bound=bound,
            values=self._values,
            stats=self._stats | {"seconds": self._limits.seconds},
        )

    def _value(self, gain: Fraction | float) -> Fraction | None:
        return self._sign * gain if isinstance(gain, Fraction) else None


def _broken(model: Model, result: Result) -> Logical | None:
    """A logical constraint that fails at the result's point, or somewhere along its ray."""
    point, ray = list(result.values.values()), result.ray and list(result.ray.values())
    for constraint in model.logical_constraints:
        if not (keeps_a_case(constraint, ray, point) if ray else holds(constraint, point)):
            return constraint
    return None


def _cases(model: Model, constraint: Logical) -> Iterator[Model]:
    """Models that together have the points of `model`, each with rows in place of `constraint`."""
    others = [each for each in model.logical_constraints if each is not constraint]
    for k, rows in enumerate(constraint.cases()):
        build = Builder.like(model, [*model.rows, *others])
        for row in rows:
            build.row(None, row.terms, row.lower, row.upper)
        if k and isinstance(constraint, Indicator):
            j, value = constraint.variable, Fraction(constraint.value)
            if model.variables[j].is_boolean:  # The first case has the other value.
                build.row(None, {j: ONE}, value, value)
        yield build.model
