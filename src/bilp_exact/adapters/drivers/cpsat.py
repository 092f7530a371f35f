"""Calls CP-SAT through OR-Tools. The model is a minimisation, with whole numbers only."""

from typing import Any

import ortools
from ortools.sat.python import cp_model


def configure(solver: Any, options: Any) -> None:
    for name, value in options.items():
        choice = getattr(solver.parameters, value) if isinstance(value, str) else value
        setattr(solver.parameters, name, choice)


def state(solver: Any, model: Any) -> Any:
    problem = solver.problem = cp_model.CpModel()
    x = [problem.new_int_var(int(low), int(up), "") for low, up, _, _ in model.columns]
    for lower, upper, terms in model.rows:
        problem.add_linear_constraint(
            cp_model.LinearExpr.weighted_sum([x[j] for j in terms], [*map(int, terms.values())]),
            int(max(lower, cp_model.INT_MIN)),
            int(min(upper, cp_model.INT_MAX)),
        )
    problem.minimize(cp_model.LinearExpr.weighted_sum(x, [int(each[2]) for each in model.columns]))
    return x


def solve(solver: Any, x: Any) -> Any:
    if (status := solver.status_name(solver.solve(solver.problem))) != "OPTIMAL":
        return status, None, None
    return status, solver.objective_value, [solver.value(each) for each in x]


def certificate(solver: Any, x: Any, status: str) -> dict[str, Any]:
    return {"bound": solver.best_objective_bound} if status in ("OPTIMAL", "FEASIBLE") else {}


def new() -> Any:
    return cp_model.CpSolver()


def version() -> str:
    return str(ortools.__version__)


def option_names() -> list[str]:
    return [name for name in dir(new().parameters) if name.islower() and name[0] != "_"]


def option_type(name: str) -> type | None:
    """A field of an enumeration takes the name of a member, and its type here is `object`."""
    if name not in option_names():
        return None
    kind = type(getattr(new().parameters, name))
    return kind if kind in (bool, int, float) else object


def refusal(name: str, value: Any) -> str | None:
    try:
        configure(solver := new(), {"num_workers": 1, name: value})
    except (AttributeError, TypeError, ValueError):
        return ""
    return "" if solver.solve(cp_model.CpModel()) == cp_model.MODEL_INVALID else None


def fault(error: Exception) -> None:
    """CP-SAT tells of its faults by its status."""
