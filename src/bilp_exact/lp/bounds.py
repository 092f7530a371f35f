"""The bounds of variables and rows, and what they imply."""

from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

from gmpy2 import mpq

LOWER, UPPER = -1, 1
_ZERO = mpq(0)

Bound: TypeAlias = Any  # An mpq, or None for an infinite bound.


class Bounds(Protocol):
    """The bounds of variables and rows, None if infinite, and in a proof the reason for each."""

    lower: list[Bound]
    upper: list[Bound]
    reasons: dict[tuple[int, int], Any]


def sides_of(bounds: Bounds, row: int) -> list[tuple[int, mpq]]:
    """Each finite side of a row, with the right side of `side * row <= rhs`."""
    pairs = (LOWER, bounds.lower[row]), (UPPER, bounds.upper[row])
    return [(side, side * bound) for side, bound in pairs if bound is not None]


def is_fixed(bounds: Bounds, variable: int) -> bool:
    """Whether a variable's bounds meet."""
    return (low := bounds.lower[variable]) is not None and low == bounds.upper[variable]


def activity(bounds: Bounds, terms: Mapping[int, int], end: int) -> mpq | None:
    """The least or the greatest value of `terms` within the bounds, or None if there is none."""
    along, against = (bounds.lower, bounds.upper)[::-end]
    total = _ZERO
    for j, a in terms.items():
        if bound := along[j] if a > 0 else against[j]:
            total += a * bound
        elif bound is None:
            return None
    return total


def redundant_sides(bounds: Bounds, row: int, terms: Mapping[int, int]) -> list[int]:
    """The sides of a row that are missing, or that the bounds of its variables imply."""
    return [
        side
        for side, bound in ((LOWER, bounds.lower[row]), (UPPER, bounds.upper[row]))
        if bound is None
        or ((end := activity(bounds, terms, side)) is not None and side * end <= side * bound)
    ]
