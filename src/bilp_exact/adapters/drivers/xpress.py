"""Calls Xpress through its own Python package."""

import re
import warnings
from contextlib import suppress
from functools import cache
from math import inf
from typing import Any

import xpress

warnings.simplefilter("ignore", xpress.LicenseWarning)


def configure(problem: Any, options: Any) -> None:
    for name, value in options.items():
        problem.setControl(name.lower(), value)


def state(problem: Any, model: Any) -> Any:
    lower, upper, costs, whole = map(list, zip(*model.columns, strict=True))
    problem.addCols(costs, [0] * (len(costs) + 1), [], [], lower, upper)
    if integers := [j for j, each in enumerate(whole) if each]:
        problem.chgColType(integers, ["I"] * len(integers))
    for low, up, terms in model.rows:
        kind = "LREG"[(low > -inf) + (low == up) + 2 * (up == inf)]
        side, width = low if kind == "G" else up, up - low if kind == "R" else 0
        problem.addRows([kind], [side], [width], [0, len(terms)], [*terms], [*terms.values()])
    problem.chgObj([-1], [-model.constant])
    problem.chgObjSense(xpress.maximize if model.maximize else xpress.minimize)
    return range(len(costs))


def solve(problem: Any, x: Any) -> Any:
    run, solution = problem.optimize()
    if (status := (solution if run.name == "COMPLETED" else run).name) != "OPTIMAL":
        return status, None, None
    return status, problem.attributes.objval, list(problem.getSolution())


def certificate(problem: Any, x: Any, status: str) -> dict[str, Any]:
    if problem.attributes.originalmipents:
        has_begun = problem.attributes.mipstatus.name in ("NO_SOL_FOUND", "SOLUTION", "OPTIMAL")
        return {"bound": problem.attributes.bestbound} if has_begun else {}
    with suppress(xpress.ModelError, xpress.SolverError):  # It has none.
        if status == "OPTIMAL":
            return {"duals": problem.getDuals()}
        if status == "INFEASIBLE":
            return {"farkas": problem.getDualRay()}
        if status == "UNBOUNDED":
            return {"ray": problem.getPrimalRay()}
    return {}


def read(path: str, options: Any) -> Any:
    configure(problem := new(), options)
    problem.readProb(path)
    variables = {each.name: j for j, each in enumerate(problem.getVariable())}
    return problem, variables, [row.name for row in problem.getConstraint()]


def new() -> Any:
    return xpress.problem()


def version() -> str:
    return str(xpress.__version__)


@cache
def _defaults() -> Any:
    return new().getControl()


def option_names() -> list[str]:
    return list(_defaults())


def option_type(name: str) -> type | None:
    default = _defaults().get(name.lower())
    return next((kind for kind in (int, float, str) if isinstance(default, kind)), None)


def refusal(name: str, value: Any) -> str | None:
    try:
        configure(new(), {"outputlog": 0, name: value})
    except (xpress.SolverError, xpress.InterfaceError, xpress.ModelError, OverflowError):
        return ""
    return None


def fault(error: Exception) -> str | None:
    if not isinstance(error, xpress.SolverError):
        return None
    code = re.search(r"\d+", str(error))
    return f"reports the error {code[0]}" if code else "reports an error"
