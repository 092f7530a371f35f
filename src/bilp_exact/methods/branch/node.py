"""One case of the search: a tableau, and its place in the proof."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.simplex import LOWER, UPPER, Tableau

if TYPE_CHECKING:
    from bilp_exact.methods.branch.propagation import Activities
    from bilp_exact.methods.proof import Fact, Proof


class _Split:
    """Two cases. It lives until the second is closed, so closed subtrees take no memory."""

    __slots__ = ("closed", "parent")

    def __init__(self, parent: tuple[_Split, Fact] | None) -> None:
        self.parent = parent
        self.closed: tuple[Fact, Fact] | None = None  # A closure, and its case's assumption.


class Node:
    """The tableau is always dual feasible, so its gain bounds every point of the case."""

    __slots__ = ("activities", "case", "is_real", "origin", "proof", "tableau")

    def __init__(
        self, tableau: Tableau, proof: Proof | None, activities: Activities | None = None
    ) -> None:
        self.tableau, self.proof, self.activities = tableau, proof, activities
        self.case: tuple[_Split, Fact] | None = None
        self.is_real = True  # As opposed to a scratch copy.
        self.origin: tuple[int, int, mpq, mpq] | None = None  # Variable, side, distance and gain.

    def copy(self) -> Node:
        """The same case."""
        twin = Node(self.tableau.copy(), self.proof, self.activities and self.activities.copy())
        twin.case, twin.is_real = self.case, self.is_real
        return twin

    def scratch(self) -> Node:
        """A copy to look for points in. Closing it proves nothing."""
        twin = self.copy()
        twin.proof, twin.is_real = None, False
        return twin

    def forget_fixed_columns(self, size: int) -> None:
        """Narrow the tableau if that about halves it. Rows' columns stay, as proofs need them."""
        tableau = self.tableau
        most = len(tableau.nonbasic) * 3 // 5 - 20
        if len(tableau.can_rise) < most:
            moving = tableau.can_rise | tableau.can_fall
            kept = [k for k, j in enumerate(tableau.nonbasic) if k in moving or j >= size]
            if len(kept) < most:
                tableau.keep_columns(kept)

    def tighten(self, variable: int, side: int, bound: mpq, reason: Fact | None = None) -> None:
        """Tighten a bound of an integer variable."""
        if self.activities:
            self.activities.note(self.tableau, variable, side, bound)
        self.tableau.tighten(variable, side, bound, reason)

    def split(self, variable: int, floor: mpq) -> Node:
        """Go on as the case `variable <= floor`, and return the other."""
        above = self.copy()
        at_most = at_least = None
        if self.proof:
            at_most, at_least = self.proof.split({variable: 1}, floor)
            split = _Split(self.case)
            self.case, above.case = (split, at_most), (split, at_least)
        self.tighten(variable, UPPER, floor, at_most)
        above.tighten(variable, LOWER, floor + 1, at_least)
        return above

    def assume(self, kept: Fact, closure: Fact, closed_case: Fact) -> None:
        """Go on as the case `kept` of a split, as `closure` has ended the other."""
        split = _Split(self.case)
        split.closed, self.case = (closure, closed_case), (split, kept)

    def close(self, closure: Fact) -> None:
        """End this case in the proof, and with it each split that waited only for it."""
        if not self.proof:
            return
        case = self.case
        while case:
            split, assumption = case
            if split.closed is None:
                split.closed = closure, assumption
                return
            closure, case = self.proof.join(closure, assumption, *split.closed), split.parent
        self.proof.conclude(closure)
