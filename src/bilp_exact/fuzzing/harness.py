"""One model, handed to one solver and judged."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.adapters.adapter import Profile, Switch, Variations
from bilp_exact.adapters.answer import Answer, Failure
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import Options
from bilp_exact.judging import NOTHING_KNOWN, Claim, Judgement, Tolerances, Verdict, judge, refute
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Model, ModelError, Result, Status, require_model
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import decimal_text, exact, plain_text, quoted
from bilp_exact.solving import solve

TIMEOUT = 5.0
TIME_LIMIT = 30.0
USUAL_TERMS = {**vars(Tolerances()), "strict": False, "fractions": False, "timeout": TIMEOUT}

# A crash is one whatever the exact answer, so that is not worth a long wait.
_SECONDS_FOR_CONTEXT = 2.0


class Symptom(NamedTuple):
    """What failures must share to count as the same. `sign` is the claimed status or the cause."""

    verdict: Verdict
    sign: str
    is_from_rounding: bool = False


@dataclass(frozen=True)
class TestCase:
    """A model and the solver's options for it, with the verdict on its answer.

    `exact` is what we know of the model, which for a large one may be no more than a witness. The
    fields after `outcome` are the diagnosis of a failure, and None until that is made: whether it
    goes away with presolve off, why it might be dismissed, and the switches that make it go away.
    """

    model: EditableModel
    options: Options
    exact: Result
    outcome: Judgement | Failure
    needs_presolve: bool | None = None
    caveats: frozenset[str] | None = None
    blame: tuple[Switch, ...] | None = None

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def is_unbounded(self) -> bool:
        return self.exact.status == Status.UNBOUNDED

    @property
    def is_robust(self) -> bool:
        """Whether this is a failure that no tolerance and no rounding of the model explains."""
        return self.caveats == frozenset()

    @property
    def has_passed(self) -> bool:
        return self.symptom is None and self.verdict != Verdict.UNDECIDED

    @property
    def claim(self) -> Claim:
        return Claim() if isinstance(self.outcome, Failure) else self.outcome.claim

    @property
    def reason(self) -> str:
        return str(self.outcome) if isinstance(self.outcome, Failure) else self.outcome.reason

    @property
    def symptom(self) -> Symptom | None:
        """How the solver failed, or None if it did not."""
        outcome = self.outcome
        if isinstance(outcome, Failure):
            return Symptom(self.verdict, outcome.cause) if self.verdict.is_bug else None
        if not outcome.failed:
            return None
        return Symptom(self.verdict, str(self.claim.status), outcome.blames_rounding)

    def __str__(self) -> str:
        return described(self.outcome) if isinstance(self.outcome, Failure) else str(self.outcome)


@dataclass(frozen=True)
class Harness:
    """A solver, and the terms on which it is judged.

    `timeout` is its time for one model, and `time_limit` ours. `variations` are values of its
    options that the user vouches for: none of them may change the answer.
    """

    solver: Solver
    tolerances: Tolerances = Tolerances()  # noqa: RUF009
    strict: bool = False
    timeout: float = TIMEOUT
    time_limit: float = TIME_LIMIT
    variations: Variations = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_seconds(self.timeout, self.time_limit)

    def profile(self) -> Profile:
        profile = self.solver.profile()
        return profile.varied(self.variations) if self.variations else profile

    def check(self, options: Options) -> None:
        """Raise `OptionError` if the solver refuses one of the `options` or of the variations."""
        self.solver.check(options)
        for name, values in self.variations.items():
            for value in values:
                self.solver.check({name: value})

    def terms(self) -> dict[str, Any]:
        """The terms that differ from the defaults, named as the command's options are."""
        changed = {name: x for name, x in self._all_terms().items() if x != USUAL_TERMS[name]}
        return {k: plain_text(x) if isinstance(x, Fraction) else x for k, x in changed.items()}

    def under(self, terms: Mapping[str, Any]) -> "Harness":
        """The same solver, with these `terms` in the place of its own."""
        terms = {**self._all_terms(), **terms}
        solver = replace(self.solver, fractions=terms.pop("fractions"))
        strict, timeout = terms.pop("strict"), terms.pop("timeout")
        tolerances = Tolerances(**terms)
        return replace(self, solver=solver, tolerances=tolerances, strict=strict, timeout=timeout)

    def _all_terms(self) -> dict[str, Any]:
        flags = {"strict": self.strict, "fractions": self.solver.fractions}
        return {**vars(self.tolerances), **flags, "timeout": min(self.timeout, 1e9)}

    def within(self, seconds: float) -> "Harness":
        """The same, with at most so much time for us."""
        return replace(self, time_limit=min(self.time_limit, seconds))

    @property
    def allowed(self) -> Tolerances:
        """The tolerances, but no tighter by default than those that the solver documents."""
        return self.solver.profile().tolerances(self.tolerances)

    def handed(self, model: EditableModel) -> EditableModel:
        """The model as the solver can take it, which is then the one for us to solve."""
        return model if self.solver.fractions else rounded(model)

    def ask(
        self, model: EditableModel, options: Options, *, hurry: bool = False, afresh: bool = False
    ) -> Answer | Failure:
        return self.solver.solve(model, self.timeout, options=options, hurry=hurry, afresh=afresh)

    def judged(
        self,
        model: EditableModel,
        options: Options,
        answer: Claim | Failure,
        known: Result | None = None,
    ) -> TestCase:
        """Judge the solver's `answer` in full. If our time runs out, the model's point may do.

        `known` is the exact answer, if we have it already.
        """
        if isinstance(answer, Failure):
            return self._without_a_claim(model, options, answer)
        judgement = judge(
            model.to_model(),
            answer,
            tolerances=self.allowed,
            strict=self.strict,
            time_limit=self.time_limit,
            exact=known,
        )
        refuted = self.refuted(model, options, answer) if judgement.timed_out else None
        return refuted or self._case(model, options, judgement.exact, judgement)

    def refuted(
        self, model: EditableModel, options: Options, answer: Claim | Failure
    ) -> TestCase | None:
        """The case, if the `answer` is shown to be wrong with no search, by the model's point."""
        if isinstance(answer, Failure):
            return self._case(model, options, NOTHING_KNOWN, answer)
        judgement = refute(
            model.to_model(),
            answer,
            model.point or None,
            tolerances=self.allowed,
            time_limit=self.time_limit,
        )
        return self._case(model, options, judgement.exact, judgement) if judgement else None

    def _without_a_claim(
        self, model: EditableModel, options: Options, failure: Failure
    ) -> TestCase:
        if failure.verdict == Verdict.UNDECIDED:
            return TestCase(model, dict(options), NOTHING_KNOWN, failure)
        is_hang = failure.verdict == Verdict.HANG
        seconds = min(self.time_limit, self.timeout if is_hang else _SECONDS_FOR_CONTEXT)
        truth = solve(model.to_model(), time_limit=seconds)
        is_hard_for_us_too = is_hang and truth.status == Status.LIMIT
        if is_hard_for_us_too or (failure.wrote_nothing and truth.status != Status.OPTIMAL):
            failure = failure._replace(verdict=Verdict.UNDECIDED)
        return self._case(model, options, truth, failure)

    def _case(
        self, model: EditableModel, options: Options, known: Result, outcome: Judgement | Failure
    ) -> TestCase:
        """A test case that keeps the best point that is known, and blames no documented limit."""
        model = replace(model, point=list(known.values.values()) or model.point)
        case = TestCase(model, dict(options), known, outcome)
        if case.symptom and (excuse := self.solver.excuse(model)):
            if isinstance(outcome, Judgement):
                return replace(case, outcome=outcome.excused(excuse))
            return replace(case, outcome=Failure(Verdict.UNDECIDED, excuse))
        return case


