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
    while violated := _violated(tableau):
        is_greedy = (greedy_pivots := greedy_pivots - 1) >= 0
        _, leaving, side, bound = max(violated) if is_greedy else min(violated, key=lambda v: v[1])
        levers = tableau.levers(leaving, -side)
        if not levers:
            return leaving
        tableau.on_pivot()
        ratios: dict[int, dict[int, mpq]] = {}
        while True:
            columns = _cheapest(tableau, objective, levers, side, ratios)
            if len(columns) == 1:
                column = columns[0]
            elif is_greedy:
                column = max(columns, key=lambda k: abs(levers[k]))
            else:
                column = min(columns, key=tableau.nonbasic.__getitem__)
            step = tableau.step(leaving, bound, levers.pop(column))
            # The long step: a lever that would pass its other bound stops there, with no pivot.
            # The pivot on a dearer lever then turns its reduced cost round, as that bound needs.
            if not (is_greedy and levers and tableau.flip_if_past(column, step)):
                break
        tableau.pivot(leaving, column, bound, step)
        if enough and enough():
            break
    return None


def _violated(tableau: Tableau) -> list[tuple[mpq, int, int, mpq]]:
    """Each basic variable that is past a bound: by how much, which, on what side, and the bound."""
    values, lower, upper, sizes = tableau.values, tableau.lower, tableau.upper, tableau.sizes
    violated = []
    for j in tableau.basic:
        value = values[j]
        if (bound := lower[j]) is not None and value < bound:
            violated.append(((bound - value) / sizes[j], j, LOWER, bound))
        elif (bound := upper[j]) is not None and value > bound:
            violated.append(((value - bound) / sizes[j], j, UPPER, bound))
    return violated


def _cheapest(
    tableau: Tableau,
    objective: Sequence[int],
    levers: dict[int, mpq],
    side: int,
    known: dict[int, dict[int, mpq]],
) -> list[int]:
    """The ratio test: the levers that lose the least objective for each unit of repair.

    `known` keeps the ratios, by variable and column, for the next test on the same row.
    """
    columns, column_of = list(levers), tableau.column_of
    for variable in objective:
        if len(columns) == 1:
            break
        own = column_of.get(variable)
        if own is None:
            if (ratios := known.get(variable)) is None:
                slots, zero = tableau.matrix.slots(variable)
                ratios = known[variable] = {k: mpq(slots[k] - zero, a) for k, a in levers.items()}
            best = (min if side == UPPER else max)(map(ratios.__getitem__, columns))
            columns = [k for k in columns if ratios[k] == best]
        elif own in columns:  # A nonbasic variable's row is 1 in its own column and 0 elsewhere.
            if (levers[own] > 0) != (side == UPPER):
                return [own]
            columns.remove(own)
    return columns
