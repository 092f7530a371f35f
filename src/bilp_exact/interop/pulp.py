"""A solver for PuLP 3 and 4: `problem.solve(BilpExact())`."""

import copy
import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, Self

from bilp_exact.interop._adapter import (
    duals_in_time,
    located,
    missing_library,
    solve_keywords,
    summary,
    with_point,
)
from bilp_exact.model import Builder, Model, ModelError, Result, Status
from bilp_exact.model.checks import dot
from bilp_exact.model.numbers import Floats, exact, exact_bound, nearest_float, quoted
from bilp_exact.solving import solve

try:
    import pulp
except ImportError as error:
    raise missing_library("PuLP") from error

__all__ = ["BilpExact", "to_model"]

# Options of PuLP's other solvers. The exact optimum is within any gap.
_IGNORED = ("gapRel", "gapAbs", "threads", "warmStart")
_IS_PULP_3 = not hasattr(pulp, "LpSolveStatus")
# PuLP 3's status and solution status, then PuLP 4's status. PuLP 3's own solvers report "Optimal"
# at a time limit. An oracle must not.
_STATUSES = {
    Status.OPTIMAL: ("Optimal", "Optimal", "Optimal"),
    Status.EPSILON_OPTIMAL: ("Optimal", "IntegerFeasible", "GapLimit"),
    Status.INFEASIBLE: ("Infeasible", "Infeasible", "Infeasible"),
    Status.UNBOUNDED: ("Unbounded", "Unbounded", "Unbounded"),
    Status.LIMIT: ("NotSolved", "IntegerFeasible", "TimeLimit"),
}


class BilpExact(pulp.LpSolver):  # type: ignore[misc]
    """Solves an `LpProblem` exactly. `options` are the keywords of `solve`.

    PuLP's variables get the nearest floats. `result` and `value` give the exact numbers.
    """

    name = "BilpExact"

    def __init__(
        self,
        *,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        floats: Floats = "decimal",
        **options: Any,
    ) -> None:
        keywords = solve_keywords(options, _IGNORED)
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, floats=floats, **keywords)
        self.result: Result | None = None

    def available(self) -> bool:
        """Always true, as there is no program to find."""
        return True

    def copy(self) -> Self:
        """A solver with the same options."""
        twin = copy.copy(self)
        twin.optionsDict = self.optionsDict.copy()
        return twin

    def actualSolve(self, lp: Any) -> Any:
        """What `lp.solve(self)` calls."""
        start, self.result = None if _IS_PULP_3 else pulp.apis.core.clocks(), None
        model = to_model(lp, floats=self.optionsDict["floats"])
        model = model if self.mip else model.relaxed()
        keywords = solve_keywords(self.optionsDict, ["floats", *_IGNORED])
        keywords.setdefault("time_limit", self.timeLimit)
        self.result = result = solve(model, **keywords)
        if self.msg:
            print(summary(result))
        _load(lp, model, result, keywords)
        status, solution_status, reason = _STATUSES[result.status]
        has_point = result.objective is not None
        if _IS_PULP_3:
            if result.status is Status.LIMIT and not has_point:
                solution_status = "NoSolutionFound"
            lp.assignStatus(
                getattr(pulp, f"LpStatus{status}"), getattr(pulp, f"LpSolution{solution_status}")
            )
            return lp.status
        bound = None if result.bound is None else nearest_float(result.bound)
        stats = self.buildStats(
            lp, pulp.LpSolveStatus[reason], has_point, start=start, best_bound=bound
        )
        # PuLP's own sum of floats could differ from the bound, and show a gap at an optimum.
        stats.objective = None if result.objective is None else nearest_float(result.objective)
        return stats

    def value(self, expression: Any) -> Fraction:
        """The exact value of a variable or an expression, after a solve."""
        result = with_point(self.result)
        terms, constant = _linear(expression, self.optionsDict["floats"])
        return sum((a * result[name] for name, a in terms), constant)


