"""Calls SCIP through PySCIPOpt."""

import re
from typing import Any

import pyscipopt

EMPHASES = {  # Each sets many parameters at once, so they go first.
    "emphasis": ("setEmphasis", pyscipopt.SCIP_PARAMEMPHASIS),
    "presolve": ("setPresolve", pyscipopt.SCIP_PARAMSETTING),
    "heuristics": ("setHeuristics", pyscipopt.SCIP_PARAMSETTING),
    "separating": ("setSeparating", pyscipopt.SCIP_PARAMSETTING),
}


def configure(scip: Any, options: Any) -> None:
    for name, (method, levels) in EMPHASES.items():
        if name in options:
            getattr(scip, method)(getattr(levels, options[name].upper()))
    scip.setParams({name: value for name, value in options.items() if name not in EMPHASES})


def state(scip: Any, model: Any) -> Any:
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
    return x


def solve(scip: Any, x: Any) -> Any:
    scip.optimize()
    if (status := scip.getStatus()) != "optimal":
        return status, None, None
    return status, scip.getObjVal(), [scip.getVal(each) for each in x]


def certificate(scip: Any, x: Any, status: str) -> dict[str, Any]:
    if status == "unbounded" and scip.hasPrimalRay():
        return {"ray": [scip.getPrimalRayVal(each) for each in x]}
    parts = {"bound": scip.getDualbound()}
    # Multipliers belong to its last LP, which must be the model itself. A row of one is a bound.
    rounds = "presolving/maxrounds", "propagating/maxrounds", "propagating/maxroundsroot"
    if any(map(scip.getParam, rounds)) or scip.getParam("heuristics/trivial/freq") >= 0:
        return parts
    rows = scip.getConss(False)
    is_lp = all(each.vtype() == "CONTINUOUS" for each in x)
    if is_lp and all(len(scip.getValsLinear(row)) > 1 for row in rows):
        if status == "optimal":
            parts["duals"] = [scip.getDualSolVal(row) for row in rows]
        if status == "infeasible" and any(farkas := [*map(scip.getDualfarkasLinear, rows)]):
            parts["farkas"] = farkas
    return parts


def read(path: str, options: Any) -> Any:
    configure(scip := pyscipopt.Model(), options)
    scip.readProblem(path)
    return scip, {each.name: each for each in scip.getVars()}, [row.name for row in scip.getConss()]


_kept: list[Any] = []


def new() -> Any:
    """One instance serves all models, since loading the plugins takes longer than most solves."""
    # Older releases may mistake a new variable for one of a problem that was freed.
    if not _kept or [*map(int, re.findall(r"\d+", pyscipopt.__version__))] < [6, 3]:
        _kept[:] = [pyscipopt.Model()]
    else:
        _kept[0].freeProb()
        _kept[0].resetParams()
        _kept[0].createProbBasic()
    return _kept[0]


def version() -> str:
    scip = new()
    if hasattr(scip, "getTechVersion"):
        release = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    else:  # PySCIPOpt 5.3 gives only the first two numbers.
        release = "{}.{}".format(*divmod(round(100 * scip.version()), 100))
    return f"{release} (PySCIPOpt {pyscipopt.__version__})"


def parameters() -> Any:
    """Each parameter with its default."""
    return new().getParams()


def option_names() -> list[str]:
    return [*EMPHASES, *parameters()]


def option_type(name: str) -> type | None:
    try:
        return str if name in EMPHASES else type((_kept[0] if _kept else new()).getParam(name))
    except (KeyError, UnicodeError):
        return None


def refusal(name: str, value: Any) -> str | None:
    if name in EMPHASES:
        levels = [level.lower() for level in dir(EMPHASES[name][1]) if level.isupper()]
        return None if value.lower() in levels else f"it takes one of {', '.join(levels)}"
    try:
        (_kept[0] if _kept else new()).setParam(name, value)
    except (ValueError, TypeError, OverflowError):
        return ""
    return None


def fault(error: Exception) -> str | None:
    """PySCIPOpt has no class for SCIP's errors, and raises these built-in ones."""
    _kept.clear()
    return "reports an error" if type(error) in (Exception, MemoryError, OSError) else None
