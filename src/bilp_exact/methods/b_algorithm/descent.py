"""The B-algorithm itself: the lexicographic maximum of the Booleans over G(t), problem (9)-(10)."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.methods.b_algorithm.current_set import CurrentSet


class Iterate(NamedTuple):
    """What one iteration found, and how it changed the cuts for the next."""

    threshold: mpq | None
    values: Callable[[], list[mpq]] | None  # None if the set is empty. Call before the next step.
    alpha: int | None = None  # The place of the first fractional Boolean, from 0.
    cut: tuple[dict[int, int], int] | None = None  # terms <= rhs
    dropped: Sequence[int] = ()  # Cuts are numbered from 1, in the order of their making.


class Descent:
    """One run. Its iterates fall strictly, so it ends after at most 2^n of them (14)."""

    def __init__(
        self, current: CurrentSet, booleans: Sequence[int], observe: Callable[[Iterate], None]
    ) -> None:
        self.current, self._booleans, self._observe = current, booleans, observe
        self._cuts: dict[int, int] = {}  # The number of each cut kept, by its slack variable.
        self._cuts_made = 0

    def step(self) -> Iterate:
        """One iteration."""
        current = self.current

        # (12): the lexicographic maximum over R(t) and the cuts kept.
        if not current.maximize():
            return Iterate(current.threshold, None)
        prefix = current.integral_prefix()
        if len(prefix) == len(self._booleans):
            return Iterate(current.threshold, current.values)
        return self.cut_after(prefix)

    def cut_after(self, prefix: Sequence[bool]) -> Iterate:
        """Rule out the points that begin as the iterate does, with `prefix`, and then have a 1."""
        current, booleans, alpha = self.current, self._booleans, len(prefix)

        # (13): where x_α is fractional, no point of G(t) is among those.
        terms = {booleans[j]: 1 if is_one else -1 for j, is_one in enumerate(prefix)}
        terms[booleans[alpha]] = 1
        rhs = sum(prefix)

        # (11): an older cut stays only while its slack is nonbasic.
        dropped = []
        for slack in [slack for slack in self._cuts if slack in current.basic]:
            dropped.append(self._cuts.pop(slack))
            current.drop_cut(slack)
        self._cuts_made += 1
        self._cuts[current.add_cut(terms, rhs)] = self._cuts_made
        return Iterate(current.threshold, current.values, alpha, (terms, rhs), dropped)

    def run(self) -> list[mpq] | None:
        """Iterate to the end. Returns the greatest point of G(t), or None if that is empty."""
        while True:
            iterate = self.step()
            self._observe(iterate)
            if iterate.cut is None:
                return None if iterate.values is None else iterate.values()
