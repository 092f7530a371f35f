"""Walking through the points of a box, which is quick where they are dense.

The search is depth first, and tries each variable's greatest value first, so the points come in
lexicographically descending order. It propagates bounds, and keeps an LP beside them where that
knows more. It has no cuts, and gives up when its dead ends cost more than a solve would.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.logic.implied import inequalities
from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation, Tableau, maximize, reoptimize
from bilp_exact.model import Model
from bilp_exact.model.limits import Limits
from bilp_exact.solving.listing.ranges import Box

# The work from one point to the next, in terms looked at.
WORK_TO_START_WITH = 20_000
WORK_FOR_EACH_TERM = 50
_WORK_OF_AN_LP = 100
_MOST_TABLEAU_ENTRIES = 200_000


class TooSparse(Exception):
    """The next point is too far off for a walk."""


class _Row(NamedTuple):
    """Whole coefficients, each after its variable's place, and a whole right side."""

    terms: list[tuple[int, int]]
    side: int


class _Node(NamedTuple):
    """A box, with each inequality's side less the least that its terms can be there."""

    lower: list[int]
    upper: list[int]
    slacks: list[int]
    tableau: Tableau | None

    def copy(self) -> "_Node":
        tableau = self.tableau and self.tableau.copy()
        return _Node(self.lower.copy(), self.upper.copy(), self.slacks.copy(), tableau)


class Walk:
    """Searches boxes of the variables `integers` of a model."""

    def __init__(self, model: Model, integers: list[int], limits: Limits) -> None:
        self._limits, self._integers = limits, integers
        self._place = {j: k for k, j in enumerate(integers)}
        self._inequalities: list[_Row] = []
        self._equations: list[list[_Row]] = [[] for _ in integers]
        # For each variable, the inequalities that a rise of its lower bound tightens, and those
        # that a fall of its upper bound does.
        self._uses: list[tuple[list[tuple[int, int]], ...]] = [([], []) for _ in integers]
        for row in model.rows:
            limits.check()
            for terms, side in inequalities(row):
                self._add(model, terms, side, is_equation=row.lower == row.upper)
        size = sum(len(row.terms) for row in self._inequalities)
        self._allowance = WORK_TO_START_WITH + WORK_FOR_EACH_TERM * size
        self._work_left = 0
        self._relaxation = Relaxation(model, limits.count_pivot, limits.check)
        self._root: Tableau | None = None
        # Propagation sees little of continuous variables, and of the row that keeps the optimum.
        is_worth_an_lp = len(integers) < len(model.variables) or model.objective.terms
        if is_worth_an_lp and len(model.rows) * len(model.variables) <= _MOST_TABLEAU_ENTRIES:
            tableau = self._relaxation.tableau()
            if maximize(tableau, self._relaxation.objective) == (None, None):
                self._root = tableau

    def _add(
        self, model: Model, terms: dict[int, Fraction], side: Fraction, *, is_equation: bool
    ) -> None:
        own = {self._place[j]: a for j, a in terms.items() if j in self._place}
        for j in terms.keys() - self._place.keys():
            x = model.variables[j]
            if (end := x.lower if terms[j] > 0 else x.upper) is None:
                return
            side -= terms[j] * end
        scale = math.lcm(*(a.denominator for a in own.values()))
        row = _Row([(k, int(a * scale)) for k, a in own.items()], math.floor(side * scale))
        for k, a in row.terms:
            self._uses[k][a < 0].append((len(self._inequalities), abs(a)))
            if is_equation and len(own) == len(terms) and terms[min(terms)] > 0:
                self._equations[k].append(row)
        self._inequalities.append(row)

    def points(self, box: Box) -> Iterator[list[Fraction]]:
        """The candidates in `box`, the greatest first. No point of the model is passed over.

        A candidate is a point of the LP if one is kept, and else the values of `integers` alone.
        """
        lower, upper = ([int(box[j][end]) for j in self._integers] for end in (0, 1))
        slacks = [
            side - sum(a * (lower[k] if a > 0 else upper[k]) for k, a in terms)
            for terms, side in self._inequalities
        ]
        self._work_left = self._allowance
        stack = [
            (
                _Node(lower, upper, slacks, self._root and self._root.copy()),
                set(range(len(slacks))),
                0,
            )
        ]
        while stack:
            self._limits.check()
            node, waiting, k = stack.pop()
            if not (self._propagate(node, waiting) and self._solve(node)):
                continue
            while k < len(lower) and node.lower[k] == node.upper[k]:
                k += 1
            if k == len(lower):
                yield (
                    self._relaxation.point(node.tableau.values)
                    if node.tableau
                    else list(map(Fraction, node.lower))
                )
                self._work_left = self._allowance
            elif (value := self._greatest_value(node, k)) >= node.lower[k]:
                if value > node.lower[k]:
                    rest = node.copy()
                    stack.append((rest, self._narrow(rest, k, node.lower[k], value - 1), k))
                stack.append((node, self._narrow(node, k, value, value), k))

    def _greatest_value(self, node: _Node, k: int) -> int:
        """A bound on variable k that leaves each equation a multiple of its free terms' gcd."""
        lower, upper = node.lower, node.upper
        value = upper[k]
        for terms, rest in self._equations[k]:
            own = modulus = 0
            for j, a in terms:
                if j == k:
                    own = a
                elif lower[j] == upper[j]:
                    rest -= a * lower[j]
                else:
                    modulus = math.gcd(modulus, a)
            self._spend(len(terms))
            if rest % (common := math.gcd(own, modulus)):
                return lower[k] - 1
            if (period := modulus // common) > 1:
                value -= (value - rest // common * pow(own // common, -1, period)) % period
        return value

    def _narrow(self, node: _Node, k: int, low: int, high: int) -> set[int]:
        """Give variable k these bounds. Returns the inequalities that have lost slack."""
        lower, upper, slacks, _ = node
        tightened = set()
        for uses, step in zip(self._uses[k], (low - lower[k], upper[k] - high), strict=True):
            if step:
                for i, size in uses:
                    slacks[i] -= size * step
                    tightened.add(i)
        lower[k], upper[k] = low, high
        return tightened

    def _propagate(self, node: _Node, waiting: set[int]) -> bool:
        """Tighten the bounds until the `waiting` inequalities say no more. False if one fails."""
        lower, upper, slacks, _ = node
        while waiting:
            terms, slack = self._inequalities[i := waiting.pop()].terms, slacks[i]
            if slack < 0:
                return False
            self._spend(len(terms))
            for k, a in terms:
                if abs(a) * (upper[k] - lower[k]) > slack:
                    reach = slack // abs(a)
                    low = lower[k] if a > 0 else upper[k] - reach
                    waiting |= self._narrow(node, k, low, low + reach)
        return True

    def _solve(self, node: _Node) -> bool:
        """Bring the node's LP, if it has one, up to its bounds. False if it is infeasible."""
        if (tableau := node.tableau) is None:
            return True
        self._spend(_WORK_OF_AN_LP + len(self._integers))
        for j, low, high in zip(self._integers, node.lower, node.upper, strict=True):
            if tableau.lower[j] is None or tableau.lower[j] < low:
                tableau.tighten(j, LOWER, mpq(low))
            if tableau.upper[j] is None or tableau.upper[j] > high:
                tableau.tighten(j, UPPER, mpq(high))
        return reoptimize(tableau, [self._relaxation.objective]) is None

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise TooSparse
