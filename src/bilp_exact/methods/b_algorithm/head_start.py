"""A head start for the sweep, which otherwise climbs through many poor points.

A few nodes of depth-first branching give an incumbent, whose gain is the first threshold t, and a
dual bound. Reduced-cost fixing in the leaves then shows Booleans that have one value all over G(t).
G(t) holds every optimum, so the sweep ends at the same point.

Branch and cut cannot stand in for this. It discards its leaves, and prunes ties with the
incumbent, so it fixes too few Booleans: with it, tiny models take 1.7 times as long.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation, Tableau, reoptimize

_NODES_PER_BOOLEAN = 8
_ZERO, _ONE = mpq(0), mpq(1)


class HeadStart:
    """A short search from `root`, the optimum of R."""

    def __init__(self, relaxation: Relaxation, root: Tableau, booleans: Sequence[int]) -> None:
        self._objective, self._booleans, costs = relaxation.objective, booleans, relaxation.costs
        self._dearest_first = sorted(booleans, key=lambda j: -abs(costs.get(j, 0)))
        self._open = [root.copy()]
        self._closed: list[Tableau] = []  # With the open nodes, these cover G.
        self.nodes = 0
        self.incumbent: Tableau | None = None  # The leaf whose point is the best one found.

    def search(self) -> None:
        """Branch until the tree is closed, or has had its share of nodes."""
        objective, stack, cutoff = self._objective, self._open, None

        def is_cut_off() -> bool:
            return cutoff is not None and values[objective] <= cutoff

        while stack and self.nodes <= _NODES_PER_BOOLEAN * len(self._booleans):
            self.nodes += 1
            tableau = stack.pop()
            values = tableau.values
            if not is_cut_off() and reoptimize(tableau, [objective], is_cut_off) is not None:
                continue
            if is_cut_off():
                self._closed.append(tableau)
                continue
            for j in self._dearest_first:
                if values[j].denominator != 1:
                    down, up = tableau, tableau.copy()
                    down.tighten(j, UPPER, _ZERO)
                    up.tighten(j, LOWER, _ONE)
                    stack += (down, up) if 2 * values[j] > 1 else (up, down)
                    break
            else:
                self.incumbent, cutoff = tableau, values[objective]
                self._closed.append(tableau)

    def conclude(self, incumbent: list[mpq]) -> tuple[mpq, list[int]]:
        """The dual bound, and the Booleans in which all points as good as `incumbent` agree."""
        objective, fixed = self._objective, list(self._booleans)
        dual_bound = gain = incumbent[objective]
        for leaf in self._closed + self._open:
            values = leaf.values
            if (gap := values[objective] - gain) < 0:
                continue
            dual_bound = max(dual_bound, values[objective])
            losses = leaf.losses(objective, least=gap)
            dear = {leaf.nonbasic[column] for column, loss in losses.items() if loss > gap}
            fixed = [
                j
                for j in fixed
                if (j in dear and values[j] == incumbent[j])
                or leaf.lower[j] == incumbent[j] == leaf.upper[j]
            ]
        return dual_bound, fixed
