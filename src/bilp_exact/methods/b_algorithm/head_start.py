"""A head start for the sweep, which otherwise climbs through many poor points.

A few nodes of depth-first branching give an incumbent, whose gain is the first threshold t, and a
dual bound. If the two meet, reduced-cost fixing in the leaves shows Booleans that have one value in
all optima, and the sweep has only to break the ties among the others.

Branch and cut cannot stand in for this. It discards its leaves, and prunes ties with the
incumbent, so it fixes too few Booleans: with it, tiny models take 1.7 times as long.
"""

from collections.abc import Sequence

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation, Tableau, reoptimize
from bilp_exact.methods.b_algorithm.certify import Certifier

_NODES_PER_BOOLEAN = 8
_ZERO, _ONE = mpq(0), mpq(1)


class HeadStart:
    """A short search by branching. Its `leaves` cover G, and each has a dual feasible basis."""

    def __init__(self, relaxation: Relaxation, booleans: Sequence[int]) -> None:
        self._objective, self._booleans, costs = relaxation.objective, booleans, relaxation.costs
        self._dearest_first = sorted(booleans, key=lambda j: -abs(costs.get(j, 0)))
        self.leaves: list[Tableau] = []
        self.nodes = 0
        self.incumbent: Tableau | None = None  # The leaf whose point is the best one found.

    def search(self, root: Tableau, certifier: Certifier | None) -> None:
        """Branch from the optimum of R until the tree is closed, or has had its share of nodes."""
        objective, stack, cutoff = self._objective, [root.copy()], None

        def is_cut_off() -> bool:
            return cutoff is not None and values[objective] <= cutoff

        while stack:
            tableau, conflict = stack.pop(), None
            values = tableau.values
            if self.nodes <= _NODES_PER_BOOLEAN * len(self._booleans):
                self.nodes += 1
                if not is_cut_off():
                    conflict = reoptimize(tableau, [objective], is_cut_off)
                if conflict is None and not is_cut_off():
                    if children := self._split(tableau, certifier):
                        stack += reversed(children)
                        continue
                    self.incumbent, cutoff = tableau, values[objective]
            if conflict is None:
                self.leaves.append(tableau)
            if certifier:
                certifier.close(tableau, conflict)

    def _split(self, tableau: Tableau, certifier: Certifier | None) -> tuple[Tableau, ...]:
        """The children by the dearest fractional Boolean, if there is one, the nearer first."""
        for j in self._dearest_first:
            if (value := tableau.values[j]).denominator != 1:
                down, up, is_up_first = tableau, tableau.copy(), 2 * value > 1
                at_zero, at_one = certifier.split(j, is_up_first) if certifier else (None, None)
                down.tighten(j, UPPER, _ZERO, at_zero)
                up.tighten(j, LOWER, _ONE, at_one)
                return (up, down) if is_up_first else (down, up)
        return ()

    def fixed_booleans(self, incumbent: list[mpq]) -> list[int]:
        """The Booleans in which all points that are as good as `incumbent` agree with it."""
        objective, fixed = self._objective, list(self._booleans)
        for leaf in self.leaves:
            values = leaf.values
            if (gap := values[objective] - incumbent[objective]) < 0:
                continue
            losses = leaf.losses(objective, least=gap)
            dear = {leaf.nonbasic[column] for column, loss in losses.items() if loss > gap}
            fixed = [
                j
                for j in fixed
                if (j in dear and values[j] == incumbent[j])
                or leaf.lower[j] == incumbent[j] == leaf.upper[j]
            ]
        return fixed
