"""Make a failing model smaller for as long as it fails in the same way."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice

from bilp_exact.model.expression import ZERO
from bilp_exact.testing.fuzzing import edits
from bilp_exact.testing.fuzzing.runners import Runner
from bilp_exact.testing.sketch import Sketch, is_double
from bilp_exact.testing.trial import Trial, nearest_double

# A budget in trials, and not in seconds, keeps the result the same on every machine.
_TRIALS = 2000
_TRIALS_PER_ENTRY = 20
_WEIGHT_OF_NO_BOUND = 5


def size(sketch: Sketch) -> tuple[int, int, int, Fraction]:
    """The order in which models shrink: fewer rows and variables, then terms, then digits."""
    columns, numbers = sketch.columns, list(sketch.numbers())
    terms = sum(len(row.terms) for row in sketch.lines) + sum(x.cost != 0 for x in columns)
    weight = sum(2 * a.numerator.bit_length() + 3 * a.denominator.bit_length() - 3 for a in numbers)
    weight += sum(a < 0 for a in numbers) + sum(len(row.ends) for row in sketch.lines)
    weight += sum(x.is_integer + _WEIGHT_OF_NO_BOUND * (2 - len(x.ends)) for x in columns)
    weight += (sketch.sense == "max") * (2 * len(columns) + 1)
    return len(columns) + len(sketch.lines), terms, weight, sum(map(abs, numbers), ZERO)


class Shrinker:
    """`best` is the smallest failing trial so far, also after an interrupt."""

    def __init__(self, trial: Trial, runner: Runner, report: Callable[[Trial], None]) -> None:
        self.best = self._original = trial
        self._runner, self._report = runner, report
        self._is_hang = trial.verdict == "hang"
        self._tried: set[str] = set()
        self._budget = _TRIALS + _TRIALS_PER_ENTRY * size(trial.sketch)[0]

    def run(self) -> None:
        # Each step on a hang costs a wait, which its digits are not worth.
        polishes = () if self._is_hang else edits.POLISHES
        while self._any(edits.CUTS) or self._any(polishes) or self._any([edits.leap]):
            pass
        if self._is_hang and self._runner.trial(self.best.sketch).verdict != "hang":
            self.best = self._original  # What we took for a hang, in our hurry, was only slow.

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

        def asks() -> Iterator[tuple[Sketch, bool]]:
            for place, candidate in self._candidates(each, start):
                if (key := candidate.digest()) not in self._tried:
                    asked.append((place, key))
                    yield candidate, self._is_hang

        self._report(self.best)
        if len(self._tried) >= self._budget:
            return None
        for trial in self._runner.trials(asks()):
            place, key = asked.popleft()
            self._tried.add(key)
            if trial.symptom == self._original.symptom and not self._is_milder(trial):
                self.best = trial
                return place
            if len(self._tried) >= self._budget:
                break
        return None

    def _is_milder(self, trial: Trial) -> bool:
        """A grave fault must not shrink into one that a solver's author would wave away.

        Many solvers misname unbounded models, and all come close to their tolerances.
        """
        is_marginal = self._runner.bench.is_marginal
        if trial.is_unbounded and not self.best.is_unbounded:
            return True
        return is_marginal(trial) and not is_marginal(self.best)

    def _candidates(self, each: edits.Pass, start: int) -> Iterator[tuple[int, Sketch]]:
        sketch = self.best.sketch
        limit, faults = size(sketch), self._faults(sketch)
        for place, edit in islice(enumerate(each(sketch, self._points())), start, None):
            candidate = sketch.copy()
            edit(candidate)
            for row in candidate.lines:
                row.tidy()
            if candidate.columns and size(candidate) < limit and self._faults(candidate) <= faults:
                yield place, candidate

    def _faults(self, sketch: Sketch) -> set[str]:
        """What would make a model an unfair test. An edit must not bring any of it in."""
        odd = [a for a in sketch.numbers() if not is_double(a)]
        tests = {
            "no double": odd,
            "no decimal": any(abs(a) > 10**300 or nearest_double(a) != a for a in odd),
            "crossed": any(span.is_crossed for span in (*sketch.columns, *sketch.lines)),
            "free row": any(not row.ends for row in sketch.lines),
            "endless search": len(sketch.loose_integers()) > 1,
        }
        return {fault for fault, is_there in tests.items() if is_there}

    def _points(self) -> edits.Points:
        found, claimed = self.best.exact.values, self.best.claim.values
        points = [list(found.values()), claimed if isinstance(claimed, list) else []]
        return [[edits.coarse(x) for x in point] for point in points if point]
