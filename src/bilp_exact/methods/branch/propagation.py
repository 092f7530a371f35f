"""Bound propagation: a row with little room left confines its integers, with no pivot.

The same counting shows when a row can no longer be broken. It then leaves the node's tableau,
which makes every later pivot cheaper.
"""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.methods.branch.program import Program
from bilp_exact.simplex import LOWER, UPPER, Tableau

if TYPE_CHECKING:
    from bilp_exact.methods.branch.node import Node

_VISITS_PER_ROW = 3  # Wide integers can push each other's bounds for ever.


class _Watched(NamedTuple):
    """A side of a row. Without `terms` it is the side's negation: no room means it always holds."""

    row: int
    side: int
    terms: list[tuple[int, int, int]] | None  # (reach, variable, coefficient), widest first


class Activities:
    """For each side of a row, the room between it and the least activity that the bounds allow.

    Continuous variables count at their first bounds, so the room can be rounded to an integer.
    """

    __slots__ = ("_idle", "_pending", "_room", "_users", "_watched", "_widest")

    def __init__(self, program: Program, tableau: Tableau) -> None:
        self._watched: list[_Watched] = []
        self._room: list[int] = []
        self._widest: list[int] = []  # With at least this much room, nothing follows.
        self._users: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        self._idle: set[int] = set()  # Rows that always hold, and wait to be basic.
        lower, upper, is_fixed = tableau.lower, tableau.upper, tableau.is_fixed
        for row, side, terms, rhs in program.inequalities(tableau):
            free = {j: a for j, a in terms.items() if j in program.whole and not is_fixed(j)}
            if (least := extreme(tableau, terms, LOWER)) is not None and free:
                room = int((rhs - least) // 1)
                reaches = [(_reach(tableau, j, a, room), j, a) for j, a in free.items()]
                reaches.sort(reverse=True)
                self._watch(_Watched(row, side, reaches), free, LOWER, room, reaches[0][0])
            most = extreme(tableau, terms, UPPER)
            if most is not None and (lower[row] is None or upper[row] is None):
                self._watch(_Watched(row, side, None), free, UPPER, -int((rhs - most) // 1) - 1, 0)
        self._pending = {k for k, room in enumerate(self._room) if room < self._widest[k]}

    def _watch(
        self, watched: _Watched, terms: dict[int, int], end: int, room: int, widest: int
    ) -> None:
        for j, a in terms.items():
            self._users[j, end if a > 0 else -end].append((len(self._watched), abs(a)))
        self._watched.append(watched)
        self._room.append(room)
        self._widest.append(widest)

    def copy(self) -> Activities:
        """An independent copy."""
        twin = Activities.__new__(Activities)
        twin._watched, twin._widest, twin._users = self._watched, self._widest, self._users
        twin._room, twin._pending = self._room.copy(), self._pending.copy()
        twin._idle = self._idle.copy()
        return twin

    def note(self, tableau: Tableau, variable: int, side: int, bound: mpq) -> None:
        """Take note of a bound that is about to be tightened."""
        if users := self._users.get((variable, side)):
            old = (tableau.upper if side == UPPER else tableau.lower)[variable]
            step, room, widest = int(abs(bound - old)), self._room, self._widest
            for k, weight in users:
                left = room[k] = room[k] - weight * step
                if left < widest[k]:
                    self._pending.add(k)

    def propagate(self, node: Node) -> bool:
        """Tighten the node's bounds. If that leaves no point, close it and return False."""
        tableau, proof, pending = node.tableau, node.proof, self._pending
        lower, upper = tableau.lower, tableau.upper
        visits = _VISITS_PER_ROW * len(self._room)
        while pending and (visits := visits - 1) >= 0:
            k = pending.pop()
            (row, side, terms), room = self._watched[k], self._room[k]
            if terms is None:
                if row in tableau.basic or row in tableau.column_of:
                    self._idle.add(row)
                continue
            if room < 0:
                if proof:
                    node.close(proof.refute(tableau, [(tableau.reasons[row, side], 1)]))
                return False
            for reach, j, a in terms:
                if reach <= room:
                    break
                near, far = (lower[j], upper[j]) if a > 0 else (upper[j], lower[j])
                if near == far:
                    continue
                end, steps = UPPER if a > 0 else LOWER, room // abs(a)
                if far is None or steps < end * (far - near):
                    bound = near + end * steps
                    reason = None
                    if proof:
                        premise = tableau.reasons[row, side], mpq(1, abs(a))
                        reason = proof.derive(tableau, {j: end}, end * bound, [premise])
                    node.tighten(j, end, bound, reason)
        for row in tableau.basic & self._idle:
            tableau.drop_row(row)
            self._idle.remove(row)
        return True


def extreme(tableau: Tableau, terms: dict[int, int], end: int) -> mpq | None:
    """The least or the greatest value of `terms` within the bounds, or None if there is none."""
    along, against = (tableau.lower, tableau.upper)[::-end]
    total = mpq(0)
    for j, a in terms.items():
        bound = along[j] if a > 0 else against[j]
        if bound is None:
            return None
        if bound:
            total += a * bound
    return total


def _reach(tableau: Tableau, variable: int, coefficient: int, room: int) -> int:
    """How much room a variable can use up. With no far bound, more than there is."""
    low, high = tableau.lower[variable], tableau.upper[variable]
    return max(room, 0) + 1 if low is None or high is None else int(abs(coefficient) * (high - low))
