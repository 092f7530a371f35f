"""Make a failing model smaller for as long as it fails in the same way.

This is delta debugging (Zeller and Hildebrandt): large batches first, and single edits last.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from time import monotonic
from typing import NamedTuple

from bilp_exact.fuzzing import edits
from bilp_exact.fuzzing.diagnosis import diagnosed, recurrence, tried
from bilp_exact.fuzzing.harness import Harness, TestCase, nearest_double
from bilp_exact.fuzzing.runners import Runner, Task
from bilp_exact.judging import Verdict
from bilp_exact.model import Status
from bilp_exact.model.editable import EditableModel, is_double
from bilp_exact.model.expression import ONE

# A budget in tries, and not in seconds, keeps the result the same on every machine.
_TRIES = 2500
_TRIES_PER_ENTRY = 20
_WEIGHT_OF_NO_BOUND = 5
_FAR_FROM_TOLERANCES = Fraction(1, 1000)
_PERHAPS_UNBOUNDED = (Status.UNBOUNDED, Status.LIMIT)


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
    """`best` is the smallest failing case so far, also after an interrupt.

    `go_on` is shown that case now and then, and ends the shrinking by returning False.
    """

    def __init__(self, case: TestCase, runner: Runner, go_on: Callable[[TestCase], bool]) -> None:
        self.best = self._original = case
        self._runner, self._go_on = runner, go_on
        self._is_hang = self._is_hurried = case.verdict == Verdict.HANG
        self._scale = Scale.of(case.model)
        self._tried: set[str] = set()
        self._budget = _TRIES + _TRIES_PER_ENTRY * size(case.model)[0]
        self._is_stopped = False
        self._may_be_marginal = runner.harness.is_marginal(case)

    def run(self) -> bool:
        """Shrink, and tell whether that ran to its end."""
        # Each step on a hang costs a wait, which its digits are not worth.
        finer = () if self._is_hang else (edits.POLISHES, [edits.leap])
        while self._cut() or any(map(self._any, finer)):
            self._drop_options()
        model, options = self.best.model, self.best.options
        final = self._runner.call(partial(tried, self._runner.harness, model, options))
        if final.symptom == self._original.symptom:
            self.best = final
        else:  # In our hurry we took a slow solve for a hang, or the solver had kept some state.
            self.best = self._original
            return False
        return not self._is_stopped

    def _cut(self) -> bool:
        """Take out halves, then quarters, down to single variables and rows."""
        before, parts = self.best, 1
        while True:
            self._any([edits.drop_twins])
            variables, rows = len(self.best.model.columns), len(self.best.model.rows)
            self._any(
                [
                    partial(edits.fix_variables, math.ceil(variables / parts)),
                    partial(edits.drop_rows, math.ceil(max(1, rows) / parts)),
                ]
            )
            if parts >= max(variables, rows):
                break
            # With many fewer left, large batches are cheap again, and likely to work.
            is_halved = 2 * size(self.best.model)[0] <= variables + rows
            parts = 1 if is_halved else 2 * parts
        self._any([edits.rows_to_bounds])
        return self.best is not before

    def _drop_options(self) -> None:
        if self.best.options:
            self.best = self._runner.call(partial(diagnosed, self._runner.harness, self.best))

    def _any(self, passes: Iterable[edits.Pass]) -> bool:
        """Run each pass once through, and tell whether any got somewhere."""
        before = self.best
        for each in passes:
            place: int | None = 0
            while place is not None:
                place = self._step(each, place)
        return self.best is not before

    def _step(self, each: edits.Pass, start: int) -> int | None:
        """Take the first edit from `start` on that keeps the failure, and return its place."""
        asked: deque[tuple[int, str]] = deque()

        def tasks() -> Iterator[Task[TestCase | None]]:
            for place, candidate in self._candidates(each, start):
                if (key := candidate.digest()) not in self._tried:
                    asked.append((place, key))
                    terms = {"may_be_marginal": self._may_be_marginal, "hurry": self._is_hurried}
                    yield partial(_retried, self._runner.harness, candidate, self.best, **terms)

        if self._must_stop():
            return None
        began = monotonic()
        for case in self._runner.results(tasks()):
            # Once the solver has stalled on a candidate, it is likely to on many more.
            self._is_hurried |= monotonic() - began > self._runner.harness.timeout / 2
            began = monotonic()
            place, key = asked.popleft()
            self._tried.add(key)
            if case:
                self.best = case
                self._may_be_marginal = self._may_be_marginal and (
                    self._runner.harness.is_marginal(case)
                )
                return place
            if self._must_stop():
                break
        return None

    def _must_stop(self) -> bool:
        self._is_stopped = self._is_stopped or not self._go_on(self.best)
        return self._is_stopped or len(self._tried) >= self._budget

    def _candidates(self, each: edits.Pass, start: int) -> Iterator[tuple[int, EditableModel]]:
        model, claimed = self.best.model, self.best.claim.values
        limit, flaws = size(model), _flaws(model)
        points = [each for each in (model.point, claimed) if each and isinstance(each, list)]
        for place, edit in islice(enumerate(each(model, points)), start, None):
            candidate = model.copy()
            edit(candidate)
            for row in candidate.rows:
                row.tidy()
            if (
                candidate.columns
                and size(candidate) < limit
                and _flaws(candidate) <= flaws
                and self._scale.covers(Scale.of(candidate))
            ):
                yield place, candidate


def _retried(
    harness: Harness,
    candidate: EditableModel,
    best: TestCase,
    *,
    may_be_marginal: bool,
    hurry: bool,
) -> TestCase | None:
    """A grave fault must not shrink into one that a solver's author would wave away.

    Many solvers misname unbounded models, and all come close to their tolerances.
    """
    case = recurrence(harness, best, candidate, best.options, hurry=hurry)
    if not case or (case.is_unbounded and best.exact.status not in _PERHAPS_UNBOUNDED):
        return None
    return case if may_be_marginal or not harness.is_marginal(case) else None


def _flaws(model: EditableModel) -> set[str]:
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
