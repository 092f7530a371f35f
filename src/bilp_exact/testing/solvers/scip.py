"""SCIP, through PySCIPOpt."""

from contextlib import suppress

import pyscipopt

from bilp_exact.testing.solvers import thresholds
from bilp_exact.testing.solvers.adapter import Adapter, Crash, Profile, RawAnswer
from bilp_exact.testing.solvers.flat import FlatModel
from bilp_exact.testing.solvers.options import (
    NO_OPTIONS,
    Options,
    Value,
    converted,
    refused,
    unknown,
)

# Each of these sets many parameters at once, so they go first, and in this order.
_EMPHASES = {
    "emphasis": ("setEmphasis", "SCIP_PARAMEMPHASIS"),
    "presolve": ("setPresolve", "SCIP_PARAMSETTING"),
    "heuristics": ("setHeuristics", "SCIP_PARAMSETTING"),
    "separating": ("setSeparating", "SCIP_PARAMSETTING"),
}
_STATUSES = {
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "infeasible_or_unbounded",
}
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


class ScipAdapter(Adapter):
    """One instance of SCIP serves all models: loading its plugins takes longer than most solves."""

    def __init__(self) -> None:
        self._scip = _new_scip()
        parts = ("getMajorVersion", "getMinorVersion", "getTechVersion")
        try:
            release = ".".join(str(getattr(self._scip, part)()) for part in parts)
        except AttributeError:  # PySCIPOpt before 5.4.
            release = str(self._scip.version())
        version = f"SCIP {release} (PySCIPOpt {pyscipopt.__version__})"
        variations = self.accepted(_VARIATIONS)
        self.profile = Profile(version, variations, {"presolve": "off"}, thresholds.SCIP)

    def check(self, options: Options) -> None:
        _configure(self._scip, options)

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        scip = self._scip
        _configure(scip, options)
        try:
            variables = _state(model, scip)
            scip.optimize()
        except Exception as error:
            self._scip = _new_scip()
            if not str(error).startswith("SCIP"):  # PySCIPOpt has no class for SCIP's errors.
                raise
            raise Crash("SCIP reports an error", str(error)) from None
        try:
            status = scip.getStatus()
            if status == "optimal":
                return RawAnswer("optimal", scip.getObjVal(), [scip.getVal(x) for x in variables])
        finally:
            scip.freeProb()
            scip.createProbBasic()
        if status.endswith("limit"):
            return RawAnswer("limit")
        if status not in _STATUSES:
            raise Crash(f"SCIP ends with the status {status!r}")
        return RawAnswer(_STATUSES[status])


def _new_scip() -> pyscipopt.Model:
    scip = pyscipopt.Model()
    scip.hideOutput()
    return scip


def _configure(scip: pyscipopt.Model, options: Options) -> dict[str, Value]:
    """Set the `options` and no others. Return those that are parameters, as SCIP took them."""
    scip.resetParams()
    for name, (method, settings) in _EMPHASES.items():
        if name in options:
            choices = [x.lower() for x in dir(getattr(pyscipopt, settings)) if x.isupper()]
            if (choice := str(options[name]).lower()) not in choices:
                raise refused(name, options[name], f"it takes one of {', '.join(choices)}")
            getattr(scip, method)(getattr(getattr(pyscipopt, settings), choice.upper()))
    taken = {}
    for name, value in options.items():
        if name not in _EMPHASES:
            taken[name] = converted(name, value, _kind(scip, name))
            try:
                scip.setParam(name, taken[name])
            except (ValueError, TypeError, OverflowError):
                raise refused(name, value) from None
    return taken


def _kind(scip: pyscipopt.Model, name: str) -> type:
    with suppress(KeyError, UnicodeError):
        return type(scip.getParam(name))
    raise unknown("SCIP", name, [*_EMPHASES, *scip.getParams()])


def _state(model: FlatModel, scip: pyscipopt.Model) -> list[pyscipopt.Variable]:
    infinity = scip.infinity()
    variables = [
        scip.addVar(vtype="CI"[whole], lb=max(low, -infinity), ub=min(up, infinity), obj=cost)
        for low, up, cost, whole in model.columns
    ]
    monomials = [pyscipopt.scip.Term(x) for x in variables]
    for low, up, terms in model.rows:
        total = pyscipopt.Expr({monomials[j]: a for j, a in terms.items()})
        scip.addCons(pyscipopt.ExprCons(total, max(low, -infinity), min(up, infinity)))
    scip.addObjoffset(model.constant)
    if model.maximize:
        scip.setMaximize()
    return variables
