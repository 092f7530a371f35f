"""Giving a cut short integer coefficients, at the price of a little strength.

A cut's coefficients enter the determinant of every basis that uses it, and so the length of every
exact number. Each is rounded the way that its variable's bounds pay least for.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import Bounds
from bilp_exact.lp.floats import HUGE, to_float
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_MOST_COEFFICIENT = 2**26
_LEAST_EFFICACY = 1e-5


class ScaledCut(NamedTuple):
    """A cut `terms <= rhs` that follows from the `exact` one over `divisor`, and the bounds."""

    terms: dict[int, int]
    rhs: mpq
    exact: Cut
    divisor: int
    norm: float
    efficacy: float  # The distance of the point from it.

    def derive(self, bounds: Bounds, proof: Proof, exact: Fact) -> Fact:
        """Prove the cut, given the exact one as a fact. That may then stay underived."""
        if (self.terms, self.rhs) == (exact.terms, exact.rhs):
            return exact
        return proof.derive(bounds, self.terms, self.rhs, [(exact, mpq(1, self.divisor))])


def scaled_cut(point: LpPoint, cut: Cut, sizes: Sequence[int]) -> ScaledCut | None:
    """A weakening of `cut` that still cuts the point off, at the first size that does."""
    terms, values, integers = cut.terms.copy(), point.values, point.formulation.integers
    rhs = cut.rhs - sum([terms.pop(j) * point.bounds.lower[j] for j in terms.keys() & point.fixed])
    if not terms:
        return None
    largest, common = max(map(abs, terms.values())), math.gcd(*terms.values())
    excess = sum([a / largest * values[j] for j, a in terms.items()]) - to_float(rhs / largest)
    if not excess > _LEAST_EFFICACY:
        return None
    # Continuous variables have the widest ranges, so it is their coefficients that need digits.
    spread = max([abs(terms[j]) for j in terms.keys() - integers], default=largest)
    for size in sizes:
        divisor = max(spread // size, largest // _MOST_COEFFICIENT)
        if divisor <= 2 * common:
            divisor = common
        if not (rounded := _rounded(point, terms, rhs, divisor)) or not rounded[0]:
            continue
        short, side = rounded
        if integers.issuperset(short):
            side = mpq(side // 1)
        elif side.denominator > 1024:
            side = mpq(-(-side * 1024 // 1), 1024)
        left = point.value_of(short) - to_float(side)
        norm = math.hypot(*short.values())
        if left >= 0.8 * excess * (largest / divisor) and left > _LEAST_EFFICACY * norm:
            return ScaledCut(short, side, cut, divisor, norm, left / norm)
    return None


def _rounded(
    point: LpPoint, terms: dict[int, int], rhs: mpq, divisor: int
) -> tuple[dict[int, int], mpq] | None:
    lower, upper, short = point.bounds.lower, point.bounds.upper, {}
    for j, a in terms.items():
        whole, over = divmod(a, divisor)
        if over:
            above, below, part = point.above[j], point.below[j], over / divisor
            width = min(above + below, HUGE) / 100  # It should stay strong away from the point too.
            if lower[j] is not None and (
                upper[j] is None or part * (above + width) <= (1 - part) * (below + width)
            ):
                if lower[j]:
                    rhs -= over * lower[j]
            elif upper[j] is not None:
                whole, rhs = whole + 1, rhs + (divisor - over) * upper[j]
            else:
                return None
        if whole:
            short[j] = whole
    return short, rhs / divisor
