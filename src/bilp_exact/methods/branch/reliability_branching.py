"""Reliability branching, after Achterberg, Koch and Martin, "Branching rules revisited".

Pseudo-costs say what branching on each variable has cost so far. A variable with no history is
probed first, for a few pivots (strong branching). Where branches cost little, as with a constant
objective, how often they were closed at once decides.
"""

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.interface import LP, Cutoff

_TINY = 1e-6
_RELIABLE = 1
_LOOKAHEAD = 4  # Candidates in a row that are no better, after which the choice is made.
_FIRST_FAILURE_RATE = 0.1


class PseudoCosts:
    """The mean loss of gain for each unit that a variable was moved, by its new bound's side."""

    def __init__(self) -> None:
        self._means: dict[int, dict[int, float]] = {LOWER: {}, UPPER: {}}
        self._counts: dict[int, dict[int, int]] = {LOWER: {}, UPPER: {}}
        self._failures: dict[int, dict[int, float]] = {LOWER: {}, UPPER: {}}
        self._mean, self._count = 1.0, 0

    def learn(self, variable: int, side: int, distance: float, loss: float | None) -> None:
        """Learn from a branch that has this `loss`, or was closed."""
        rates = self._failures[side]
        rates[variable] = rates.get(variable, _FIRST_FAILURE_RATE) * 0.8 + 0.2 * (loss is None)
        if loss is not None:
            means, counts = self._means[side], self._counts[side]
            cost, mean = max(loss, 0.0) / max(distance, _TINY), means.get(variable, 0.0)
            count = counts[variable] = counts.get(variable, 0) + 1
            means[variable] = mean + (cost - mean) / count
            self._count += 1
            self._mean += (cost - self._mean) / self._count

    def choose(self, lp: LP, cutoff: Cutoff | None) -> int:
        """The fractional integer whose two branches are expected to lose the most."""
        values, mean = lp.values, self._mean
        downs, ups = self._means[UPPER], self._means[LOWER]
        ranked = []
        for j in lp.fractional:
            part = float(values[j] % 1)
            down, up = part * downs.get(j, mean), (1 - part) * ups.get(j, mean)
            ranked.append((self._score(j, down, up), j))
        ranked.sort(reverse=True)
        best, chosen, lookahead = -1.0, ranked[0][1], _LOOKAHEAD
        for score, j in ranked:
            if len(ranked) > 1 and min(c.get(j, 0) for c in self._counts.values()) < _RELIABLE:
                below = self._probe(lp, j, UPPER, cutoff)
                if below is None or (above := self._probe(lp, j, LOWER, cutoff)) is None:
                    return j
                score = self._score(j, below, above)
            if score > best:
                best, chosen, lookahead = score, j, _LOOKAHEAD
            elif not (lookahead := lookahead - 1):
                break
        return chosen

    def _score(self, variable: int, down: float, up: float) -> float:
        unit = 0.1 * self._mean + _TINY
        down += unit * (self._failures[UPPER].get(variable, _FIRST_FAILURE_RATE) + 0.01)
        up += unit * (self._failures[LOWER].get(variable, _FIRST_FAILURE_RATE) + 0.01)
        return down * up

    def _probe(self, lp: LP, variable: int, side: int, cutoff: Cutoff | None) -> float | None:
        """The loss in one branch after a few pivots, or None if that seems to close it."""
        floor, part = divmod(lp.values[variable], 1)
        branch = lp.copy()
        branch.tighten(variable, side, mpq(int(floor) + (side == LOWER)))
        estimate = branch.probe(cutoff)
        loss = None if estimate is None else max(lp.estimate - estimate, 0.0)
        self.learn(variable, side, float(part if side == UPPER else 1 - part), loss)
        return loss
