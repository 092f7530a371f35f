"""The point to cut off, in floats. It only steers the search for cuts, which are valid anywhere."""

from typing import Any

from bilp_exact.lp.bounds import Bounds, is_fixed
from bilp_exact.lp.rough import HUGE, rough
from bilp_exact.methods.branch.formulation import Formulation

_AT_BOUND = 1e-7
_LARGEST_COEFFICIENT = 2**200


class LpPoint:
    """The value of each variable and row, and its distances from its bounds."""

    def __init__(self, formulation: Formulation, lp: Bounds, point: Any) -> None:
        self.rows = {
            row: terms
            for row, terms in formulation.rows.items()
            if terms and max(map(abs, terms.values())) < _LARGEST_COEFFICIENT
        }
        self.values = values = {j: rough(point[j]) for j in set().union(*self.rows.values())}
        self.sizes = dict.fromkeys(values, 1.0)  # Of a row, its largest coefficient.
        for row, terms in self.rows.items():
            values[row] = sum([a * values[j] for j, a in terms.items()])
            self.sizes[row] = float(max(map(abs, terms.values())))
        self.above: dict[int, float] = {}  # The lower bound.
        self.below: dict[int, float] = {}
        self.gap: dict[int, float] = {}  # To the nearer bound.
        for j, value in values.items():
            low, high, least = lp.lower[j], lp.upper[j], _AT_BOUND * self.sizes[j]
            above = HUGE if low is None else value - rough(low)
            below = HUGE if high is None else rough(high) - value
            self.above[j] = above = above if above > least else 0.0
            self.below[j] = below = below if below > least else 0.0
            self.gap[j] = min(above, below)
        self.fixed = {j for j in values if is_fixed(lp, j)}
        self.at_upper = frozenset(j for j in values if self.below[j] < self.above[j])
