"""Bound tightening: a row bounds each of its variables, with all the others at their best."""

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, sides_of
from bilp_exact.methods.branch.formulation import Formulation

_MOST_DENOMINATOR = 2**20


def tighten_bounds(formulation: Formulation, row: int) -> list[int]:
    """Tighten the bounds that `row` implies. Returns their variables."""
    changed = []
    for side, rhs in sides_of(formulation, row):
        terms, kept = formulation.signed(row, side), None
        for j, limit in _implied_limits(formulation, terms, rhs):
            end = UPPER if terms[j] > 0 else LOWER
            if j in formulation.integers:
                limit = mpq(limit // 1)
            elif len(terms) > 1 and (limit := _worthwhile(formulation, j, end, limit)) is None:
                continue
            if proof := formulation.proof:
                kept = kept or proof.keep(formulation, terms)
                premises = formulation.because(row, side, mpq(1, abs(terms[j])))
                formulation.reasons[j, end] = proof.derive_later(kept, {j: end}, limit, premises)
            (formulation.upper if end == UPPER else formulation.lower)[j] = end * limit
            changed.append(j)
    return changed


def _implied_limits(
    formulation: Formulation, terms: dict[int, int], rhs: mpq
) -> list[tuple[int, mpq]]:
    """The variables whose bounds `terms <= rhs` improves, and how far each, signed, can go."""
    lower, upper = formulation.lower, formulation.upper
    ends = [
        (j, a, lower[j], upper[j]) if a > 0 else (j, a, upper[j], lower[j])
        for j, a in terms.items()
    ]
    unbounded = [end for end in ends if end[2] is None]
    if len(unbounded) > 1:
        return []
    slack = rhs - sum([a * best for _, a, best, _ in ends if best])
    limits = [(j, a, slack + a * (best or 0), worst) for j, a, best, worst in unbounded or ends]
    return [(j, most / abs(a)) for j, a, most, worst in limits if worst is None or most < a * worst]


def _worthwhile(formulation: Formulation, variable: int, end: int, limit: mpq) -> mpq | None:
    """A short `limit` for a continuous variable, or None if it would only creep towards one."""
    other, old = (formulation.lower[variable], formulation.upper[variable])[::end]
    if other is not None and limit <= end * other:
        return limit
    if limit.denominator > _MOST_DENOMINATOR:
        limit = mpq(-(-limit * _MOST_DENOMINATOR // 1), _MOST_DENOMINATOR)
    if old is None:
        return limit
    return limit if 20 * (end * old - limit) > abs(old - (other or 0)) else None
