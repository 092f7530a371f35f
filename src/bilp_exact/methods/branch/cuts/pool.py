"""The cut pool: it gathers the separators' cuts, and keeps the best of them in the root's LP."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.conflict_graph import ConflictGraph
from bilp_exact.methods.branch.cuts import aggregation, clique, gomory, zero_half
from bilp_exact.methods.branch.cuts.scaling import ScaledCut, scaled_cut
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint, Separator
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.settings import Settings

SEPARATORS: dict[str, Separator] = {
    "clique": clique.separate,
    "zero_half": zero_half.separate,
    "aggregation": aggregation.separate,
    "gomory": gomory.separate,
}

_MOST_COSINE = 0.9
_TERMS_FOR_A_ROW = 5
_FEW_FRACTIONS = 3
_SHORT_CUT = 50  # Terms


class _Allowance(NamedTuple):
    """What cuts may cost. Exact pivots pay for each with longer numbers in every row."""

    cuts: int  # From one separator in a round, or from all nodes together.
    sizes: tuple[int, ...]  # Of the coefficients, to be tried in this order.
    slack_terms: int  # In the cuts that are kept although they are slack.


_GUIDED = _Allowance(100, (10_000, 1_000_000), 1_000)
_EXACT = _Allowance(30, (30, 200, 2_000, 50_000), 0)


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

    @cached_property
    def _graph(self) -> ConflictGraph:
        return ConflictGraph(self._formulation, self._check)

    def separate(self) -> int:
        """Cut off the root's fractional point. Returns the number of cuts added."""
        point = LpPoint(self._graph, self._root, self._root, self._check)
        found = []
        for separator in self._separators.values():
            found += self._scaled(point, separator(point))
        return self._add(found)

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
        added = self._add([cut for cut in cuts if len(cut.terms) <= _SHORT_CUT])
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
        found = []
        for cut in cuts:
            self._check()
            if scaled := scaled_cut(point, cut, self._allowance.sizes):
                found.append(scaled)
                if len(found) == self._allowance.cuts:
                    break
        return found

    def _add(self, cuts: list[ScaledCut]) -> int:
        """Add the most efficacious cuts, but none that is nearly parallel to a better one."""
        formulation, root, added = self._formulation, self._root, 0
        normals: dict[int, list[tuple[int, float]]] = defaultdict(list)  # By variable.
        for cut in sorted(cuts, key=lambda cut: -cut.efficacy):
            self._check()
            cosines = [0.0] * added
            for j, a in cut.terms.items():
                for other, entry in normals[j]:
                    cosines[other] += a * entry
            if max(cosines, default=0) >= _MOST_COSINE * cut.norm:
                continue
            for j, a in cut.terms.items():
                normals[j].append((added, a / cut.norm))
            reason, added = None, added + 1
            if proof := formulation.proof:
                premise = cut.exact.derive(proof), mpq(1, cut.divisor)
                reason = proof.derive(root, cut.terms, cut.rhs, [premise])
            formulation.add_row(root.add_row(cut.terms, cut.rhs, reason), cut.terms)
        return added
