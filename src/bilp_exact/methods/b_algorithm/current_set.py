"""The current set of a run: R(t) within the cuts kept, as an LP that the simplex can work on."""

from collections.abc import Container, Sequence
from typing import Protocol

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER
from bilp_exact.lp.tableau import Tableau, reoptimize
from bilp_exact.methods.b_algorithm.certify import Certifier


class CurrentSet(Protocol):
    """What a run needs of the simplex method. A cut goes by the variable of its slack.

    `OnRows` is one, and `ColumnTableau` is a faster one for small models.
    """

    threshold: mpq | None

    @property
    def basic(self) -> Container[int]:
        """Holds the slacks that are basic."""

    def maximize(self) -> bool:
        """Move to a point with the lexicographically greatest Booleans. False if there is none."""

    def integral_prefix(self) -> list[bool]:
        """That point's x_1, x_2 and so on, up to the first that is fractional."""

    def values(self) -> list[mpq]:
        """The whole point, by the variables of a `Tableau`."""

    def add_cut(self, terms: dict[int, int], rhs: int) -> int:
        """Add cut (13), `terms <= rhs`, at the present iterate. Its slack is basic."""

    def drop_cut(self, slack: int) -> None:
        """Forget a cut whose slack is basic."""

    def raise_threshold(self, gain: mpq) -> None:
        """Shrink R(t). The cuts and the basis stay valid, so the run can go on."""


class OnRows:
    """A `CurrentSet` on the tableau of packed rows, which takes any model and can write a proof."""

    def __init__(
        self, tableau: Tableau, booleans: Sequence[int], objective: int, certifier: Certifier | None
    ) -> None:
        """`tableau` holds R, and no column of it can raise the `booleans` lexicographically."""
        self.tableau, self.basic = tableau, tableau.basic
        self.threshold: mpq | None = None
        self._booleans, self._objective, self._certifier = booleans, objective, certifier

    def maximize(self) -> bool:
        conflict = reoptimize(self.tableau, self._booleans)
        if conflict is not None and self._certifier:
            self._certifier.empty(self.tableau, conflict)
        return conflict is None

    def integral_prefix(self) -> list[bool]:
        values, prefix = self.tableau.values, []
        for j in self._booleans:
            if values[j].denominator != 1:
                break
            prefix.append(bool(values[j]))
        return prefix

    def values(self) -> list[mpq]:
        return self.tableau.values.copy()

    def add_cut(self, terms: dict[int, int], rhs: int) -> int:
        reason = self._certifier and self._certifier.cut(self.tableau, terms, rhs)
        return self.tableau.add_row(terms, mpq(rhs), reason)

    def drop_cut(self, slack: int) -> None:
        self.tableau.drop_row(slack)

    def raise_threshold(self, gain: mpq) -> None:
        reason = self._certifier and self._certifier.threshold(self.tableau, gain)
        self.tableau.tighten(self._objective, LOWER, gain, reason)
        self.threshold = gain
