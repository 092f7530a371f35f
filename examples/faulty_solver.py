"""A solver with a fault planted in its presolve, for the manual to find."""

from math import floor, isfinite

from bilp_exact import milp


def solve(c, *, integrality, bounds, constraints, options):
    """It is called as `scipy.optimize.milp` is. The option presolve=off avoids the fault."""
    rows = list(zip(constraints.A, constraints.lb, constraints.ub, strict=True))
    if options.get("presolve") != "off":
        rows = [(a, lower, tightened(a, upper)) for a, lower, upper in rows]
    return milp(c, integrality=integrality, bounds=bounds, constraints=rows)


def tightened(coefficients, upper):
    # The fault: rounding down is valid only if the row's variables are all integer too.
    if isfinite(upper) and all(a == floor(a) for a in coefficients):
        return floor(upper)
    return upper
