"""The rows, bounds and costs that the search works with: the model's, or derived from those."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bound, Bounds
from bilp_exact.lp.tableau import Relaxation

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Premises, Proof

_ZERO, _ONE = mpq(0), mpq(1)


class Formulation:
    """A `LinearProgram` in the model's own variables. Whatever is integral has integer bounds.

    The model's gain is `unit` times the `costs`, plus `offset`.
    """

    def __init__(
        self, relaxation: Relaxation, proof: Proof | None, *, is_relaxed: bool = False
    ) -> None:
        variables = relaxation.model.variables
        self.proof = proof
        self.size = len(variables)  # Variables from here on are rows.
        self.rows = dict(enumerate(relaxation.rows, self.size))
        self.cuts: set[int] = set()  # The rows that can be left out.
        self.lower: list[Bound] = relaxation.lower.copy()
        self.upper: list[Bound] = relaxation.upper.copy()
        self.reasons: dict[tuple[int, int], Any] = {}
        self.conflicts: dict[tuple[int, int], Any] = {}  # Of literals, that no single row shows.
        self.costs, self.unit, self.offset = relaxation.costs, _ONE, _ZERO
        self.integers = set() if is_relaxed else {x.index for x in variables if x.is_integer}
        self.gain_is_integer = self.integers.issuperset(self.costs)
        self.integral = integral = set(self.integers)  # Also the rows that hold only integers.
        integral.update(
            [row for row, terms in self.rows.items() if terms and integral.issuperset(terms)]
        )
        if proof:
            proof.attach(relaxation, self)
        for side, bounds in (LOWER, self.lower), (UPPER, self.upper):
            for j in integral:
                if (bound := bounds[j]) is not None and bound.denominator != 1:
                    self.derive(j, side, side * bound, self.because(j, side))

    def model_gain(self, bound: mpq) -> mpq:
        """The most that the model can gain, given a dual bound on the `costs`."""
        return self.offset + self.unit * (bound // 1 if self.gain_is_integer else bound)

    def forget_costs(self) -> None:
        """Drop the objective, so that the search looks for any point."""
        self.costs, self.gain_is_integer = {}, True
        if self.proof:
            self.proof.forget_gain()

    def binaries(self) -> set[int]:
        """The integers whose bounds are 0 and 1."""
        return {j for j in self.integers if self.lower[j] == 0 and self.upper[j] == 1}

    def signed(self, variable: int, side: int) -> dict[int, int]:
        """`side` times a variable or row, in the model's variables."""
        return {j: side * a for j, a in self.rows.get(variable, {variable: 1}).items()}

    def expand(self, form: Mapping[int, int]) -> dict[int, int]:
        """A form in variables and rows, in the model's variables alone."""
        total = {j: a for j, a in form.items() if j < self.size}
        for row, factor in form.items():
            if row >= self.size:
                for j, a in self.rows[row].items():
                    total[j] = total.get(j, 0) + factor * a
        return {j: a for j, a in total.items() if a}

    # For presolve, which changes a copy before any LP is made of it.

    def copy(self) -> Formulation:
        """A copy that later changes of this one leave as it is."""
        twin = copy.copy(self)
        for name in "rows", "cuts", "lower", "upper", "reasons", "conflicts", "integral":
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def within(self, bounds: Bounds, *, with_cuts: bool = True) -> Formulation:
        """A copy that has `bounds`, and whose rows are numbered with no gap."""
        twin = self.copy()
        rows = [row for row in self.rows if with_cuts or row not in self.cuts]
        old = [*range(self.size), *rows]
        new = {j: number for number, j in enumerate(old)}
        twin.lower, twin.upper = [bounds.lower[j] for j in old], [bounds.upper[j] for j in old]
        twin.reasons = {
            (new[j], side): why for (j, side), why in bounds.reasons.items() if j in new
        }
        twin.rows = {new[row]: self.rows[row] for row in rows}
        twin.cuts = {new[j] for j in self.cuts & new.keys()}
        twin.integral = {new[j] for j in self.integral & new.keys()}
        return twin

    def because(self, variable: int, side: int, weight: mpq = _ONE) -> list[tuple[Fact, mpq]]:
        """A bound as the premise of a step, if there is a proof."""
        return [(self.reasons[variable, side], weight)] if self.proof else []

    def derive(self, variable: int, side: int, rhs: mpq, premises: Premises) -> None:
        """Set `side * variable <= rhs`, which follows from `premises`. Round it if possible."""
        if variable in self.integral:
            rhs = mpq(rhs // 1)
        if self.proof:
            terms = self.signed(variable, side)
            self.reasons[variable, side] = self.proof.derive(self, terms, rhs, premises)
        (self.upper if side == UPPER else self.lower)[variable] = side * rhs

    def replace_row(
        self, row: int, terms: dict[int, int], sides: Mapping[int, tuple[mpq, Premises]]
    ) -> None:
        """Give a row new terms. Each `side * terms <= rhs` follows from its premises and bounds."""
        divisor = math.gcd(*terms.values()) or 1
        self.rows[row] = {j: a // divisor for j, a in terms.items()}
        if terms and self.integers.issuperset(terms):
            self.integral.add(row)
        else:
            self.integral.discard(row)
        for side, (rhs, premises) in sides.items():
            scaled = [(fact, mpq(weight) / divisor) for fact, weight in premises]
            self.derive(row, side, rhs / divisor, scaled)

    # For these two, the LP that is in use must do the same.

    def add_row(self, row: int, terms: dict[int, int]) -> None:
        """Add a cut."""
        self.rows[row] = terms
        self.cuts.add(row)
        if self.integers.issuperset(terms):
            self.integral.add(row)

    def drop_row(self, row: int) -> None:
        """Remove a row or a cut."""
        del self.rows[row]
        self.integral.discard(row)
        self.cuts.discard(row)
