"""Complemented MIR cuts, after Marchand and Wolsey, "Aggregation and mixed integer rounding to
solve MIPs".

Continuous variables that lie between their bounds are eliminated with other rows. What is left is
tried with several divisors, and with integers measured from either bound. On a knapsack row that
gives cover cuts, and on a network with fixed charges it gives flow covers.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from bilp_exact.lp.floats import HUGE
from bilp_exact.methods.branch.cuts.mir import mir_cut
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

_MOST_ROWS = 8
_MOST_TERMS = 500
_MOST_DIVISORS = 6
_MOST_SLACK = 1.0  # Of a row to start from, in units of its largest coefficient.
_PATIENCE = 3_000  # The terms that may be tried, and `_REWARD` more for each cut.
_REWARD = 100
_TERMS_FOR_A_TRY = 10
_LEAST_EFFICACY = 1e-3
_LEAST_FRACTION = 0.01


def separate(point: LpPoint) -> Iterator[Cut]:
    """At most one cut for each row to start from, the most efficacious first."""
    for base in sorted(_Aggregator(point).bases(), key=lambda base: -base.efficacy):
        if cut := mir_cut(point, base.equation, base.divisor, base.at_upper):
            yield cut


class _Base(NamedTuple):
    """What `mir_cut` is to round, and about the efficacy of its cut."""

    efficacy: float
    equation: dict[int, int]
    divisor: int
    at_upper: frozenset[int]


class _Aggregator:
    """The search for equations to round, at one point."""

    def __init__(self, point: LpPoint) -> None:
        formulation = point.formulation
        self._point, self._integers = point, formulation.integers
        self._rows = {
            row: terms for row, terms in point.rows.items() if row not in formulation.cuts
        }
        self._rows_of: dict[int, list[int]] = defaultdict(list)  # Of continuous variables.
        self._variable_bound: dict[int, int] = {}  # The row that ties one to a single integer.
        self._gap = point.gap.copy()  # To the nearest bound, a variable one included.
        for row, terms in self._rows.items():
            continuous = terms.keys() - self._integers
            if len(terms) == 2 and len(continuous) == 1:
                (j,) = continuous
                if (gap := self._distance(row, j)) <= self._gap[j] and point.above[j]:
                    self._variable_bound[j], self._gap[j] = row, gap
            else:
                for j in continuous:
                    self._rows_of[j].append(row)

    def _distance(self, row: int, variable: int) -> float:
        return self._point.gap[row] / abs(self._rows[row][variable])

    def bases(self) -> Iterator[_Base]:
        point, variable_bounds = self._point, set(self._variable_bound.values())
        inner = {j for j, gap in point.gap.items() if gap or j in self._variable_bound}
        starts = [
            row
            for row, terms in self._rows.items()
            if row not in variable_bounds and not inner.isdisjoint(terms)
            if point.gap[row] < _MOST_SLACK * point.sizes[row]
        ]
        point.random.shuffle(starts)
        patience, seen = _PATIENCE, set()
        for row in sorted(starts, key=lambda row: point.gap[row] > 0):
            point.check()
            equation, used = self._rows[row] | {row: -1}, frozenset([row])
            while len(equation) <= _MOST_TERMS and used not in seen:
                seen.add(used)
                patience -= _TERMS_FOR_A_TRY + len(equation)
                if found := self._best_base(self._with_variable_bounds(equation)):
                    patience += _REWARD
                    yield found
                    break
                if len(used) == _MOST_ROWS or not (step := self._next_row(equation, used)):
                    break
                equation, used = self._eliminated(equation, [step]), used | {step[1]}
            if patience < 0:
                return

    def _with_variable_bounds(self, equation: dict[int, int]) -> dict[int, int]:
        bounded = self._variable_bound.keys() & equation.keys()
        return self._eliminated(equation, [(j, self._variable_bound[j]) for j in bounded])

    def _next_row(self, equation: dict[int, int], used: frozenset[int]) -> tuple[int, int] | None:
        """The continuous variable furthest from its bounds, and the tightest row that holds it."""
        steps = [
            (-gap, self._distance(row, j), len(self._rows[row]), j, row)
            for j in self._rows_of.keys() & equation.keys()
            if (gap := self._gap[j])
            for row in self._rows_of[j]
            if row not in used
        ]
        return min(steps)[-2:] if steps else None

    def _eliminated(self, equation: dict[int, int], steps: list[tuple[int, int]]) -> dict[int, int]:
        """`equation` with each variable eliminated by its row, which holds none of the others."""
        if not steps:
            return equation
        pivots = [(equation[j], self._rows[row][j], row) for j, row in steps]
        scale = math.lcm(*[b // math.gcd(a, b) for a, b, _ in pivots])
        total = {j: scale * a for j, a in equation.items()}
        for a, b, row in pivots:
            factor = scale * a // b
            total[row] = total.get(row, 0) + factor
            for j, entry in self._rows[row].items():
                total[j] = total.get(j, 0) - factor * entry
        return {j: a for j, a in total.items() if a}

    def _best_base(self, equation: dict[int, int]) -> _Base | None:
        """The divisor and the bounds that cut deepest, as far as floats can tell."""
        point = self._point
        gap, at_upper, sizes = point.gap, point.at_upper, point.sizes
        inner = [j for j in equation if gap[j] and j in self._integers]
        if not inner or HUGE in map(gap.__getitem__, equation):
            return None
        unit, shape = max(map(abs, equation.values())), _Shape()
        for j in equation.keys() - point.fixed:
            g = (-equation[j] if j in at_upper else equation[j]) / unit
            if j not in self._integers:
                shape.add_continuous(g * sizes[j], gap[j] / sizes[j])
            elif gap[j]:
                shape.inner[j] = g, gap[j]
            else:
                shape.outer.append(g)
        divisors = list({abs(equation[j]) for j in inner})[:_MOST_DIVISORS]
        divisors.append(max([abs(equation[j]) for j in equation.keys() & self._integers]))
        efficacy, divisor = max(
            [(shape.efficacy(d / unit), d) for size in set(divisors) for d in (size, -size)]
        )
        halves = 1
        if efficacy > 0:
            halved = [(shape.efficacy(divisor / unit / k), k) for k in (2, 4, 8)]
            efficacy, halves = max((efficacy, 1), *halved, key=lambda pair: pair[0])
        complemented = set()
        for j in sorted(inner, key=gap.__getitem__, reverse=True)[:_MOST_DIVISORS]:
            if (far := max(point.above[j], point.below[j])) < HUGE:
                before = shape.inner[j]
                shape.inner[j] = -before[0], far
                if (deeper := shape.efficacy(divisor / unit / halves)) > efficacy + 1e-9:
                    efficacy = deeper
                    complemented.add(j)
                else:
                    shape.inner[j] = before
        if not efficacy > _LEAST_EFFICACY:
            return None
        factor = halves if divisor > 0 else -halves
        scaled = {j: factor * a for j, a in equation.items()}
        return _Base(efficacy, scaled, abs(divisor), at_upper.intersection(equation) ^ complemented)


class _Shape:
    """An equation in distances from bounds, in floats: just what the efficacy of a cut needs."""

    def __init__(self) -> None:
        self.inner: dict[int, tuple[float, float]] = {}  # Integers: coefficient and distance.
        self.outer: list[float] = []  # The coefficients of integers at their bounds.
        # Of the continuous terms with negative and with positive coefficients.
        self._totals, self._squares = [0.0, 0.0], [0.0, 0.0]

    def add_continuous(self, coefficient: float, distance: float) -> None:
        self._totals[coefficient > 0] += coefficient * distance
        self._squares[coefficient > 0] += coefficient * coefficient

    def efficacy(self, divisor: float) -> float:
        """How far the point is from the cut. Where it is not cut off, that is not to scale."""
        if abs(divisor) < 1e-9:
            return -HUGE
        inner = [(g / divisor, y) for g, y in self.inner.values()]
        beta = sum([g * y for g, y in inner]) + sum(self._totals) / divisor
        part = beta % 1
        if not _LEAST_FRACTION < part < 1 - _LEAST_FRACTION:
            return -HUGE
        weight = 1 / (1 - part)
        excess = self._totals[divisor < 0] / divisor * weight + part - beta
        square = self._squares[divisor < 0] * (weight / divisor) ** 2
        for g, y in inner:
            whole, over = divmod(g, 1)
            if over > part:
                whole += (over - part) * weight
            excess += whole * y
            square += whole * whole
        if not excess > 0:
            return excess if excess <= 0 else -HUGE
        for g in self.outer:
            whole, over = divmod(g / divisor, 1)
            if over > part:
                whole += (over - part) * weight
            square += whole * whole
        return excess / math.sqrt(square + 1e-9)
