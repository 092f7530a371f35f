"""The facts about Xpress, which runs through its own Python package."""

from bilp_exact.adapters.adapter import Profile, Switch
from bilp_exact.adapters.library import REGULAR, LibraryAdapter
from bilp_exact.adapters.thresholds import Thresholds

# The bits of `presolveops`. Each of the first nine turns a rule on, and each later one off.
_DEFAULT_RULES = 511
_RULES = {
    0: "singleton columns",
    1: "singleton rows",
    2: "forcing rows",
    3: "dual reductions",
    4: "redundant rows",
    5: "duplicate columns",
    6: "duplicate rows",
    7: "strong dual reductions",
    8: "variable eliminations",
    9: "integer reductions",
    10: "domain changes",
    11: "advanced integer reductions",
    12: "integer eliminations",
    13: "solution enumeration",
    15: "detection of integers and SOS",
    16: "implied bounds",
    17: "cliques",
    18: "reductions modulo 2",
}


class XpressAdapter(LibraryAdapter):
    driver, package, constructor = "xpress", "xpress", "xpress.problem()"
    profile = Profile(
        "Xpress",
        # By default it takes only solutions that improve by 1e-5 and by 0.01%.
        settings={
            "outputlog": 0,
            "threads": 1,
            "miprelstop": 0.0,
            "miprelcutoff": 0.0,
            "mipaddcutoff": 0.0,
        },
        restatement=REGULAR,
        log_on={"outputlog": 1},
        statuses={
            "OPTIMAL": "optimal",
            "INFEASIBLE": "infeasible",
            "UNBOUNDED": "dual_infeasible",  # It is said of the relaxation, and promises no point.
            **dict.fromkeys(["STOPPED", "FEASIBLE", "NOTFOUND"], "limit"),
        },
        limitations={120: "the model is too large for Xpress's licence"},
        formats=("lp", "mps"),
        thresholds=Thresholds("Xpress", infinite=1e20, zero=1e-9),
        optimality="1e-6",
        presolve_off={"presolve": 0},
        heuristics_off={"heuremphasis": 0},
        variations={
            "presolve": [0],
            "presolveops": [_DEFAULT_RULES ^ 1 << bit for bit in (0, 3, 5, 7, 8, 9, 11)],
            "preprobing": [0, 3],
            "precoefelim": [0, 1],
            "predomcol": [0, 2],
            "symmetry": [0, 2],
            "cutstrategy": [0, 3],
            "heuremphasis": [0, 1],
            "miprestart": [0, 2],
            "defaultalg": [2, 3, 4],
            "scaling": [0],
            "randomseed": [2, 3, 4],
        },
        switches=[
            *(
                Switch("presolveops", _DEFAULT_RULES ^ 1 << k, f"presolve rule {rule}", bit=1 << k)
                for k, rule in _RULES.items()
            ),
            Switch("preprobing", 0, "probing"),
            Switch("precoefelim", 0, "coefficient elimination"),
            Switch("predomcol", 0, "dominated columns"),
            Switch("predomrow", 0, "dominated rows"),
            Switch("preimplications", 0, "implications"),
            Switch("prelindep", 0, "dependent rows"),
            Switch("precomponents", 0, "components"),
            Switch("prefolding", 0, "folding"),
            Switch("mipdualreductions", 0, "dual reductions in the tree"),
            Switch("mippresolve", 0, "presolve at nodes"),
            Switch("miprestart", 0, "restarts"),
            Switch("symmetry", 0, "symmetry detection"),
            Switch("conflictcuts", 0, "conflict analysis"),
            Switch("covercuts", 0, "separator cover"),
            Switch("gomcuts", 0, "separator Gomory"),
            Switch("presolve", 0, "presolve", is_coarse=True),
            Switch("cutstrategy", 0, "cuts", is_coarse=True),
            Switch("heuremphasis", 0, "heuristics", is_coarse=True),
            Switch("scaling", 0, "scaling", is_coarse=True),
        ],
    )
