"""A head start for the sweep, which otherwise climbs through many poor points.

A short look ahead by branching gives a first threshold t, and a better ceiling than M. Booleans
whose reduced cost alone takes the gain below t are fixed. G(t) still holds every optimum, so the
sweep ends at the same point.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.simplex import LOWER, UPPER, Relaxation, Tableau, reoptimize

_NODES_PER_BOOLEAN = 4


class Outlook(NamedTuple):
    """The values of a point of G, and a bound on the gain of all."""

    values: list[mpq]
    ceiling: mpq


def look_ahead(relaxation: Relaxation, top: Tableau, booleans: Sequence[int]) -> Outlook | None:
    """Branch depth first from the LP's optimum `top`, for a few nodes, in search of a point."""
    objective, costs = relaxation.objective, relaxation.costs
    dearest_first = sorted(booleans, key=lambda j: -abs(costs.get(j, 0)))
    best: list[mpq] | None = None

    def is_beaten() -> bool:
        return best is not None and values[objective] <= best[objective]

    stack = [top.copy()]
    for _ in range(_NODES_PER_BOOLEAN * len(booleans) + 1):
        if not stack:
            break
        tableau = stack.pop()
        values = tableau.values
        if is_beaten() or reoptimize(tableau, [objective], is_beaten) is not None or is_beaten():
            continue
        for j in dearest_first:
            if values[j].denominator != 1:
                down, up = tableau, tableau.copy()
                down.tighten(j, UPPER, mpq(0))
                up.tighten(j, LOWER, mpq(1))
                stack += (down, up) if 2 * values[j] > 1 else (up, down)
                break
        else:
            best = values
    if best is None:
        return None
    return Outlook(best, max([best[objective]] + [left.values[objective] for left in stack]))


def confine(start: Tableau, top: Tableau, booleans: Sequence[int], objective: int, t: mpq) -> None:
    """Fix in `start` the Booleans whose reduced cost in `top` holds them in place all over G(t)."""
    margin = top.values[objective] - t
    for column, loss in top.losses(objective, least=margin).items():
        j = top.nonbasic[column]
        if loss > margin and j in booleans:
            start.tighten(j, LOWER if top.values[j] else UPPER, top.values[j])
