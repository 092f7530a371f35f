"""Listing points with the B-algorithm: cut off the point found, and descend on.

The iterates only ever fall, so no point comes twice and none has to be remembered.
"""

from collections.abc import Iterator
from time import process_time

from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm
from bilp_exact.methods.b_algorithm.canonical import CanonicalProblems
from bilp_exact.model import Model
from bilp_exact.model.limits import Limits
from bilp_exact.solving.listing.ranges import Box
from bilp_exact.solving.subproblems import Point

MOST_TABLEAU_ENTRIES = 1_000_000
MOST_ITERATIONS_TO_A_POINT = 2_000
MOST_SECONDS_TO_A_POINT = 1


class Stalled(Exception):
    """The next point is too far off for the B-algorithm."""


class _Patience(Limits):
    """The limits of the run, and one more on the processor time that each point may take."""

    def __init__(self, limits: Limits) -> None:
        super().__init__()
        self._limits = limits
        self.renew()

    def renew(self) -> None:
        self._until = process_time() + MOST_SECONDS_TO_A_POINT

    def check(self) -> None:
        self._limits.check()

    def count_pivot(self) -> None:
        self._limits.count_pivot()
        if process_time() > self._until:
            raise Stalled


def is_within_reach(model: Model, box: Box) -> bool:
    """Whether the dense tableau of the 0-1 form is small enough to try."""
    digits = sum(int(upper - lower).bit_length() for lower, upper in box.values())
    columns = len(model.variables) - len(box) + digits
    return columns * (len(model.rows) + 1) <= MOST_TABLEAU_ENTRIES


def points(model: Model, integers: list[int], limits: Limits) -> Iterator[Point]:
    """One point for each value that `integers` take, which are the model's first integers."""
    patience = _Patience(limits)
    form = BooleanForm(model, None, patience.count_pivot, check=limits.check)
    # Each further integer is a Boolean of the lowering.
    others = sum(x.is_integer for x in model.variables) - len(integers)
    digits = form.booleans[: len(form.booleans) - others]
    problems = CanonicalProblems(form, patience)
    descent = problems.begin()
    while True:
        for _ in range(MOST_ITERATIONS_TO_A_POINT):
            limits.check()
            if (iterate := descent.step()).cut is None:
                break
        else:
            raise Stalled
        if iterate.values is None:
            return
        values = iterate.values()
        ones = [place for place, j in enumerate(digits) if values[j]]
        yield problems.point(values)
        patience.renew()
        if not ones:
            return
        # (13) at the last 1. Whatever begins as this point does up to there is no less than it.
        descent.cut_after([bool(values[j]) for j in digits[: ones[-1]]])
