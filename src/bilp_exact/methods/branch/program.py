"""The rows that the search works with: the model's, and those derived from them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.simplex import LOWER, UPPER, Relaxation, Tableau

if TYPE_CHECKING:
    from bilp_exact.methods.proof import Fact, Proof


class Program:
    """What each variable of a tableau stands for. The sides of rows are the tableau's bounds."""

    def __init__(self, relaxation: Relaxation, proof: Proof | None) -> None:
        variables = relaxation.model.variables
        self.relaxation, self.proof = relaxation, proof
        self.size = len(variables)  # Variables from here on are rows.
        self.objective = relaxation.objective
        self.integers = {x.index for x in variables if x.is_integer}
        self.rows = dict(enumerate(relaxation.rows, self.size))
        self.cuts: set[int] = set()  # The rows that can be left out.
        self.whole = whole = set(self.integers)  # Also the rows that hold only integers.
        whole.update([row for row, terms in self.rows.items() if whole.issuperset(terms)])

    def start(self) -> Tableau:
        """A first tableau, in which whatever is an integer has integers for bounds."""
        tableau = self.relaxation.tableau(at_upper=[j for j, a in self.costs.items() if a > 0])
        if self.proof:
            self.proof.attach(self.relaxation, tableau)
        for side, bounds in (LOWER, tableau.lower), (UPPER, tableau.upper):
            for j in self.whole:
                if (bound := bounds[j]) is not None and bound.denominator != 1:
                    rhs = mpq(side * bound // 1)
                    reason = self.proof and self.proof.derive(
                        tableau, self.signed(j, side), rhs, [(tableau.reasons[j, side], 1)]
                    )
                    tableau.tighten(j, side, side * rhs, reason)
        return tableau

    @property
    def costs(self) -> dict[int, int]:
        """The terms of the gain."""
        return self.relaxation.costs

    def signed(self, variable: int, side: int) -> dict[int, int]:
        """`side` times a variable or row, in the model's variables."""
        return {j: side * a for j, a in self.rows.get(variable, {variable: 1}).items()}

    def inequalities(self, tableau: Tableau) -> Iterator[tuple[int, int, dict[int, int], mpq]]:
        """Each finite side of each row but the cuts: the row, the side, and `terms <= rhs`."""
        for row in [row for row in self.rows if row not in self.cuts]:
            for side, bound in (LOWER, tableau.lower[row]), (UPPER, tableau.upper[row]):
                if bound is not None:
                    yield row, side, self.signed(row, side), side * bound

    def expand(self, form: Mapping[int, mpq]) -> dict[int, mpq]:
        """A form in variables and rows, in the model's variables alone."""
        total = {j: a for j, a in form.items() if j < self.size}
        for row, factor in form.items():
            if row >= self.size:
                for j, a in self.rows[row].items():
                    total[j] = total.get(j, 0) + factor * a
        return {j: a for j, a in total.items() if a}

    def add(self, tableau: Tableau, terms: dict[int, int], rhs: mpq, reason: Fact | None) -> int:
        """Add the row `terms <= rhs`, and return its variable."""
        row = tableau.add_row(terms, rhs, reason)
        self.rows[row] = terms
        if rhs.denominator == 1 and self.whole.issuperset(terms):
            self.whole.add(row)
        return row

    def drop(self, tableau: Tableau, row: int) -> None:
        """Take away a row whose variable is basic."""
        tableau.drop_row(row)
        del self.rows[row]
        self.whole.discard(row)
        self.cuts.discard(row)
