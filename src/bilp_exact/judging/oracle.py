"""The exact solver, asked many questions under one time limit."""

import math
from collections.abc import Callable
from fractions import Fraction
from time import monotonic
from typing import TypeAlias

from bilp_exact.explaining.margin import margin
from bilp_exact.model import Model, ModelError, NoBigMError, Progress, Result, Status
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.model.numbers import Number, exact_bound
from bilp_exact.solving import solve

OnProgress: TypeAlias = Callable[[Progress], bool | None]

# Once the verdict is known, the exact answer only adds to the report, so we wait no longer.
SECONDS_FOR_CONTEXT = 2.0
_SECONDS_FOR_MARGIN = 30.0

NOTHING_KNOWN = Result(status=Status.LIMIT, method="none")


class OutOfTime(Exception):
    """A question that the verdict depends on was not answered in time."""


class Oracle:
    """One that may not `search` answers only linear programs, and none that is mere context."""

    def __init__(
        self, time_limit: Number | None, progress: OnProgress | None = None, *, search: bool = True
    ) -> None:
        self.progress, self._may_search = progress, search
        try:
            seconds = exact_bound(time_limit, 1)
        except ModelError as error:
            raise ModelError(f"the time limit: {error}") from None
        if seconds is not None and seconds < 0:
            raise ModelError("the time limit must not be negative")
        is_endless = seconds is None or seconds > 10**12
        self._deadline = math.inf if is_endless else monotonic() + float(seconds or 0)

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - monotonic(), 0)

    def briefly(self) -> "Oracle":
        """An oracle for a question that the verdict does not depend on."""
        return Oracle(min(self.seconds_left, SECONDS_FOR_CONTEXT), self.progress)

    def attempt(
        self, question: Model, until: Callable[[Fraction | None], bool] = lambda _: False
    ) -> Result:
        """The answer, or as much of it as the time allows.

        A long search stops early once `until` holds for the objective of its incumbent.
        """
        if not self._may_search and (
            question.logical_constraints or any(x.is_integer for x in question.variables)
        ):
            return NOTHING_KNOWN

        def should_stop(progress: Progress) -> bool:
            if self.progress and self.progress(progress) is True:
                return True
            return progress.seconds >= SECONDS_FOR_CONTEXT and until(progress.objective)

        return solve(question, time_limit=self.seconds_left, progress=should_stop)

    def glance(self, question: Model) -> Result:
        """What a short try tells of a question that the verdict does not depend on."""
        if not self._may_search:
            return NOTHING_KNOWN
        try:
            return self.briefly().attempt(question)
        except NoBigMError:
            return NOTHING_KNOWN

    def margin(self, model: Model) -> Fraction | None:
        """How far an infeasible model is from having a point, if that is found in good time."""
        try:
            return margin(model, Limits(min(self.seconds_left, _SECONDS_FOR_MARGIN), self.progress))
        except Stopped:
            return None

    def answer(self, question: Model) -> Result:
        """The whole answer, or `OutOfTime`."""
        if (result := self.attempt(question)).status == Status.LIMIT:
            raise OutOfTime
        return result

    def has_point(self, question: Model) -> bool:
        """Whether a model with no objective is feasible."""
        return self.answer(question).status != Status.INFEASIBLE
