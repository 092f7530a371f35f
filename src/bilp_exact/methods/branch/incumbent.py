"""The best point so far, and what it makes not worth finding."""

from gmpy2 import mpq


class Incumbent:
    """All values are gains. `ceiling` bounds the points that were passed over for `epsilon`."""

    def __init__(self, *, is_integer: bool, epsilon: mpq | None, conceded: mpq | None) -> None:
        """Only points whose gain is above `conceded` are looked for."""
        self._is_integer, self._epsilon = is_integer, epsilon
        self.values: list[mpq] | None = None
        self.gain = self.ceiling = None if conceded is None else self.rounded(conceded)
        self.solutions = 0

    def rounded(self, bound: mpq) -> mpq:
        """The most that a point can gain, given an LP's bound."""
        return mpq(bound // 1) if self._is_integer else bound

    def accept(self, values: list[mpq], gain: mpq) -> None:
        """Keep a better point."""
        self.values, self.gain = values, gain
        self.solutions += 1
        if self.ceiling is None or gain > self.ceiling:
            self.ceiling = gain

    def beats(self, bound: mpq) -> bool:
        """Whether no point within `bound` is better, or better by as much as epsilon."""
        if self.gain is None:
            return False
        if self._epsilon is not None:
            return bool(self.rounded(bound) < self.gain + self._epsilon)
        return bool(bound < self.gain + 1 if self._is_integer else bound <= self.gain)

    def pass_over(self, bound: mpq) -> None:
        """Give up the points within `bound`."""
        bound = self.rounded(bound)
        if self.ceiling is None or bound > self.ceiling:
            self.ceiling = bound

    def steps_within(self, bound: mpq, loss: mpq) -> int:
        """How many times `loss` can come off `bound` while a better point is still possible."""
        if self._is_integer:
            return int((bound - self.gain - 1) // loss)
        return int(-((self.gain - bound) // loss)) - 1

    def margin(self, bound: mpq) -> mpq:
        """A loss below this leaves a better point possible."""
        return bound - self.gain - self._is_integer
