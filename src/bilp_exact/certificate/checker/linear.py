"""Linear constraints, and the arithmetic of VIPR: combining, and domination.

A vector is integers over one denominator, so that the inner loops need no `Fraction`.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from bilp_exact.certificate.checker.numbers import Ratio, common_denominator, total
from bilp_exact.certificate.checker.outcome import Refused, Unreadable

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1

# Entries that are left out are 0. The others may have no short common denominator.
Point: TypeAlias = Mapping[int, Ratio]
# Where each variable goes. One that is left out stays.
Permutation: TypeAlias = Mapping[int, int]


class Vector:
    """A sparse vector, as numerators that are not 0 over one positive denominator."""

    __slots__ = ("denominator", "numerators")

    def __init__(self, numerators: dict[int, int], denominator: int = 1) -> None:
        if not all(numerators.values()):
            numerators = {j: a for j, a in numerators.items() if a}
        self.numerators, self.denominator = numerators, denominator

    @classmethod
    def of_ratios(cls, indices: Iterable[int], ratios: Sequence[Ratio]) -> "Vector":
        """The vector with these entries. The `indices` must be distinct."""
        common = common_denominator({below for _, below in ratios}, len(ratios))
        entries = zip(indices, ratios, strict=True)
        return cls({j: above * (common // below) for j, (above, below) in entries}, common)

    @classmethod
    def of(cls, entries: Mapping[int, Fraction]) -> "Vector":
        """The vector with these entries."""
        return cls.of_ratios(entries, [a.as_integer_ratio() for a in entries.values()])

    def __getitem__(self, j: int) -> Fraction:
        return Fraction(self.numerators.get(j, 0), self.denominator)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Vector):
            return NotImplemented
        if self.denominator == other.denominator:
            return self.numerators == other.numerators
        return self._times(other.denominator) == other._times(self.denominator)

    def differences(self, other: "Vector") -> dict[int, Fraction]:
        """The entries of `self - other` that are not 0, in order."""
        indices = sorted(self.numerators.keys() | other.numerators.keys())
        return {j: gap for j in indices if (gap := self[j] - other[j])}

    def dot(self, point: Point) -> Fraction:
        """The scalar product."""
        entries = [(a, point[j]) for j, a in self.numerators.items() if j in point]
        return total([(a * above, below * self.denominator) for a, (above, below) in entries])

    def image(self, permutation: Permutation) -> "Vector":
        """The vector with each entry moved to where `permutation` sends its variable."""
        entries = self.numerators.items()
        return Vector({permutation.get(j, j): a for j, a in entries}, self.denominator)

    def _times(self, factor: int) -> dict[int, int]:
        return {j: a * factor for j, a in self.numerators.items()}


class LinearConstraint(NamedTuple):
    """The constraint that `left` times x is `AT_MOST`, `EQUAL` to, or `AT_LEAST` `right`."""

    left: Vector
    sense: int
    right: Fraction

    def admits(self, value: Fraction | int) -> bool:
        """Whether the constraint holds where its left side has this value."""
        if value == self.right:
            return True
        return self.sense == (AT_LEAST if value > self.right else AT_MOST)

    def image(self, permutation: Permutation) -> "LinearConstraint":
        """The same constraint on the variables to which `permutation` sends its own."""
        return LinearConstraint(self.left.image(permutation), self.sense, self.right)

    def is_absurd(self) -> bool:
        """Whether it has no variable and is false, like 0 >= 1."""
        return not self.left.numerators and not self.admits(0)

    def dominates(self, other: "LinearConstraint") -> bool:
        """Whether it implies `other` by being absurd, or as tight on the same left side."""
        return self.is_absurd() or (
            self.sense in (EQUAL, other.sense)
            and other.admits(self.right)
            and self.left == other.left
        )


def combine(parts: Sequence[tuple[Ratio, LinearConstraint]]) -> LinearConstraint:
    """The sum of each constraint times its multiplier, none of which may be 0."""
    senses = {sense if above > 0 else -sense for (above, _), (_, sense, _) in parts}
    if senses >= {AT_MOST, AT_LEAST}:
        raise Refused("the multipliers' signs add a <= to a >=")
    rights = [(multiplier, part.right.as_integer_ratio()) for multiplier, part in parts]
    right = total([(above * p, below * q) for (above, below), (p, q) in rights if p])
    left = _sum([((a, b * left.denominator), left.numerators) for (a, b), (left, _, _) in parts])
    return LinearConstraint(left, max(senses, key=abs, default=EQUAL), right)


def _sum(parts: Sequence[tuple[Ratio, dict[int, int]]]) -> Vector:
    """The sum of integer vectors, each times its multiplier."""
    try:
        common = common_denominator({below for (_, below), _ in parts}, len(parts))
    except Unreadable:  # As for a large LP, whose blocks each have their own determinant.
        columns = defaultdict(list)
        for (above, below), vector in parts:
            for j, a in vector.items():
                columns[j].append((above * a, below))
        return Vector.of({j: total(column, len(columns)) for j, column in columns.items()})
    sums: dict[int, int] = {}
    for (above, below), vector in parts:
        factor = above * (common // below)
        for j, a in vector.items():
            sums[j] = sums.get(j, 0) + factor * a
    return Vector(sums, common)
