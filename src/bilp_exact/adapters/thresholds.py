"""The sizes of number past which a solver changes or refuses a model."""

import math
from typing import NamedTuple

from bilp_exact.adapters.flat import FlatModel


class Thresholds(NamedTuple):
    """The range of numbers that a solver takes as they are. It is not blamed outside that range.

    A coefficient below `zero` is dropped. One of just that size is too, unless it `keeps_zero`.
    """

    solver: str
    infinite: float = math.inf
    zero: float = 0
    largest_entry: float = math.inf
    keeps_zero: bool = False
    zero_is_for_entries_only: bool = True

    def passed_by(self, model: FlatModel) -> str | None:
        """The first threshold that a number of `model` is past, in words."""
        entries = [max(a, -a) for _, _, terms in model.rows for a in terms.values()]
        others = [number for column in model.columns for number in column[:3]]
        others += [side for row in model.rows for side in row[:2]]
        sizes = entries + [
            size for number in others if 0 < (size := max(number, -number)) < math.inf
        ]
        if max(sizes, default=0) >= self.infinite:
            return f"{self.solver} takes a number of {_short(self.infinite)} or more as infinite"
        if max(entries, default=0) >= self.largest_entry:
            return f"{self.solver} refuses a coefficient of {_short(self.largest_entry)} or more"
        what, small = (
            ("coefficient", entries) if self.zero_is_for_entries_only else ("number", sizes)
        )
        least = float(min([1, *small]))  # The solver compares doubles.
        if least < self.zero and self.keeps_zero:
            return f"{self.solver} takes a {what} below {_short(self.zero)} as zero"
        if least <= self.zero and not self.keeps_zero:
            return f"{self.solver} takes a {what} of {_short(self.zero)} or less as zero"
        return None


def _short(number: float) -> str:
    return f"{number:g}".replace("e+", "e").replace("e-0", "e-")
