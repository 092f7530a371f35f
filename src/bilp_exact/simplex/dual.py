"""The lexicographic dual simplex.

The objective is a list of variables x_1, x_2, ... and stands for the sum of η^(j-1) x_j. So a
column's reduced cost is a polynomial in η whose coefficients are its entries in those variables'
rows. No number stands in for η: polynomials are compared coefficient by coefficient.
"""

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from bilp_exact.simplex.tableau import LOWER, UPPER, Tableau


def patience(tableau: Tableau) -> int:
    """How many pivots the greedy rules get before Bland's rule, which cannot cycle, takes over."""
    return 20 + 5 * len(tableau.values)


def reoptimize(
    tableau: Tableau, objective: Sequence[int], enough: Callable[[], bool] | None = None
) -> int | None:
    """Restore feasibility while keeping optimality.

    Needs that no column can improve `objective`, and keeps that so. Returns None at an optimum,
    or as soon as `enough()` is true. If the LP is infeasible, returns a variable that cannot be
    brought within its bounds, for `Tableau.refutation`.
    """
    if tableau.crossed is not None:
        return tableau.crossed
    greedy_pivots = patience(tableau)
    while not (enough and enough()) and (violated := _violated(tableau)):
        greedy_pivots -= 1
        if greedy_pivots >= 0:
            _, leaving, side = max(violated)
        else:
            _, leaving, side = min(violated, key=lambda violation: violation[1])
        levers = tableau.levers(leaving, -side)
        if not levers:
            return leaving
        columns = _cheapest(tableau, objective, levers, side)
        if len(columns) == 1:
            column = columns[0]
        elif greedy_pivots >= 0:
            column = max(columns, key=lambda k: abs(levers[k]))
        else:
            column = min(columns, key=tableau.nonbasic.__getitem__)
        bound = (tableau.upper if side == UPPER else tableau.lower)[leaving]
        tableau.pivot(leaving, column, bound, tableau.rate(leaving, levers[column]))
    return None


def _violated(tableau: Tableau) -> list[tuple[mpq, int, int]]:
    """Each basic variable that is past a bound: by how much, which, and on what side."""
    values, lower, upper = tableau.values, tableau.lower, tableau.upper
    violated = []
    for variable in tableau.basic:
        value = values[variable]
        if (bound := lower[variable]) is not None and value < bound:
            violated.append((bound - value, variable, LOWER))
        elif (bound := upper[variable]) is not None and value > bound:
            violated.append((value - bound, variable, UPPER))
    return violated


def _cheapest(
    tableau: Tableau, objective: Sequence[int], levers: dict[int, mpq], side: int
) -> list[int]:
    """The ratio test: the levers that lose the least objective for each unit of repair."""
    columns = list(levers)
    for variable in objective:
        if len(columns) == 1:
            break
        own = tableau.column_of.get(variable)
        if own is None:
            slots, zero = tableau.matrix.slots(variable)
            ratios = [mpq(slots[k] - zero, levers[k]) for k in columns]
            best = min(ratios) if side == UPPER else max(ratios)
            columns = [k for k, ratio in zip(columns, ratios) if ratio == best]  # noqa: B905
        elif own in columns:  # A nonbasic variable's row is 1 in its own column and 0 elsewhere.
            if (levers[own] > 0) != (side == UPPER):
                return [own]
            columns.remove(own)
    return columns
