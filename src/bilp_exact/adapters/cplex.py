"""CPLEX, through its own Python package."""

from collections.abc import Mapping
from math import inf
from operator import attrgetter
from typing import Any, ClassVar

import cplex

from bilp_exact.adapters import thresholds
from bilp_exact.adapters.adapter import Adapter, Crash, Profile, Unfit
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.library import Ending, LibraryAdapter
from bilp_exact.adapters.options import Options, Value, converted, refused, unknown

_VARIATIONS: dict[str, list[Value]] = {
    "preprocessing.presolve": [0],
    "preprocessing.reduce": [0, 1, 2],
    "preprocessing.aggregator": [0],
    "preprocessing.symmetry": [0, 5],
    "preprocessing.coeffreduce": [0, 3],
    "mip.strategy.probe": [-1, 3],
    "mip.strategy.search": [1],
    "mip.strategy.heuristicfreq": [-1],
    "mip.limits.cutpasses": [-1],
    "emphasis.mip": [1, 2, 3, 4],
    "lpmethod": [1, 2, 4],
    "read.scale": [-1, 1],
    "randomseed": [1, 2, 3],
}


def load(solver: str) -> Adapter:
    return CplexAdapter()


def _run(problem: Any, model: FlatModel, options: Options) -> Ending:
    with problem:
        for stream in "log", "results", "warning", "error":
            getattr(problem, f"set_{stream}_stream")(None)
        for name, value in options.items():
            attrgetter(name)(problem.parameters).set(value)
        lower, upper, costs, whole = zip(*model.columns, strict=True)
        types = "".join("CI"[each] for each in whole) if any(whole) else ""
        problem.variables.add(costs, lower, upper, types)
        for low, up, terms in model.rows:
            sense = "LREG"[(low > -inf) + (low == up) + 2 * (up == inf)]
            problem.linear_constraints.add(
                [[list(terms), list(terms.values())]],
                sense,
                [up if sense == "L" else low],
                [up - low if sense == "R" else 0],
            )
        problem.objective.set_offset(model.constant)
        problem.objective.set_sense(-1 if model.maximize else 1)
        problem.solve()
        solution = problem.solution
        status = solution.status[solution.get_status()]
        if status not in ("optimal", "MIP_optimal", "optimal_tolerance"):
            return status, None, None
        return status, solution.get_objective_value(), solution.get_values()


class CplexAdapter(LibraryAdapter):
    run = _run
    imports = "from operator import attrgetter\n\nimport cplex"
    constructor = "cplex.Cplex()"
    defaults: ClassVar[Options] = {"threads": 1, "mip.tolerances.mipgap": 0.0}
    statuses: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(["optimal", "MIP_optimal", "optimal_tolerance"], "optimal"),
        **dict.fromkeys(["infeasible", "MIP_infeasible"], "infeasible"),
        # Its manual says that these promise no feasible point.
        **dict.fromkeys(["unbounded", "MIP_unbounded"], "dual_infeasible"),
        "infeasible_or_unbounded": "infeasible_or_unbounded",
        "MIP_infeasible_or_unbounded": "infeasible_or_unbounded",
        # With these CPLEX says itself that it doubts its point.
        **dict.fromkeys(["optimal_infeasible", "MIP_optimal_infeasible", "num_best"], "limit"),
        **{name: "limit" for name in dir(cplex.SolutionInterface.status) if "limit" in name},
    }

    def __init__(self) -> None:
        super().__init__()
        self.profile = Profile(
            f"CPLEX {cplex.__version__}",
            self.accepted(_VARIATIONS),
            presolve_off={"preprocessing.presolve": 0},
            heuristics_off={"mip.strategy.heuristicfreq": -1},
            thresholds=thresholds.CPLEX,
        )

    def instance(self) -> Any:
        return cplex.Cplex()

    def setting(self, name: str, value: Value) -> Value:
        with self.instance() as problem:
            problem.set_error_stream(None)
            try:
                parameter = attrgetter(name)(problem.parameters)
                kind = parameter.type()
            except AttributeError:
                raise unknown("CPLEX", name, _VARIATIONS) from None
            setting = converted(name, int(value) if isinstance(value, bool) else value, kind)
            try:
                parameter.set(setting)
            except (cplex.exceptions.CplexError, OverflowError):
                raise refused(name, value) from None
        return setting

    def handed(self, model: FlatModel) -> FlatModel:
        return model.regular()

    def blame(self, error: Exception) -> Exception | None:
        if not isinstance(error, cplex.exceptions.CplexSolverError):
            return None
        if (code := error.args[2]) == cplex.exceptions.error_codes.CPXERR_RESTRICTED_VERSION:
            return Unfit("the model is too large for CPLEX's licence")
        return Crash(f"CPLEX reports the error {code}", str(error))
