"""The exact solver, asked many questions under one time limit."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from bilp_exact.explaining.margin import nearest_point
from bilp_exact.judging import questions
from bilp_exact.judging.judgement import NOTHING_KNOWN
from bilp_exact.model import Model, Progress, Result, Status
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.solving import solve

OnProgress: TypeAlias = Callable[[Progress], bool | None]
# Whether an incumbent's objective and a dual bound, either of which may be None, are enough.
Enough: TypeAlias = Callable[[Fraction | None, Fraction | None], bool]

# Once the verdict is known, the exact answer only adds to the report, so we wait no longer.
SECONDS_FOR_CONTEXT = 2.0
_SECONDS_FOR_MARGIN = 30.0


class Oracle(NamedTuple):
    """Solves the exact problems that a verdict needs. With `search=False`, it solves only LPs."""

    limits: Limits
    search: bool = True

    def briefly(self, seconds: float | None = None) -> "Oracle":
        """An oracle for a question that the verdict does not depend on."""
        return self._replace(limits=self.limits.child(seconds or SECONDS_FOR_CONTEXT))

    def attempt(self, question: Model, until: Enough = lambda *_: False) -> Result:
        """The answer, or as much of it as the time allows. A long search goes on `until` enough."""
        if not self.search and not questions.is_linear_program(question):
            return NOTHING_KNOWN

        def should_stop(progress: Progress) -> bool:
            self.limits.snapshot = lambda: progress[1:]
            is_long = progress.seconds >= SECONDS_FOR_CONTEXT
            return self.limits.is_reached() or (is_long and until(*progress[2:]))

        return solve(question, time_limit=self.limits.seconds_left, progress=should_stop)

    def glance(self, question: Model) -> Result:
        """What a short try tells of a question that the verdict does not depend on."""
        return self.briefly().attempt(question) if self.search else NOTHING_KNOWN

    def margin(self, model: Model) -> Fraction | None:
        """How far an infeasible model is from having a point, if that is found in good time."""
        try:
            nearest = nearest_point(model, self.limits.child(_SECONDS_FOR_MARGIN))
        except Stopped:
            return None
        return nearest[0] if nearest else None

    def answer(self, question: Model) -> Result:
        """The whole answer. A limit raises `Stopped`."""
        if (result := self.attempt(question)).status == Status.LIMIT:
            raise Stopped
        return result

    def has_point(self, question: Model) -> bool:
        """Whether a model with no objective is feasible."""
        return self.answer(question).status != Status.INFEASIBLE
