"""Calls CPLEX through its own Python package."""

from contextlib import suppress
from math import inf
from operator import attrgetter
from typing import Any

import cplex


def configure(problem: Any, options: Any) -> None:
    for name, value in options.items():
        attrgetter(name)(problem.parameters).set(value)


def state(problem: Any, model: Any) -> Any:
    lower, upper, costs, whole = zip(*model.columns, strict=True)
    types = "".join("CI"[each] for each in whole) if any(whole) else ""
    x = problem.variables.add(costs, lower, upper, types)
    for low, up, terms in model.rows:
        sense = "LREG"[(low > -inf) + (low == up) + 2 * (up == inf)]
        problem.linear_constraints.add(
            [[list(terms), list(terms.values())]],
            sense,
            [up if sense == "L" else low],
            [up - low if sense == "R" else 0],
        )
    problem.objective.set_offset(model.constant)
    problem.objective.set_sense(-1 if model.maximize else 1)
    return x


def solve(problem: Any, x: Any) -> Any:
    problem.solve()
    solution = problem.solution
    status = solution.status[solution.get_status()]
    if status not in ("optimal", "MIP_optimal", "optimal_tolerance"):
        return status, None, None
    return status, solution.get_objective_value(), solution.get_values()


def certificate(problem: Any, x: Any, status: str) -> dict[str, Any]:
    solution = problem.solution
    with suppress(cplex.exceptions.CplexSolverError):  # It has none.
        if problem.get_problem_type() != problem.problem_type.LP:
            return {"bound": solution.MIP.get_best_objective()}
        if status == "optimal":
            return {"duals": solution.get_dual_values()}
        if status == "infeasible":
            return {"farkas": solution.advanced.dual_farkas()[0]}
        if status == "unbounded":
            return {"ray": solution.advanced.get_ray()}
    return {}


def read(path: str, options: Any) -> Any:
    configure(problem := new(), options)
    problem.read(path)
    rows = problem.linear_constraints
    variables = {name: j for j, name in enumerate(problem.variables.get_names())}
    return problem, variables, rows.get_names() if rows.get_num() else []


def new() -> Any:
    return cplex.Cplex()


_PROBE = new()
_PROBE.set_error_stream(None)


def version() -> str:
    return str(cplex.__version__)


def option_names() -> list[str]:
    return [repr(each).removeprefix("parameters.") for each, _ in _PROBE.parameters.get_all()]


def option_type(name: str) -> Any:
    with suppress(AttributeError):
        return attrgetter(name)(_PROBE.parameters).type()
    return None


def refusal(name: str, value: Any) -> str | None:
    try:
        configure(_PROBE, {name: value})
    except (cplex.exceptions.CplexError, OverflowError):
        return ""
    return None


def fault(error: Exception) -> str | None:
    is_theirs = isinstance(error, cplex.exceptions.CplexSolverError)
    return f"reports the error {error.args[2]}" if is_theirs else None
