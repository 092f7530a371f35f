"""Choosing the variable to branch on, by what branching on each has cost so far.

A variable with no history is tried out first, for a few pivots (strong branching). Where branches
cost little, as with a constant objective, how often they were infeasible decides.
"""

from gmpy2 import mpq

from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.ranking import HUGE, rough
from bilp_exact.simplex import LOWER, UPPER, reoptimize

_TINY = 1e-6
_PATIENCE = 4  # Candidates in a row that are no better, after which the choice is made.
_TRIAL_PIVOTS = 10
_FIRST_FAILURE_RATE = 0.1


class PseudoCosts:
    """The mean loss of gain for each unit that a variable was moved, by its new bound's side."""

    def __init__(self, objective: int, incumbent: Incumbent) -> None:
        self._objective, self._incumbent = objective, incumbent
        self._means: dict[int, dict[int, float]] = {LOWER: {}, UPPER: {}}
        self._counts: dict[int, dict[int, int]] = {LOWER: {}, UPPER: {}}
        self._failures: dict[int, dict[int, float]] = {LOWER: {}, UPPER: {}}
        self._mean, self._count = 1.0, 0

    def _record(self, variable: int, side: int, distance: mpq, loss: mpq) -> None:
        """Learn from one branch."""
        means, counts = self._means[side], self._counts[side]
        cost, mean = min(rough(loss / distance), HUGE), means.get(variable, 0.0)
        count = counts[variable] = counts.get(variable, 0) + 1
        means[variable] = mean + (cost - mean) / count
        self._count += 1
        self._mean += (cost - self._mean) / self._count

    def learn(self, node: Node, gain: mpq | None) -> None:
        """Learn from the branch that made `node`, whose LP has this gain or is infeasible."""
        if node.origin:
            variable, side, distance, before = node.origin
            node.origin = None
            rates = self._failures[side]
            rates[variable] = rates.get(variable, _FIRST_FAILURE_RATE) * 0.8 + 0.2 * (gain is None)
            if gain is not None:
                self._record(variable, side, distance, before - gain)

    def _losses(self, variable: int, value: mpq) -> tuple[float, float]:
        """What rounding `value` down and rounding it up are expected to lose."""
        part, mean = float(value % 1), self._mean
        return (
            part * self._means[UPPER].get(variable, mean),
            (1 - part) * self._means[LOWER].get(variable, mean),
        )

    def choose(self, node: Node, fractional: list[int]) -> int:
        """The variable whose two branches are expected to lose the most."""
        values, counts = node.tableau.values, self._counts
        ranked = sorted([(self._score(j, *self._losses(j, values[j])), j) for j in fractional])
        best, chosen, patience = -1.0, ranked[-1][1], _PATIENCE
        for score, j in reversed(ranked):
            if len(ranked) > 1 and not (j in counts[LOWER] and j in counts[UPPER]):
                down = self._try(node, j, UPPER)
                if down is None or (up := self._try(node, j, LOWER)) is None:
                    return j
                score = self._score(j, down, up)
            if score > best:
                best, chosen, patience = score, j, _PATIENCE
            elif not (patience := patience - 1):
                break
        return chosen

    def _score(self, variable: int, down: float, up: float) -> float:
        unit = 0.1 * self._mean + _TINY
        down += unit * (self._failures[UPPER].get(variable, _FIRST_FAILURE_RATE) + 0.01)
        up += unit * (self._failures[LOWER].get(variable, _FIRST_FAILURE_RATE) + 0.01)
        return down * up

    def _try(self, node: Node, variable: int, side: int) -> float | None:
        """The loss in one branch after a few pivots, or None if that already ends the branch."""
        tableau, objective = node.tableau.copy(), self._objective
        values = tableau.values
        gain, value = values[objective], values[variable]
        bound = mpq(value // 1 + (side == LOWER))
        tableau.tighten(variable, side, bound)
        pivots = iter(range(_TRIAL_PIVOTS - 1, -1, -1))
        conflict = reoptimize(
            tableau,
            [objective],
            lambda: not next(pivots) or self._incumbent.beats(values[objective]),
        )
        self._record(variable, side, abs(bound - value), gain - values[objective])
        if conflict is not None or self._incumbent.beats(values[objective]):
            return None
        return rough(gain - values[objective])
