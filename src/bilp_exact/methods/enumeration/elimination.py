"""Fourier-Motzkin elimination, done on demand.

Give the variables values one by one. Where the rows put a variable's lower bound above its upper
bound, add those two rows so that it cancels. The sum is a valid row in earlier variables, which
their values violate, so go back to those. Full elimination (Schrijver, Theory of Linear and Integer
Programming, section 12.2) would make every such sum, and most are never needed.

This ends: a row made is broken by values that keep every older row on the same variables, so it
is new, and full elimination has only finitely many rows to make.
"""

from collections.abc import Callable
from math import gcd
from operator import mul
from typing import NamedTuple, TypeAlias

from bilp_exact.model import TooLargeError

MAX_ROWS_MADE = 2_000

# A row [a0, a1, ...] says a0 + a1 x1 + ... >= 0. A point [d, v1, ...] has x1 = v1 / d, and so
# on; with d = 0 it is a direction. Either way it keeps the row if their dot product is >= 0.
Inequality: TypeAlias = list[int]
Point: TypeAlias = list[int]


def too_large(limit: int, things: str) -> TooLargeError:
    """The error for a model that is past one of enumeration's limits."""
    return TooLargeError(
        f"enumeration stops at {limit:,} {things}, and this model is past that limit: "
        "use another method"
    )


def slack(row: Inequality, point: Point) -> int:
    """The dot product, over the coordinates that both have."""
    return sum(map(mul, row, point))


class _Bound(NamedTuple):
    """With x the next coordinate, `row` says `rest + weight * x >= 0`."""

    row: Inequality
    rest: int
    weight: int


class System:
    """Inequalities over `width` coordinates, and those made from them. `check` is called often."""

    def __init__(self, width: int, check: Callable[[], None]) -> None:
        self.ending_at: list[list[Inequality]] = [[] for _ in range(width)]
        self._equation_at: dict[int, Inequality] = {}
        self._rows_made = 0
        self._check = check

    def add(self, row: Inequality) -> Inequality:
        """File `row` under the place where it ends. Return it as filed, with no zero at its end."""
        row = _trimmed(row)
        # Gaussian elimination: a variable that an equation settles needs no other row.
        while equation := self._equation_at.get(len(row) - 1):
            self._check()
            row = _cancelled(row, equation if equation[-1] * row[-1] < 0 else _negated(equation))
        self.ending_at[len(row) - 1].append(row)
        return row

    def add_equation(self, row: Inequality) -> None:
        """Say that `row` holds with equality. It pays to add these first."""
        row = self.add(row)
        self.add(_negated(row))
        if len(row) > 1:
            self._equation_at[len(row) - 1] = row

    def complete(self, start: Point) -> Point | None:
        """A point that begins as `start` does and keeps every row, or None if there is none.

        Each further coordinate is at its least upper bound, if it has one. After None, `start`
        breaks a row that ends within it.
        """
        if any(slack(row, start) < 0 for rows in self.ending_at[: len(start)] for row in rows):
            return None
        point = start
        while len(point) < len(self.ending_at):
            self._check()
            lower, upper = self._bounds(point)
            if lower and upper and upper.rest * lower.weight < lower.rest * upper.weight:
                end = len(self._eliminate(lower.row, upper.row)) - 1
                if end < len(start):
                    return None
                point = point[:end]
            elif upper:
                point = _reduced([*(-upper.weight * v for v in point), upper.rest])
            elif lower:
                point = _reduced([*(lower.weight * v for v in point), -lower.rest])
            else:
                point = [*point, 0]
        return point

    def _eliminate(self, lower: Inequality, upper: Inequality) -> Inequality:
        self._rows_made += 1
        if self._rows_made > MAX_ROWS_MADE:
            raise too_large(MAX_ROWS_MADE, "rows made by elimination")
        return self.add(_cancelled(lower, upper))

    def _bounds(self, point: Point) -> tuple[_Bound | None, _Bound | None]:
        """The tightest lower and upper bound, -rest / weight, on the coordinate after `point`."""
        lower = upper = None
        for row in self.ending_at[len(point)]:
            rest, weight = slack(row, point), row[-1]
            if weight > 0:
                if lower is None or rest * lower.weight < lower.rest * weight:
                    lower = _Bound(row, rest, weight)
            elif upper is None or rest * upper.weight > upper.rest * weight:
                upper = _Bound(row, rest, weight)
        return lower, upper


def _cancelled(one: Inequality, other: Inequality) -> Inequality:
    """The sum, with positive factors, in which last entries of opposite signs cancel."""
    p, q = abs(other[-1]), abs(one[-1])
    return _trimmed([p * a + q * b for a, b in zip(one, other, strict=True)])


def _negated(row: Inequality) -> Inequality:
    return [-a for a in row]


def _trimmed(row: Inequality) -> Inequality:
    end = len(row) - 1
    while end and not row[end]:
        end -= 1
    return _reduced(row[: end + 1])


def _reduced(vector: list[int]) -> list[int]:
    divisor = gcd(*vector)
    return vector if divisor <= 1 else [a // divisor for a in vector]
