"""What a page needs of a run, in a space that does not grow with the run's length."""

from collections import Counter, deque
from collections.abc import Container, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from bilp_exact.logic.lowering import Lowering, lower
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, sole_cost
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import Model, Progress
from bilp_exact.model.checks import objective_value
from bilp_exact.model.errors import NoBigMError
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.model.numbers import Number
from bilp_exact.solving.job import Observer

FIRST_STEPS, LAST_STEPS = 40, 10
_MOST_SAMPLES = 40
_SECONDS_TO_LOWER = 0.5
_Item = TypeVar("_Item")


class Stage(NamedTuple):
    """One problem E_t. It ends with a point of value `found`, or with None if G(t) is empty.

    Problems are numbered from 0, so that in bisection each has the number of its run.
    `best` is the last value found so far, and `out_of_reach` the last threshold that none meets.
    """

    number: int
    threshold: Fraction | None
    iterations: int
    found: Fraction | None
    best: Fraction | None
    out_of_reach: Fraction | None


class Sample(Generic[_Item]):
    """Evenly spaced items of a stream, with its first and its last."""

    def __init__(self) -> None:
        self.count = 0
        self.last: _Item | None = None
        self._kept: list[_Item] = []
        self._stride = 1

    def add(self, item: _Item) -> None:
        if self.count % self._stride == 0:
            self._kept.append(item)
            if len(self._kept) > _MOST_SAMPLES:
                self._kept, self._stride = self._kept[::2], 2 * self._stride
        self.count, self.last = self.count + 1, item

    def __iter__(self) -> Iterator[_Item]:
        yield from self._kept
        if self.last is not None and (self.count - 1) % self._stride:
            yield self.last


class RunLog:
    """Listens to one run on `model`. Only the B-algorithm has steps; any method has progress."""

    def __init__(
        self, model: Model, epsilon: Number | None, tableaux: Container[int], *, is_lexmax: bool
    ) -> None:
        self.original, self.epsilon, self.is_lexmax = model, epsilon, is_lexmax
        self.first: list[Step] = []
        self.last: deque[Step] = deque(maxlen=LAST_STEPS)  # None of these is in `first`.
        self._tableaux = tableaux
        self.asked_for: list[Step] = []  # Those whose iteration is among the `tableaux`.
        self.steps = 0
        self.cuts_at: Counter[int] = Counter()  # by α
        self.stages: Sample[Stage] = Sample()
        self.progress: Sample[Progress] = Sample()
        self._steps_before_stage = 0

    def listening(self, options: dict[str, Any]) -> dict[str, Any]:
        """`options`, with callbacks that tell both this log and the caller's own."""
        their_step, their_progress = options.get("on_step"), options.get("progress")

        def on_step(step: Step) -> None:
            self._add(step)
            if their_step:
                their_step(step)

        def progress(now: Progress) -> Any:
            self.progress.add(now)
            return their_progress(now) if their_progress else None

        listener = on_step if their_step or self._tableaux else Observer(on_step)
        return options | {"on_step": listener, "progress": progress}

    def _add(self, step: Step) -> None:
        self.steps += 1
        (self.first if len(self.first) < FIRST_STEPS else self.last).append(step)
        if step.iteration in self._tableaux:
            self.asked_for.append(step)
        if step.alpha is not None:
            self.cuts_at[step.alpha] += 1
            return
        found, before = value_of(step), self.stages.last
        best, out_of_reach = (before.best, before.out_of_reach) if before else (None, None)
        if found is None:
            out_of_reach = step.threshold
        else:
            best = found
        iterations, self._steps_before_stage = self.steps - self._steps_before_stage, self.steps
        number = self.stages.count
        self.stages.add(Stage(number, step.threshold, iterations, found, best, out_of_reach))

    @cached_property
    def lowering(self) -> Lowering:
        """The model as the method saw it, or the user's own if it was never lowered as a whole."""
        with suppress(NoBigMError, Stopped):
            return lower(self.original, Limits(None if self.steps else _SECONDS_TO_LOWER).check)
        return Lowering(self.original, self.original)

    @property
    def model(self) -> Model:
        """What the method worked on: the user's model, with logical constraints as rows."""
        return self.lowering.model

    @cached_property
    def form(self) -> BooleanForm:
        """The 0-1 form that the steps speak of, which leads back to the user's variables."""
        kept = {x.name for x in self.first[0].model.variables}
        sole = sole_cost(self.model)
        is_complemented = sole is not None and sole.name not in kept
        return BooleanForm(self.model, complement=sole if is_complemented else None)

    def point(self, step: Step) -> list[Fraction]:
        """A step's iterate in the user's variables. It is empty if the step has none."""
        return self.form.restore(list(step.values.values())) if step.values else []


def value_of(step: Step) -> Fraction | None:
    """The objective at a step's iterate, if it has one."""
    return None if step.values is None else objective_value(step.model, [*step.values.values()])


def prefix(step: Step) -> tuple[int, ...]:
    """The prefix (p, 1) that a step's cut removes, or else all the Booleans of its point."""
    values = step.values or {}
    if step.alpha is None:
        return tuple(int(values[name]) for name in step.order)
    return (*(int(values[name]) for name in step.order[: step.alpha - 1]), 1)
