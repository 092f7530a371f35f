"""The lexicographic dual simplex, with the bound-flipping ratio test.

The objective is a list of variables x_1, x_2, ... and stands for the sum of η^(j-1) x_j. No number
stands in for η. Bound flipping, or the "long step", is described by Koberstein, *The dual simplex
method, techniques for a fast and stable implementation*.
"""

from collections.abc import Callable, Sequence

from gmpy2 import mpq, popcount

from bilp_exact.simplex.ratio import least_ratio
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
    matrix, values, lower, upper = tableau.matrix, tableau.values, tableau.lower, tableau.upper
    greedy_pivots = patience(tableau)
    while violated := _violated(tableau):
        is_greedy = (greedy_pivots := greedy_pivots - 1) >= 0
        if len(violated) == 1:
            leaving, side, bound = violated[0]
        else:
            leaving, side, bound = _worst(tableau, violated) if is_greedy else min(violated)
        rising, falling = tableau.movers(leaving, -side)
        if not (candidates := rising | falling):
            return leaving
        tableau.on_pivot()
        layout, (row, below) = matrix.layout, matrix.rows[leaving]
        while True:
            cheapest = least_ratio(tableau, objective, row, candidates, rising)
            if popcount(cheapest) == 1:
                column = cheapest.bit_scan1() // layout.width
            elif is_greedy:
                column = tableau.steepest(leaving, cheapest)
            else:
                column = min(layout.members(cheapest), key=tableau.nonbasic.__getitem__)
            shift, entering = layout.width * column, tableau.nonbasic[column]
            entry = (row >> shift & layout.mask) - layout.zero
            step = (bound - values[leaving]) * below / entry
            # A candidate that would pass its other bound flips to it, with no pivot. The pivot on
            # a dearer one then turns its reduced cost round, as that bound needs.
            far = upper[entering] if (is_rising := step > 0) else lower[entering]
            if far is None or not is_greedy:
                break
            if values[entering] + step <= far if is_rising else values[entering] + step >= far:
                break
            if not (candidates := candidates ^ layout.flag << shift):
                break
            tableau.move(column, far)
        tableau.pivot(leaving, column, bound, step)
        if enough and enough():
            break
    return None


def _violated(tableau: Tableau) -> list[tuple[int, int, mpq]]:
    """Each basic variable that is past a bound, with the side and the bound."""
    values, lower, upper = tableau.values, tableau.lower, tableau.upper
    violated = []
    for j in tableau.basic:
        if (bound := upper[j]) is not None and values[j] > bound:
            violated.append((j, UPPER, bound))
        elif (bound := lower[j]) is not None and values[j] < bound:
            violated.append((j, LOWER, bound))
    return violated


def _worst(tableau: Tableau, violated: list[tuple[int, int, mpq]]) -> tuple[int, int, mpq]:
    """The greatest violation, for the size of its row."""
    values, sizes = tableau.values, tableau.sizes
    return max([(abs(values[each[0]] - each[2]) / sizes[each[0]], each) for each in violated])[1]
