"""A head start for the sweep, which otherwise climbs through many poor points.

A short look ahead by branching gives a first threshold t, a better ceiling than M, and Booleans
that have one value all over G(t). G(t) holds every optimum, so the sweep ends at the same point.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.simplex import LOWER, UPPER, Relaxation, Tableau, reoptimize

_NODES_PER_BOOLEAN = 8
_ZERO, _ONE = mpq(0), mpq(1)


class Outlook(NamedTuple):
    """A point of G, a bound on the gain of all, and what all points at least as good share."""

    values: list[mpq]
    ceiling: mpq
    settled: list[int]  # Booleans


def look_ahead(relaxation: Relaxation, top: Tableau, booleans: Sequence[int]) -> Outlook | None:
    """Branch depth first from the LP's optimum `top`, for a few nodes, in search of a point."""
    objective, costs = relaxation.objective, relaxation.costs
    dearest_first = sorted(booleans, key=lambda j: -abs(costs.get(j, 0)))
    best: list[mpq] | None = None

    def is_beaten() -> bool:
        return best is not None and values[objective] <= best[objective]

    stack, leaves = [top.copy()], []  # Together they cover G.
    for _ in range(_NODES_PER_BOOLEAN * len(booleans) + 1):
        if not stack:
            break
        tableau = stack.pop()
        values = tableau.values
        if not is_beaten() and reoptimize(tableau, [objective], is_beaten) is not None:
            continue
        if is_beaten():
            leaves.append(tableau)
            continue
        for j in dearest_first:
            if values[j].denominator != 1:
                down, up = tableau, tableau.copy()
                down.tighten(j, UPPER, _ZERO)
                up.tighten(j, LOWER, _ONE)
                stack += (down, up) if 2 * values[j] > 1 else (up, down)
                break
        else:
            best = values
            leaves.append(tableau)
    if best is None:
        return None
    alive = [leaf for leaf in leaves + stack if leaf.values[objective] >= best[objective]]
    settled = list(booleans)
    for leaf in alive:
        settled = _held(leaf, settled, objective, best)
    return Outlook(best, max([leaf.values[objective] for leaf in alive]), settled)


def _held(leaf: Tableau, booleans: list[int], objective: int, best: list[mpq]) -> list[int]:
    """The Booleans that stay as in `best` at each point of `leaf` that gains as much."""
    margin, values = leaf.values[objective] - best[objective], leaf.values
    losses = leaf.losses(objective, least=margin)
    dear = {leaf.nonbasic[column] for column, loss in losses.items() if loss > margin}
    return [
        j
        for j in booleans
        if (j in dear and values[j] == best[j]) or leaf.lower[j] == best[j] == leaf.upper[j]
    ]
