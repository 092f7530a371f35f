"""The lexicographic ratio test of the dual simplex, on all columns at once.

A column's reduced cost is a polynomial in η, whose coefficients are its entries in the rows of the
objective's variables. The least ratio of cost to entry is found coefficient by coefficient.
"""

from collections.abc import Sequence

from gmpy2 import mpz, popcount

from bilp_exact.lp.tableau.slots import ColumnSet
from bilp_exact.lp.tableau.tableau import Tableau


def least_ratio(
    tableau: Tableau, objective: Sequence[int], row: mpz, candidates: ColumnSet, rising: ColumnSet
) -> ColumnSet:
    """The `candidates` that lose the least objective for each unit that they move a stored `row`.

    Those in `rising` would rise, and the others fall. Needs that none improves the objective.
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
