"""What a separator is: a function from a point of the LP to cuts, each with its derivation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from operator import mul
from random import Random
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bounds, is_fixed
from bilp_exact.lp.floats import HUGE, to_float
from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.conflict_graph import ConflictGraph

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_AT_BOUND = 1e-7
_LARGEST_COEFFICIENT = 2**200


class Cut(NamedTuple):
    """`terms <= rhs` in the model's variables. `derive` proves it, if the cut is chosen."""

    terms: dict[int, int]
    rhs: mpq
    derive: Callable[[Proof], Fact]


class LpPoint:
    """The optimum of `lp` in floats, with each variable's and row's distances from `bounds`.

    It only steers the search. A cut is made in exact numbers, and holds within all of `bounds`.
    """

    def __init__(
        self, graph: ConflictGraph, bounds: Bounds, lp: LP, check: Callable[[], None]
    ) -> None:
        self.graph, self.bounds, self.lp, self.check = graph, bounds, lp, check
        self.random = Random(len(bounds.lower))  # For a separator that cannot try all in one round.
        self.formulation = formulation = graph.formulation
        self.values = values = {
            j: to_float(lp.values[j]) for j in set().union(*formulation.rows.values())
        }
        self.rows: dict[int, dict[int, int]] = {}  # Those that floats can hold.
        self.sizes = dict.fromkeys(values, 1.0)  # Of a row, its largest coefficient.
        for row, terms in formulation.rows.items():
            if terms and (size := max(map(abs, terms.values()))) < _LARGEST_COEFFICIENT:
                self.rows[row], self.sizes[row] = terms, float(size)
                values[row] = self.value_of(terms)
        self.above: dict[int, float] = {}  # The lower bound.
        self.below: dict[int, float] = {}  # The upper bound.
        self.gap: dict[int, float] = {}  # To the nearer bound.
        for j, value in values.items():
            low, high, least = bounds.lower[j], bounds.upper[j], _AT_BOUND * self.sizes[j]
            above = HUGE if low is None else value - to_float(low)
            below = HUGE if high is None else to_float(high) - value
            self.above[j] = above = above if above > least else 0.0
            self.below[j] = below = below if below > least else 0.0
            self.gap[j] = above if above < below else below
        self.fixed = {j for j, gap in self.gap.items() if not gap and is_fixed(bounds, j)}
        self.at_upper = frozenset(j for j in values if self.below[j] < self.above[j])

    def truth(self, literal: int) -> float:
        """The value of a literal at the point."""
        value = self.values[literal >> 1]
        return value if literal & 1 else 1 - value

    def sides(self, form: Mapping[int, mpq]) -> list[tuple[Fact, mpq]]:
        """The sides that bound the rows in `form` from above, as the premises of a step."""
        reasons, size = self.bounds.reasons, self.formulation.size
        rows = [(row, a) for row, a in form.items() if a and row >= size]
        return [(reasons[row, UPPER if a > 0 else LOWER], mpq(abs(a))) for row, a in rows]

    def value_of(self, terms: dict[int, int]) -> float:
        """The value of a linear form at the point."""
        return float(sum(map(mul, terms.values(), map(self.values.__getitem__, terms))))


Separator: TypeAlias = Callable[[LpPoint], Iterable[Cut]]
