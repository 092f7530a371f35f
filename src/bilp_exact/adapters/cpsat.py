"""CP-SAT, through OR-Tools. It holds models whose variables are all bounded integers."""

from collections.abc import Mapping
from math import inf
from typing import Any, ClassVar

import ortools
from ortools.sat.python import cp_model

from bilp_exact.adapters.adapter import Adapter, Profile, RawAnswer, Unfit, restated
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.library import Ending, LibraryAdapter
from bilp_exact.adapters.options import (
    NO_OPTIONS,
    Options,
    Value,
    converted,
    refused,
    unknown,
)
from bilp_exact.formats.solutions import Claim

# CP-SAT refuses a model in which a sum could pass 2^62, and reports its objective as a double.
_LARGEST_SUM = 2**53
_VARIATIONS: dict[str, list[Value]] = {
    "cp_model_presolve": [False],
    "cp_model_probing_level": [0],
    "linearization_level": [0, 2],
    "symmetry_level": [0, 3],
    "optimize_with_core": [True],
    "optimize_with_lb_tree_search": [True],
    "keep_all_feasible_solutions_in_presolve": [True],
    "permute_variable_randomly": [True],
    "search_branching": ["PORTFOLIO_SEARCH", "LP_SEARCH", "PSEUDO_COST_SEARCH"],
    "random_seed": [2, 3, 4],
}


def load(solver: str) -> Adapter:
    return CpSatAdapter()


def _run(solver: Any, model: FlatModel, options: Options) -> Ending:
    for name, value in options.items():
        choice = getattr(solver.parameters, value) if isinstance(value, str) else value
        setattr(solver.parameters, name, choice)
    problem = cp_model.CpModel()
    x = [problem.new_int_var(int(low), int(up), "") for low, up, _, _ in model.columns]
    for lower, upper, terms in model.rows:
        problem.add_linear_constraint(
            cp_model.LinearExpr.weighted_sum([x[j] for j in terms], [*map(int, terms.values())]),
            int(max(lower, cp_model.INT_MIN)),
            int(min(upper, cp_model.INT_MAX)),
        )
    problem.minimize(cp_model.LinearExpr.weighted_sum(x, [int(each[2]) for each in model.columns]))
    if (status := solver.status_name(solver.solve(problem))) != "OPTIMAL":
        return status, None, None
    return status, solver.objective_value, [solver.value(each) for each in x]


class CpSatAdapter(LibraryAdapter):
    run = _run
    imports = "from ortools.sat.python import cp_model"
    constructor = "cp_model.CpSolver()"
    defaults: ClassVar[Options] = {"num_workers": 1}
    statuses: ClassVar[Mapping[str, str]] = {
        "OPTIMAL": "optimal",
        "INFEASIBLE": "infeasible",
        "FEASIBLE": "limit",
        "UNKNOWN": "limit",
    }

    def __init__(self) -> None:
        super().__init__()
        self.profile = Profile(
            f"CP-SAT {ortools.__version__}",
            self.accepted(_VARIATIONS),
            presolve_off={"cp_model_presolve": False},
            kinds=("binary", "integer"),
        )

    def instance(self) -> Any:
        return cp_model.CpSolver()

    def setting(self, name: str, value: Value) -> Value:
        solver = self.instance()
        known = [each for each in dir(solver.parameters) if each.islower() and each[0] != "_"]
        if name not in known:
            raise unknown("CP-SAT", name, known)
        kind = type(getattr(solver.parameters, name))
        is_named = isinstance(value, str) and value.isupper()
        setting = (
            converted(name, value, kind) if kind in (bool, int, float) and not is_named else value
        )
        try:
            status, _, _ = _run(solver, FlatModel([(0, 0, 0, True)], [], False, 0), {name: setting})
        except (AttributeError, TypeError, ValueError):
            raise refused(name, value) from None
        if status not in self.statuses:
            raise refused(name, value)
        return setting

    def handed(self, model: FlatModel) -> FlatModel:
        if not all(whole and low > -inf and up < inf for low, up, _, whole in model.columns):
            raise Unfit("CP-SAT takes only integer variables with both bounds")
        handed = model.minimised().in_integers()
        sizes = [max(-low, up, 1) for low, up, _, _ in handed.columns]
        costs = {j: column[2] for j, column in enumerate(handed.columns)}
        sums = [costs, *(terms for _, _, terms in handed.rows)]
        reach = [sum(max(a, -a) * sizes[j] for j, a in terms.items()) for terms in sums]
        reach += [max(side, -side) for row in handed.rows for side in row[:2]]
        if any(_LARGEST_SUM < size < inf for size in [sum(sizes), *reach]):
            raise Unfit("scaled to integers, the model has sums past 2^53, too large for CP-SAT")
        return handed

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        status, objective, values, _ = super().solve(model, options)
        claim = Claim(status, objective, values)
        return restated(claim, model, model.cost_scale())

    def blame(self, error: Exception) -> Exception | None:
        return None
