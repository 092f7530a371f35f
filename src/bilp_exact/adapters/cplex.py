"""The facts about CPLEX, which runs through its own Python package."""

from bilp_exact.adapters.adapter import Profile, Switch
from bilp_exact.adapters.library import REGULAR, LibraryAdapter
from bilp_exact.adapters.thresholds import Thresholds

_LP_LIMITS = "dettime dual_obj iteration obj primal_obj time"
_MIP_LIMITS = "MIP_dettime MIP_time mem node"
_CUTS = (
    "bqp cliques covers disjunctive flowcovers gomory gubcovers implied liftproj localimplied "
    "mcfcut mircut pathcut rlt zerohalfcut"
)


class CplexAdapter(LibraryAdapter):
    driver, package, constructor = "cplex", "cplex", "cplex.Cplex()"
    profile = Profile(
        "CPLEX",
        settings={"threads": 1, "mip.tolerances.mipgap": 0.0},
        restatement=REGULAR,
        statuses={
            **dict.fromkeys(["optimal", "MIP_optimal", "optimal_tolerance"], "optimal"),
            **dict.fromkeys(["infeasible", "MIP_infeasible"], "infeasible"),
            # Its manual says that these promise no feasible point.
            **dict.fromkeys(["unbounded", "MIP_unbounded"], "dual_infeasible"),
            "infeasible_or_unbounded": "infeasible_or_unbounded",
            "MIP_infeasible_or_unbounded": "infeasible_or_unbounded",
            # With these CPLEX says itself that it doubts its point.
            **dict.fromkeys(["optimal_infeasible", "MIP_optimal_infeasible", "num_best"], "limit"),
            **{f"abort_{what}_limit": "limit" for what in _LP_LIMITS.split()},
            **{
                f"{what}_limit_{no}feasible": "limit"
                for what in _MIP_LIMITS.split()
                for no in ("", "in")
            },
            "solution_limit": "limit",
        },
        limitations={
            1016: "the model is too large for CPLEX's licence",
            **dict.fromkeys([1463, 3018], "CPLEX holds no integer variable past 2.1e9"),
        },
        formats=("lp", "mps"),
        thresholds=Thresholds("CPLEX", infinite=1e20, zero=1e-10, keeps_zero=True),
        optimality="1e-6",
        presolve_off={"preprocessing.presolve": 0},
        heuristics_off={"mip.strategy.heuristicfreq": -1},
        variations={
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
        },
        switches=[
            Switch("preprocessing.aggregator", 0, "aggregator"),
            Switch("preprocessing.boundstrength", 0, "bound strengthening"),
            Switch("preprocessing.coeffreduce", 0, "coefficient reduction"),
            Switch("preprocessing.dependency", 0, "dependent rows"),
            Switch("preprocessing.dual", -1, "dualising"),
            Switch("preprocessing.folding", 0, "folding"),
            Switch("preprocessing.reduce", 1, "dual reductions"),
            Switch("preprocessing.relax", 0, "presolve of the root LP"),
            Switch("preprocessing.repeatpresolve", 0, "restarts"),
            Switch("preprocessing.symmetry", 0, "symmetry breaking"),
            Switch("mip.strategy.probe", -1, "probing"),
            Switch("mip.strategy.presolvenode", -1, "presolve at nodes"),
            *(Switch(f"mip.cuts.{name}", -1, f"separator {name}") for name in _CUTS.split()),
            Switch("preprocessing.reduce", 2, "primal reductions", is_coarse=True),
            Switch("preprocessing.presolve", 0, "presolve", is_coarse=True),
            Switch("mip.limits.cutpasses", -1, "cuts", is_coarse=True),
            Switch("mip.strategy.heuristicfreq", -1, "heuristics", is_coarse=True),
            Switch("read.scale", -1, "scaling", is_coarse=True),
        ],
    )