def to_model(problem: Any, *, floats: Floats = "decimal") -> Model:
    """An `LpProblem` as a `Model`, with the same names and in PuLP's order of variables."""
    build = Builder(Model(problem.name, floats=floats))

    def indexed(terms: Iterable[tuple[str, Fraction]]) -> dict[int, Fraction]:
        return {build.model.variable(name).index: a for name, a in terms}

    place = "the problem"
    try:
        for x in _variables(problem):
            if not _is_dummy(x):
                place = f"the variable {quoted(str(x.name))}"
                if x.cat not in (pulp.LpContinuous, pulp.LpInteger):
                    raise ModelError(f"the category {quoted(str(x.cat))} is not supported")
                bounds = exact_bound(x.lowBound, -1, floats), exact_bound(x.upBound, 1, floats)
                build.variable(x.name, *bounds, x.cat == pulp.LpInteger)
        for name, row in _constraints(problem):
            place = f"the constraint {quoted(name)}"
            terms, constant = _linear(row, floats)
            lower = None if row.sense == pulp.LpConstraintLE else -constant
            upper = None if row.sense == pulp.LpConstraintGE else -constant
            build.row(name, indexed(terms), lower, upper)
        for type, key, members in _sets(problem):
            place = f"the SOS{type} {quoted(str(key))}"
            weights = indexed((x.name, exact(weight, floats)) for x, weight in members)
            build.sos(None, type, weights.items())
        place = "the objective"
        terms, constant = _linear(problem.objective, floats)
        build.objective(
            "max" if problem.sense == pulp.LpMaximize else "min", indexed(terms), constant
        )
    except ModelError as error:
        raise located(error, place) from None
    return build.model


def _linear(expression: Any, floats: Floats) -> tuple[list[tuple[str, Fraction]], Fraction]:
    """The non-zero coefficients by name, and the constant."""
    if isinstance(expression, pulp.LpVariable):
        expression = 1 * expression
    if not hasattr(expression, "items"):
        return [], exact(expression or 0, floats)
    terms = [(x.name, exact(a, floats)) for x, a in expression.items() if a and not _is_dummy(x)]
    return terms, exact(expression.constant, floats)


def _is_dummy(x: Any) -> bool:
    """PuLP adds this variable to an objective that has none."""
    return bool(x.name == "__dummy" and x.lowBound == x.upBound == 0)


def _variables(problem: Any) -> list[Any]:
    if not _IS_PULP_3:
        return list(problem.variables())
    # PuLP 3 does not list a variable that appears only in a special ordered set.
    members = (x for _, _, members in _sets(problem) for x, _ in members)
    return list({id(x): x for x in (*problem.variables(), *members)}.values())


def _constraints(problem: Any) -> list[tuple[str, Any]]:
    if not _IS_PULP_3:
        return [(row.name, row) for row in problem.constraints()]
    # From PuLP 3.3.1 the public mapping warns, and the public list has lost the default names.
    named = problem._constraints if hasattr(problem, "_constraints") else problem.constraints
    return list(named.items())


def _sets(problem: Any) -> list[tuple[Literal[1, 2], object, list[tuple[Any, Any]]]]:
    """The type and the key of each special ordered set, and its variables with their weights."""
    if _IS_PULP_3:
        kinds: dict[Literal[1, 2], Any] = {1: problem.sos1, 2: problem.sos2}
        return [
            (type, key, list(members.items()))
            for type, sets in kinds.items()
            for key, members in sets.items()
        ]
    variables = problem.variables()
    return [
        (type, key, [(variables[j], weight) for j, weight in members])
        for type, key, members in problem.toRustModel().sos_export()
    ]


def _load(problem: Any, model: Model, result: Result, keywords: Mapping[str, Any]) -> None:
    """Put the point and the duals into `problem`, and clear what an earlier solve left there."""
    has_point = result.objective is not None
    point = list(result.values.values())
    prices, costs = duals_in_time(model, result, keywords) or ({}, {})
    for x in _variables(problem):
        _set(x, "varValue", result.values.get(x.name, Fraction(0)) if has_point else None)
        _set(x, "dj", costs.get(x.name))
    for (name, row), ours in zip(_constraints(problem), model.rows, strict=True):
        side = -exact(row.constant, model.floats)
        _set(row, "slack", side - dot(ours.terms, point) if has_point else None)
        _set(row, "pi", prices.get(name))


def _set(owner: Any, attribute: str, value: Fraction | None) -> None:
    setattr(owner, attribute, None if value is None else nearest_float(value))
    if value is None and getattr(owner, attribute) is not None:
        setattr(owner, attribute, math.nan)  # PuLP 4 cannot forget a slack or a dual value.
