"""Starting from an answer: the point of `solve(start=)` is checked, and completed if need be."""

import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from bilp_exact.model import Model, ModelError, Result, Status, Variable
from bilp_exact.model.checks import admits, dot, violations
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import Number, exact, quoted
from bilp_exact.solving.job import Job

Point: TypeAlias = list[Fraction]
Start: TypeAlias = Result | Mapping[Any, Number] | Iterable[Number]

_NODES_TO_COMPLETE = 500


def started(job: Job, model: Model, start: Start) -> Job:
    """Give `job` the first incumbent that `start` leads to, and its basis if it has one."""
    given = _given(model, start)
    is_lp = not model.logical_constraints and not any(x.is_integer for x in model.variables)
    if is_lp and isinstance(start, Result):  # The basis is what counts, so there is no warning.
        return job.after(start, model)._replace(start=_if_feasible(model, given))
    if not given:
        return job
    point, fault = _completed(job, model, given)
    if fault:
        # A floating-point solver's answer is seldom exactly feasible, but its integers mostly are.
        integers = {j: ZERO + round(v) for j, v in given.items() if model.variables[j].is_integer}
        if integers and integers != given:
            point, _ = _completed(job, model, integers)
        sequel = "it is not used" if point is None else "only its integers are used, rounded"
        warnings.warn(f"the start {fault}, so {sequel}", stacklevel=3)
    return job._replace(start=point)


def _given(model: Model, start: Start) -> dict[int, Fraction]:
    """The values in `start`, by index. A result may name variables that the model has lost."""
    if isinstance(start, Result):
        return {x.index: start.values[x.name] for x in model.variables if x.name in start.values}
    try:
        if hasattr(start, "items"):
            pairs = [(_variable(model, key), value) for key, value in start.items()]
        elif isinstance(start, str | bytes) or not isinstance(start, Iterable):
            raise ModelError(f"expected a Result, or values, found {type(start).__name__}")
        elif len(values := list(start)) == len(model.variables):
            pairs = list(zip(model.variables, values, strict=True))
        else:
            raise ModelError(f"expected {len(model.variables)} values, found {len(values)}")
        return {x.index: exact(value, model.floats) for x, value in pairs if value is not None}
    except ModelError as error:
        raise ModelError(f"the start: {error}") from None


def _variable(model: Model, key: object) -> Variable:
    if not isinstance(key, Variable | str):
        raise ModelError(f"expected a variable or a name, found {quoted(repr(key))}")
    return model.variable(key if isinstance(key, str) else key.name)


def _completed(job: Job, model: Model, given: dict[int, Fraction]) -> tuple[Point | None, str]:
    """The best feasible point with these values that a short search finds, or else what fails."""
    point = [given.get(x.index, ZERO) for x in model.variables]
    if len(given) < len(point) and all(admits(model.variables[j], v) for j, v in given.items()):
        search = job.part(
            method="auto",
            verify=False,
            start=_if_feasible(model, given),
            node_limit=_NODES_TO_COMPLETE,
            seconds=job.limits.seconds_left / 2,
        )
        rest = model.copy()
        for j, value in given.items():
            rest.variables[j].fix(value)
        result = search.solve(rest)
        if result.status is Status.INFEASIBLE:
            return None, "is infeasible, whatever the values that it leaves out"
        if not result.values:
            return None, "could not be completed in a short search"
        point = list(result.values.values())
    for violation in violations(model, point):
        return None, f"is infeasible: it breaks the {violation.kind} {quoted(violation.name)}"
    return point, ""


def _if_feasible(model: Model, given: dict[int, Fraction]) -> Point | None:
    """The point with these values and zeros for the rest, if that is feasible."""
    point = [given.get(x.index, ZERO) for x in model.variables]
    for newest in model.rows[-1:]:  # In a loop that adds rows, this one mostly settles it.
        if not admits(newest, dot(newest.terms, point)):
            return None
    return None if any(violations(model, point)) else point
