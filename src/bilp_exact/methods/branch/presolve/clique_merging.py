"""Clique merging: many rows that each say "at most one" become a few that say it of more.

People write a conflict as one row for each pair. Each such row is extended to a maximal clique of
the conflict graph, and the rows within that clique are dropped. The LP gets smaller and tighter.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from operator import and_, or_

from bilp_exact.lp.bounds import LOWER, UPPER, sides_of
from bilp_exact.methods.branch.conflict_graph import ConflictGraph, Knapsack, at_most_one
from bilp_exact.methods.branch.formulation import Formulation

_LEAST_FILL_ALLOWED = 2_000


def merge_cliques(formulation: Formulation, check: Callable[[], None]) -> ConflictGraph:
    """Merge the rows. Returns the conflict graph, which that leaves as it is."""
    graph = ConflictGraph(formulation.copy(), check)
    packings = [each for each in graph.knapsacks if _is_packing(formulation, each)]
    packings.sort(key=lambda each: (-len(each.weights), -len(sides_of(formulation, each.row))))
    cliques_of: dict[int, int] = defaultdict(int)  # By literal, the kept cliques as a set of bits.
    covered: dict[int, int] = defaultdict(int)  # By literal, those that share one with it.
    fill = max(_LEAST_FILL_ALLOWED, sum([len(each.weights) for each in packings]))
    kept = 0
    for row, _, literals, _ in packings:
        check()
        clique = list(literals)
        if len(sides_of(formulation, row)) == 1:
            if reduce(and_, [cliques_of[literal] for literal in clique]):
                formulation.drop_row(row)
                continue
            if fill > 0:
                clique = graph.maximal(clique, ~reduce(or_, [covered[each] for each in clique]))
            if len(clique) > len(literals):
                fill -= len(clique) - len(literals)
                _replace(formulation, graph, row, clique)
        members = sum([1 << literal for literal in clique])
        for literal in clique:
            cliques_of[literal] |= 1 << kept
            covered[literal] |= members
        kept += 1
    return graph


def _is_packing(formulation: Formulation, knapsack: Knapsack) -> bool:
    """Whether the row's side says exactly that at most one of its literals is true."""
    weights = list(knapsack.weights.values())
    is_all_binary = len(weights) == len(formulation.rows[knapsack.row])
    return is_all_binary and weights[0] <= knapsack.capacity < weights[-1] + weights[-2]


def _replace(formulation: Formulation, graph: ConflictGraph, row: int, clique: list[int]) -> None:
    formulation.rows[row], formulation.upper[row] = at_most_one(clique)
    formulation.lower[row] = None
    if proof := formulation.proof:
        formulation.reasons.pop((row, LOWER), None)
        formulation.reasons[row, UPPER] = graph.fact(proof, clique)
