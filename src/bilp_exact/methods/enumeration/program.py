"""A linear program with parameters, to be solved for many of their values.

The gain is the objective without its constant, and negated if it is to be minimised.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from bilp_exact.methods.enumeration.elimination import Inequality, Point, System


class Range(NamedTuple):
    """A row, or the bounds of a variable, as `lower <= sum of terms <= upper`."""

    terms: Mapping[int, Fraction]
    lower: Fraction | int | None
    upper: Fraction | int | None


class Solution(NamedTuple):
    """A point in the model's order, and the gain there."""

    point: list[Fraction]
    gain: Fraction


class Program:
    """Maximise the sum of `gain` over `ranges` and `size` variables, once `parameters` are set.

    The coordinates are 1, the parameters, a number z that is at most the gain, and the other
    variables. `ray` is a direction of endless gain that moves no parameter, if there is one.
    """

    def __init__(
        self,
        ranges: Iterable[Range],
        gain: Mapping[int, Fraction],
        size: int,
        parameters: Sequence[int],
        check: Callable[[], None],
    ) -> None:
        others = sorted(set(range(size)).difference(parameters))
        self._z = 1 + len(parameters)
        place = {j: k for k, j in enumerate(parameters, 1)}
        place |= {j: k for k, j in enumerate(others, self._z + 1)}
        self._places = [place[j] for j in range(size)]
        self._system = System(size + 2, check)
        self._add_ranges(ranges)
        self._system.add(self._whole(gain, self._z, -1))
        # If there is no ray, the search for one leaves an upper bound on z, which `solve` meets.
        ray = self._system.complete([0] * self._z + [1])
        self.ray = None if ray is None else [Fraction(ray[k]) for k in self._places]

    def solve(self, values: Point) -> Solution | None:
        """The optimum where `values` is 1 and the parameters, or None if there is no point.

        If there is a ray, any point is returned, and its gain means nothing.
        """
        point = self._system.complete(values)
        if point is None:
            return None
        return Solution(
            [Fraction(point[k], point[0]) for k in self._places], Fraction(point[self._z], point[0])
        )

    def conditions(self, to_beat: Fraction | None) -> list[Inequality]:
        """Rows that whole parameters must keep to have a point that gains more than `to_beat`."""
        rows = [row for rows in self._system.ending_at[: self._z] for row in rows]
        if to_beat is not None:
            p, q = to_beat.as_integer_ratio()
            # Each row bounds z from above, so it holds strictly at p/q. In integers, > 0 is >= 1.
            for constant, *middle, weight in self._system.ending_at[self._z]:
                rows.append([q * constant + p * weight - 1, *(q * a for a in middle)])
        return rows

    def _add_ranges(self, ranges: Iterable[Range]) -> None:
        equations_first = sorted(ranges, key=lambda sides: sides.lower != sides.upper)
        for terms, lower, upper in equations_first:
            if lower is not None and lower == upper:
                self._system.add_equation(self._whole(terms, 0, -lower))
                continue
            if lower is not None:
                self._system.add(self._whole(terms, 0, -lower))
            if upper is not None:
                self._system.add([-a for a in self._whole(terms, 0, -upper)])

    def _whole(self, terms: Mapping[int, Fraction], place: int, entry: Fraction | int) -> list[int]:
        """`terms`, and one more `entry` at `place`, times their common denominator."""
        entries = {self._places[j]: a for j, a in terms.items()} | {place: entry}
        scale = lcm(*(a.denominator for a in entries.values()))
        row = [0] * (max(entries) + 1)
        for k, a in entries.items():
            row[k] = a.numerator * (scale // a.denominator)
        return row
