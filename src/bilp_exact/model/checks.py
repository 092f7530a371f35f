"""Holding a point or a ray against the model as the user stated it."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.model.constraints import SOS, Indicator, Logical, Product, Row, SemiContinuous
from bilp_exact.model.data import ModelData
from bilp_exact.model.expression import ZERO, Variable


class Violation(NamedTuple):
    """The constraint or variable `name` has `value`, which lies past `limit`.

    For integrality, `limit` is the nearest integer. For a special ordered set, `value` is that of
    the largest member which is one too many. For a semi-continuous variable, `limit` is the nearer
    of 0 and its threshold.
    """

    kind: Any  # row, bound, integrality, indicator, sos, semicontinuous or product
    name: str
    value: Fraction
    limit: Fraction


def dot(terms: Mapping[int, Fraction], point: Sequence[Fraction]) -> Fraction:
    """The sum of `terms` at `point`, reduced once at the end, which is the costly part."""
    total, denominator = 0, 1
    for j, coefficient in terms.items():
        x, x_below = point[j].as_integer_ratio()
        if x:
            a, below = coefficient.as_integer_ratio()
            below *= x_below
            if denominator % below:
                total, denominator = total * below, denominator * below
            total += a * x * (denominator // below)
    return Fraction(total, denominator)


def objective_value(model: ModelData, point: Sequence[Fraction]) -> Fraction:
    """The objective at `point`, with its constant."""
    return dot(model.objective.terms, point) + model.objective.constant


def violations(model: ModelData, point: Sequence[Fraction]) -> Iterator[Violation]:
    """Everything that keeps `point`, in the model's order, from being feasible."""
    for variable, value in zip(model.variables, point, strict=True):
        if variable.is_integer and value.denominator != 1:
            yield Violation("integrality", variable.name, value, Fraction(round(value)))
        if (side := _side_passed(value, variable.lower, variable.upper)) is not None:
            yield Violation("bound", variable.name, value, side)
    for row in model.rows:
        value = dot(row.terms, point)
        if (side := _side_passed(value, row.lower, row.upper)) is not None:
            yield Violation("row", row.name, value, side)
    for constraint in model.logical_constraints:
        if violation := _logical_violation(constraint, point):
            yield violation


def _logical_violation(constraint: Logical, point: Sequence[Fraction]) -> Violation | None:
    match constraint:
        case Indicator(name, j, active, terms, lower, upper):
            value = dot(terms, point)
            if point[j] == active and (side := _side_passed(value, lower, upper)) is not None:
                return Violation("indicator", name, value, side)
        case SOS(name, type, weights):
            values = [point[j] for j in weights]
            starts = range(len(values))
            start = max(starts, key=lambda k: sum(map(abs, values[k : k + type])), default=0)
            del values[start : start + type]
            if any(values):
                return Violation("sos", name, max(values, key=abs), ZERO)
        case SemiContinuous(name, j, threshold):
            if point[j] and (share := point[j] / threshold) < 1:
                nearer = threshold if 2 * share > 1 else ZERO
                return Violation("semicontinuous", name, point[j], nearer)
        case Product(name, j, literals):
            product = Fraction(all(point[k] == value for k, value in literals))
            if point[j] != product:
                return Violation("product", name, point[j], product)
    return None


def with_products(model: ModelData, point: Sequence[Fraction]) -> list[Fraction]:
    """`point`, with each product's variable set to the product of its literals."""
    completed = list(point)
    for each in model.logical_constraints:
        if isinstance(each, Product):
            completed[each.variable] = Fraction(all(completed[j] == v for j, v in each.literals))
    return completed


def is_improving_ray(
    model: ModelData, ray: Sequence[Fraction], start: Sequence[Fraction] | None = None
) -> bool:
    """Whether whole steps along `ray` keep a feasible point feasible, and improve it.

    That point is `start`, or else any. It matters only to logical constraints.
    """
    steps = list(zip(model.variables, ray, strict=True))
    gain = dot(model.objective.terms, ray)
    return (
        (gain > 0 if model.sense == "max" else gain < 0)
        and all(step.denominator == 1 for x, step in steps if x.is_integer)
        and all(_recedes(step, x) for x, step in steps)
        and _keeps(model.rows, ray)
        and all(_keeps_a_case(each, ray, start) for each in model.logical_constraints)
    )


def _keeps_a_case(
    constraint: Logical, ray: Sequence[Fraction], start: Sequence[Fraction] | None
) -> bool:
    if start is None:
        return all(_keeps(case, ray) for case in constraint.cases())
    return any(_holds(case, start) and _keeps(case, ray) for case in constraint.cases())


def _holds(rows: Sequence[Row], point: Sequence[Fraction]) -> bool:
    return all(_side_passed(dot(row.terms, point), row.lower, row.upper) is None for row in rows)


def _keeps(rows: Sequence[Row], ray: Sequence[Fraction]) -> bool:
    return all(_recedes(dot(row.terms, ray), row) for row in rows)


def _recedes(step: Fraction, ranged: Variable | Row) -> bool:
    """Whether `step` leads towards no finite side."""
    return (step >= 0 or ranged.lower is None) and (step <= 0 or ranged.upper is None)


def _side_passed(
    value: Fraction, lower: Fraction | None, upper: Fraction | None
) -> Fraction | None:
    above, below = value.as_integer_ratio()
    if lower is not None:
        low, low_below = lower.as_integer_ratio()
        if above * low_below < low * below:
            return lower
    if upper is not None:
        high, high_below = upper.as_integer_ratio()
        if above * high_below > high * below:
            return upper
    return None
