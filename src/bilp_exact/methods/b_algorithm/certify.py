"""A run of the B-algorithm as a proof: each cut (13) is one Chvátal-Gomory step.

The threshold "gain >= t" is no row of the model. For an integer gain it is one case of a split,
whose other case is the bound that we want. For a mixed gain VIPR has no such split. There, a cut
that leans on the threshold is itself assumed: where it fails, the same multipliers bound the gain.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation, Tableau

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Premises, Proof


class Certifier:
    """Tells a `Proof` what the B-algorithm does. Nothing else in this package writes to one."""

    def __init__(self, proof: Proof, relaxation: Relaxation, start: Tableau) -> None:
        """Every later tableau must descend from `start`."""
        self._proof, self._relaxation = proof, relaxation
        proof.attach(relaxation, start)
        # The head start's path: each split's two cases in order, and then the first one's closure.
        self._splits: list[list[Fact]] = []

    def split(self, boolean: int, is_up_first: bool) -> tuple[Fact, Fact]:
        """Branch, depth first. Returns the reasons for a value of 0 and for a value of 1."""
        down, up = self._proof.split({boolean: mpq(1)}, mpq(0))
        self._splits.append([up, down] if is_up_first else [down, up])
        return down, up

    def close(self, tableau: Tableau, conflict: int | None = None) -> None:
        """End a run or a node, whose set is empty or has no greater gain than this basis."""
        if conflict is None:
            closure = self._proof.dual_bound(tableau)
        else:
            closure = self._closure(tableau, *self._premises(tableau, tableau.refutation(conflict)))
        while self._splits and len(self._splits[-1]) == 3:
            first_case, second_case, first = self._splits.pop()
            closure = self._proof.join(first, first_case, closure, second_case)
        if self._splits:
            self._splits[-1].append(closure)
        else:
            self._proof.conclude(closure)

    def abandon(self) -> None:
        """Forget the last run, if it ended at a point and so has proved no bound."""
        self._proof.abandon()

    def threshold(self, tableau: Tableau, gain: mpq) -> Fact | None:
        """The reason for `gain` as a lower bound, if VIPR can state one."""
        if not self._relaxation.gain_is_integer:
            return None
        worse, reached = self._proof.split(self._relaxation.costs, gain - 1)
        self._proof.defer(reached, self._proof.bound(tableau, [(worse, mpq(1))]), worse)
        return reached

    def cut(self, tableau: Tableau, terms: dict[int, int], rhs: int) -> Fact:
        """The reason for the cut `terms <= rhs`, whose terms are the prefix and then x_α."""
        weights = _lexicographic_weights(tableau, list(terms))
        largest = max(weights.values())
        multipliers = tableau.multipliers({j: mpq(w, largest) for j, w in weights.items()})
        count = len(self._relaxation.model.variables)
        premises, multiplier = self._premises(
            tableau,
            {(j, UPPER if y > 0 else LOWER): abs(y) for j, y in multipliers.items() if j >= count},
        )
        if not multiplier:
            return self._proof.derive(tableau, terms, mpq(rhs), premises)
        kept, broken = self._proof.split(terms, mpq(rhs))
        closure = self._closure(tableau, [*premises, (broken, 1)], multiplier)
        self._proof.defer(kept, closure, broken)
        return kept

    def _premises(
        self, tableau: Tableau, weights: dict[tuple[int, int], mpq]
    ) -> tuple[Premises, mpq]:
        """The facts behind `weights`, and the multiplier of a threshold that has no fact."""
        threshold = self._relaxation.objective, LOWER
        multiplier = mpq(0) if threshold in tableau.reasons else weights.pop(threshold, mpq(0))
        return [(tableau.reasons[bound], weight) for bound, weight in weights.items()], multiplier

    def _closure(self, tableau: Tableau, premises: Premises, multiplier: mpq) -> Fact:
        if not multiplier:
            return self._proof.refute(tableau, premises)
        return self._proof.bound(tableau, [(fact, y / multiplier) for fact, y in premises])


def _lexicographic_weights(tableau: Tableau, booleans: list[int]) -> dict[int, int]:
    """Integer weights, 1 on the last Boolean, whose sum the present basis maximises.

    They play the part of the powers of η. Each is just large enough to outweigh the later ones
    in the columns where its Boolean is the first to change.
    """
    rows = [tableau.multipliers({j: 1}) for j in booleans]
    fixed = {j for row in rows for j in row if tableau.lower[j] == tableau.upper[j] is not None}
    first = {j: place for place in reversed(range(len(rows))) for j in rows[place]}
    weights: dict[int, int] = {}
    later: dict[int, mpq] = {}
    for place in reversed(range(len(rows))):
        row = rows[place]
        needs = [
            -later.get(j, 0) / y for j, y in row.items() if first[j] == place and j not in fixed
        ]
        weight = max(0, -(-max(needs, default=0) // 1)) if weights else 1
        weights[booleans[place]] = weight
        for j, y in row.items():
            later[j] = later.get(j, 0) + weight * y
    return weights
