"""SCIP, through PySCIPOpt."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

import pyscipopt

from bilp_exact.adapters import thresholds
from bilp_exact.adapters.adapter import Adapter, Crash, Profile
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.library import Ending, LibraryAdapter
from bilp_exact.adapters.options import Options, Value, converted, refused, unknown

_EMPHASES = {
    "emphasis": pyscipopt.SCIP_PARAMEMPHASIS,
    **dict.fromkeys(["presolve", "heuristics", "separating"], pyscipopt.SCIP_PARAMSETTING),
}
# Older releases may mistake a new variable for one of a problem that was freed.
_IS_REUSABLE = [*map(int, re.findall(r"\d+", pyscipopt.__version__))] >= [6, 3]
_LIMITS = "time node totalnode stallnode mem gap sol bestsol restart primal dual"
_VARIATIONS: dict[str, list[Value]] = {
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
}


def load(solver: str) -> Adapter:
    return ScipAdapter()


def _run(scip: Any, model: FlatModel, options: Options) -> Ending:
    scip.hideOutput()
    emphases = {  # Each sets many parameters at once, so they go first.
        "emphasis": (scip.setEmphasis, pyscipopt.SCIP_PARAMEMPHASIS),
        "presolve": (scip.setPresolve, pyscipopt.SCIP_PARAMSETTING),
        "heuristics": (scip.setHeuristics, pyscipopt.SCIP_PARAMSETTING),
        "separating": (scip.setSeparating, pyscipopt.SCIP_PARAMSETTING),
    }
    for name, (apply, levels) in emphases.items():
        if name in options:
            apply(getattr(levels, str(options[name]).upper()))
    scip.setParams({name: value for name, value in options.items() if name not in emphases})
    infinity = scip.infinity()
    x = [
        scip.addVar(vtype="CI"[whole], lb=max(low, -infinity), ub=min(up, infinity), obj=cost)
        for low, up, cost, whole in model.columns
    ]
    monomials = [pyscipopt.scip.Term(each) for each in x]
    for lower, upper, terms in model.rows:
        total = pyscipopt.Expr({monomials[j]: a for j, a in terms.items()})
        scip.addCons(pyscipopt.scip.ExprCons(total, max(lower, -infinity), min(upper, infinity)))
    scip.addObjoffset(model.constant)
    if model.maximize:
        scip.setMaximize()
    scip.optimize()
    if (status := scip.getStatus()) != "optimal":
        return status, None, None
    return status, scip.getObjVal(), [scip.getVal(each) for each in x]


class ScipAdapter(LibraryAdapter):
    run = _run
    imports = "import pyscipopt"
    constructor = "pyscipopt.Model()"
    statuses: ClassVar[Mapping[str, str]] = {
        "optimal": "optimal",
        "infeasible": "infeasible",
        "unbounded": "unbounded",
        "inforunbd": "infeasible_or_unbounded",
        **{f"{what}limit": "limit" for what in _LIMITS.split()},
    }

    def __init__(self) -> None:
        super().__init__()
        scip = self._scip = pyscipopt.Model()
        if hasattr(scip, "getTechVersion"):
            release = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
        else:  # PySCIPOpt 5.3 gives only the first two numbers.
            release = f"{scip.version():.1f}"
        self.profile = Profile(
            f"SCIP {release} (PySCIPOpt {pyscipopt.__version__})",
            self.accepted(_VARIATIONS),
            presolve_off={"presolve": "off"},
            heuristics_off={"heuristics": "off"},
            thresholds=thresholds.SCIP,
        )

    def instance(self) -> Any:
        """One serves all models, since loading SCIP's plugins takes longer than most solves."""
        if not _IS_REUSABLE:
            return pyscipopt.Model()
        self._scip.freeProb()
        self._scip.resetParams()
        self._scip.createProbBasic()
        return self._scip

    def setting(self, name: str, value: Value) -> Value:
        if name in _EMPHASES:
            levels = [level.lower() for level in dir(_EMPHASES[name]) if level.isupper()]
            if str(value).lower() not in levels:
                raise refused(name, value, f"it takes one of {', '.join(levels)}")
            return value
        scip = self.instance()
        try:
            kind = type(scip.getParam(name))
        except (KeyError, UnicodeError):
            raise unknown("SCIP", name, [*_EMPHASES, *scip.getParams()]) from None
        setting = converted(name, value, kind)
        try:
            scip.setParam(name, setting)
        except (ValueError, TypeError, OverflowError):
            raise refused(name, value) from None
        return setting

    def blame(self, error: Exception) -> Exception | None:
        """PySCIPOpt has no class for SCIP's errors, and raises these built-in ones."""
        self._scip = pyscipopt.Model()
        if type(error) in (Exception, MemoryError):
            return Crash("SCIP reports an error", str(error))
        return None
