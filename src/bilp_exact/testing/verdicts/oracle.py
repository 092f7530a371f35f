"""The exact solver, asked many questions under one time limit."""

import math
from collections.abc import Callable
from time import monotonic
from typing import TypeAlias

from bilp_exact.model import Model, ModelError, Progress, Result, Status
from bilp_exact.model.numbers import Number, exact_bound
from bilp_exact.solving import solve

OnProgress: TypeAlias = Callable[[Progress], bool | None]


class OutOfTime(Exception):
    """A question that the verdict depends on was not answered in time."""


class Oracle:
    def __init__(self, time_limit: Number | None, progress: OnProgress | None = None) -> None:
        self._progress = progress
        try:
            seconds = exact_bound(time_limit, 1)
        except ModelError as error:
            raise ModelError(f"the time limit: {error}") from None
        if seconds is not None and seconds < 0:
            raise ModelError("the time limit must not be negative")
        is_endless = seconds is None or seconds > 10**12
        self._deadline = math.inf if is_endless else monotonic() + float(seconds or 0)

    def hurry(self, seconds: float) -> None:
        """Leave at most this long."""
        self._deadline = min(self._deadline, monotonic() + seconds)

    def attempt(self, question: Model) -> Result:
        """The answer, or as much of it as the time allows."""
        seconds = max(self._deadline - monotonic(), 0)
        return solve(question, time_limit=seconds, progress=self._progress)

    def answer(self, question: Model) -> Result:
        """The whole answer, or `OutOfTime`."""
        if (result := self.attempt(question)).status == Status.LIMIT:
            raise OutOfTime
        return result

    def has_point(self, question: Model) -> bool:
        """Whether a model with no objective is feasible."""
        return self.answer(question).status != Status.INFEASIBLE
