"""One node of the search: its decisions, its LP, and its place in the proof."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.conflicts import ConflictPool
from bilp_exact.methods.branch.domain import Change, Conflict, Domain, Prover, side_of

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Premises, Proof

_BYTES_FOR_A_SLOT = 50  # With its share of the changes and their antecedents.


class Decision(NamedTuple):
    """A bound that propagation would not find again, with its fact and the `earlier` decisions."""

    variable: int
    side: int
    bound: mpq
    fact: Fact | None
    earlier: Decision | None


class Split:
    """Two cases of a proof. It lives until both are closed, so closed subtrees take no memory."""

    __slots__ = ("closed", "parent", "use")

    def __init__(self, parent: tuple[Split, Fact] | None) -> None:
        self.parent = parent
        self.closed: tuple[Fact, Fact] | None = None  # A closure, and its case's assumption.
        self.use: Fact | None = None  # If this is never derived, the split is not needed.


class Node:
    """A part of the search space. `bound` is a dual bound on it, and `closure` the proof of that.

    A node that waits long is shelved. It is then plain data: its decisions, its bound and a basis.
    """

    __slots__ = (
        "_rows",
        "_start",
        "bound",
        "case",
        "closure",
        "conflicts",
        "decisions",
        "domain",
        "frame",
        "is_real",
        "is_shelved",
        "lp",
        "origin",
        "proof",
    )

    def __init__(self, lp: LP, proof: Proof | None) -> None:
        self.lp, self.proof = lp, proof
        self.domain: Domain | None = None  # Without one, nothing is propagated or learned.
        self.conflicts: ConflictPool | None = None
        self.decisions: Decision | None = None
        self.bound: mpq = None  # Only until the root's LP is first solved.
        self.closure: Fact | None = None
        self.case: tuple[Split, Fact] | None = None
        self.is_real = True  # As opposed to a heuristic's copy.
        self.is_shelved = False
        self.origin: tuple[int, int, float, float] | None = None  # Of a branch, for pseudo-costs.
        self.frame: Any = None  # For a tree that branches in a way of its own.
        self._rows: tuple[dict[int, int], ...] = ()
        self._start: Any = None

    def copy(self) -> Node:
        """A node for the same case."""
        twin = Node(self.lp.copy(), self.proof)
        twin.domain, twin.conflicts = self.domain and self.domain.copy(), self.conflicts
        twin.bound, twin.closure, twin.case = self.bound, self.closure, self.case
        twin.is_real, twin.decisions, twin._rows = self.is_real, self.decisions, self._rows
        return twin

    def scratch(self) -> Node:
        """A copy to look for points in. Closing it proves nothing."""
        twin = self.copy()
        twin.proof, twin.is_real = None, False
        return twin

    def bytes(self) -> int:
        """Roughly the memory that shelving would free."""
        return self.lp.bytes() + (_BYTES_FOR_A_SLOT * len(self.domain.values) if self.domain else 0)

    def shelve(self) -> None:
        """Give up all that `restore` can make anew."""
        self._start, self.is_shelved = self.lp.start, True
        del self.lp, self.domain

    def restore(self, root: Node) -> None:
        """Take a shelved node up again, from the `root` that it has descended from."""
        decision, path = self.decisions, []
        while decision and decision is not root.decisions:
            path.append(decision)
            decision = decision.earlier
        fresh = root.copy()
        for terms in self._rows[len(root._rows) :]:
            fresh.add_row(terms)
        for variable, side, bound, fact, _ in reversed(path):
            fresh._deepen()
            fresh.tighten(variable, side, bound, fact)
        self.lp, self.domain, self.is_shelved = fresh.lp, fresh.domain, False
        self.lp.start = self._start

    def tighten(self, variable: int, side: int, bound: mpq, reason: Fact | None = None) -> None:
        """Decide on a tighter bound of an integer."""
        if self.domain:
            self.domain.decide(variable, side, bound, reason)
        self.lp.tighten(variable, side, bound, reason)
        self.decisions = Decision(variable, side, bound, reason, self.decisions)

    def propagate(self) -> Conflict | None:
        """Give the LP the bounds that the domain implies. A conflict closes the node."""
        if not (domain := self.domain):
            return None
        mark = len(domain.trail)
        conflict = domain.propagate()
        changes = domain.implied_since(mark)
        if self.proof and (prover := domain.prover):
            for change in changes:
                change.fact = self._fact_for(change, prover)
            if conflict:
                self.close(prover.close(conflict))
        if not conflict:
            for change in changes:
                side = side_of(change.slot)
                self.lp.tighten(change.slot >> 1, side, mpq(side * change.value), change.fact)
        return conflict

    def _fact_for(self, change: Change, prover: Prover) -> Fact:
        """An implied bound is derived, or else it is a split whose other case is closed."""
        if change.reason and (fact := change.reason.derivation(prover, change)):
            return fact
        proof, kept = prover.proof, prover.assumption(change.slot, change.value)
        use = proof.derive_later(prover, kept.terms, kept.rhs, [(kept, mpq(1))])

        def denial() -> Fact:
            return prover.close(Conflict.of_denying(change))

        # The root's splits outlive this formulation, in whose costs a bound on the gain is proved.
        closure = proof.lazily({}, mpq(-1), denial) if change.depth else denial()
        self.assume(kept, use, closure, prover.assumption(change.slot ^ 1, -change.value - 1))
        return use

    def add_row(self, terms: dict[int, int]) -> int:
        """Add a row with no sides, to split on. Only a dense LP can have rows of its own."""
        self._rows, self.domain = (*self._rows, terms), None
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
        self._deepen()
        at_most = at_least = None
        if self.proof:
            at_most, at_least = self.proof.split(terms, floor)
            split = Split(self.case)
            self.case, above.case = (split, at_most), (split, at_least)
        self.tighten(variable, UPPER, floor, at_most)
        above.tighten(variable, LOWER, floor + 1, at_least)
        return above

    def _deepen(self) -> None:
        if self.domain:
            self.domain.depth += 1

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
