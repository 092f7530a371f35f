"""The lexicographic dual simplex, with the bound-flipping ratio test.

The objective is a list of variables x_1, x_2, ... and stands for the sum of η^(j-1) x_j. No number
stands in for η. Bound flipping, or the "long step", is described by Koberstein, *The dual simplex
method, techniques for a fast and stable implementation*.
"""

from collections.abc import Callable, Sequence

from gmpy2 import mpq, mpz, popcount

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau.slots import ColumnSet
from bilp_exact.lp.tableau.tableau import Tableau


def patience(variables: int) -> int:
    """How many pivots the greedy rules get before Bland's rule, which cannot cycle, takes over."""
    return 20 + 5 * variables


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
    greedy_pivots = patience(len(tableau.values))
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
        column, step = _entering(tableau, objective, leaving, bound, candidates, rising, is_greedy)
        tableau.pivot(leaving, column, bound, step)
        if enough and enough():
            break
    return None


def _entering(
    tableau: Tableau,
    objective: Sequence[int],
    leaving: int,
    bound: mpq,
    candidates: ColumnSet,
    rising: ColumnSet,
    is_greedy: bool,
) -> tuple[int, mpq]:
    """The column to pivot on, and how far it must move to take `leaving` to its `bound`.

    Under the greedy rules, a candidate that would pass its other bound flips to that bound, and the
    next cheapest is tried. The pivot then turns its reduced cost round, as the new bound needs.
    """
    values, layout = tableau.values, tableau.matrix.layout
    row, below = tableau.matrix.rows[leaving]
    while True:
        cheapest = _least_ratio(tableau, objective, row, candidates, rising)
        if popcount(cheapest) == 1:
            column = cheapest.bit_scan1() // layout.width
        elif is_greedy:
            column = tableau.steepest(leaving, cheapest)
        else:
            column = min(layout.members(cheapest), key=tableau.nonbasic.__getitem__)
        shift, j = layout.width * column, tableau.nonbasic[column]
        step = (bound - values[leaving]) * below / ((row >> shift & layout.mask) - layout.zero)
        if step > 0:
            is_past = (far := tableau.upper[j]) is not None and values[j] + step > far
        else:
            is_past = (far := tableau.lower[j]) is not None and values[j] + step < far
        if not (is_past and is_greedy and (candidates := candidates ^ layout.flag << shift)):
            return column, step
        tableau.move(column, far)


def _least_ratio(
    tableau: Tableau, objective: Sequence[int], row: mpz, candidates: ColumnSet, rising: ColumnSet
) -> ColumnSet:
    """The `candidates` that lose the least objective for each unit that they move a stored `row`.

    Those in `rising` would rise, and the others fall. A column's cost is a polynomial in η, whose
    coefficients are its entries in the objective's rows. They are compared for all columns at once.
    """
    rows, column_of, layout = tableau.matrix.rows, tableau.column_of, tableau.matrix.layout
    width, bias, brim = layout.width, layout.bias, layout.brim
    are_free = True  # So far, every coefficient of every candidate's cost is 0.
    for variable in objective:
        if variable in column_of:  # Its row is 1 in its own column, and 0 elsewhere.
            if candidates.bit_test(own := width * (column_of[variable] + 1) - 1):
                others = candidates.bit_clear(own)
                if not others or (not are_free and rising.bit_test(own)):
                    return candidates ^ others
                candidates = others
            continue
        costs = rows[variable][0]
        if not (costly := (costs ^ bias) + brim & candidates):
            continue
        if are_free and costly != candidates:  # The first coefficient of a cost is a loss.
            candidates ^= costly
            continue
        are_free, mask, zero = False, layout.mask, layout.zero
        cost_sum, row_sum = costs - bias, row - bias
        # Try a pivot on any candidate. Those that could then improve the objective are cheaper.
        while popcount(candidates) > 1:
            shift = candidates.bit_scan1() + 1 - width
            entry = (row >> shift & mask) - zero
            after = cost_sum * entry - row_sum * ((costs >> shift & mask) - zero)
            up, down = brim + after & candidates, brim - after & candidates
            if entry < 0:
                up, down = down, up
            if not (cheaper := (up | down) & rising ^ down):
                candidates ^= up | down
                break
            candidates = cheaper
        if popcount(candidates) == 1:
            break
    return candidates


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
    scored = [(abs(values[j] - bound) / sizes[j], j, side, bound) for j, side, bound in violated]
    return max(scored)[1:]
