"""The B-algorithm itself: the lexicographic maximum of the Booleans over G(t), problem (9)-(10)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.methods.b_algorithm.certify import Certifier
from bilp_exact.simplex import LOWER, Tableau, reoptimize


class Iterate(NamedTuple):
    """What one iteration found, and how it changed the cuts for the next."""

    threshold: mpq | None
    values: list[mpq] | None  # None if the set is empty. Valid until the next iteration.
    alpha: int | None = None  # The place of the first fractional Boolean, from 0.
    cut: tuple[dict[int, int], int] | None = None  # terms <= rhs
    dropped: Sequence[int] = ()  # Cuts are numbered from 1, in the order of their making.


class Descent:
    """One run. Its iterates fall strictly, so it ends after at most 2^n of them (14)."""

    def __init__(
        self,
        tableau: Tableau,
        booleans: Sequence[int],
        objective: int,
        observe: Callable[[Iterate], None],
        certifier: Certifier | None = None,
    ) -> None:
        """`tableau` holds R, and no column of it can raise the `booleans` lexicographically."""
        self.tableau = tableau
        self._booleans, self._objective = booleans, objective
        self._observe, self._certifier = observe, certifier
        self._cuts: dict[int, int] = {}  # The number of each cut kept, by its slack variable.
        self._cuts_made = 0

    def step(self) -> Iterate:
        """One iteration."""
        tableau, booleans, values = self.tableau, self._booleans, self.tableau.values
        threshold = tableau.lower[self._objective]

        # (12): the lexicographic maximum over R(t) and the cuts kept.
        conflict = reoptimize(tableau, booleans)
        if conflict is not None:
            if self._certifier:
                self._certifier.empty(tableau, conflict)
            return Iterate(threshold, None)
        for alpha, j in enumerate(booleans):
            if values[j].denominator != 1:
                return self.cut_at(alpha)
        return Iterate(threshold, values)

    def cut_at(self, alpha: int) -> Iterate:
        """Rule out the points that begin with the iterate's first `alpha` Booleans and then a 1."""
        tableau, booleans, values = self.tableau, self._booleans, self.tableau.values

        # (13): where x_α is fractional, no point of G(t) is among those.
        terms = {j: 1 if values[j] else -1 for j in booleans[:alpha]}
        rhs = (alpha + sum(terms.values())) // 2
        terms[booleans[alpha]] = 1
        reason = self._certifier and self._certifier.cut(tableau, terms, rhs)

        # (11): an older cut stays only while its slack is nonbasic.
        dropped = []
        for slack in [slack for slack in self._cuts if slack in tableau.basic]:
            dropped.append(self._cuts.pop(slack))
            tableau.drop_row(slack)
        self._cuts_made += 1
        self._cuts[tableau.add_row(terms, mpq(rhs), reason)] = self._cuts_made
        return Iterate(tableau.lower[self._objective], values, alpha, (terms, rhs), dropped)

    def run(self) -> bool:
        """Iterate to the end. True if G(t) has a point: the tableau is then at the greatest."""
        while True:
            iterate = self.step()
            self._observe(iterate)
            if iterate.cut is None:
                return iterate.values is not None

    def raise_threshold(self, gain: mpq) -> None:
        """Shrink R(t). The cuts and the basis stay valid, so the run can go on."""
        reason = self._certifier and self._certifier.threshold(self.tableau, gain)
        self.tableau.tighten(self._objective, LOWER, gain, reason)
