"""The facts about Gurobi, which runs through gurobipy."""

from bilp_exact.adapters.adapter import Profile, Switch
from bilp_exact.adapters.library import REGULAR, LibraryAdapter
from bilp_exact.adapters.thresholds import Thresholds

_LIMITS = "ITERATION NODE TIME SOLUTION USER_OBJ WORK MEM"
_CUTS = (
    "Clique Cover DualImplied FlowCover FlowPath GUBCover Implied InfProof LiftProject MIPSep MIR "
    "MasterKnapsack Mixing ModK Network ProjImplied RLT RelaxLift StrongCG SubMIP ZeroHalf"
)


class GurobiAdapter(LibraryAdapter):
    driver, package, constructor = "gurobi", "gurobipy", "gurobipy.Model()"
    profile = Profile(
        "Gurobi",
        settings={"OutputFlag": 0, "Threads": 1, "MIPGap": 0.0},
        restatement=REGULAR,
        log_on={"OutputFlag": 1},
        statuses={
            "OPTIMAL": "optimal",
            "INFEASIBLE": "infeasible",
            "INF_OR_UNBD": "infeasible_or_unbounded",
            "UNBOUNDED": "dual_infeasible",  # Its manual says that this promises no feasible point.
            **{f"{limit}_LIMIT": "limit" for limit in _LIMITS.split()},
            **dict.fromkeys(["CUTOFF", "SUBOPTIMAL"], "limit"),
        },
        limitations={10010: "the model is too large for Gurobi's licence"},
        formats=("lp", "mps"),
        thresholds=Thresholds("Gurobi", infinite=1e20, zero=1e-13),
        optimality="1e-6",
        presolve_off={"Presolve": 0},
        heuristics_off={"Heuristics": 0.0},
        variations={
            "Presolve": [0, 1, 2],
            "Aggregate": [0, 2],
            "PreSparsify": [1],
            "PreDual": [1],
            "DualReductions": [0],
            "Symmetry": [0, 2],
            "Cuts": [0, 3],
            "Heuristics": [0.0],
            "MIPFocus": [1, 2, 3],
            "Method": [0, 1, 2],
            "ScaleFlag": [0, 2],
            "Seed": [1, 2, 3],
            "InfUnbdInfo": [1],
        },
        switches=[
            Switch("Aggregate", 0, "aggregation"),
            Switch("DualReductions", 0, "dual reductions"),
            Switch("PreDepRow", 0, "dependent rows"),
            Switch("PreDual", 0, "dualising"),
            Switch("PreSparsify", 0, "sparsify"),
            Switch("Symmetry", 0, "symmetry detection"),
            Switch("Disconnected", 0, "components"),
            Switch("GomoryPasses", 0, "separator Gomory"),
            *(Switch(f"{name}Cuts", 0, f"separator {name}") for name in _CUTS.split()),
            Switch("Presolve", 0, "presolve", is_coarse=True),
            Switch("Cuts", 0, "cuts", is_coarse=True),
            Switch("Heuristics", 0.0, "heuristics", is_coarse=True),
            Switch("ScaleFlag", 0, "scaling", is_coarse=True),
        ],
    )
