"""One model, handed to one solver and judged."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.adapters.host import Failure, Reply
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import Options
from bilp_exact.adapters.scripts import Script
from bilp_exact.formats.solutions import Claim
from bilp_exact.judging import Judgement, Tolerances, Verdict, judge
from bilp_exact.judging.judging import refute
from bilp_exact.judging.oracle import NOTHING_KNOWN
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Model, ModelError, Result, Status, require_model
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import decimal_text, exact
from bilp_exact.solving import solve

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
class TestCase:
    """`exact` is what we know of the model, which for a large one may be no more than a witness.

    `needs_presolve` is whether the failure goes away with presolve off, if that was tried.
    """

    model: EditableModel
    options: Options
    exact: Result
    outcome: Judgement | Failure
    needs_presolve: bool | None = None

    @property
    def verdict(self) -> str:
        return str(self.outcome.verdict)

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
        outcome = self.outcome
        if isinstance(outcome, Failure):
            is_excused = self.verdict == Verdict.UNDECIDED
            return None if is_excused else Symptom(self.verdict, outcome.cause)
        if not outcome.failed:
            return None
        return Symptom(self.verdict, str(self.claim.status), outcome.blames_rounding)

    def __str__(self) -> str:
        if isinstance(self.outcome, Failure):
            output = (f"  | {line}".rstrip() for line in self.outcome.output.splitlines())
            return "\n".join([f"{self.verdict}: {self.reason}", *output])
        return str(self.outcome)


@dataclass(frozen=True)
class Harness:
    """A solver, and the terms on which it is judged. `timeout` is its time, `time_limit` ours."""

    solver: Solver
    tolerances: Tolerances = Tolerances()  # noqa: RUF009
    strict: bool = False
    timeout: float = TIMEOUT
    time_limit: float = TIME_LIMIT

    def __post_init__(self) -> None:
        for name, seconds in (("timeout", self.timeout), ("time limit", self.time_limit)):
            if not seconds > 0:
                raise ModelError(f"the {name} must be more than 0 seconds, not {seconds!r}")

    def within(self, seconds: float) -> "Harness":
        """The same, with at most so much time for us."""
        return replace(self, time_limit=min(self.time_limit, seconds))

    def handed(self, model: EditableModel) -> EditableModel:
        """The model as the solver can take it, which is then the one for us to solve."""
        return model if self.solver.fractions else rounded(model)

    def ask(
        self, model: EditableModel, options: Options, *, hurry: bool = False, afresh: bool = False
    ) -> Reply:
        return self.solver.ask(model, self.timeout, options=options, hurry=hurry, afresh=afresh)

    def judged(self, model: EditableModel, options: Options, reply: Reply) -> TestCase:
        """Judge the solver's `reply` in full. If our time runs out, the model's point may do."""
        answer = reply.answer
        if isinstance(answer, Failure) and answer.verdict == Verdict.UNDECIDED:
            return TestCase(model, dict(options), NOTHING_KNOWN, answer)
        if isinstance(answer, Failure):
            seconds = self.timeout if answer.verdict == Verdict.HANG else _SECONDS_FOR_CONTEXT
            truth = solve(model.to_model(), time_limit=min(seconds, self.time_limit))
            is_hard_for_us_too = answer.verdict == Verdict.HANG and truth.status == Status.LIMIT
            if is_hard_for_us_too or (answer.wrote_nothing and truth.status != Status.OPTIMAL):
                answer = answer._replace(verdict="undecided")
            return self._trial(model, options, truth, answer)
        judgement = judge(
            model.to_model(),
            answer,
            tolerances=self.tolerances,
            strict=self.strict,
            time_limit=self.time_limit,
        )
        refuted = self.refuted(model, options, reply) if judgement.timed_out else None
        return refuted or self._trial(model, options, judgement.exact, judgement)

    def refuted(self, model: EditableModel, options: Options, reply: Reply) -> TestCase | None:
        """The case, if the `reply` is shown to be wrong with no search, by the model's point."""
        if isinstance(answer := reply.answer, Failure):
            return self._trial(model, options, NOTHING_KNOWN, answer)
        judgement = refute(
            model.to_model(),
            answer,
            model.point or None,
            tolerances=self.tolerances,
            time_limit=self.time_limit,
        )
        return self._trial(model, options, judgement.exact, judgement) if judgement else None

    def _trial(
        self, model: EditableModel, options: Options, known: Result, outcome: Judgement | Failure
    ) -> TestCase:
        """The case keeps the best point that is known, and blames no documented limit."""
        model = replace(model, point=list(known.values.values()) or model.point)
        case = TestCase(model, dict(options), known, outcome)
        if case.symptom and (excuse := self.solver.excuse(model)):
            if isinstance(outcome, Judgement):
                return replace(case, outcome=outcome.excused(excuse))
            return replace(case, outcome=Failure("undecided", excuse))
        return case

    def script(self, case: TestCase) -> Script | None:
        """A program in the solver's own terms that shows the failure."""
        judgement = case.outcome if isinstance(case.outcome, Judgement) else None
        return self.solver.script(case.model, case.options, judgement)

    def is_marginal(self, case: TestCase) -> bool:
        """Whether somewhat wider tolerances would excuse this failure."""
        if isinstance(case.outcome, Failure):
            return False
        return not judge(
            case.model.to_model(),
            case.claim,
            tolerances=self.tolerances._times(_CLEAR_MARGIN),
            time_limit=self.time_limit,
            exact=case.exact,
        ).failed


def editable(model: Model) -> EditableModel:
    """A user's model, checked for a case. Its logical constraints become Booleans and rows."""
    require_model(model)
    if not model.variables:
        raise ModelError("the model has no variable, so there is nothing to ask a solver")
    return EditableModel.of(lower(model).model)


def rounded(model: EditableModel) -> EditableModel:
    """The model that a floating-point solver gets."""
    if all(map(_is_short_decimal, model.numbers())):
        return model
    copy = model.copy()
    copy.map_numbers(nearest_double)
    return copy


def nearest_double(number: Fraction) -> Fraction:
    """`number` if a double holds it or prints as it, and else what the nearest one prints as.

    >>> [str(nearest_double(Fraction(1, n))) for n in (8, 10, 3)]
    ['1/8', '1/10', '3333333333333333/10000000000000000']
    """
    if _is_short_decimal(number):
        return number
    try:
        double = float(number)
    except OverflowError:
        raise ModelError(f"no double holds {decimal_text(number)}: hand over fractions") from None
    return number if double.as_integer_ratio() == number.as_integer_ratio() else exact(double)


def _is_short_decimal(number: Fraction) -> bool:
    """Whether it has at most 8 decimals and 15 digits, so that a double prints as it."""
    above, below = number.as_integer_ratio()
    return 10**8 % below == 0 and abs(above) < 10**7 * below
