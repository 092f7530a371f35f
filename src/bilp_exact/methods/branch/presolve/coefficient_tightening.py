"""Coefficient tightening: a big M that is larger than its row needs makes the LP weak.

If one step of an integer away from its worst bound already makes the row hold, its coefficient can
shrink until it only just does. The proof is a split on that step.
"""

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, activity, sides_of
from bilp_exact.methods.branch.formulation import Formulation

_MOST_DENOMINATOR = 10_000


def tighten_coefficients(formulation: Formulation, row: int) -> bool:
    """Tighten a row with one side, which can be broken. Returns whether it has changed."""
    (side, rhs), *others = sides_of(formulation, row)
    terms = formulation.signed(row, side)
    if others or (most := activity(formulation, terms, UPPER)) is None or most <= rhs:
        return False
    scale = int(min((most - rhs).denominator, _MOST_DENOMINATOR))
    excess = int(-((rhs - most) * scale // 1))
    large = [j for j, a in terms.items() if abs(a) * scale > excess and j in formulation.integers]
    if not large:
        return False
    terms, rhs = {j: a * scale for j, a in terms.items()}, rhs * scale
    premises = formulation.because(row, side, mpq(scale))
    for j in large:
        end = UPPER if terms[j] > 0 else LOWER
        worst = end * (formulation.upper if end == UPPER else formulation.lower)[j]
        saved = abs(terms[j]) - excess
        terms, rhs = terms | {j: end * excess}, rhs - saved * worst
        if proof := formulation.proof:
            away, at = proof.split({j: end}, worst - 1)
            by_bounds = proof.derive(formulation, terms, rhs, [(away, excess)])
            by_row = proof.derive(formulation, terms, rhs, [*premises, (at, saved)])
            premises = [(proof.join(by_bounds, away, by_row, at), mpq(1))]
    formulation.replace_row(row, {j: side * a for j, a in terms.items()}, {side: (rhs, premises)})
    return True
