"""One model, handed to one solver and judged."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.formats.solutions import Claim
from bilp_exact.model import Model, ModelError, Result, Status
from bilp_exact.model.numbers import decimal_text, exact
from bilp_exact.solving import solve
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers.host import Failure
from bilp_exact.testing.solvers.isolation import Solver
from bilp_exact.testing.verdicts import Judgement, Tolerances, Verdict, judge

TIMEOUT = 5.0
TIME_LIMIT = 30.0

# A crash is one whatever the exact answer, so that is not worth a long wait.
_SECONDS_FOR_CONTEXT = 2.0
_CLEAR_MARGIN = 10


class Symptom(NamedTuple):
    """What failures must share to count as the same. `sign` is the claimed status or the cause."""

    verdict: str
    sign: str
    is_from_rounding: bool = False


@dataclass(frozen=True)
class Trial:
    sketch: Sketch
    version: str
    exact: Result
    outcome: Judgement | Failure

    @property
    def verdict(self) -> str:
        outcome, truth = self.outcome, self.exact.status
        if isinstance(outcome, Failure):
            is_hard_for_us_too = outcome.verdict == "hang" and truth == Status.LIMIT
            has_nothing_to_write = outcome.wrote_nothing and truth != Status.OPTIMAL
            if is_hard_for_us_too or has_nothing_to_write:
                return str(Verdict.UNDECIDED)
        return str(outcome.verdict)

    @property
    def is_unbounded(self) -> bool:
        return self.exact.status == Status.UNBOUNDED

    @property
    def claim(self) -> Claim:
        return Claim() if isinstance(self.outcome, Failure) else self.outcome.claim

    @property
    def reason(self) -> str:
        return str(self.outcome) if isinstance(self.outcome, Failure) else self.outcome.reason

    @property
    def symptom(self) -> Symptom | None:
        """None unless the solver failed."""
        if isinstance(self.outcome, Failure):
            is_excused = self.verdict == Verdict.UNDECIDED
            return None if is_excused else Symptom(self.verdict, self.outcome.cause)
        if not self.outcome.failed:
            return None
        return Symptom(self.verdict, str(self.claim.status), self.outcome.blames_rounding)

    def __str__(self) -> str:
        if isinstance(self.outcome, Failure):
            output = (f"  | {line}".rstrip() for line in self.outcome.output.splitlines())
            return "\n".join([f"{self.verdict}: {self.reason}", *output])
        return str(self.outcome)


@dataclass(frozen=True)
class Bench:
    """A solver, and the terms on which it is judged. `timeout` is its time, `time_limit` ours."""

    solver: Solver
    tolerances: Tolerances | None = None
    strict: bool = False
    timeout: float = TIMEOUT
    time_limit: float | None = TIME_LIMIT

    def __post_init__(self) -> None:
        for name, seconds in (("timeout", self.timeout), ("time limit", self.time_limit)):
            if seconds is not None and not seconds > 0:
                raise ModelError(f"the {name} must be more than 0 seconds, not {seconds!r}")

    def run(self, sketch: Sketch, hurry: bool = False) -> Trial:
        if not self.solver.fractions:
            sketch = rounded(sketch)
        answer, version = self.solver.ask(sketch, self.timeout, hurry=hurry)
        model = sketch.model()
        if isinstance(answer, Failure):
            seconds = self.timeout if answer.verdict == "hang" else _SECONDS_FOR_CONTEXT
            return Trial(sketch, version, solve(model, time_limit=seconds), answer)
        judgement = judge(
            model,
            answer,
            tolerances=self.tolerances,
            strict=self.strict,
            time_limit=self.time_limit,
        )
        return Trial(sketch, version, judgement.exact, judgement)

    def is_marginal(self, trial: Trial) -> bool:
        """Whether somewhat wider tolerances would excuse this failure."""
        if isinstance(trial.outcome, Failure):
            return False
        return not judge(
            trial.sketch.model(),
            trial.claim,
            tolerances=(self.tolerances or Tolerances())._times(_CLEAR_MARGIN),
            time_limit=self.time_limit,
            exact=trial.exact,
        ).failed


def sketch_of(model: Model) -> Sketch:
    """A user's model, checked for a trial."""
    if not isinstance(model, Model):
        raise ModelError(f"expected a Model, found a {type(model).__name__}")
    if not model.variables:
        raise ModelError("the model has no variable, so there is nothing to ask a solver")
    return Sketch.of(model)


def rounded(sketch: Sketch) -> Sketch:
    """The model that a floating-point solver gets, which is then the one for us to solve."""
    copy = sketch.copy()
    copy.map_numbers(nearest_double)
    return copy


def nearest_double(number: Fraction) -> Fraction:
    """`number` if a double holds it or prints as it, and else what the nearest one prints as.

    >>> [str(nearest_double(Fraction(1, n))) for n in (8, 10, 3)]
    ['1/8', '1/10', '3333333333333333/10000000000000000']
    """
    try:
        double = float(number)
    except OverflowError:
        raise ModelError(f"no double holds {decimal_text(number)}: hand over fractions") from None
    return number if double.as_integer_ratio() == number.as_integer_ratio() else exact(double)
