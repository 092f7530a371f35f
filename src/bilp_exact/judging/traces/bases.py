"""Rule (11) at a degenerate iterate: is there an optimal basis with just these slacks nonbasic?

A trace does not say which basis it had, and a degenerate point has many. The optimal bases of one
point are the feasible bases of the dual's optimal face, so single pivots lead from any of them to
all others. There can be exponentially many, so the search has a limit.
"""

from collections.abc import Iterator, Sequence, Set
from heapq import heappop, heappush

from gmpy2 import mpq

from bilp_exact.lp.tableau import Tableau

MOST_PIVOTS = 1000


def basis_with(start: Tableau, order: Sequence[int], slacks: Set[int]) -> Tableau | None:
    """An optimal basis at the point of `start` in which all `slacks` are nonbasic.

    None means that there is none. If the limit comes first, this returns `start`.
    """
    seen = {frozenset(start.nonbasic)}
    waiting = [(len(slacks & start.basic), 0, start)]
    while waiting:
        missing, _, tableau = heappop(waiting)
        if not missing:
            return tableau
        for leaving, column in _degenerate_pivots(tableau, slacks):
            nonbasic = frozenset({*tableau.nonbasic, leaving} - {tableau.nonbasic[column]})
            if nonbasic in seen:
                continue
            if len(seen) > MOST_PIVOTS:
                return start
            seen.add(nonbasic)
            neighbour = tableau.copy()
            neighbour.pivot(leaving, column, tableau.values[leaving], mpq(0))
            if _is_optimal(neighbour, order):
                if slacks <= nonbasic:
                    return neighbour
                heappush(waiting, (len(slacks - nonbasic), len(seen), neighbour))
    return None


def _degenerate_pivots(tableau: Tableau, first: Set[int]) -> Iterator[tuple[int, int]]:
    """Each row and column on which a pivot leaves the point where it is."""
    for j in sorted(tableau.basic, key=lambda j: j not in first):
        if tableau.values[j] in (tableau.lower[j], tableau.upper[j]):
            for variable in tableau.multipliers({j: 1}):
                yield j, tableau.column_of[variable]


def _is_optimal(tableau: Tableau, order: Sequence[int]) -> bool:
    """Whether each nonbasic variable is at the bound that its first non-zero cost asks for."""
    costs: dict[int, mpq] = {}
    for j in order:
        costs = tableau.multipliers({j: 1}) | costs
    return all(
        tableau.values[j] == (tableau.upper if cost > 0 else tableau.lower)[j]
        for j, cost in costs.items()
    )
