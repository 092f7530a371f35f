"""Iterative refinement, from Gleixner, Steffy and Wolter, "Iterative refinement for linear
programming".

The guide cannot see an error of 1e-300, and exact pivots mend such errors one at a time. So move
the origin to the exact solution of its basis, magnify what is wrong there, and ask it again. That
is the same LP in other coordinates, and each round gains about nine digits.
"""

from collections.abc import Callable
from functools import cache
from math import inf

from gmpy2 import mpfr

from bilp_exact.lp.bounds import LOWER, UPPER, Bounds
from bilp_exact.lp.floats import bits
from bilp_exact.lp.guide.float_lp import FloatLP
from bilp_exact.lp.guide.scaling import float_bound
from bilp_exact.lp.interface import Basis
from bilp_exact.lp.revised.simplex import RevisedSimplex

_LEAST_PROGRESS = 8  # Bits, by which a round must shrink the largest error.
_MOST_STALLS = 3  # In a row.
_MOST_COST = 1e6


def refine(
    floats: FloatLP, bounds: Bounds, basis: Basis, factorise: Callable[[Basis], RevisedSimplex]
) -> RevisedSimplex:
    """Return the exact simplex at the best basis that the guide can reach from `basis`."""
    best = simplex = factorise(basis)
    primal_zoom = dual_zoom = stalls = 0
    shifts, worst, seen = floats.shifts(), inf, set()
    while True:
        violations, wrong_costs = simplex.errors()
        primal = [bits(x) - shifts.get(j, 0) for j, x in violations.items()]
        dual = [bits(x) + shifts.get(j, 0) for j, x in wrong_costs.items()]
        if not (primal or dual):
            return simplex
        before, worst = worst, max(primal + dual)
        stalls = 0 if worst < before - _LEAST_PROGRESS else stalls + 1
        best = best if stalls else simplex
        primal_zoom, dual_zoom = max(primal, default=primal_zoom), max(dual, default=dual_zoom)
        if stalls == _MOST_STALLS or (primal_zoom, dual_zoom) in seen:
            return best
        seen.add((primal_zoom, dual_zoom))
        magnified = _magnify(simplex, bounds, shifts, primal_zoom, dual_zoom)
        if (found := floats.solve_in_equations(*magnified, simplex.basis)) is None:
            return best
        simplex = factorise(found)


def _magnify(
    simplex: RevisedSimplex, bounds: Bounds, shifts: dict[int, int], primal: int, dual: int
) -> tuple[list[float], list[float], list[float]]:
    """The reduced costs over 2 ** `dual`, and the distances to the bounds over 2 ** `primal`."""
    power = cache(lambda exponent: mpfr(2) ** exponent)
    costs: list[float] = []
    ends: dict[int, list[float]] = {LOWER: [], UPPER: []}
    for j, shift in shifts.items():
        cost = float(simplex.reduced_costs.get(j, 0) * power(shift - dual))
        costs.append(max(-_MOST_COST, min(cost, _MOST_COST)))
        for side, bound in (LOWER, bounds.lower[j]), (UPPER, bounds.upper[j]):
            end = None if bound is None else (bound - simplex.values[j]) * power(-shift - primal)
            ends[side].append(float_bound(end, side))
    return costs, ends[LOWER], ends[UPPER]
