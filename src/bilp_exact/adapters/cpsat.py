"""The facts about CP-SAT, which runs through OR-Tools and holds only bounded integers."""

from math import inf

from bilp_exact.adapters.adapter import Profile, Switch, restated
from bilp_exact.adapters.answer import Answer, Unfit
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.library import LibraryAdapter
from bilp_exact.adapters.options import NO_OPTIONS, Options

# CP-SAT refuses a model in which a sum could pass 2^62, and reports its objective as a double.
_LARGEST_SUM = 2**53
_CUTS = "cg mir zero_half clique rlt"


class CpSatAdapter(LibraryAdapter):
    driver, package, constructor = "cpsat", "ortools", "cp_model.CpSolver()"
    takes_fractions = takes_only_fractions = True
    profile = Profile(
        "CP-SAT",
        settings={"num_workers": 1},
        restatement="The solver gets a minimisation with no constant, scaled to whole numbers.",
        log_on={"log_search_progress": True},
        statuses={
            "OPTIMAL": "optimal",
            "INFEASIBLE": "infeasible",
            "FEASIBLE": "limit",
            "UNKNOWN": "limit",
        },
        kinds=("binary", "integer"),
        presolve_off={"cp_model_presolve": False},
        # `optimize_with_lb_tree_search` is left out: it is meant for one worker of a portfolio.
        variations={
            "cp_model_presolve": [False],
            "cp_model_probing_level": [0],
            "linearization_level": [0, 2],
            "symmetry_level": [0, 3],
            "optimize_with_core": [True],
            "keep_all_feasible_solutions_in_presolve": [True],
            "permute_variable_randomly": [True],
            "search_branching": ["PORTFOLIO_SEARCH", "LP_SEARCH", "PSEUDO_COST_SEARCH"],
            "random_seed": [2, 3, 4],
        },
        switches=[
            Switch("cp_model_probing_level", 0, "probing"),
            Switch("symmetry_level", 0, "symmetry detection"),
            Switch("keep_all_feasible_solutions_in_presolve", True, "dual reductions"),
            Switch("cp_model_use_sat_presolve", False, "SAT presolve"),
            Switch("presolve_substitution_level", 0, "substitution"),
            Switch("presolve_inclusion_work_limit", 0, "included constraints"),
            Switch("find_big_linear_overlap", False, "overlap of rows"),
            *(Switch(f"add_{name}_cuts", False, f"separator {name}") for name in _CUTS.split()),
            Switch("cp_model_presolve", False, "presolve", is_coarse=True),
            Switch("cut_level", 0, "cuts", is_coarse=True),
            Switch("linearization_level", 0, "the LP", is_coarse=True),
        ],
    )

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

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> Answer:
        return restated(super().solve(model, options).claim(), model, model.cost_scale())
