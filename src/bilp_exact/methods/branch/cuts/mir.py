"""Mixed-integer rounding, and its proof as a split.

Write an equation in the distances y >= 0 of its variables from their bounds: sum of g y = β. Divide
by d, and let f be the remainder of β. Round each integer's g / d up if its remainder is above f,
and else down. That sum π is at most ⌊β / d⌋ or at least one more, and the cut holds in both cases.
"""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bounds
from bilp_exact.methods.branch.formulation import Formulation

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof


class Base(NamedTuple):
    """What a cut is made from. `equation` is 0 at every point, by the definition of the rows."""

    equation: Mapping[int, int]
    divisor: int  # Positive.
    at_upper: Container[int]  # The others are measured from their lower bounds.


class Rounding(NamedTuple):
    """The cut `form <= rhs` in variables and rows, and the split that shows it."""

    form: dict[int, int]
    rhs: mpq
    split: dict[int, int]
    split_rhs: mpq
    equation: Mapping[int, int]
    divisor: int
    remainder: int

    def prove(self, formulation: Formulation, bounds: Bounds, proof: Proof) -> Fact:
        """The cut as a fact about the model's variables."""
        terms, f = formulation.expand(self.form), self.remainder
        below, above = proof.split(formulation.expand(self.split), self.split_rhs)
        cases = []
        for case, on_split, on_equation in (below, self.divisor - f, 0), (above, -f, 1):
            premises = [(case, mpq(abs(on_split)))]
            for row, a in self.equation.items():
                left = self.form.get(row, 0) - on_split * self.split.get(row, 0) - on_equation * a
                if left and row >= formulation.size:
                    premises.append(
                        (bounds.reasons[row, UPPER if left > 0 else LOWER], mpq(abs(left)))
                    )
            cases += [proof.derive(bounds, terms, self.rhs, premises), case]
        return proof.join(*cases)


def rounding(formulation: Formulation, bounds: Bounds, base: Base) -> Rounding | None:
    """The cut of `base`, if it has one."""
    lower, upper, integral = bounds.lower, bounds.upper, formulation.integral
    (equation, divisor, at_upper), moving, beta = base, [], mpq(0)
    for j, a in equation.items():
        heading, bound, other = (
            (-1, upper[j], lower[j]) if j in at_upper else (1, lower[j], upper[j])
        )
        if bound:
            beta -= a * bound
        elif bound is None:
            if j not in integral or a % divisor:
                return None
            bound, other = 0, None  # A whole multiple of an integer is not rounded.
        if bound != other:
            moving.append((j, heading, heading * a, bound))
    scale = int(beta.denominator)
    divisor *= scale
    quotient, remainder = divmod(int(beta.numerator), divisor)
    if not remainder:
        return None
    step, form, split = divisor - remainder, {}, {}
    rhs, split_rhs = mpq(quotient * step), mpq(quotient)
    for j, heading, g, bound in moving:
        if j in integral:
            rounded, over = divmod(g * scale, divisor)
            coefficient = rounded * step
            if over > remainder:
                rounded, coefficient = rounded + 1, coefficient + over - remainder
            if rounded:
                split[j] = heading * rounded
                if bound:
                    split_rhs += split[j] * bound
        else:
            coefficient = g * scale if g < 0 else 0
        if coefficient:
            form[j] = heading * coefficient
            if bound:
                rhs += form[j] * bound
    if scale > 1:
        equation = {j: a * scale for j, a in equation.items()}
    return Rounding(form, rhs, split, split_rhs, equation, divisor, remainder)
