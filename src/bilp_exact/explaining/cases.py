"""Solving a model in which some logical constraints have no big M, by branching on their cases.

A big M comes from bounds and rows, and those are just what an explanation drops or widens.
"""

from bilp_exact.explaining.recession import solved_finitely
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Builder, Model, NoBigMError, Result, Row, Status
from bilp_exact.model.checks import dot
from bilp_exact.model.constraints import Logical
from bilp_exact.model.limits import Limits
from bilp_exact.solving.subproblems import Point, point_of


def solved_by_cases(model: Model, limits: Limits, *, verify: bool = False) -> Result:
    """An optimum of `model`, whose objective is to minimise 0 or one variable from 0 to a bound.

    The result's point, if it has one, may go on with Booleans of the lowering.
    """
    best = Result(status=Status.INFEASIBLE, method="branch")
    stack = [model]
    while stack:
        node = stack.pop()
        lowered, dropped = _lowered(node)
        result = solved_finitely(lowered, limits, verify=verify)
        if result.objective is None:
            continue
        if best.objective is not None and best.objective <= result.objective:
            continue
        point = point_of(result)
        if broken := next((each for each in dropped if not holds(each, point)), None):
            stack += [_replaced(node, {broken.name}, case) for case in broken.cases()]
        elif (best := result).objective == 0:
            break
    return best


def case_at(constraint: Logical, point: Point) -> list[Row] | None:
    """The first of the cases of `constraint` that `point` meets."""

    def is_met(row: Row) -> bool:
        value, low, high = dot(row.terms, point), row.lower, row.upper
        return (low is None or low <= value) and (high is None or value <= high)

    return next((case for case in constraint.cases() if all(map(is_met, case))), None)


def holds(constraint: Logical, point: Point) -> bool:
    """Whether `point` meets a case of `constraint`."""
    return case_at(constraint, point) is not None


def _lowered(model: Model) -> tuple[Model, list[Logical]]:
    """`model` lowered without the logical constraints that have no big M, and those constraints."""
    try:
        return lower(model).model, []
    except NoBigMError as error:
        names = set(error.names)
    lowered, dropped = _lowered(_replaced(model, names, []))
    return lowered, dropped + [each for each in model.logical_constraints if each.name in names]


def _replaced(model: Model, names: set[str], rows: list[Row]) -> Model:
    """A copy of `model` that has `rows` in the place of the logical constraints with `names`."""
    build = Builder()
    for x in model.variables:
        build.variable(x.name, x.lower, x.upper, x.is_integer)
    build.objective(model.sense, model.objective.terms, model.objective.constant)
    for constraint in (*model.rows, *model.logical_constraints):
        if constraint.name not in names:
            build.add(constraint)
    for row in rows:
        build.row(None, row.terms, row.lower, row.upper)
    return build.model
