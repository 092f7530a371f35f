"""What a model holds besides its variables: rows, and the four kinds of logical constraint.

A variable appears here as its index. A logical constraint says "one of these linear systems
holds". `cases` yields those systems, and `nearest_case` picks the one that a point comes closest to
meeting. The point meets that one if it meets any.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from bilp_exact.model.expression import ONE, ZERO


class Row(NamedTuple):
    """A linear constraint, `lower <= sum of terms <= upper`. None is infinite. No term is zero."""

    name: str
    terms: dict[int, Fraction]
    lower: Fraction | None
    upper: Fraction | None


class Indicator(NamedTuple):
    """A row that must hold only if the Boolean `variable` has `value`."""

    name: str
    variable: int
    value: int
    terms: dict[int, Fraction]
    lower: Fraction | None
    upper: Fraction | None

    @property
    def row(self) -> Row:
        """The row that the condition enforces."""
        return Row(self.name, self.terms, self.lower, self.upper)

    def cases(self) -> Iterator[list[Row]]:
        yield [_fixed(self.name, self.variable, 1 - self.value)]
        yield [self.row]

    def nearest_case(self, point: Sequence[Fraction]) -> list[Row]:
        idle, enforced = self.cases()
        return idle if point[self.variable] == 1 - self.value else enforced


class SOS(NamedTuple):
    """A special ordered set: at most `type` members are not zero, and they are neighbours.

    `weights` maps each member to its weight, in ascending order of weight.
    """

    name: str
    type: Literal[1, 2]
    weights: dict[int, Fraction]

    def cases(self) -> Iterator[list[Row]]:
        return map(self._window, self._starts())

    def nearest_case(self, point: Sequence[Fraction]) -> list[Row]:
        sizes = [abs(point[j]) for j in self.weights]
        return self._window(max(self._starts(), key=lambda k: sum(sizes[k : k + self.type])))

    def _starts(self) -> range:
        return range(max(len(self.weights) - self.type, 0) + 1)

    def _window(self, start: int) -> list[Row]:
        members = list(self.weights)
        return [_fixed(self.name, j, 0) for j in members[:start] + members[start + self.type :]]


class SemiContinuous(NamedTuple):
    """A gap: `variable` is 0, or at least a positive `threshold`, or at most a negative one.

    The variable's own bounds hold as always, so they include 0. An integer one is semi-integer.
    """

    name: str
    variable: int
    threshold: Fraction

    def cases(self) -> Iterator[list[Row]]:
        sides = (self.threshold, None) if self.threshold > 0 else (None, self.threshold)
        yield [_fixed(self.name, self.variable, 0)]
        yield [Row(self.name, {self.variable: ONE}, *sides)]

    def nearest_case(self, point: Sequence[Fraction]) -> list[Row]:
        off, on = self.cases()
        return on if 2 * point[self.variable] / self.threshold > 1 else off


class Product(NamedTuple):
    """A conjunction: the Boolean `variable` is 1 just when all `literals` hold.

    A literal is a Boolean variable and the value that makes the literal true.
    """

    name: str
    variable: int
    literals: tuple[tuple[int, int], ...]

    def cases(self) -> Iterator[list[Row]]:
        yield [_fixed(self.name, j, value) for j, value in ((self.variable, 1), *self.literals)]
        for j, value in self.literals:
            yield [_fixed(self.name, self.variable, 0), _fixed(self.name, j, 1 - value)]

    def nearest_case(self, point: Sequence[Fraction]) -> list[Row]:
        all_true, *one_false = self.cases()
        pairs = zip(self.literals, one_false, strict=True)
        return next((case for (j, value), case in pairs if point[j] == 1 - value), all_true)


Logical: TypeAlias = Indicator | SOS | SemiContinuous | Product
LogicalKind: TypeAlias = Literal["indicator", "sos", "semicontinuous", "product"]

KINDS: dict[type, LogicalKind] = {
    Indicator: "indicator",
    SOS: "sos",
    SemiContinuous: "semicontinuous",
    Product: "product",
}


def booleans_of(constraint: Logical) -> list[int]:
    """The variables that must be Boolean for `constraint` to make sense."""
    if isinstance(constraint, Product):
        return [constraint.variable, *(j for j, _ in constraint.literals)]
    return [constraint.variable] if isinstance(constraint, Indicator) else []


def _fixed(name: str, variable: int, value: int) -> Row:
    side = ONE if value else ZERO
    return Row(name, {variable: ONE}, side, side)
