"""A solver for Pyomo. Importing this module registers it as `SolverFactory("bilp_exact")`."""

import math
from collections.abc import Mapping
from fractions import Fraction
from time import monotonic
from typing import Any, Self

from bilp_exact import __version__
from bilp_exact.interop import _pyomo_model
from bilp_exact.interop._adapter import nearest_float, solve_keywords, summary, with_point
from bilp_exact.interop._linear import Linear
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.numbers import Floats
from bilp_exact.solving import solve

# isort: split
# By now `_pyomo_model` has explained a missing Pyomo.
from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import (
    ProblemSense,
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
    TerminationCondition,
)

__all__ = ["BilpExact", "to_model"]

# Keywords of Pyomo's other solvers that cannot change our answer.
_IGNORED = (
    "keepfiles",
    "report_timing",
    "solver_io",
    "suffixes",
    "symbolic_solver_labels",
    "warmstart",
)
_STATUSES = {
    Status.OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal),
    Status.EPSILON_OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded),
    Status.LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
}


class BilpExact:
    """Solves a Pyomo model exactly. `options` holds "floats" and the keywords of `solve`.

    Pyomo's variables get the nearest floats. `result` and `value` give the exact numbers.
    """

    name = "bilp_exact"

    def __init__(self, *, options: Mapping[str, Any] | None = None, **more_options: Any) -> None:
        self.options = Bunch(**{**(options or {}), **more_options})
        self.result: Result | None = None
        self._floats: Floats = "decimal"

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        options: Mapping[str, Any] | None = None,
        **more_options: Any,
    ) -> Any:
        """Solve `model`, and return Pyomo's `SolverResults`."""
        start, self.result = monotonic(), None
        chosen = {**self.options, **(options or {}), **more_options}
        if timelimit is not None:
            chosen["time_limit"] = timelimit
        keywords = solve_keywords(chosen, ["floats", *_IGNORED])
        self._floats = chosen.get("floats", "decimal")
        ours, variables = _pyomo_model.read(model, self._floats)
        self.result = result = solve(ours, **keywords)
        if tee:
            print(summary(result))
        results = _results(ours, result)
        results.solver.wallclock_time = monotonic() - start
        if result.objective is not None:
            if load_solutions:
                for x in variables:
                    x.set_value(nearest_float(result[x.name]), skip_validation=True)
            else:
                _attach_solution(results, variables, result)
        return results

    def value(self, expression: Any) -> Fraction:
        """The exact value of a variable, an objective or an expression, after a solve."""
        result = with_point(self.result)
        reader = _pyomo_model.Reader(self._floats, lambda x: Linear({}, result[x.name]))
        return reader.linear(expression).constant

    def available(self, exception_flag: bool = True) -> bool:
        """Always true, as there is no program to find."""
        return True

    def license_is_valid(self) -> bool:
        """Always true, as there is no licence to check."""
        return True

    def warm_start_capable(self) -> bool:
        """False: the variables' present values are not used."""
        return False

    def version(self) -> tuple[int, ...]:
        """The version of bilp-exact."""
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        """There is nothing to release."""


for _name in ("bilp_exact", "bilp-exact"):
    SolverFactory.register(_name, doc="The exact oracle for mixed 0-1 linear programs")(BilpExact)


def to_model(model: Any, *, floats: Floats = "decimal") -> Model:
    """The active part of a Pyomo model as a `Model`, with the same names."""
    return _pyomo_model.read(model, floats)[0]


def _results(model: Model, result: Result) -> Any:
    results = SolverResults()
    solver, problem = results.solver, results.problem
    solver.name = BilpExact.name
    solver.status, solver.termination_condition = _STATUSES[result.status]
    solver.termination_message = str(result.status)
    problem.name = model.name
    problem.number_of_variables = len(model.variables)
    problem.number_of_constraints = len(model.rows)
    problem.sense = ProblemSense.maximize if model.sense == "max" else ProblemSense.minimize
    lower, upper = result.objective, result.bound
    if model.sense == "min":
        lower, upper = upper, lower
    problem.lower_bound = -math.inf if lower is None else nearest_float(lower)
    problem.upper_bound = math.inf if upper is None else nearest_float(upper)
    return results


def _attach_solution(results: Any, variables: list[Any], result: Result) -> None:
    """Make `model.solutions.load_from(results)` work."""
    solution = Solution()
    is_optimal = result.status == Status.OPTIMAL
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    results._smap = SymbolMap()
    for x in variables:
        results._smap.addSymbol(x, x.name)
        solution.variable[x.name] = {"Value": nearest_float(result[x.name])}
    results.solution.insert(solution)
