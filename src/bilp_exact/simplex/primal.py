"""Maximising one variable from any basis, by the primal simplex where the dual cannot start."""

from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.simplex.dual import patience, reoptimize
from bilp_exact.simplex.tableau import Tableau


class Ending(NamedTuple):
    """Why an LP has no optimum. With neither field set, it has one and the tableau is at it."""

    conflict: int | None = None  # For `Tableau.refutation`.
    ray: dict[int, mpq] | None = None  # An improving direction from the tableau's feasible point.


def maximize(tableau: Tableau, variable: int, direction: int = 1) -> Ending:
    """Maximise `direction * variable`, from a basis that need be neither feasible nor optimal."""
    if direction > 0 and tableau.crossed is None and _flip_to_optimal(tableau, variable):
        return Ending(conflict=reoptimize(tableau, [variable]))
    conflict = reoptimize(tableau, [])
    if conflict is not None:
        return Ending(conflict=conflict)
    return Ending(ray=climb(tableau, variable, direction))


def climb(tableau: Tableau, variable: int, direction: int = 1) -> dict[int, mpq] | None:
    """The primal simplex. Needs a feasible basis, and leaves an optimal one or returns a ray."""
    values, lower, upper = tableau.values, tableau.lower, tableau.upper
    greedy_steps = patience(tableau)
    while gains := _gains(tableau, variable, direction):
        greedy_steps -= 1
        if greedy_steps >= 0:
            column = max(gains, key=lambda k: abs(gains[k]))
        else:
            column = min(gains, key=tableau.nonbasic.__getitem__)
        heading = direction if gains[column] > 0 else -direction
        entering = tableau.nonbasic[column]
        rates = [(j, mpq(entry, below)) for j, entry, below in tableau.matrix.column(column)]
        rates.append((entering, mpq(1)))
        stops = [
            (abs((bound - values[j]) / rate), j, bound, rate)
            for j, rate in rates
            if (bound := upper[j] if (rate > 0) == (heading > 0) else lower[j]) is not None
        ]
        if not stops:
            return {j: heading * rate for j, rate in rates}
        _, blocking, bound, rate = min(stops)
        if blocking == entering:
            tableau.move(column, bound)
        else:
            tableau.on_pivot()
            tableau.pivot(blocking, column, bound, (bound - values[blocking]) / rate)
    return None


def _gains(tableau: Tableau, variable: int, direction: int) -> dict[int, mpq]:
    """The columns that can improve the objective, with multiples of their reduced costs."""
    column = tableau.column_of.get(variable)
    if column is None:
        return tableau.levers(variable, direction)
    return (
        {column: 1} if column in (tableau.can_rise if direction > 0 else tableau.can_fall) else {}
    )


def _flip_to_optimal(tableau: Tableau, variable: int) -> bool:
    """Move each improving column to its other bound, if every one of them has such a bound."""
    targets = {
        column: (tableau.upper if gain > 0 else tableau.lower)[tableau.nonbasic[column]]
        for column, gain in _gains(tableau, variable, 1).items()
    }
    if any(bound is None for bound in targets.values()):
        return False
    for column, bound in targets.items():
        tableau.move(column, bound)
    return True
