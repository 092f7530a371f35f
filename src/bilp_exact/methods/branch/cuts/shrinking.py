"""Giving a cut small integer coefficients, at the price of a little strength.

A cut's coefficients enter the determinant of every basis that uses it, and so the length of every
number in the tableau. Each is rounded the way that its variable's nearer bound pays for.
"""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import gcd, lcm, mpq

from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.ranking import rough
from bilp_exact.simplex import Tableau

_SIZES = 30, 200, 2_000, 50_000  # Of the largest coefficient, tried in this order.
_MOST_COEFFICIENT = 2**24


class Cut(NamedTuple):
    """`terms <= rhs` follows from `scale` times the exact cut, and the bounds."""

    terms: dict[int, int]
    rhs: mpq
    scale: mpq
    norm: float
    depth: float  # The distance of the LP's optimum from it.


def shrink(program: Program, tableau: Tableau, terms: dict[int, mpq], rhs: mpq) -> Cut | None:
    """A weakening of `terms <= rhs` with small coefficients, if one still cuts the point off."""
    values = tableau.values
    rhs -= sum([terms.pop(j) * values[j] for j in list(terms) if tableau.is_fixed(j)])
    excess = sum([a * values[j] for j, a in terms.items() if values[j]]) - rhs
    if not terms or excess <= 0:
        return None
    sizes = [abs(a) for a in terms.values()]
    largest = max(sizes)
    exact = mpq(lcm(*[a.denominator for a in sizes]), gcd(*[a.numerator for a in sizes]))
    spread = max([abs(a) for j, a in terms.items() if j not in program.whole], default=largest)
    for most in _SIZES:
        scale = most / spread
        if exact <= 2 * scale:
            scale = exact
        if scale * largest > _MOST_COEFFICIENT:
            break
        if (rounded := _rounded(program, tableau, terms, rhs, scale)) is None:
            continue
        small, bound = rounded
        left = sum([a * values[j] for j, a in small.items() if values[j]]) - bound
        if small and 10 * left >= 8 * scale * excess:
            norm = sum([a * a for a in small.values()]) ** 0.5
            return Cut(small, bound, scale, norm, rough(left) / norm)
    return None


def _rounded(
    program: Program, tableau: Tableau, terms: dict[int, mpq], rhs: mpq, scale: mpq
) -> tuple[dict[int, int], mpq] | None:
    lower, upper, values = tableau.lower, tableau.upper, tableau.values
    small, rhs = {}, rhs * scale
    for j, a in terms.items():
        whole, over = divmod(a * scale, 1)
        if over:
            low, high = lower[j], upper[j]
            if low is not None and (
                high is None or over * (values[j] - low) <= (1 - over) * (high - values[j])
            ):
                rhs -= over * low
            elif high is not None:
                whole, rhs = whole + 1, rhs + (1 - over) * high
            else:
                return None
        if whole:
            small[j] = int(whole)
    if program.whole.issuperset(small):
        return small, mpq(rhs // 1)
    return small, rhs if rhs.denominator <= 1024 else mpq(-(-rhs * 1024 // 1), 1024)
