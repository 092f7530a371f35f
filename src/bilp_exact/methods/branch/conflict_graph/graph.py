"""The conflict graph: which pairs of 0-1 literals cannot both be true.

A set of literals is an `int` with those bits set, so that two sets meet in one operation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import islice
from operator import and_
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import activity, sides_of
from bilp_exact.methods.branch.conflict_graph.implied_bounds import ImpliedBound, implied_bounds
from bilp_exact.methods.branch.formulation import Formulation

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_MOST_VARIABLES = 10_000  # The graph's memory grows with their square.
_MOST_CANDIDATES = 60


class Knapsack(NamedTuple):
    """One side of a row, as a limit on the total weight of its true literals."""

    row: int
    side: int
    weights: dict[int, int]  # By literal, heaviest first.
    capacity: int


class ConflictGraph:
    """The pairs of literals that together overfill a row, and those that probing has found."""

    def __init__(self, formulation: Formulation, check: Callable[[], None]) -> None:
        """`formulation` must keep its bounds, and their reasons, for as long as a proof is open."""
        self.formulation, self._check = formulation, check
        self.neighbors: dict[int, int] = defaultdict(int)
        self.knapsacks: list[Knapsack] = []  # Those that have a conflict.
        self._knapsacks_of: dict[int, list[Knapsack]] = defaultdict(list)
        binaries = formulation.binaries() if formulation.size <= _MOST_VARIABLES else set()
        self.binaries = binaries
        for one, other in formulation.conflicts:
            if one >> 1 in binaries and other >> 1 in binaries:
                self.neighbors[one] |= 1 << other
                self.neighbors[other] |= 1 << one
        for row, terms in formulation.rows.items():
            check()
            if row in formulation.cuts or len(inside := binaries.intersection(terms)) < 2:
                continue
            ordered = sorted(inside, key=lambda j: -abs(terms[j]))
            for side, rhs in sides_of(formulation, row):
                if (least := activity(formulation, terms, -side)) is not None:
                    weights = {2 * j + (side * terms[j] > 0): abs(terms[j]) for j in ordered}
                    self._add(Knapsack(row, side, weights, int((rhs - side * least) // 1)))

    def _add(self, knapsack: Knapsack) -> None:
        """Each literal conflicts with some of the heaviest, and a heavier one with more of them."""
        pairs, heaviest, count = list(knapsack.weights.items()), 0, 0
        if pairs[0][1] + pairs[1][1] <= knapsack.capacity:
            return
        self.knapsacks.append(knapsack)
        for literal, weight in reversed(pairs):
            while count < len(pairs) and pairs[count][1] + weight > knapsack.capacity:
                heaviest, count = heaviest | 1 << pairs[count][0], count + 1
            if heaviest:
                self.neighbors[literal] |= heaviest & ~(1 << literal)
                self._knapsacks_of[literal].append(knapsack)

    @cached_property
    def implied_bounds(self) -> list[ImpliedBound]:
        """The bounds that literals imply for the variables that are not 0-1."""
        return list(implied_bounds(self.formulation, self._check))

    def maximal(self, clique: Iterable[int], preferred: int = 0) -> list[int]:
        """Extend a clique, each time by a literal that leaves most others to follow it.

        Among those, a `preferred` literal is taken first.
        """
        clique, neighbors = list(clique), self.neighbors
        candidates = reduce(and_, [neighbors[literal] for literal in clique])
        while candidates:
            *_, best = max(
                ((neighbors[literal] & candidates).bit_count(), preferred >> literal & 1, literal)
                for literal in islice(members_of(candidates), _MOST_CANDIDATES)
            )
            clique.append(best)
            candidates &= neighbors[best]
        return clique

    def fact(self, proof: Proof, clique: Sequence[int]) -> Fact:
        """That at most one literal of `clique` is true. It is derived only if it is used."""
        return proof.lazily(*at_most_one(clique), lambda: self._derive(proof, clique))

    def _derive(self, proof: Proof, clique: Sequence[int]) -> Fact:
        """Let the literals join one by one.

        Split the members C into k groups, each a clique with the newcomer v by one row. Those add
        up to k v + C <= k. With k - 1 times C <= 1 that is k (v + C) <= 2k - 1, which rounds.
        """
        members, known = self._within_a_row(proof, clique[0], clique[1:])
        for newcomer in [literal for literal in clique if literal not in members]:
            groups, rest = [], members
            while rest:
                group, fact = self._within_a_row(proof, newcomer, rest)
                groups.append(fact)
                rest = [literal for literal in rest if literal not in group]
            share = mpq(1, len(groups))
            premises = [(known, 1 - share), *[(fact, share) for fact in groups]]
            members = [*members, newcomer]
            known = proof.derive(self.formulation, *at_most_one(members), premises)
        return known

    def _within_a_row(
        self, proof: Proof, literal: int, others: Sequence[int]
    ) -> tuple[list[int], Fact]:
        """A clique of `literal`, the first of `others` and maybe more, which one row shows."""
        clique = [literal, others[0]]
        if probed := self.formulation.conflicts.get((min(clique), max(clique))):
            return clique, probed
        row, side, weights, capacity = next(
            each
            for each in self._knapsacks_of[literal]
            if others[0] in each.weights
            and each.weights[literal] + each.weights[others[0]] > each.capacity
        )
        light, unit = sorted(map(weights.__getitem__, clique))
        if 2 * light > capacity:
            clique += [other for other in others[1:] if weights.get(other, 0) >= light]
            unit = light
        terms, rhs = at_most_one(clique)
        fact = self.formulation.reasons[row, side]
        if (fact.terms, fact.rhs) != (terms, rhs):
            fact = proof.derive(self.formulation, terms, rhs, [(fact, mpq(1, unit))])
        return clique, fact


def at_most_one(literals: Sequence[int]) -> tuple[dict[int, int], mpq]:
    """That at most one of these literals, of different variables, is true, as `terms <= rhs`."""
    terms = {literal >> 1: 1 if literal & 1 else -1 for literal in literals}
    return terms, mpq(1 - len(literals) + sum([literal & 1 for literal in literals]))


def members_of(literals: int) -> Iterator[int]:
    """The numbers in a set of bits, greatest first."""
    while literals:
        yield (literal := literals.bit_length() - 1)
        literals ^= 1 << literal
