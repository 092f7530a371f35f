"""The facts about SCIP, which runs through PySCIPOpt."""

import re
from collections.abc import Iterator

from bilp_exact.adapters.adapter import Profile, Switch
from bilp_exact.adapters.library import LibraryAdapter
from bilp_exact.adapters.options import Value
from bilp_exact.adapters.thresholds import Thresholds

_LIMITS = "time node totalnode stallnode mem gap sol bestsol restart primal dual"
_HANDLERS = (  # Those that a linear model can reach.
    r"linear|knapsack|setppc|logicor|varbound|and|xor|bounddisjunction|components"
    r"|orbisack|orbitope\w*|symresack"
)
# The parameters that turn a part off: their pattern, the value for that, and the part's name.
_PARTS: list[tuple[str, Value, str]] = [
    (r"presolving/(\w+)/maxrounds", 0, "presolver {}"),
    (r"propagating/(\w+)/maxprerounds", 0, "propagator {}, in presolve"),
    (r"propagating/(\w+)/freq", -1, "propagator {}"),
    (r"separating/(\w+)/freq", -1, "separator {}"),
    (rf"constraints/linear/upgrade/({_HANDLERS})", False, "upgrade to {}"),
    (rf"constraints/({_HANDLERS})/(?!delay|sort|presoluse)(\w+)", False, "handler {}, {}"),
    (rf"constraints/({_HANDLERS})/propfreq", -1, "handler {}, propagation"),
    (rf"constraints/({_HANDLERS})/sepafreq", -1, "handler {}, separation"),
    (rf"constraints/((?!linear)(?:{_HANDLERS}))/maxprerounds", 0, "handler {}, presolve"),
]


class ScipAdapter(LibraryAdapter):
    driver, package, constructor = "scip", "pyscipopt", "pyscipopt.Model()"
    profile = Profile(
        "SCIP",
        settings={"display/verblevel": 0},
        log_on={"display/verblevel": 4},
        statuses={
            "optimal": "optimal",
            "infeasible": "infeasible",
            "unbounded": "unbounded",
            "inforunbd": "infeasible_or_unbounded",
            **{f"{what}limit": "limit" for what in _LIMITS.split()},
        },
        formats=("lp", "mps"),
        thresholds=Thresholds("SCIP", infinite=1e20, zero=1e-9, zero_is_for_entries_only=False),
        presolve_off={"presolve": "off"},
        heuristics_off={"heuristics": "off"},
        variations={
            "emphasis": ["easycip", "feasibility", "optimality", "hardlp", "numerics"],
            "presolve": ["aggressive", "fast", "off"],
            "heuristics": ["off", "fast", "aggressive"],
            "separating": ["off", "fast", "aggressive"],
            "presolving/maxrestarts": [0],
            "presolving/donotaggr": [True],
            "presolving/donotmultaggr": [True],
            "presolving/milp/maxrounds": [0],
            "constraints/linear/upgrade/knapsack": [False],
            "constraints/linear/upgrade/varbound": [False],
            "misc/allowstrongdualreds": [False],
            "misc/allowweakdualreds": [False],
            "misc/usesymmetry": [0],
            "conflict/enable": [False],
            "lp/scaling": [0, 2],
            "lp/initalgorithm": ["p", "d"],
            "branching/mostinf/priority": [1_000_000],
            "randomization/permutevars": [True],
            "randomization/permutationseed": [1, 2, 3],
            "randomization/randomseedshift": [1, 2, 3],
        },
        switches=[
            Switch("misc/usesymmetry", 0, "symmetry handling"),
            Switch("conflict/enable", False, "conflict analysis"),
            Switch("presolving/maxrestarts", 0, "restarts"),
            Switch("presolving/donotmultaggr", True, "multi-aggregation"),
            Switch("misc/scaleobj", False, "scaling of the objective"),
            Switch("lp/presolving", False, "the LP solver's presolve"),
            Switch("presolving/donotaggr", True, "aggregation", is_coarse=True),
            Switch("constraints/linear/maxprerounds", 0, "handler linear, presolve", True),
            Switch("misc/allowstrongdualreds", False, "strong dual reductions", is_coarse=True),
            Switch("misc/allowweakdualreds", False, "weak dual reductions", is_coarse=True),
            Switch("presolve", "off", "presolve", is_coarse=True),
            Switch("separating", "off", "cuts", is_coarse=True),
            Switch("heuristics", "off", "heuristics", is_coarse=True),
            Switch("lp/scaling", 0, "scaling", is_coarse=True),
        ],
    )

    def parts(self) -> Iterator[Switch]:
        """The plugins of this build. One that is off by default counts: an emphasis turns it on."""
        parameters = self.call("parameters")
        for pattern, off, part in _PARTS:
            for match in filter(None, map(re.compile(pattern).fullmatch, parameters)):
                if off is not False or parameters[match[0]] is True:
                    yield Switch(match[0], off, part.format(*match.groups()))
