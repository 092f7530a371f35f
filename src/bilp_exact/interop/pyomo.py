"""A solver for Pyomo. Importing this module registers it as "bilp_exact" in both factories."""

import math
from collections.abc import Mapping
from contextlib import nullcontext
from importlib.util import find_spec
from os import PathLike
from time import monotonic
from typing import Any, Self

from bilp_exact.formats.output import whole_file
from bilp_exact.interop import _pyomo_model
from bilp_exact.interop._adapter import summary
from bilp_exact.interop._pyomo_run import ExactAnswers, PyomoRun
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.numbers import Floats, nearest_float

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


class PyomoSolver(ExactAnswers):
    """Solves a Pyomo model exactly. `options` holds "floats" and the keywords of `solve`.

    Pyomo's variables get the nearest floats. `result` and `value` give the exact numbers.
    """

    name = "bilp_exact"

    def __init__(self, *, options: Mapping[str, Any] | None = None, **more_options: Any) -> None:
        self.options = Bunch(**{**(options or {}), **more_options})

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        logfile: str | PathLike[str] | None = None,
        options: Mapping[str, Any] | None = None,
        **more_options: Any,
    ) -> Any:
        """Solve `model`, and return Pyomo's `SolverResults`."""
        start, chosen = monotonic(), {**self.options, **(options or {}), **more_options}
        if timelimit is not None:
            chosen["time_limit"] = timelimit
        with nullcontext() if logfile is None else whole_file(logfile) as log:
            run = self._solve(model, chosen, _IGNORED)
            if log:
                print(summary(run.result), file=log)
        if tee:
            print(summary(run.result))
        results = _results(run.model, run.result)
        if run.result.objective is not None:
            if load_solutions:
                run.load()
            else:
                _attach_solution(results, run, [*run.imported(), *(chosen.get("suffixes") or ())])
        results.solver.wallclock_time = monotonic() - start
        return results

    def has_capability(self, capability: str) -> bool:
        """Whether we take models with this feature."""
        return capability in ("linear", "integer", "sos1", "sos2")

    def available(self, exception_flag: bool = True) -> bool:
        """Always true, as there is no program to find."""
        return True

    def license_is_valid(self) -> bool:
        """Always true, as there is no licence to check."""
        return True

    def warm_start_capable(self) -> bool:
        """False: the variables' present values are not used."""
        return False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        """There is nothing to release."""


BilpExact = PyomoSolver  # The public name, as in the module for PuLP.


def _register(name: str) -> None:
    doc = "The exact oracle for mixed 0-1 linear programs"
    if find_spec("pyomo.contrib.solver.common"):
        from bilp_exact.interop import _pyomo_contrib

        _pyomo_contrib.register(name, doc)
    SolverFactory.register(name, doc=doc)(BilpExact)  # Last, so that this one stays.


_register("bilp-exact")
_register("bilp_exact")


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


def _attach_solution(results: Any, run: PyomoRun, suffixes: list[str]) -> None:
    """Make `model.solutions.load_from(results)` work."""
    solution = Solution()
    is_optimal = run.result.status == Status.OPTIMAL
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    results._smap = SymbolMap()
    for x, value in run.values().items():
        results._smap.addSymbol(x, x.name)
        solution.variable[x.name] = {"Value": value}
    if "rc" in suffixes:
        for x, cost in run.suffixes.get("rc", {}).items():
            solution.variable[x.name]["Rc"] = cost
    if "dual" in suffixes:
        for row, price in run.suffixes.get("dual", {}).items():
            results._smap.addSymbol(row, row.name)
            solution.constraint[row.name] = {"Dual": price}
    results.solution.insert(solution)
