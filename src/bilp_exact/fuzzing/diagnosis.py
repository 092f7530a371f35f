"""Is it a failure, does it come again after a change, and could it be dismissed?

A small model is solved exactly. On a large one a witness stands in for the solve, as in MIP-DD
(Hoen, Kamp and Gleixner): a feasible point that is better than the claim refutes it.
"""

from dataclasses import replace
from fractions import Fraction

from bilp_exact.adapters.answer import Failure
from bilp_exact.adapters.options import Options
from bilp_exact.fuzzing.blame import Sweep
from bilp_exact.fuzzing.generation import MAX_VARIABLES
from bilp_exact.fuzzing.harness import Harness, TestCase, stated
from bilp_exact.judging import Claim, Verdict, completed
from bilp_exact.model.editable import EditableModel, is_double

NEAR_THE_TOLERANCES = "ten times the tolerances may excuse this answer"
ONLY_IN_DECIMALS = "the answer may be right for the doubles nearest to these decimals"
NEEDS_A_WITNESS = (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS, Verdict.WRONG_BOUND)

_MOST_SOLVED = 60
_SECONDS_FOR_A_RETRY = 0.5
_SECONDS_AT_LEISURE = 10.0


def run(harness: Harness, model: EditableModel, options: Options) -> TestCase:
    """Ask and judge, with a new solver process and the full time for both sides."""
    model = harness.handed(model)
    return examined(harness, model, options, stated(harness.ask(model, options, afresh=True)))


def tried(harness: Harness, model: EditableModel, options: Options) -> TestCase:
    """`run`, and diagnose a failure."""
    return diagnosed(harness, run(harness, model, options))


def examined(
    harness: Harness, model: EditableModel, options: Options, answer: Claim | Failure
) -> TestCase:
    """Judge `answer`. On a large model, first try the witnesses that are to be had cheaply."""
    if len(model.columns) > _MOST_SOLVED and isinstance(answer, Claim):
        if case := harness.refuted(model, options, answer):
            return case
        if presolve_off := harness.profile().presolve_off:
            second = stated(harness.ask(model, {**options, **presolve_off}))
            if isinstance(second, Claim) and second.values is not None:
                point = completed(model.to_model(), second, time_limit=harness.time_limit)
                if point and (
                    case := harness.refuted(replace(model, point=point), options, answer)
                ):
                    return case
    return harness.judged(model, options, answer)


def diagnosed(harness: Harness, case: TestCase) -> TestCase:
    """A failure with its caveats and its bearing on presolve, and only the options that it needs.

    Each try on a hang would cost a wait, so that keeps its options.
    """
    if case.symptom is None:
        return case
    if case.verdict != Verdict.HANG:
        case = with_fewer_options(harness, case)
        if presolve_off := harness.profile().presolve_off:
            case = replace(case, needs_presolve=Sweep(harness, case).is_cured_by(presolve_off))
    return with_caveats(harness, case, _SECONDS_AT_LEISURE)


def with_fewer_options(harness: Harness, failure: TestCase, *, hurry: bool = False) -> TestCase:
    """The failure, without each option that it does not need."""
    for name in list(failure.options):
        fewer = {key: value for key, value in failure.options.items() if key != name}
        failure = recurrence(harness, failure, failure.model, fewer, hurry=hurry) or failure
    return failure


def recurrence(
    harness: Harness,
    failure: TestCase,
    model: EditableModel,
    options: Options,
    *,
    hurry: bool = False,
) -> TestCase | None:
    """The case of a changed model or of other options, if it has the symptom of `failure`."""
    model = harness.handed(model)
    answer = harness.ask(model, options, hurry=hurry)
    if isinstance(answer, Failure):
        is_alike = answer.verdict == failure.verdict
    else:
        is_alike = answer.status == failure.claim.status
    if not is_alike:
        return None
    case = _judged_like(failure, harness, model, options, stated(answer), _SECONDS_FOR_A_RETRY)
    return case if case and case.symptom == failure.symptom else None


def with_caveats(
    harness: Harness, failure: TestCase, seconds: float = _SECONDS_FOR_A_RETRY
) -> TestCase:
    """The failure, with each reason why the solver's maintainers might dismiss it.

    We judge a model by its decimals, but 0.1 reaches the solver as a double that is a little more.
    A failure is robust if it holds on those doubles too, and with ten times the tolerances.
    """
    model, outcome = failure.model, failure.outcome
    answer = outcome if isinstance(outcome, Failure) else outcome.claim

    def holds(harness: Harness, model: EditableModel) -> bool:
        case = _judged_like(failure, harness, model, failure.options, answer, seconds)
        return bool(case and case.symptom)

    caveats = set()
    lenient = replace(harness, tolerances=harness.allowed._times(10), strict=False)
    if isinstance(answer, Claim) and not holds(lenient, model):
        caveats.add(NEAR_THE_TOLERANCES)
    depends_on_the_optimum = isinstance(answer, Claim) or answer.wrote_nothing
    is_rounded = harness.solver.gets_doubles and not all(map(is_double, model.numbers()))
    if depends_on_the_optimum and is_rounded:
        doubles = model.copy()
        doubles.map_numbers(lambda number: Fraction(float(number)))
        if not holds(harness if caveats else lenient, doubles):
            caveats.add(ONLY_IN_DECIMALS)
    return replace(failure, caveats=frozenset(caveats))


def _judged_like(
    failure: TestCase,
    harness: Harness,
    model: EditableModel,
    options: Options,
    answer: Claim | Failure,
    seconds: float,
) -> TestCase | None:
    """Judge an answer that may fail as `failure` does, with a search of `seconds` at most."""
    # A point and a ray settle an unbounded model, on which a search may be long.
    is_small = len(model.columns) <= (MAX_VARIABLES if failure.is_unbounded else _MOST_SOLVED)
    if is_small or harness.strict:
        return harness.within(seconds).judged(model, options, answer)
    harness = harness.within(_SECONDS_AT_LEISURE)
    if failure.verdict in NEEDS_A_WITNESS and model.point and not model.has_feasible_point():
        # An edit has cut the witness off, but other continuous values may mend it.
        point = completed(model.to_model(), model.point, time_limit=harness.time_limit)
        model = replace(model, point=point or [])
    return harness.refuted(model, options, answer)
