"""The activity slack of each row: how far its side is from the least activity within the bounds.

It is kept up to date as the bounds of a node change, for `propagation`.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bounds, activity, is_fixed, sides_of
from bilp_exact.methods.branch.formulation import Formulation


class RowSide(NamedTuple):
    """`side * row <= rhs`, and its integers as (reach, variable, coefficient), widest first."""

    row: int
    side: int
    terms: list[tuple[int, int, int]]


class Activities:
    """Continuous variables count at their first bounds, so a slack can be rounded to an integer."""

    __slots__ = ("_users", "_widest", "pending", "sides", "slacks")

    def __init__(self, formulation: Formulation, bounds: Bounds) -> None:
        self.sides: list[RowSide] = []
        self.slacks: list[int] = []
        self._widest: list[int] = []  # With at least this much slack, nothing follows.
        self._users: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        free = {j for j in formulation.integers if not is_fixed(bounds, j)}
        for row, terms in formulation.rows.items():
            if row in formulation.cuts or free.isdisjoint(terms):
                continue
            for side, rhs in sides_of(bounds, row):
                if (extreme := activity(bounds, terms, -side)) is not None:
                    integers = {j: side * a for j, a in terms.items() if j in free}
                    self._add(bounds, row, side, integers, int((rhs - side * extreme) // 1))
        self.pending = {k for k, slack in enumerate(self.slacks) if slack < self._widest[k]}

    def _add(self, bounds: Bounds, row: int, side: int, terms: dict[int, int], slack: int) -> None:
        reaches = [(_reach(bounds, j, a, slack), j, a) for j, a in terms.items()]
        reaches.sort(reverse=True)
        for j, a in terms.items():
            self._users[j, LOWER if a > 0 else UPPER].append((len(self.sides), abs(a)))
        self.sides.append(RowSide(row, side, reaches))
        self.slacks.append(slack)
        self._widest.append(reaches[0][0])

    def copy(self) -> Activities:
        """An independent copy."""
        twin = Activities.__new__(Activities)
        twin.sides, twin._widest, twin._users = self.sides, self._widest, self._users
        twin.slacks, twin.pending = self.slacks.copy(), self.pending.copy()
        return twin

    def note(self, bounds: Bounds, variable: int, side: int, bound: mpq) -> None:
        """Take note of a bound that is about to be tightened."""
        if users := self._users.get((variable, side)):
            old = (bounds.upper if side == UPPER else bounds.lower)[variable]
            step, slacks, widest = int(abs(bound - old)), self.slacks, self._widest
            for k, weight in users:
                left = slacks[k] = slacks[k] - weight * step
                if left < widest[k]:
                    self.pending.add(k)


def _reach(bounds: Bounds, variable: int, coefficient: int, slack: int) -> int:
    """How much slack a variable can use up. With no far bound, more than there is."""
    low, high = bounds.lower[variable], bounds.upper[variable]
    if low is None or high is None:
        return max(slack, 0) + 1
    return abs(coefficient) * int(high - low)
