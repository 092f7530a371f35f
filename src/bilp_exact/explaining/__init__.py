"""`explain`: why a model's status is what it is, in the user's own rows and variables.

An infeasible model gets an irreducible infeasible subsystem, from `farkas` if its relaxation is
infeasible and otherwise from `deletion`, and its `margin`. An optimum gets its duals and their
`ranges`. `subsystem` names the parts of a model, `recession` solves variants that lack bounds, and
`explanation` holds the answer and puts it into words.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from bilp_exact.explaining import deletion, farkas
from bilp_exact.explaining.explanation import Explanation
from bilp_exact.explaining.margin import nearest_point
from bilp_exact.explaining.ranges import ranges
from bilp_exact.explaining.recession import solved_finitely
from bilp_exact.explaining.subsystem import Subsystem
from bilp_exact.model import Indicator, Model, Progress, Result, Status
from bilp_exact.model.checks import dot
from bilp_exact.model.constraints import booleans_of
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.model.numbers import Number
from bilp_exact.solving import start_limits
from bilp_exact.solving.duals import dual_solution
from bilp_exact.solving.job import solve_within
from bilp_exact.solving.listing import is_unique
from bilp_exact.solving.subproblems import point_of

__all__ = ["Explanation", "explain"]

_FIRST_TURN_SECONDS = 5
_SECONDS_FOR_RANGES = 5
_Facts = Iterator[dict[str, Any]]  # Fields of an `Explanation`, each as soon as it is proved.


def explain(
    model: Model,
    *,
    time_limit: Number | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
) -> Explanation:
    """Solve `model`, and say why it is infeasible, optimal or unbounded.

    >>> model = Model()
    >>> x = model.continuous("x", 0, 3)
    >>> row = model.add(2 * x >= 7, name="demand")
    >>> why = explain(model)
    >>> print(why.status, *why.rows, *why.bounds, why.margin, sep="\\n")
    infeasible
    Member(name='demand', side='lower')
    Member(name='x', side='upper')
    1
    """
    limits = start_limits(model, time_limit, progress)
    model = model.copy()
    result = solve_within(model, limits, is_patient=limits.is_timed)
    fields: dict[str, Any] = {}
    if reasons := {Status.INFEASIBLE: _conflict, Status.OPTIMAL: _optimum}.get(result.status):
        with suppress(Stopped):
            for facts in reasons(model, result, limits):
                fields |= facts
    return Explanation(model=model, result=result, **fields)


def _conflict(model: Model, result: Result, limits: Limits) -> _Facts:
    start = farkas.subsystem(model, limits)
    if start is not None:
        yield start._asdict()
    yield {"needs_integrality": start is None and _needs_integrality(model, limits)}
    if start is not None and start.is_irreducible:
        yield _margin(model, limits)
        return
    # Either search may be hard where the other is easy, so the margin's first turn is short.
    early = {}
    with suppress(Stopped):
        early = _margin(model, limits.child(min(_FIRST_TURN_SECONDS, limits.seconds_left / 2)))
    yield early
    for subsystem in deletion.shrink(model, start or Subsystem.whole(model), limits):
        yield subsystem._asdict()
    yield early or _margin(model, limits)


def _margin(model: Model, limits: Limits) -> dict[str, Any]:
    if (nearest := nearest_point(model, limits)) is None:
        return {"is_margin_known": True}
    values = {x.name: value for x, value in zip(model.variables, nearest[1], strict=True)}
    return {"margin": nearest[0], "nearest_point": values, "is_margin_known": True}


def _needs_integrality(model: Model, limits: Limits) -> bool:
    """Whether a model with a feasible relaxation has a point once it has lost only integrality."""
    if not model.logical_constraints:
        return True
    switches = {j for constraint in model.logical_constraints for j in booleans_of(constraint)}
    return bool(solved_finitely(Subsystem.whole(model).model(model, switches), limits).values)


def _optimum(model: Model, result: Result, limits: Limits) -> _Facts:
    point = point_of(result)
    indicators = [each for each in model.logical_constraints if isinstance(each, Indicator)]
    rows = [*model.rows, *(each.row for each in indicators if point[each.variable] == each.value)]
    tight = [row for row in rows if dot(row.terms, point) in (row.lower, row.upper)]
    yield {"tight_rows": [row.name for row in tight]}
    solution = dual_solution(model, point, limits)
    prices = solution.duals
    yield {"duals": prices.rows, "reduced_costs": prices.reduced_costs, "_solution": solution}
    yield {"is_unique": is_unique(model, result, limits)}
    patience = limits.child(None if limits.is_timed else _SECONDS_FOR_RANGES)
    yield {"_ranges": ranges(solution, patience)}
