"""The B-algorithm itself: the lexicographic maximum of the Booleans over G(t), problem (9)-(10)."""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER
from bilp_exact.lp.tableau import Tableau, reoptimize
from bilp_exact.methods.b_algorithm.certify import Certifier


class Iterate(NamedTuple):
    """What one iteration found, and how it changed the cuts for the next."""

    point: list[mpq] | None  # None if the set is empty. The next step overwrites it.
    alpha: int | None = None  # The place of the first fractional Boolean, from 0.
    cut: tuple[dict[int, int], int] | None = None  # terms <= rhs
    dropped: Sequence[int] = ()  # Cuts are numbered from 1, in the order of their making.


class Descent:
    """One run of the B-algorithm. Its iterates fall strictly, so there are at most 2^n (14)."""

    def __init__(
        self, tableau: Tableau, booleans: Sequence[int], objective: int, certifier: Certifier | None
    ) -> None:
        """`tableau` holds R, and no column of it can raise the `booleans` lexicographically."""
        self.tableau, self._booleans = tableau, booleans
        self._objective, self._certifier = objective, certifier
        self.cuts: dict[int, int] = {}  # The number of each cut kept, by its slack variable.
        self._cuts_made = 0

    def raise_threshold(self, gain: mpq) -> None:
        """Shrink R(t). The cuts and the basis stay valid, so the run can go on."""
        reason = self._certifier and self._certifier.threshold(self.tableau, gain)
        self.tableau.tighten(self._objective, LOWER, gain, reason)

    def step(self) -> Iterate:
        """Make one iteration."""
        tableau, booleans, values = self.tableau, self._booleans, self.tableau.values

        # (12): the lexicographic maximum over R(t) and the cuts kept.
        if (conflict := reoptimize(tableau, booleans)) is not None:
            if self._certifier:
                self._certifier.close(tableau, conflict)
            return Iterate(None)
        alpha = next((k for k, j in enumerate(booleans) if values[j].denominator != 1), None)
        if alpha is None:
            return Iterate(values)

        # (13): no point of G(t) begins as the iterate does before x_α, and then has a 1.
        terms = {j: 1 if values[j] else -1 for j in booleans[: alpha + 1]}
        rhs = sum(values[j] == 1 for j in booleans[:alpha])

        # (11): an older cut stays only while its slack is nonbasic.
        dropped = []
        for slack in [slack for slack in self.cuts if slack in tableau.basic]:
            dropped.append(self.cuts.pop(slack))
            tableau.drop_row(slack)
        reason = self._certifier and self._certifier.cut(tableau, terms, rhs)
        self._cuts_made += 1
        self.cuts[tableau.add_row(terms, mpq(rhs), reason)] = self._cuts_made
        return Iterate(values, alpha, (terms, rhs), dropped)
