"""The exact solver, asked many questions under one time limit."""

import math
from time import monotonic

from bilp_exact.model import Model, ModelError, Result, Status
from bilp_exact.model.numbers import Number, exact_bound
from bilp_exact.solving import solve


class OutOfTime(Exception):
    """A question that the verdict depends on was not answered in time."""


class Oracle:
    def __init__(self, time_limit: Number | None) -> None:
        try:
            seconds = exact_bound(time_limit, 1)
        except ModelError as error:
            raise ModelError(f"the time limit: {error}") from None
        if seconds is not None and seconds < 0:
            raise ModelError("the time limit must not be negative")
        self._deadline = math.inf if seconds is None else monotonic() + min(seconds, 10**12)

    def hurry(self, seconds: float) -> None:
        """Leave at most this long."""
        self._deadline = min(self._deadline, monotonic() + seconds)

    def attempt(self, question: Model) -> Result:
        """The answer, or as much of it as the time allows."""
        return solve(question, time_limit=max(self._deadline - monotonic(), 0))

    def answer(self, question: Model) -> Result:
        """The whole answer, or `OutOfTime`."""
        if (result := self.attempt(question)).status == Status.LIMIT:
            raise OutOfTime
        return result

    def has_point(self, question: Model) -> bool:
        """Whether a model with no objective is feasible."""
        return self.answer(question).status != Status.INFEASIBLE
