"""Calls Gurobi through gurobipy."""

from contextlib import suppress
from typing import Any

import gurobipy


def configure(gurobi: Any, options: Any) -> None:
    for name, value in options.items():
        gurobi.setParam(name, value)


def state(gurobi: Any, model: Any) -> Any:
    x = [gurobi.addVar(low, up, cost, "CI"[whole]) for low, up, cost, whole in model.columns]
    for lower, upper, terms in model.rows:
        total = gurobipy.LinExpr([(a, x[j]) for j, a in terms.items()])
        if lower == upper or upper >= gurobipy.GRB.INFINITY:
            gurobi.addLConstr(total, "=" if lower == upper else ">", lower)
        elif lower <= -gurobipy.GRB.INFINITY:
            gurobi.addLConstr(total, "<", upper)
        else:
            gurobi.addRange(total, lower, upper)
    gurobi.ObjCon, gurobi.ModelSense = model.constant, -1 if model.maximize else 1
    return x


def solve(gurobi: Any, x: Any) -> Any:
    gurobi.optimize()
    codes = gurobipy.GRB.Status
    status = next(name for name in dir(codes) if getattr(codes, name) == gurobi.Status)
    if status != "OPTIMAL":
        return status, None, None
    return status, gurobi.ObjVal, gurobi.getAttr("X", x)


def certificate(gurobi: Any, x: Any, status: str) -> dict[str, Any]:
    with suppress(gurobipy.GurobiError, AttributeError):  # It has none.
        if gurobi.IsMIP:
            return {"bound": gurobi.ObjBound}
        if status == "OPTIMAL":
            return {"duals": gurobi.getAttr("Pi", gurobi.getConstrs())}
        if status == "INFEASIBLE" and gurobi.Params.InfUnbdInfo:
            return {"farkas": gurobi.getAttr("FarkasDual", gurobi.getConstrs())}
        if status == "UNBOUNDED" and gurobi.Params.InfUnbdInfo:
            return {"ray": gurobi.getAttr("UnbdRay", x)}
    return {}


def read(path: str, options: Any) -> Any:
    configure(gurobi := gurobipy.read(path, _ENVIRONMENT), options)
    rows = [row.ConstrName for row in gurobi.getConstrs()]
    return gurobi, {each.VarName: each for each in gurobi.getVars()}, rows


_ENVIRONMENT = gurobipy.Env(params={"OutputFlag": 0})


def new() -> Any:
    return gurobipy.Model(env=_ENVIRONMENT)


def version() -> str:
    return ".".join(map(str, gurobipy.gurobi.version()))


def option_names() -> list[str]:
    return [name for name in dir(gurobipy.GRB.Param) if name[0].isupper()]


def option_type(name: str) -> Any:
    return new().getParamInfo(name)[1] if name.lower() in map(str.lower, option_names()) else None


def refusal(name: str, value: Any) -> str | None:
    _, kind, _, least, most, _ = (gurobi := new()).getParamInfo(name)
    if kind is not str and not least <= value <= most:  # Gurobi would only warn.
        return f"it takes {least} to {most}"
    try:
        gurobi.setParam(name, value)
    except gurobipy.GurobiError as error:
        return str(error)
    return None


def fault(error: Exception) -> str | None:
    return f"reports the error {error.errno}" if isinstance(error, gurobipy.GurobiError) else None
