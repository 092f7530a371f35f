"""What a model holds besides its variables: rows, and the four kinds of logical constraint.

A variable appears here as its index. A logical constraint says "one of these linear systems
holds", and `cases` yields those systems.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from bilp_exact.model.expression import ONE, ZERO


class Row(NamedTuple):
    """`lower <= sum of terms <= upper`. A side of None is infinite, and no term is zero."""

    name: str
    terms: dict[int, Fraction]
    lower: Fraction | None
    upper: Fraction | None


class Indicator(NamedTuple):
    """If the Boolean `variable` has `value`, then `lower <= sum of terms <= upper`."""

    name: str
    variable: int
    value: int
    terms: dict[int, Fraction]
    lower: Fraction | None
    upper: Fraction | None

    @property
    def row(self) -> Row:
        return Row(self.name, self.terms, self.lower, self.upper)

    def cases(self) -> Iterator[list[Row]]:
        yield [_fixed(self.name, self.variable, 1 - self.value)]
        yield [self.row]


class SOS(NamedTuple):
    """A special ordered set: at most `type` members are not zero, and they are neighbours.

    `weights` maps each member to its weight, in ascending order of weight.
    """

    name: str
    type: Literal[1, 2]
    weights: dict[int, Fraction]

    def cases(self) -> Iterator[list[Row]]:
        members = list(self.weights)
        for start in range(max(len(members) - self.type, 0) + 1):
            yield [_fixed(self.name, j, 0) for j in members[:start] + members[start + self.type :]]


class SemiContinuous(NamedTuple):
    """`variable` is 0, or at least a positive `threshold`, or at most a negative one.

    The variable's own bounds hold as always, so they include 0. An integer one is semi-integer.
    """

    name: str
    variable: int
    threshold: Fraction

    def cases(self) -> Iterator[list[Row]]:
        sides = (self.threshold, None) if self.threshold > 0 else (None, self.threshold)
        yield [_fixed(self.name, self.variable, 0)]
        yield [Row(self.name, {self.variable: ONE}, *sides)]


class Product(NamedTuple):
    """The Boolean `variable` is 1 just when all `literals` hold.

    A literal is a Boolean variable and the value that makes the literal true.
    """

    name: str
    variable: int
    literals: tuple[tuple[int, int], ...]

    def cases(self) -> Iterator[list[Row]]:
        yield [_fixed(self.name, j, value) for j, value in ((self.variable, 1), *self.literals)]
        for j, value in self.literals:
            yield [_fixed(self.name, self.variable, 0), _fixed(self.name, j, 1 - value)]


Logical: TypeAlias = Indicator | SOS | SemiContinuous | Product


def booleans_of(constraint: Logical) -> list[int]:
    """The variables that must be Boolean for `constraint` to make sense."""
    if isinstance(constraint, Product):
        return [constraint.variable, *(j for j, _ in constraint.literals)]
    return [constraint.variable] if isinstance(constraint, Indicator) else []


def _fixed(name: str, variable: int, value: int) -> Row:
    side = ONE if value else ZERO
    return Row(name, {variable: ONE}, side, side)
