"""Clique cuts: of literals that all conflict with each other, at most one is true.

A clique is violated if the values of its literals add up to more than 1. The search for a heavy
one is branch and bound with a small budget, from each literal that no cut holds yet.
"""

from collections.abc import Iterator
from functools import partial

from bilp_exact.methods.branch.conflict_graph import at_most_one, members_of
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

_LEAST_WEIGHT = 1.02
_MOST_LITERALS = 1_000
_BRANCHES = 8  # From one literal, beyond the greedy choice.


def separate(point: LpPoint) -> Iterator[Cut]:
    """Violated cliques, made maximal with literals that are false at the point."""
    graph = point.graph
    values = {
        literal: point.truth(literal)
        for j in point.lp.fractional
        for literal in (2 * j, 2 * j + 1)
        if graph.neighbors.get(literal)
    }
    heaviest = sorted(values, key=values.__getitem__)[-_MOST_LITERALS:]
    ranks = {literal: rank for rank, literal in enumerate(heaviest)}
    support = sum([1 << literal for literal in ranks])
    neighbors = {each: set(members_of(graph.neighbors[each] & support)) for each in ranks}
    used: set[int] = set()
    for start in reversed(ranks):
        point.check()
        candidates = sorted(neighbors[start], key=ranks.__getitem__)
        if start not in used and (heavy := _heavy_clique(start, candidates, values, neighbors)):
            used.update(heavy)
            clique = graph.maximal(heavy)
            yield Cut(*at_most_one(clique), partial(graph.fact, clique=clique))


def _heavy_clique(
    start: int,
    candidates: list[int],
    values: dict[int, float],
    neighbors: dict[int, set[int]],
) -> list[int]:
    """The heaviest violated clique found, or none. `candidates` come lightest first."""
    best: list[int] = []
    most, branches = _LEAST_WEIGHT, _BRANCHES
    waiting = [([start], values[start], candidates)]
    while waiting and branches >= 0:
        clique, weight, candidates = waiting.pop(0)
        branches -= 1
        while candidates and weight + sum(map(values.__getitem__, candidates)) > most:
            newcomer = candidates.pop()
            waiting.append((clique, weight, candidates))
            clique, weight = [*clique, newcomer], weight + values[newcomer]
            candidates = list(filter(neighbors[newcomer].__contains__, candidates))
        if weight > most:
            best, most = clique, weight
    return best
