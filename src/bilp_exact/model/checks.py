"""Holding a point or a ray against the model as the user stated it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Literal, NamedTuple, TypeAlias

import gmpy2

from bilp_exact.model.constraints import KINDS, Logical, LogicalKind, Product, Row
from bilp_exact.model.data import ModelData
from bilp_exact.model.expression import Variable

# A numerator and a positive denominator. Reducing them to a Fraction is the costly part of a sum.
_Ratio: TypeAlias = tuple[int, int]
_LONG = 2**64  # From here on, gmpy2's integers are faster than Python's.


class Infeasibility(NamedTuple):
    """One way in which a point fails: the row or variable `name` has `value`, past `limit`.

    For integrality, `limit` is the nearest integer. For a logical constraint, it is the side that
    the point misses most in the nearest case.
    """

    kind: Literal["row", "bound", "integrality"] | LogicalKind
    name: str
    value: Fraction
    limit: Fraction


def dot(terms: Mapping[int, Fraction], point: Sequence[Fraction]) -> Fraction:
    """The sum of `terms` at `point`."""
    numerators, common = _over_one_denominator([point[j] for j in terms])
    return _fraction(_dot(enumerate(terms.values()), numerators, common))


def objective_value(model: ModelData, point: Sequence[Fraction]) -> Fraction:
    """The objective at `point`, with its constant."""
    objective = model.objective
    numerators, common = _over_one_denominator(point)
    value = _fraction(_dot(objective.terms.items(), numerators, common))
    return value + objective.constant if objective.constant else value


def violations(model: ModelData, point: Sequence[Fraction]) -> Iterator[Infeasibility]:
    """Everything that keeps `point`, in the model's order, from being feasible."""
    numerators, common = _over_one_denominator(point)
    for x, value, numerator in zip(model.variables, point, numerators, strict=True):
        if x.is_integer and numerator % common:
            yield Infeasibility("integrality", x.name, value, Fraction(round(value)))
        if (side := _side_passed((numerator, common), x.lower, x.upper)) is not None:
            yield Infeasibility("bound", x.name, value, side)
    for name, terms, lower, upper in model.rows:
        ratio = _dot(terms.items(), numerators, common)
        if (side := _side_passed(ratio, lower, upper)) is not None:
            yield Infeasibility("row", name, _fraction(ratio), side)
    for constraint in model.logical_constraints:
        if violation := _logical_violation(constraint, point):
            yield violation


def admits(ranged: Variable | Row, value: Fraction | int) -> bool:
    """Whether `value` lies within the bounds of a variable, or the sides of a row."""
    return _side_passed(value.as_integer_ratio(), ranged.lower, ranged.upper) is None


def holds(constraint: Logical, point: Sequence[Fraction]) -> bool:
    """Whether `point` meets one of the cases of `constraint`."""
    return _logical_violation(constraint, point) is None


def _logical_violation(constraint: Logical, point: Sequence[Fraction]) -> Infeasibility | None:
    misses = (
        Infeasibility(KINDS[type(constraint)], row.name, dot(row.terms, point), side)
        for row in constraint.nearest_case(point)
        if (side := _side_missed(row, point)) is not None
    )
    return max(misses, key=lambda miss: abs(miss.value - miss.limit), default=None)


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
        and all(keeps_a_case(each, ray, start) for each in model.logical_constraints)
    )


def keeps_a_case(
    constraint: Logical, ray: Sequence[Fraction], start: Sequence[Fraction] | None
) -> bool:
    """Whether `constraint` holds all along `ray`, from `start` or else from any feasible point."""
    if start is None:
        return all(_keeps(case, ray) for case in constraint.cases())
    holding = (
        case for case in constraint.cases() if all(_side_missed(row, start) is None for row in case)
    )
    return any(_keeps(case, ray) for case in holding)


def _keeps(rows: Sequence[Row], ray: Sequence[Fraction]) -> bool:
    return all(_recedes(dot(row.terms, ray), row) for row in rows)


def _recedes(step: Fraction, ranged: Variable | Row) -> bool:
    """Whether `step` leads towards no finite side."""
    return (step >= 0 or ranged.lower is None) and (step <= 0 or ranged.upper is None)


def _over_one_denominator(values: Iterable[Fraction]) -> tuple[list[int], int]:
    """A vertex's denominators all divide one determinant, which may have thousands of digits."""
    ratios = [value.as_integer_ratio() for value in values]
    common = 1
    for _, below in ratios:
        if common % below:
            is_short = common < _LONG and below < _LONG
            common = lcm(common, below) if is_short else gmpy2.lcm(common, below)
    return [above * (common // below) for above, below in ratios], common


def _dot(terms: Iterable[tuple[int, Fraction]], numerators: Sequence[int], common: int) -> _Ratio:
    total, denominator = 0, 1
    for j, coefficient in terms:
        if x := numerators[j]:
            a, below = coefficient.as_integer_ratio()
            if denominator % below:
                factor = below // gcd(denominator, below)
                total, denominator = total * factor, denominator * factor
            total += a * (denominator // below) * x
    return total, denominator * common


def _fraction(ratio: _Ratio) -> Fraction:
    return Fraction(int(ratio[0]), int(ratio[1]))


def _side_missed(row: Row, point: Sequence[Fraction]) -> Fraction | None:
    return _side_passed(dot(row.terms, point).as_integer_ratio(), row.lower, row.upper)


def _side_passed(value: _Ratio, lower: Fraction | None, upper: Fraction | None) -> Fraction | None:
    above, below = value
    if lower is not None:
        low, low_below = lower.as_integer_ratio()
        if above * low_below < low * below:
            return lower
    if upper is not None:
        high, high_below = upper.as_integer_ratio()
        if above * high_below > high * below:
            return upper
    return None
