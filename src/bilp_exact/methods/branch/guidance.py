"""The guide's own search for integer points, which takes turns with our tree.

Its points are all that we want of it, since its proof is of no use. So it gets work in proportion
to the chance of a better point, and is dropped in mid-search once our proof is complete. Work is
counted and not timed, so a run can be repeated.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from gmpy2 import mpq

from bilp_exact.lp.choice import Engines
from bilp_exact.methods.branch.completion import complete
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node

if TYPE_CHECKING:
    from bilp_exact.lp.guide.engine import GuidedLP
    from bilp_exact.lp.guide.search import Search

_FIRST_CHECKS = 3  # Enough for its quickest heuristics.
_CHECKS_IN_A_ROW = 15  # Then its best point is taken over, in case a limit comes.
_HEAD_START = 2_500_000  # Work
_SMALL_SHARE = 0.4
_FEW_VALUES = 10
_PIVOTS_FOR_A_NODE = 3
_NEAR = mpq(1, 10**6)


class Guidance:
    """Gives the guide its turns, and makes incumbents of the points that it finds."""

    def __init__(self, context: Context, engines: Engines) -> None:
        self._context, self._engines = context, engines
        self._is_guide_due = False
        self._search: Search | None = None
        self._offset, self._unit = mpq(0), mpq(1)  # Of the formulation that the search has.
        self._claim: mpq | None = None  # The model's gain at the guide's best point.

    @property
    def is_incumbent_best(self) -> bool:
        """Whether the guide says that the incumbent is best, or that no point exists."""
        incumbent, claim = self._context.incumbent, self._claim
        if not (self._search and self._search.is_complete):
            return False
        if claim is None or incumbent.gain is None:
            return claim is None and not incumbent.solutions
        return bool(abs(claim - incumbent.gain) <= _NEAR * (self._unit + abs(claim)))

    def is_guide_due(self, nodes: int = 0) -> bool:
        """Whether the exact pivots so far, with so many more `nodes`, cost more than a guide."""
        pivots = self._context.limits.pivots + _PIVOTS_FOR_A_NODE * nodes
        self._is_guide_due = self._is_guide_due or self._engines.call_in_guide(pivots)
        return self._is_guide_due

    def calls_in_guide(self) -> bool:
        """Whether the guide has become due. That is said once, and the root must then restart."""
        is_due, self._is_guide_due = self.is_guide_due(), False
        return is_due

    def take_turn(self, root: Node) -> None:
        """Let the guide catch up with its share of the work. `root` is left as it is."""
        context, formulation, limits = (
            self._context,
            self._context.formulation,
            self._context.limits,
        )
        if not root.lp.is_guided:
            return
        if self._search is None:
            self._search = cast("GuidedLP", root.lp).search(context.incumbent.cutoff)
            self._offset, self._unit = formulation.offset, formulation.unit
        search, bound = self._search, formulation.model_gain(root.bound)
        target, seconds = (bound - self._offset) / self._unit, limits.seconds + limits.seconds_left
        while not (search.is_over or context.is_cut_off(root)):
            checks = (
                self._share(bound) / search.work_for_a_check if search.checks else _FIRST_CHECKS
            )
            if checks <= search.checks:
                return
            checks = min(checks, search.checks + _CHECKS_IN_A_ROW)
            self._take_best(root, search.resume(checks, target, seconds / 2))

    def _share(self, bound: mpq) -> float:
        """The work that the guide may have done by now.

        Where the objective takes few values, the first heuristics mostly find the best. Elsewhere
        they seldom do, and each better point lets reduced costs fix more, so it pays to wait.
        """
        formulation, gain = self._context.formulation, self._context.incumbent.gain
        ours = self._engines.work + self._context.work
        if not formulation.costs:
            return ours
        if gain is not None and formulation.gain_is_integer:
            is_a_count = all(abs(cost) == 1 for cost in formulation.costs.values())
            if is_a_count or bound - gain <= _FEW_VALUES * formulation.unit:
                return _SMALL_SHARE * ours
        return _HEAD_START + ours

    def _take_best(self, root: Node, points: list[tuple[mpq, dict[int, int]]]) -> None:
        """Complete the guide's points, best first, until the rest are no better than ours."""
        incumbent = self._context.incumbent
        for rank, (gain, integers) in enumerate(points):
            claim = self._offset + self._unit * gain
            if not rank:
                self._claim = claim
            if incumbent.gain is not None and claim <= incumbent.gain:
                return
            complete(self._context, root, integers)
