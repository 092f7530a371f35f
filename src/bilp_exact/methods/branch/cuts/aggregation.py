"""Cuts from single rows and short sums of rows, after Marchand and Wolsey.

Continuous variables that lie between their bounds are eliminated with other rows. What is left is
tried with several divisors, and with integers measured from either bound. On a knapsack row that
gives cover cuts, and on a network with fixed charges it gives flow covers.
"""

from collections import defaultdict
from collections.abc import Iterator

from gmpy2 import mpq

from bilp_exact.methods.branch.cuts.mir import Base
from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.ranking import HUGE, rough
from bilp_exact.simplex import Tableau

_MOST_ROWS = 5
_MOST_DIVISORS = 6
_LEAST_DEPTH = 1e-3
_LEAST_PART = 0.01


class Aggregator:
    """The search for such cuts at one LP optimum."""

    def __init__(self, program: Program, tableau: Tableau) -> None:
        self._program, self._tableau = program, tableau
        self._rows = {row: terms for row, terms in program.rows.items() if row not in program.cuts}
        self._above: dict[int, float] = {}  # How far each variable is above its lower bound.
        self._below: dict[int, float] = {}
        self._gap: dict[int, float] = {}
        for j in [*range(program.size), *self._rows]:
            value, low, high = tableau.values[j], tableau.lower[j], tableau.upper[j]
            self._above[j] = HUGE if low is None else rough(value - low)
            self._below[j] = HUGE if high is None else rough(high - value)
            self._gap[j] = min(self._above[j], self._below[j])
        self._rows_of: dict[int, list[int]] = defaultdict(list)  # Of continuous variables.
        self._switch: dict[int, int] = {}  # A row that ties one to a single integer, and is tight.
        for row, terms in self._rows.items():
            continuous = [j for j in terms if j not in program.whole]
            if len(terms) == 2 and len(continuous) == 1:
                j = continuous[0]
                if self._gap[j] and self._distance(row, j) <= self._gap[j]:
                    self._switch[j] = row
                continue
            for j in continuous:
                self._rows_of[j].append(row)

    def _distance(self, row: int, variable: int) -> float:
        return self._gap[row] / rough(abs(self._rows[row][variable]))

    def bases(self) -> Iterator[Base]:
        """At most one base for each row to start from."""
        for row, terms in self._rows.items():
            if row in self._switch.values() or not any(self._gap[j] for j in terms):
                continue
            equation, used = {j: mpq(a) for j, a in terms.items()} | {row: mpq(-1)}, {row}
            for _ in range(_MOST_ROWS):
                if base := self._best_base(self._switched(equation)):
                    yield base
                    break
                if not (step := self._next_row(equation, used)):
                    break
                self._eliminate(equation, *step)
                used.add(step[1])

    def _switched(self, equation: dict[int, mpq]) -> dict[int, mpq]:
        equation = equation.copy()
        for j in self._switch.keys() & equation.keys():
            self._eliminate(equation, j, self._switch[j])
        return equation

    def _next_row(self, equation: dict[int, mpq], used: set[int]) -> tuple[int, int] | None:
        """The continuous variable furthest from its bounds, and the tightest row that holds it."""
        steps = [
            (-gap, self._distance(row, j), len(self._rows[row]), j, row)
            for j in self._rows_of.keys() & equation.keys()
            if (gap := self._distance(self._switch[j], j) if j in self._switch else self._gap[j])
            for row in self._rows_of[j]
            if row not in used
        ]
        return min(steps)[-2:] if steps else None

    def _eliminate(self, equation: dict[int, mpq], variable: int, row: int) -> None:
        factor = equation[variable] / self._rows[row][variable]
        for j, a in (*self._rows[row].items(), (row, -1)):
            if left := equation.get(j, 0) - factor * a:
                equation[j] = left
            else:
                del equation[j]

    def _best_base(self, equation: dict[int, mpq]) -> Base | None:
        """The multiple of `equation` and the bounds that cut deepest, as far as floats can tell."""
        program, above, below, gap = self._program, self._above, self._below, self._gap
        inner = [j for j in equation if gap[j] and j < program.size and j in program.whole]
        if not inner or any(gap[j] == HUGE for j in equation):
            return None
        at_upper = {j for j in equation if below[j] < above[j]}
        integers, continuous = {}, []
        for j, a in equation.items():
            if above[j] or below[j]:
                g = -rough(a) if j in at_upper else rough(a)
                if j < program.size and j in program.whole:
                    integers[j] = g, gap[j]
                else:
                    continuous.append((g, gap[j]))
        sizes = list({abs(equation[j]) for j in inner})[:_MOST_DIVISORS]
        sizes.append(max([abs(equation[j]) for j in integers]))
        depth, divisor = max(
            (_depth(integers, continuous, rough(d)), d) for size in sizes for d in (size, -size)
        )
        if depth > 0:
            depth, divisor = max(
                (depth, divisor),
                *(
                    (_depth(integers, continuous, rough(divisor) / k), divisor / k)
                    for k in (2, 4, 8)
                ),
            )
        for j in sorted(inner, key=gap.__getitem__, reverse=True)[:_MOST_DIVISORS]:
            if (far := max(above[j], below[j])) < HUGE:
                flipped = integers | {j: (-integers[j][0], far)}
                if (deeper := _depth(flipped, continuous, rough(divisor))) > depth:
                    depth, integers = deeper, flipped
                    at_upper ^= {j}
        if not depth > _LEAST_DEPTH:
            return None
        return Base({j: a / divisor for j, a in equation.items()}, at_upper)


def _depth(
    integers: dict[int, tuple[float, float]], continuous: list[tuple[float, float]], divisor: float
) -> float:
    """How far the point is from the cut. Each term is its coefficient and its value."""
    if not divisor:
        return -HUGE
    inner = [(g / divisor, y) for g, y in integers.values() if y]
    beta = sum([g * y for g, y in inner]) + sum([g * y for g, y in continuous]) / divisor
    part = beta % 1
    if not _LEAST_PART < part < 1 - _LEAST_PART:
        return -HUGE
    weight = 1 / (1 - part)
    kept = [(g / divisor * weight, y) for g, y in continuous if g / divisor < 0]
    excess = sum([c * y for c, y in kept]) + part - beta
    excess += sum([(g // 1 + max(0, g % 1 - part) * weight) * y for g, y in inner])
    if not excess > 0:
        return excess if excess <= 0 else -HUGE
    square = sum([c * c for c, _ in kept])
    for g, _ in integers.values():
        whole, over = divmod(g / divisor, 1)
        if over > part:
            whole += (over - part) * weight
        square += whole * whole
    return float(excess / (square + 1e-9) ** 0.5)
