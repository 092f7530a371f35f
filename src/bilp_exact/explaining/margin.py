"""How far a model is from having a point."""

import math
from fractions import Fraction

from bilp_exact.explaining.recession import solved_finitely
from bilp_exact.explaining.subsystem import Subsystem
from bilp_exact.model import Builder, Model
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.limits import Limits
from bilp_exact.solving.subproblems import Point, fresh_variable, point_of


def nearest_point(model: Model, limits: Limits) -> tuple[Fraction, Point] | None:
    """The margin of the infeasible `model`, and a point that reaches it.

    The margin is the least t for which there is a point once each row's sides are moved out by t.
    Bounds, integrality and logical constraints stay. The answer is None if no t will do.
    """
    whole = Subsystem.whole(model)
    without_rows = whole._replace(rows=[member for member in whole.rows if member.side is None])
    build = Builder(without_rows.model(model))
    start = solved_finitely(build.model, limits)
    if not start.values:
        return None
    point = point_of(start)
    sides = [(row, -ONE, row.lower) for row in model.rows if row.lower is not None]
    sides += [(row, ONE, row.upper) for row in model.rows if row.upper is not None]
    # The LP bound on t is mostly 0, and with t in each row a search is slow to raise it.
    least = _least_miss(model) or ZERO
    enough = max([least, *(sign * (dot(row.terms, point) - side) for row, sign, side in sides)])
    t = fresh_variable(build.model, enough, False)
    t.lower = least
    for row, sign, side in sides:
        build.row(None, row.terms | {t.index: -sign}, *((None, side) if sign > 0 else (side, None)))
    build.objective("min", {t.index: ONE})
    *point, margin = point_of(solved_finitely(build.model, limits))
    return margin, point


def _least_miss(model: Model) -> Fraction | None:
    """The least amount by which a point can miss a side, if all rows hold integers alone."""
    denominator = 1
    for _, terms, lower, upper in model.rows:
        if not all(model.variables[j].is_integer for j in terms):
            return None
        numbers = [*terms.values(), lower or ZERO, upper or ZERO]
        denominator = max(denominator, math.lcm(*(number.denominator for number in numbers)))
    return Fraction(1, denominator)
