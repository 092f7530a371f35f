"""A solver for PuLP: `problem.solve(BilpExact())`."""

import copy
from fractions import Fraction
from typing import Any, Self

from bilp_exact.interop._adapter import (
    located,
    missing_library,
    nearest_float,
    solve_keywords,
    summary,
    with_point,
)
from bilp_exact.model import Model, ModelError, Result, Status
from bilp_exact.model.checks import dot
from bilp_exact.model.numbers import Floats, exact, quoted
from bilp_exact.solving import solve

try:
    import pulp
except ImportError as error:
    raise missing_library("PuLP") from error

__all__ = ["BilpExact", "to_model"]

# Options of PuLP's other solvers. The exact optimum is within any gap.
_IGNORED = ("gapRel", "gapAbs", "threads", "warmStart")
# PuLP's own solvers report "Optimal" at a time limit. An oracle must not.
_STATUSES = {
    Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.EPSILON_OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible),
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    Status.LIMIT: (pulp.LpStatusNotSolved, pulp.LpSolutionIntegerFeasible),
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

    def actualSolve(self, lp: Any) -> int:
        """What `lp.solve(self)` calls."""
        self.result = None
        model = to_model(lp, floats=self.optionsDict["floats"])
        if not self.mip:
            for variable in model.variables:
                variable.is_integer = False
        keywords = solve_keywords(self.optionsDict, ["floats", *_IGNORED])
        self.result = result = solve(model, **{"time_limit": self.timeLimit, **keywords})
        if self.msg:
            print(summary(result))
        status, solution_status = _STATUSES[result.status]
        if result.status == Status.LIMIT and result.objective is None:
            solution_status = pulp.LpSolutionNoSolutionFound
        _load(lp, model, result)
        lp.assignStatus(status, solution_status)
        return int(status)

    def value(self, expression: Any) -> Fraction:
        """The exact value of a variable or an expression, after a solve."""
        result, floats = with_point(self.result), self.optionsDict["floats"]
        linear = pulp.LpAffineExpression(expression)
        parts = (exact(a, floats) * result[x.name] for x, a in linear.items() if a)
        return sum(parts, exact(linear.constant, floats))


def to_model(problem: Any, *, floats: Floats = "decimal") -> Model:
    """An `LpProblem` as a `Model`, with the same names and in PuLP's order of variables."""
    if problem.sos1 or problem.sos2:
        raise ModelError("SOS constraints (sos1, sos2) are not supported")
    model = Model(problem.name, floats=floats)
    place = "the problem"
    try:
        for x in problem.variables():
            # PuLP adds a dummy, fixed at 0, to an objective that has no variable.
            if x is not problem.dummyVar:
                place = f"the variable {quoted(str(x.name))}"
                _add_variable(model, x)
        for name, row in _constraints(problem).items():
            place = f"the constraint {quoted(name)}"
            side = -exact(row.constant, floats)
            lower = None if row.sense == pulp.LpConstraintLE else side
            upper = None if row.sense == pulp.LpConstraintGE else side
            model._add_row(name, _terms(model, problem, row), lower, upper)
        place = "the objective"
        objective = pulp.LpAffineExpression(problem.objective)
        model._set_objective(
            "max" if problem.sense == pulp.LpMaximize else "min",
            _terms(model, problem, objective),
            exact(objective.constant, floats),
        )
    except ModelError as error:
        raise located(error, place) from None
    return model


def _add_variable(model: Model, x: Any) -> None:
    if x.cat not in (pulp.LpContinuous, pulp.LpInteger):
        raise ModelError(f"the category {quoted(str(x.cat))} is not supported")
    model._add_variable(x.name, *model._range(x.lowBound, x.upBound), x.cat == pulp.LpInteger)


def _terms(model: Model, problem: Any, linear: Any) -> dict[int, Fraction]:
    return {
        model.variable(x.name).index: number
        for x, a in linear.items()
        if x is not problem.dummyVar and (number := exact(a, model.floats))
    }


def _constraints(problem: Any) -> Any:
    # From PuLP 3.3.1 the public mapping warns, and the public list has lost the default names.
    return problem._constraints if hasattr(problem, "_constraints") else problem.constraints


def _load(problem: Any, model: Model, result: Result) -> None:
    """Put the point into `problem`, and clear what an earlier solve left there."""
    has_point = result.objective is not None
    point = [result[x] for x in model.variables] if has_point else []
    for x in problem.variables():
        x.varValue = x.dj = None
        if has_point:
            x.varValue = 0.0 if x is problem.dummyVar else nearest_float(result[x.name])
    for row, ours in zip(_constraints(problem).values(), model.rows, strict=True):
        row.slack = row.pi = None
        if has_point:
            row.slack = nearest_float(-exact(row.constant, model.floats) - dot(ours.terms, point))
