"""Mixed-integer rounding, and its proof as a split.

Write an equation in the distances y >= 0 of its variables from their bounds: sum of g y = β. Divide
by d, and let f be the remainder of β. Round each integer's g / d up if its remainder is above f,
and else down. That sum π is at most ⌊β / d⌋ or at least one more, and the cut holds in both cases.
"""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof


def mir_cut(
    point: LpPoint, equation: Mapping[int, int], divisor: int, at_upper: Container[int]
) -> Cut | None:
    """The cut, if any, of an `equation` in variables and rows, which the rows make 0 everywhere.

    The `divisor` is positive. What is not `at_upper` is measured from its lower bound.
    """
    formulation, bounds = point.formulation, point.bounds
    lower, upper, integral = bounds.lower, bounds.upper, formulation.integral
    moving, beta = [], mpq(0)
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
    terms = formulation.expand(form)

    def derive(proof: Proof) -> Fact:
        below, above = proof.split(formulation.expand(split), split_rhs)
        cases = []
        for case, on_split, on_equation in (below, step, 0), (above, -remainder, scale):
            left = {
                j: form.get(j, 0) - on_split * split.get(j, 0) - on_equation * a
                for j, a in equation.items()
            }
            premises = [(case, mpq(abs(on_split))), *point.sides(left)]
            cases += [proof.derive(bounds, terms, rhs, premises), case]
        return proof.join(*cases)

    return Cut(terms, rhs, derive)
