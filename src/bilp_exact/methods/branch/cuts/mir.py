"""Mixed-integer rounding, and its proof as a split.

Write an equation in the distances y >= 0 of its variables from their bounds: sum of g y = β, and
let f be the fractional part of β. Round each integer's g up if its fractional part is above f,
else down. That sum π is at most ⌊β⌋ or at least ⌊β⌋ + 1, and the cut holds in both cases.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.methods.branch.program import Program
from bilp_exact.simplex import LOWER, UPPER, Tableau

if TYPE_CHECKING:
    from bilp_exact.methods.proof import Fact, Proof


class Base(NamedTuple):
    """What a cut is made from. `equation` is 0 at every point, by the definition of the rows."""

    equation: Mapping[int, mpq]
    at_upper: frozenset[int] | set[int]  # The others are measured from their lower bounds.


class Rounding(NamedTuple):
    """The cut `form <= rhs` in variables and rows, and the split that shows it."""

    form: dict[int, mpq]
    rhs: mpq
    split: dict[int, mpq]
    split_rhs: mpq
    equation: Mapping[int, mpq]
    part: mpq

    def prove(self, program: Program, tableau: Tableau, proof: Proof) -> Fact:
        """The cut as a fact about the model's variables."""
        terms, weight = program.expand(self.form), 1 / (1 - self.part)
        below, above = proof.split(program.expand(self.split), self.split_rhs)
        cases = []
        for case, case_weight, on_split, on_equation in (
            (below, 1, 1, 0),
            (above, weight - 1, 1 - weight, weight),
        ):
            premises = [(case, case_weight)]
            for row, a in self.equation.items():
                left = self.form.get(row, 0) - on_split * self.split.get(row, 0) - on_equation * a
                if left and row >= program.size:
                    premises.append((tableau.reasons[row, UPPER if left > 0 else LOWER], abs(left)))
            cases += [proof.derive(tableau, terms, self.rhs, premises), case]
        return proof.join(*cases)


def rounding(program: Program, tableau: Tableau, base: Base) -> Rounding | None:
    """The cut of `base`, if it has one."""
    lower, upper, whole = tableau.lower, tableau.upper, program.whole
    moving, beta = [], mpq(0)
    for j, a in base.equation.items():
        heading, bound = (-1, upper[j]) if j in base.at_upper else (1, lower[j])
        if bound is None:
            if j not in whole or a.denominator != 1:
                return None
            bound = 0  # A whole multiple of an integer is not rounded, so it needs no bound.
        elif bound:
            beta -= a * bound
        if not tableau.is_fixed(j):
            moving.append((j, heading, heading * a, bound))
    part = beta % 1
    if not part:
        return None
    weight = 1 / (1 - part)
    form, split = {}, {}
    rhs = split_rhs = beta - part
    for j, heading, g, bound in moving:
        if j in whole:
            over = g % 1
            rounded = coefficient = g - over
            if over > part:
                rounded, coefficient = rounded + 1, coefficient + (over - part) * weight
            if rounded:
                split[j] = heading * rounded
                split_rhs += split[j] * bound
        else:
            coefficient = g * weight if g < 0 else 0
        if coefficient:
            form[j] = heading * coefficient
            rhs += form[j] * bound
    return Rounding(form, rhs, split, split_rhs, base.equation, part)
