"""Maximising one variable from any basis, by the primal simplex where the dual cannot start."""

from typing import NamedTuple

from gmpy2 import mpq, mpz, popcount

from bilp_exact.lp.tableau.dual import patience, reoptimize
from bilp_exact.lp.tableau.slots import ColumnSet
from bilp_exact.lp.tableau.tableau import Tableau


class Obstacle(NamedTuple):
    """Why an LP has no optimum. With neither field set, it has one and the tableau is at it."""

    conflict: int | None = None  # For `Tableau.refutation`.
    ray: dict[int, mpq] | None = None  # An improving direction from the tableau's feasible point.


def maximize(tableau: Tableau, variable: int, direction: int = 1) -> Obstacle:
    """Maximise `direction * variable`, from a basis that need be neither feasible nor optimal."""
    if direction > 0 and tableau.crossed is None and _flip_to_optimal(tableau, variable):
        return Obstacle(conflict=reoptimize(tableau, [variable]))
    conflict = reoptimize(tableau, [])
    if conflict is not None:
        return Obstacle(conflict=conflict)
    return Obstacle(ray=climb(tableau, variable, direction))


def climb(tableau: Tableau, variable: int, direction: int = 1) -> dict[int, mpq] | None:
    """The primal simplex. Needs a feasible basis, and leaves an optimal one or returns a ray."""
    values, lower, upper = tableau.values, tableau.lower, tableau.upper
    greedy_steps = patience(len(values))
    while True:
        rising, falling = _improving(tableau, variable, direction)
        if not (improving := rising | falling):
            return None
        layout = tableau.matrix.layout
        if (greedy_steps := greedy_steps - 1) < 0 or popcount(improving) == 1:
            column = min(layout.members(improving), key=tableau.nonbasic.__getitem__)
        else:
            column = tableau.steepest(variable, improving)
        is_rising, entering = (
            bool(layout.flag << layout.width * column & rising),
            tableau.nonbasic[column],
        )
        rates = [*tableau.matrix.column(column), (entering, 1, 1)]
        stops = []
        for j, entry, below in rates:
            if (bound := upper[j] if (entry > 0) == is_rising else lower[j]) is not None:
                step = (bound - values[j]) * below / entry
                stops.append((abs(step), j, bound, step))
        if not stops:
            return {j: mpq(entry if is_rising else -entry, below) for j, entry, below in rates}
        _, blocking, bound, step = min(stops)
        if blocking == entering:
            tableau.move(column, bound)
        else:
            tableau.on_pivot()
            tableau.pivot(blocking, column, bound, step)


def _improving(tableau: Tableau, variable: int, direction: int) -> tuple[ColumnSet, ColumnSet]:
    """The columns that can improve the objective: by rising, and by falling."""
    if (column := tableau.column_of.get(variable)) is None:
        return tableau.movers(variable, direction)
    matrix, own = tableau.matrix, tableau.matrix.layout.set_of([column])
    return (own & matrix.can_rise, mpz(0)) if direction > 0 else (mpz(0), own & matrix.can_fall)


def _flip_to_optimal(tableau: Tableau, variable: int) -> bool:
    """Move each improving column to its other bound, if every one of them has such a bound."""
    targets, members = [], tableau.matrix.layout.members
    for columns, bounds in zip(
        _improving(tableau, variable, 1), (tableau.upper, tableau.lower), strict=True
    ):
        for column in members(columns):
            if (bound := bounds[tableau.nonbasic[column]]) is None:
                return False
            targets.append((column, bound))
    for column, bound in targets:
        tableau.move(column, bound)
    return True
