"""One node of the search: its bound changes, its LP, and its place in the proof."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.interface import LP

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Premises, Proof
    from bilp_exact.methods.branch.activities import Activities

# The last change, as a method of `Node` and its arguments, and then the earlier ones.
_Changes: TypeAlias = "tuple[Callable[..., object], tuple[Any, ...], _Changes] | None"


class Split:
    """Two cases. It lives until the second is closed, so closed subtrees take no memory."""

    __slots__ = ("closed", "parent", "use")

    def __init__(self, parent: tuple[Split, Fact] | None) -> None:
        self.parent = parent
        self.closed: tuple[Fact, Fact] | None = None  # A closure, and its case's assumption.
        self.use: Fact | None = None  # If this is never derived, the split is not needed.


class Node:
    """`bound` is a dual bound on all its points, and `closure` is the proof of that.

    A node that waits long is shelved: it gives up its LP, and keeps only a basis and its changes.
    """

    __slots__ = (
        "_changes",
        "_start",
        "activities",
        "bound",
        "case",
        "closure",
        "frame",
        "is_real",
        "is_shelved",
        "lp",
        "origin",
        "proof",
    )

    def __init__(self, lp: LP, proof: Proof | None) -> None:
        self.lp, self.proof = lp, proof
        self.activities: Activities | None = None
        self.bound: mpq = None  # Only until the root's LP is first solved.
        self.closure: Fact | None = None
        self.case: tuple[Split, Fact] | None = None
        self.is_real = True  # As opposed to a heuristic's copy.
        self.is_shelved = False
        self.origin: tuple[int, int, float, float] | None = None  # Of a branch, for pseudo-costs.
        self.frame: Any = None  # For lattice branching.
        self._changes: _Changes = None
        self._start: Any = None

    def copy(self) -> Node:
        """The same case."""
        twin = Node(self.lp.copy(), self.proof)
        twin.activities = self.activities and self.activities.copy()
        twin.bound, twin.closure, twin.case = self.bound, self.closure, self.case
        twin.is_real, twin._changes = self.is_real, self._changes
        return twin

    def scratch(self) -> Node:
        """A copy to look for points in. Closing it proves nothing."""
        twin = self.copy()
        twin.proof, twin.is_real = None, False
        return twin

    def shelve(self) -> None:
        """Give up all that `restore` can make anew."""
        self._start, self.is_shelved = self.lp.start, True
        del self.lp, self.activities

    def restore(self, root: Node) -> None:
        """Take a shelved node up again, from the `root` that it has descended from."""
        changes, path = self._changes, []
        while changes and changes is not root._changes:
            path.append(changes[:2])
            changes = changes[2]
        fresh = root.copy()
        for method, arguments in reversed(path):
            method(fresh, *arguments)
        self.lp, self.activities, self.is_shelved = fresh.lp, fresh.activities, False
        self.lp.start = self._start

    def tighten(self, variable: int, side: int, bound: mpq, reason: Fact | None = None) -> None:
        """Tighten a bound of an integer."""
        if self.activities:
            self.activities.note(self.lp, variable, side, bound)
        self.lp.tighten(variable, side, bound, reason)
        self._changes = Node.tighten, (variable, side, bound, reason), self._changes

    def add_row(self, terms: dict[int, int]) -> int:
        """Add a row with no sides, to split on. Only a dense LP can have rows of its own."""
        self._changes = Node.add_row, (terms,), self._changes
        return self.lp.add_row(terms, None)

    def premises(self) -> Premises:
        """The rows, with their multipliers, behind the LP's bound or infeasibility."""
        reasons = self.lp.reasons
        return [(reasons[side], weight) for side, weight in self.lp.multipliers().items()]

    def adopt_bound(self) -> None:
        """Take over the dual bound of the LP, if it is the better one."""
        if (bound := self.lp.bound) is not None and (self.bound is None or bound < self.bound):
            self.bound = bound
            if self.proof:
                self.closure = self.proof.bound(self.lp, self.premises())

    def split(self, variable: int, terms: dict[int, int], floor: mpq) -> Node:
        """Go on as the case `variable <= floor`, and return the other. It stands for `terms`."""
        above = self.copy()
        at_most = at_least = None
        if self.proof:
            at_most, at_least = self.proof.split(terms, floor)
            split = Split(self.case)
            self.case, above.case = (split, at_most), (split, at_least)
        self.tighten(variable, UPPER, floor, at_most)
        above.tighten(variable, LOWER, floor + 1, at_least)
        return above

    def assume(self, kept: Fact, use: Fact, closure: Fact, closed_case: Fact) -> None:
        """Go on as the case `kept` of a split, as `closure` has ended the other.

        Later steps must reach `kept` only through `use`, which is not yet derived.
        """
        split = Split(self.case)
        split.closed, split.use, self.case = (closure, closed_case), use, (split, kept)

    def close(self, closure: Fact | None) -> None:
        """End this case in the proof, and with it each split that waited only for it."""
        if self.proof and closure:
            close(self.proof, self.case, closure)


def close(proof: Proof, case: tuple[Split, Fact] | None, closure: Fact) -> None:
    """End `case` in the proof, and with it each split that waited only for it."""
    while case:
        split, assumption = case
        if split.closed is None:
            split.closed = closure, assumption
            return
        if not (split.use and split.use.plan):
            closure = proof.join(closure, assumption, *split.closed)
        case = split.parent
    proof.conclude(closure)
