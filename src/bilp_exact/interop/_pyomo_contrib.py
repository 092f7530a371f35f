"""The solver for Pyomo's newer interface, `pyomo.contrib.solver`, as it is from Pyomo 6.9.2."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader, util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition

from bilp_exact.interop._adapter import summary
from bilp_exact.interop._pyomo_run import ExactAnswers, PyomoRun, load_values
from bilp_exact.model import Status
from bilp_exact.model.numbers import nearest_float

_CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.EPSILON_OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.LIMIT: TerminationCondition.maxTimeLimit,
}
# The class has had two names.
_Loader: Any = (
    getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase
)


def register(name: str, doc: str) -> None:
    """Add the solver to the newer factory. Pyomo adds it to the older one too."""
    SolverFactory.register(name, doc=doc)(ContribSolver)


class ContribSolver(ExactAnswers, SolverBase):  # type: ignore[misc]
    """The solver for `pyomo.contrib.solver`.

    `solver_options` holds "floats" and the keywords of `solve`.
    """

    CONFIG = BranchAndBoundConfig()

    def available(self) -> Any:
        return Availability.FullLicense

    def solve(self, model: Any, **settings: Any) -> Any:
        start, config = datetime.now(UTC), self.config(value=settings, preserve_implicit=True)
        run = self._solve(model, {"time_limit": config.time_limit} | config.solver_options.value())
        result, results = run.result, Results()
        for stream in config.tee:
            print(summary(result), file=stream)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, summary(result)
        results.termination_condition = _CONDITIONS[result.status]
        results.solution_loader = _RunLoader(run)
        is_optimal = result.status in (Status.OPTIMAL, Status.EPSILON_OPTIMAL)
        if result.objective is not None:
            results.incumbent_objective = nearest_float(result.objective)
            results.solution_status = SolutionStatus["optimal" if is_optimal else "feasible"]
        if result.bound is not None:
            results.objective_bound = nearest_float(result.bound)
        if config.raise_exception_on_nonoptimal_result and not is_optimal:
            raise util.NoOptimalSolutionError
        if config.load_solutions:
            if result.objective is None:
                raise util.NoFeasibleSolutionError
            run.load()
        results.timing_info.start_timestamp = start
        results.timing_info.wall_time = (datetime.now(UTC) - start).total_seconds()
        return results


class _RunLoader(_Loader):  # type: ignore[misc]
    def __init__(self, run: PyomoRun) -> None:
        self._run = run

    def get_number_of_solutions(self) -> int:
        return int(self._run.result.objective is not None)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if not self.get_number_of_solutions():
            raise util.NoSolutionError
        return _only(vars_to_load, self._run.values())

    get_primals = get_vars  # Its earlier name.

    def load_vars(self, vars_to_load: Iterable[Any] | None = None) -> None:
        load_values(self.get_vars(vars_to_load))

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> Any:
        if not self._run.suffixes:
            raise util.NoDualsError
        return dict(_only(cons_to_load, self._run.suffixes["dual"]))

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        if not self._run.suffixes:
            raise util.NoReducedCostsError
        return _only(vars_to_load, self._run.suffixes["rc"])

    def load_import_suffixes(self) -> None:
        self._run.load_suffixes()


def _only(wanted: Iterable[Any] | None, values: Any) -> Any:
    return values if wanted is None else ComponentMap((each, values[each]) for each in wanted)
