"""By how much the parts of an answer miss, in exact arithmetic. A finding's script holds these."""

from fractions import Fraction
from math import inf
from typing import Any


def total(terms: Any, x: Any) -> Any:
    return sum(Fraction(str(a)) * Fraction(str(x[j])) for j, a in terms.items())


def worth(model: Any, x: Any) -> Any:
    """The objective's value at x."""
    costs = {j: column[2] for j, column in enumerate(model.columns)}
    return total(costs, x) + Fraction(str(model.constant))


def rows_and_bounds(model: Any) -> Any:
    return model.rows + [(low, up, {j: 1}) for j, (low, up, _, _) in enumerate(model.columns)]


def violation(model: Any, x: Any) -> Any:
    """The most by which x breaks a row, a bound or an integrality."""
    if not all(abs(value) < inf for value in x):
        return inf
    misses = [abs(x[j] - round(x[j])) for j, column in enumerate(model.columns) if column[3]]
    for lower, upper, terms in rows_and_bounds(model):
        misses += [Fraction(str(lower)) - total(terms, x)] if lower > -inf else []
        misses += [total(terms, x) - Fraction(str(upper))] if upper < inf else []
    return max([0, *misses])


def ray_miss(model: Any, ray: Any) -> Any:
    """How fast a ray of length 1 leaves the model. One that gains nothing misses infinitely."""
    gain = worth(model, ray) - Fraction(str(model.constant))
    if (gain if model.maximize else -gain) <= 0:
        return inf
    misses = [0]
    for lower, upper, terms in rows_and_bounds(model):
        misses += [-total(terms, ray)] * (lower > -inf) + [total(terms, ray)] * (upper < inf)
    return max(misses) / Fraction(str(max(map(abs, ray))))


def dual_bound(model: Any, costs: Any, y: Any) -> Any:
    """The least cost that multipliers y prove, and the largest one that has no side to act on."""
    reduced, y = [Fraction(str(c)) for c in costs], [Fraction(str(each)) for each in y]
    for (_, _, terms), multiplier in zip(model.rows, y, strict=True):
        for j, a in terms.items():
            reduced[j] -= multiplier * Fraction(str(a))
    spans = zip(y + reduced, rows_and_bounds(model), strict=True)
    sides = [(m, low if m > 0 else up) for m, (low, up, _) in spans]
    bound = sum(m * Fraction(str(side)) for m, side in sides if abs(side) < inf)
    return bound, max([0, *(abs(m) for m, side in sides if abs(side) == inf)])


def duals_miss(model: Any, duals: Any, objective: Any) -> Any:
    """The larger of the duals' infeasibility and of the gap between their bound and `objective`."""
    sign = -1 if model.maximize else 1
    costs = [sign * column[2] for column in model.columns]
    bound, infeasibility = dual_bound(model, costs, [sign * y for y in duals])
    gap = sign * bound + Fraction(str(model.constant)) - Fraction(str(objective))
    return max(infeasibility, abs(gap))


def farkas_miss(model: Any, farkas: Any) -> Any:
    """The infeasibility of a Farkas vector of either sign, against the contradiction it gives."""
    zeros = [0] * len(model.columns)
    proofs = [dual_bound(model, zeros, [sign * y for y in farkas]) for sign in (1, -1)]
    return min([inf, *(infeasibility / bound for bound, infeasibility in proofs if bound > 0)])
