"""The cut pool: it gathers the separators' cuts, and keeps the best of them in the root's LP."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from heapq import nlargest
from itertools import accumulate
from typing import NamedTuple

from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.conflict_graph import ConflictGraph
from bilp_exact.methods.branch.cuts import (
    aggregation,
    clique,
    gomory,
    implied_bound,
    path,
    zero_half,
)
from bilp_exact.methods.branch.cuts.scaling import ScaledCut, scaled_cut
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint, Separator
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.settings import Settings

# The rows that a modeller could have written. They are short, and quick to find.
_STRUCTURAL: dict[str, Separator] = {
    "clique": clique.separate,
    "implied_bound": implied_bound.separate,
    "path": path.separate,
}
SEPARATORS: dict[str, Separator] = _STRUCTURAL | {
    "zero_half": zero_half.separate,
    "aggregation": aggregation.separate,
    "gomory": gomory.separate,
}

_MANY = 0.5  # Cuts for each fractional integer.
_CUTS_OF_A_SEPARATOR = 100  # In one round.
_MOST_COSINE = 0.9
_USEFUL_SHARE = 0.05  # Of a round's cuts.
_TERMS_FOR_A_ROW = 5
_TERMS_OF_A_CUT = 12  # One with fewer counts as part of a cut.
_FEW_FRACTIONS = 3
_SHORT_CUT = 50  # Terms


class _Allowance(NamedTuple):
    """What cuts may cost. Exact pivots pay for each with longer numbers in every row."""

    cuts: int  # From all nodes together.
    roundings: int | None  # In a round, from each separator that is not structural.
    sizes: tuple[int, ...]  # Of the coefficients, to be tried in this order.
    slack_terms: int  # In the cuts that are kept although they are slack.


_GUIDED = _Allowance(100, None, (10_000, 1_000_000), 1_000)
_EXACT = _Allowance(30, 10, (30, 200, 2_000, 50_000), 0)


class CutPool:
    """The cuts of the LP `root`. They rest only on its bounds, and so hold at every node."""

    def __init__(
        self, formulation: Formulation, root: LP, settings: Settings, check: Callable[[], None]
    ) -> None:
        self._formulation, self._root, self._check = formulation, root, check
        wanted = SEPARATORS if settings.separators is None else settings.separators
        self._separators = {name: each for name, each in SEPARATORS.items() if name in wanted}
        self._allowance = _GUIDED if root.is_guided else _EXACT
        self._wait = self._interval = self._first_interval = settings.nodes_between_cuts
        self._cuts_left = self._allowance.cuts
        self._round = 0
        self._rest, self._next_round = dict.fromkeys(SEPARATORS, 1), dict.fromkeys(SEPARATORS, 0)

    @cached_property
    def _graph(self) -> ConflictGraph:
        return ConflictGraph(self._formulation, self._check)

    def separate(self, *, only_if_loose: bool = False, has_stalled: bool = False) -> int:
        """Cut off the root's fractional point. Returns the number of cuts added.

        The formulation is *loose* while it has many structural cuts. No others are then sought,
        unless the last round `has_stalled`.
        """
        point = LpPoint(self._graph, self._root, self._root, self._check)
        self._round += 1
        due = [name for name in self._separators if self._next_round[name] <= self._round]
        found = self._found(point, [name for name in due if name in _STRUCTURAL])
        if has_stalled or sum(map(len, found.values())) < _MANY * len(self._root.fractional):
            if only_if_loose:
                return 0
            found |= self._found(point, [name for name in due if name not in _STRUCTURAL])
        if not any(found.values()):
            found |= self._found(point, [name for name in self._separators if name not in due])
        chosen = _diverse([cut for cuts in found.values() for cut in cuts], self._check)
        for name, cuts in found.items():  # Each round in vain doubles a separator's rest.
            is_useful = len(set(map(id, cuts)) & set(map(id, chosen))) > _USEFUL_SHARE * len(chosen)
            self._rest[name] = 1 if is_useful else 2 * self._rest[name]
            self._next_round[name] = self._round + self._rest[name]
        return self._add(chosen)

    def _found(self, point: LpPoint, names: list[str]) -> dict[str, list[ScaledCut]]:
        found = {name: self._scaled(point, self._separators[name](point)) for name in names}
        if (most := self._allowance.roundings) is not None:
            for name in found.keys() - _STRUCTURAL.keys():
                found[name] = nlargest(most, found[name], key=lambda cut: cut.efficacy)
        return found

    def cuts_off(self, node: LP) -> bool:
        """Whether Gomory cuts from `node` were added to the root, which spoils all its copies.

        A node with very few fractional integers often passes its fraction on from one to the next,
        where one cut on their sum would do. Each try that finds nothing puts the next further off.
        """
        self._wait -= 1
        if self._wait > 0 or self._cuts_left <= 0 or len(node.fractional) > _FEW_FRACTIONS:
            return False
        point = LpPoint(self._graph, self._root, node, self._check)
        cuts = self._scaled(point, gomory.separate(point) if "gomory" in self._separators else ())
        short = [cut for cut in cuts if len(cut.terms) <= _SHORT_CUT]
        added = self._add(_diverse(short, self._check))
        self._cuts_left -= added
        self._wait = self._interval = self._first_interval if added else self._interval * 9 // 8 + 1
        return added > 0

    def drop_slack_cuts(self) -> None:
        """Take away cuts that the basis does not rest on. The shortest stay, for deeper nodes."""
        formulation, most = self._formulation, self._allowance.slack_terms
        cuts = sorted(formulation.cuts, key=lambda row: (len(formulation.rows[row]), -row))
        sizes = accumulate(len(formulation.rows[row]) + _TERMS_FOR_A_ROW for row in cuts)
        spare = [row for row, size in zip(cuts, sizes, strict=True) if size > most]
        for row in self._root.drop_slack_rows(spare):
            formulation.drop_row(row)

    def _scaled(self, point: LpPoint, cuts: Iterable[Cut]) -> list[ScaledCut]:
        """The first of `cuts` that can be given short coefficients, as many as are allowed."""
        found, room = [], _CUTS_OF_A_SEPARATOR * _TERMS_OF_A_CUT
        for cut in cuts:
            self._check()
            if scaled := scaled_cut(point, cut, self._allowance.sizes):
                found.append(scaled)
                if (room := room - min(len(cut.terms), _TERMS_OF_A_CUT)) <= 0:
                    break
        return found

    def _add(self, cuts: list[ScaledCut]) -> int:
        formulation, root = self._formulation, self._root
        for cut in cuts:
            reason = None
            if proof := formulation.proof:
                self._check()
                reason = cut.derive(root, proof, cut.exact.derive(proof))
            formulation.add_row(root.add_row(cut.terms, cut.rhs, reason), cut.terms)
        return len(cuts)


def _diverse(cuts: list[ScaledCut], check: Callable[[], None]) -> list[ScaledCut]:
    """The most efficacious cuts, but none that is nearly parallel to a better one.

    Each variable is scaled by its largest entry. Else a big M would make unlike cuts seem alike.
    """
    largest: dict[int, float] = defaultdict(float)
    for cut in cuts:
        for j, a in cut.terms.items():
            if (entry := abs(a) / cut.norm) > largest[j]:
                largest[j] = entry
    chosen: list[ScaledCut] = []
    entries: dict[int, list[tuple[int, float]]] = defaultdict(list)  # Of their unit normals.
    for cut in sorted(cuts, key=lambda cut: -cut.efficacy):
        check()
        normal = {j: a / largest[j] for j, a in cut.terms.items()}
        norm, products = math.hypot(*normal.values()), [0.0] * len(chosen)
        for j, x in normal.items():
            for other, entry in entries[j]:
                products[other] += x * entry
        if max(products, default=0) < _MOST_COSINE * norm:
            for j, x in normal.items():
                entries[j].append((len(chosen), x / norm))
            chosen.append(cut)
    return chosen
