"""Dual values and reduced costs of an optimum, in the LP that is left once its choices are fixed.

Those choices are the values of the integer variables, and the case of each logical constraint.
"""

from fractions import Fraction
from typing import NamedTuple

from bilp_exact.explaining.cases import case_at
from bilp_exact.explaining.farkas import combination, side_for
from bilp_exact.explaining.relaxation import solve_relaxation
from bilp_exact.model import Builder, Indicator, InternalError, Model, Result, Row, Variable
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ZERO
from bilp_exact.model.limits import Limits
from bilp_exact.solving.subproblems import Point, point_of


class Duals(NamedTuple):
    """What the objective changes by for each unit that a row's side, or a variable, rises."""

    rows: dict[str, Fraction]  # An indicator counts as the row that it switches.
    reduced_costs: dict[str, Fraction]


def duals(model: Model, result: Result, limits: Limits, guide: str = "auto") -> Duals:
    """The duals at the optimal `result`."""
    point = point_of(result)
    indicators = [each.name for each in model.logical_constraints if isinstance(each, Indicator)]
    prices = dict.fromkeys([row.name for row in model.rows] + indicators, ZERO)
    rows = list(model.rows)
    for constraint in model.logical_constraints:
        rows += case_at(constraint, point) or []
    weighted = _multipliers(model, rows, point, limits, guide)
    _require_optimal(model, weighted, point)
    # The cases of the other logical constraints are bounds, and a bound has a reduced cost.
    weighted = [(row, y) for row, y in weighted if row.name in prices]
    prices |= {row.name: y for row, y in weighted}
    return Duals(prices, {x.name: cost for x, cost in _reduced_costs(model, weighted)})


def _multipliers(
    model: Model, rows: list[Row], point: Point, limits: Limits, guide: str
) -> list[tuple[Row, Fraction]]:
    """The rows with a dual value other than 0, and that value."""
    build, kept = Builder(), []
    continuous = [x for x in model.variables if not x.is_integer]
    column = {x.index: build.variable(x.name, x.lower, x.upper, False).index for x in continuous}
    costs = {column[j]: a for j, a in model.objective.terms.items() if j in column}
    if not costs:
        return []
    build.objective(model.sense, costs)
    for row in rows:
        if terms := {column[j]: a for j, a in row.terms.items() if j in column}:
            fixed = dot({j: a for j, a in row.terms.items() if j not in column}, point)
            lower, upper = (None if side is None else side - fixed for side in row[2:])
            build.row(None, terms, lower, upper)
            kept.append(row)
    answer = solve_relaxation(build.model, limits, guide)
    return [(kept[i], y) for i, y in answer.multipliers.items()]


def _reduced_costs(
    model: Model, weighted: list[tuple[Row, Fraction]]
) -> list[tuple[Variable, Fraction]]:
    costs, paid = model.objective.terms, combination(weighted)
    return [(x, costs.get(j, ZERO) - paid.get(j, ZERO)) for j, x in enumerate(model.variables)]


def _require_optimal(model: Model, weighted: list[tuple[Row, Fraction]], point: Point) -> None:
    """Complementary slackness: `point` is at each side that a multiplier says holds it back."""
    sign = 1 if model.sense == "max" else -1
    pressed: list[tuple[Row | Variable, Fraction, Fraction]]
    pressed = [(row, y, dot(row.terms, point)) for row, y in weighted]
    for x, cost in _reduced_costs(model, weighted):
        if cost and not x.is_integer:
            pressed.append((x, cost, point[x.index]))
    for owner, rate, value in pressed:
        if value != side_for(owner, sign * rate):
            raise InternalError(f"{owner.name!r} has a dual value, but is not tight")
