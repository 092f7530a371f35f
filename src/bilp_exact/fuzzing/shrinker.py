"""Make a model smaller for as long as it stays interesting.

This is delta debugging (Zeller and Hildebrandt): large batches first, and single edits last.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from bilp_exact.fuzzing import edits
from bilp_exact.fuzzing.harness import nearest_double
from bilp_exact.model.editable import EditableModel, is_double
from bilp_exact.model.expression import ONE
from bilp_exact.model.limits import Limits

# For each candidate in turn, the model to go on with, or None if it is not interesting.
Test: TypeAlias = Callable[[Iterator[EditableModel]], Iterable[EditableModel | None]]

# A budget in tries, and not in seconds, keeps the result the same on every machine.
_TRIES = 2500
_TRIES_PER_ENTRY = 20
_WEIGHT_OF_NO_BOUND = 5
_FAR_FROM_TOLERANCES = Fraction(1, 1000)


def size(model: EditableModel) -> tuple[int, int, int, int]:
    """The order in which models shrink: fewer rows and variables, then terms, then digits."""
    columns, ratios = model.columns, [a.as_integer_ratio() for a in model.numbers()]
    terms = sum(len(row.terms) for row in model.rows) + sum(x.cost != 0 for x in columns)
    weight = sum(2 * p.bit_length() + 3 * q.bit_length() - 3 + (p < 0) for p, q in ratios)
    weight += sum(len(row.ends) for row in model.rows)
    weight += sum(x.is_integer + _WEIGHT_OF_NO_BOUND * (2 - len(x.ends)) for x in columns)
    weight += (model.sense == "max") * (2 * len(columns) + 1)
    return len(columns) + len(model.rows), terms, weight, sum(abs(p) + q for p, q in ratios)


class Scale(NamedTuple):
    """How extreme a model's numbers are. A report with inflated ones is dismissed as numerics."""

    largest_number: Fraction
    smallest_number: Fraction
    largest_coefficient: Fraction
    smallest_coefficient: Fraction

    @classmethod
    def of(cls, model: EditableModel) -> "Scale":
        numbers = [ONE, _FAR_FROM_TOLERANCES, *(abs(a) for a in model.numbers() if a)]
        sizes = [ONE, *(abs(a) for row in model.rows for a in row.terms.values())]
        return cls(max(numbers), min(numbers), max(sizes), min(sizes))

    def covers(self, other: "Scale") -> bool:
        return (
            other.largest_number <= self.largest_number
            and other.smallest_number >= self.smallest_number
            and other.largest_coefficient <= self.largest_coefficient
            and other.smallest_coefficient >= self.smallest_coefficient
        )


class Shrinker:
    """Edits `model`, and keeps each smaller one that passes the `test`.

    The test may read ahead in the candidates, to try several at once. `points` gives the points
    that the edits should spare besides the model's own.
    """

    def __init__(
        self,
        model: EditableModel,
        test: Test,
        limits: Limits,
        points: Callable[[], edits.Points] = tuple,
    ) -> None:
        self.model = model
        self._test, self._limits, self._points = test, limits, points
        self._scale = Scale.of(model)
        self._tried: set[str] = set()
        self._budget = _TRIES + _TRIES_PER_ENTRY * size(model)[0]

    def step(self, *, finely: bool = True) -> bool:
        """Make one round of cuts, or else of the finer edits, and tell whether it got anywhere."""
        finer = (edits.POLISHES, [edits.leap]) if finely else ()
        return self._cut() or any(map(self._any, finer))

    def restart(self, model: EditableModel) -> None:
        """Go on from `model`, which was made by other means and may have more extreme numbers."""
        self.model = model
        if not self._scale.covers(scale := Scale.of(model)):
            self._scale = scale

    def _cut(self) -> bool:
        """Take out halves, then quarters, down to single variables and rows."""
        before, parts = self.model, 1
        while True:
            self._any([edits.drop_twins])
            variables, rows = len(self.model.columns), len(self.model.rows)
            self._any(
                [
                    partial(edits.fix_variables, math.ceil(variables / parts)),
                    partial(edits.drop_rows, math.ceil(max(1, rows) / parts)),
                ]
            )
            if parts >= max(variables, rows):
                break
            # With many fewer left, large batches are cheap again, and likely to work.
            is_halved = 2 * size(self.model)[0] <= variables + rows
            parts = 1 if is_halved else 2 * parts
        self._any([edits.rows_to_bounds])
        return self.model is not before

    def _any(self, passes: Iterable[edits.Pass]) -> bool:
        """Run each pass once through, and tell whether any got somewhere."""
        before = self.model
        for each in passes:
            place: int | None = 0
            while place is not None and not self._must_stop():
                place = self._take_first(each, place)
        return self.model is not before

    def _take_first(self, each: edits.Pass, start: int) -> int | None:
        """Take the first edit from `start` on that passes the test, and return its place."""
        asked: deque[tuple[int, str]] = deque()

        def untried() -> Iterator[EditableModel]:
            for place, candidate in self._candidates(each, start):
                if (key := candidate.digest()) not in self._tried:
                    asked.append((place, key))
                    yield candidate

        for passed in self._test(untried()):
            place, key = asked.popleft()
            self._tried.add(key)
            if passed:
                self.model = passed
                return place
            if self._must_stop():
                break
        return None

    def _must_stop(self) -> bool:
        return len(self._tried) >= self._budget or self._limits.is_reached()

    def _candidates(self, each: edits.Pass, start: int) -> Iterator[tuple[int, EditableModel]]:
        model = self.model
        limit, own_flaws = size(model), flaws(model)
        points = [point for point in (model.point, *self._points()) if point]
        for place, edit in islice(enumerate(each(model, points)), start, None):
            candidate = edited(model, edit)
            if (
                candidate.columns
                and size(candidate) < limit
                and flaws(candidate) <= own_flaws
                and self._scale.covers(Scale.of(candidate))
            ):
                yield place, candidate


def edited(model: EditableModel, edit: edits.Edit) -> EditableModel:
    """A copy of `model` with the `edit` made."""
    copy = model.copy()
    edit(copy)
    for row in copy.rows:
        row.tidy()
    return copy


def flaws(model: EditableModel) -> set[str]:
    """What would make a model an unfair test. An edit must not bring any of it in."""
    odd = [a for a in model.numbers() if not is_double(a)]
    tests = {
        "no double": odd,
        "no decimal": any(abs(a) > 10**300 or nearest_double(a) != a for a in odd),
        "not binary": not all(x.is_binary for x in model.columns),
        "crossed": any(span.is_crossed for span in (*model.columns, *model.rows)),
        "free row": any(not row.ends for row in model.rows),
        "endless search": len(model.loose_integers()) > 1,
    }
    return {flaw for flaw, is_there in tests.items() if is_there}
