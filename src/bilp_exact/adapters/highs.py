"""The facts about HiGHS, which runs through highspy."""

import re
from collections.abc import Iterator
from tempfile import NamedTemporaryFile

from bilp_exact.adapters.adapter import Profile, Switch
from bilp_exact.adapters.library import LibraryAdapter
from bilp_exact.adapters.options import Options
from bilp_exact.adapters.thresholds import Thresholds

THRESHOLDS = Thresholds("HiGHS", infinite=1e20, zero=1e-9, largest_entry=1e15)
_HEURISTICS = ("feasibility_jump", "rins", "rens", "root_reduced_cost")
_HEURISTICS_OFF: Options = {
    "mip_heuristic_effort": 0.0,
    **{f"mip_heuristic_run_{name}": False for name in _HEURISTICS},
}


class HighsAdapter(LibraryAdapter):
    driver, package, constructor = "highs", "highspy", "highspy.Highs()"
    profile = Profile(
        "HiGHS",
        settings={"output_flag": False, "threads": 1, "mip_rel_gap": 0.0},
        log_on={"output_flag": True},
        statuses={
            "Optimal": "optimal",
            "Infeasible": "infeasible",
            "Unbounded": "unbounded",
            "Primal infeasible or unbounded": "infeasible_or_unbounded",
            **{f"{what} limit reached": "limit" for what in ("Time", "Iteration", "Solution")},
            **{f"{what} objective reached": "limit" for what in ("Bound on", "Target for")},
        },
        formats=("lp", "mps"),
        thresholds=THRESHOLDS,
        presolve_off={"presolve": "off"},
        heuristics_off=_HEURISTICS_OFF,
        variations={
            "presolve": ["off"],
            "presolve_rule_off": [1 << rule for rule in range(6, 20)],
            "mip_root_presolve_only": [True],
            "mip_lifting_for_probing": [0, 1, 2],
            "mip_detect_symmetry": [False],
            "mip_allow_restart": [False],
            "mip_allow_cut_separation_at_nodes": [False],
            **{name: [off] for name, off in _HEURISTICS_OFF.items()},
            "mip_heuristic_effort": [0.0, 1.0],
            "mip_heuristic_run_zi_round": [True],
            "mip_heuristic_run_shifting": [True],
            "mip_pscost_minreliable": [0],
            "mip_lp_age_limit": [1],
            "mip_pool_soft_limit": [1],
            "simplex_strategy": [4],
            "simplex_scale_strategy": [0, 4],
            "random_seed": [1, 2, 3],
        },
        switches=[
            Switch("mip_detect_symmetry", False, "symmetry detection"),
            Switch("mip_allow_restart", False, "restarts"),
            Switch("mip_allow_cut_separation_at_nodes", False, "cuts at nodes"),
            Switch("mip_root_presolve_only", True, "presolve below the root"),
            Switch("mip_find_analytic_centre", False, "analytic centre"),
            *(Switch(f"mip_heuristic_run_{h}", False, f"heuristic {h}") for h in _HEURISTICS),
            Switch("presolve", "off", "presolve", is_coarse=True),
            Switch("mip_heuristic_effort", 0.0, "heuristics", is_coarse=True),
            Switch("simplex_scale_strategy", 0, "scaling", is_coarse=True),
        ],
    )

    def parts(self) -> Iterator[Switch]:
        """The presolve rules, whose numbers differ between releases, as HiGHS's log names them."""
        with NamedTemporaryFile("r") as log:
            self.call("list_presolve_rules", log.name)
            rules = dict(re.findall(r"^[ *]+Rule +(\d+) \(.*\): (.+)", log.read(), re.MULTILINE))
        for number, name in rules.items():
            bit = 1 << int(number)
            yield Switch("presolve_rule_off", bit, f"presolve rule {name}", bit=bit)
