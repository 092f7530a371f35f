"""SCIP, through PySCIPOpt."""

import pyscipopt

from bilp_exact.formats.solutions import Claim
from bilp_exact.model import Model
from bilp_exact.testing.solvers.adapter import Adapter, Crash, claim_of, lower, upper

_STATUSES = {
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "infeasible_or_unbounded",
}


def load(solver: str, fractions: bool) -> Adapter:
    scip = pyscipopt.Model()
    version = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return Adapter(_solve, f"SCIP {version} (PySCIPOpt {pyscipopt.__version__})")


def _solve(model: Model) -> Claim:
    scip = pyscipopt.Model()
    try:
        variables = _state(model, scip)
        scip.optimize()
        status = scip.getStatus()
        if status == "optimal":
            return claim_of("optimal", scip.getObjVal(), [scip.getVal(x) for x in variables])
    finally:
        scip.free()
    if status not in _STATUSES:
        raise Crash(f"SCIP ends with the status {status!r}")
    return Claim(_STATUSES[status])


def _state(model: Model, scip: pyscipopt.Model) -> list[pyscipopt.Variable]:
    scip.hideOutput()
    infinity = scip.infinity()
    variables = [
        scip.addVar(
            vtype="I" if x.is_integer else "C",
            lb=max(lower(x.lower), -infinity),
            ub=min(upper(x.upper), infinity),
            obj=float(model.objective.terms.get(x.index, 0)),
        )
        for x in model.variables
    ]
    for row in model.rows:
        total = pyscipopt.quicksum(float(a) * variables[j] for j, a in row.terms.items())
        sides = max(lower(row.lower), -infinity), min(upper(row.upper), infinity)
        scip.addCons(pyscipopt.ExprCons(total, *sides))
    scip.addObjoffset(float(model.objective.constant))
    if model.sense == "max":
        scip.setMaximize()
    return variables