def stated(answer: Answer | Failure) -> Claim | Failure:
    """`answer` in exact numbers."""
    return answer if isinstance(answer, Failure) else answer.claim()


def described(failure: Failure) -> str:
    """The verdict and its cause, above the last that the solver printed."""
    output = (f"  | {line}".rstrip() for line in failure.output.splitlines())
    return "\n".join([f"{failure.verdict}: {failure}", *output])


def checked_terms(terms: object) -> dict[str, Any]:
    """The terms that a file states, for `Harness.under`."""
    if not isinstance(terms, dict):
        raise ModelError(f"the terms must map names to values; found {quoted(repr(terms))}")
    for name, value in terms.items():
        kinds = {bool: bool, float: int | float, Fraction: int | float | str}
        if not isinstance(value, kinds.get(type(USUAL_TERMS.get(name)), ())):
            raise ModelError(
                f"there is no term {quoted(name)} with the value {quoted(repr(value))}"
            )
    return terms


def require_seconds(timeout: float, time_limit: float | None) -> None:
    """Raise `ModelError` unless both sides get some time."""
    for name, seconds in (("timeout", timeout), ("time limit", time_limit)):
        if seconds is not None and not seconds > 0:
            raise ModelError(f"the {name} must be more than 0 seconds, not {seconds!r}")


def editable(model: Model) -> EditableModel:
    """A user's model, ready for a solver. Its logical constraints become Booleans and rows."""
    require_model(model)
    if not model.variables:
        raise ModelError("the model has no variable, so there is nothing to ask a solver")
    return EditableModel.of(lower(model).model)


def with_a_point(model: EditableModel, limits: Limits) -> EditableModel:
    """`model` with a feasible point for its edits to keep, if one is quickly found."""
    result = solve(model.to_model(), time_limit=min(_SECONDS_FOR_CONTEXT, limits.seconds_left))
    return replace(model, point=[*result.values.values()])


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
