"""A model as dense arrays, for code that works on matrices."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from bilp_exact.model.data import ModelData, Sense
from bilp_exact.model.errors import ModelError
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import nearest_float, quoted


class Arrays(NamedTuple):
    """Optimise `c @ x + constant`, with `row_lower <= A @ x <= row_upper`, `lower <= x <= upper`.

    `integrality` has 1 for an integer variable, and else 0. A missing side is infinite.
    """

    c: Any
    A: Any
    row_lower: Any
    row_upper: Any
    lower: Any
    upper: Any
    integrality: Any
    sense: Sense
    constant: Any


def to_arrays(model: ModelData, *, exact: bool) -> Arrays:
    """The arrays of `model`. They are NumPy's if that is installed, and else lists."""
    for constraint in model.logical_constraints:
        raise ModelError(f"arrays cannot hold the logical constraint {quoted(constraint.name)}")
    variables, rows = model.variables, model.rows

    def number(value: Fraction) -> Fraction | float:
        return value if exact else nearest_float(value)

    def dense(terms: Mapping[int, Fraction]) -> list[Fraction | float]:
        return [number(terms.get(j, ZERO)) for j in range(len(variables))]

    def sides(values: Iterable[Fraction | None], missing: float) -> Any:
        return _array([missing if value is None else number(value) for value in values], kind)

    kind = object if exact else float
    return Arrays(
        _array(dense(model.objective.terms), kind),
        _array([dense(row.terms) for row in rows], kind, len(variables)),
        sides((row.lower for row in rows), -inf),
        sides((row.upper for row in rows), inf),
        sides((x.lower for x in variables), -inf),
        sides((x.upper for x in variables), inf),
        _array([int(x.is_integer) for x in variables], int),
        model.sense,
        number(model.objective.constant),
    )


def _array(items: list[Any], kind: type, *width: int) -> Any:
    try:
        import numpy
    except ImportError:
        return items
    return numpy.array(items, kind).reshape(len(items), *width)
