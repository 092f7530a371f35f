"""Is it a failure, does it come again after a change, and what does it depend on?

A small model is solved exactly. On a large one a witness stands in for the solve, as in MIP-DD
(Hoen, Kamp and Gleixner): a feasible point that is better than the claim refutes it.
"""

from dataclasses import replace

from bilp_exact.adapters.host import Failure, Reply
from bilp_exact.adapters.options import Options
from bilp_exact.fuzzing.generation import MAX_VARIABLES
from bilp_exact.fuzzing.harness import Harness, TestCase
from bilp_exact.judging import Verdict
from bilp_exact.judging.judging import completed
from bilp_exact.model.editable import EditableModel

_MOST_SOLVED = 60
_SECONDS_FOR_A_RETRY = 0.5
_SECONDS_TO_COMPLETE = 10.0


def tried(harness: Harness, model: EditableModel, options: Options) -> TestCase:
    """Ask, judge and diagnose, with a new solver process and the full time for both sides."""
    model = harness.handed(model)
    reply = harness.ask(model, options, afresh=True)
    return diagnosed(harness, examined(harness, model, options, reply))


def examined(harness: Harness, model: EditableModel, options: Options, reply: Reply) -> TestCase:
    """Judge `reply`. On a large model, first try the witnesses that are to be had cheaply."""
    if len(model.columns) > _MOST_SOLVED and not isinstance(reply.raw, Failure):
        if case := harness.refuted(model, options, reply):
            return case
        if presolve_off := harness.solver.profile().presolve_off:
            second = harness.ask(model, {**options, **presolve_off}).answer
            if not isinstance(second, Failure) and second.values is not None:
                point = completed(model.to_model(), second, time_limit=harness.time_limit)
                if point and (case := harness.refuted(replace(model, point=point), options, reply)):
                    return case
    return harness.judged(model, options, reply)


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
    reply = harness.ask(model, options, hurry=hurry)
    if isinstance(reply.raw, Failure):
        is_alike = reply.raw.verdict == failure.verdict
    else:
        is_alike = reply.raw.status == failure.claim.status
    case = _briefly_judged(harness, failure, model, options, reply) if is_alike else None
    return case if case and case.symptom == failure.symptom else None


def _briefly_judged(
    harness: Harness, failure: TestCase, model: EditableModel, options: Options, reply: Reply
) -> TestCase | None:
    # A point and a ray settle an unbounded model, on which a search may be long.
    is_small = len(model.columns) <= (MAX_VARIABLES if failure.is_unbounded else _MOST_SOLVED)
    if is_small or harness.strict:
        return harness.within(_SECONDS_FOR_A_RETRY).judged(model, options, reply)
    harness = harness.within(_SECONDS_TO_COMPLETE)
    if failure.verdict in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
        model = _with_witness(harness, model)
    return harness.refuted(model, options, reply)


def _with_witness(harness: Harness, model: EditableModel) -> EditableModel:
    """If an edit has cut the witness off, other continuous values may mend it."""
    if not model.point or model.has_feasible_point():
        return model
    point = completed(model.to_model(), model.point, time_limit=harness.time_limit)
    return replace(model, point=point or [])


def diagnosed(harness: Harness, case: TestCase) -> TestCase:
    """A failure without the options that it does not need, and with its bearing on presolve."""
    if case.symptom is None or case.verdict == Verdict.HANG:
        return case
    for name in list(case.options):
        fewer = {key: value for key, value in case.options.items() if key != name}
        case = recurrence(harness, case, case.model, fewer) or case
    presolve_off = harness.solver.profile().presolve_off
    if not presolve_off:
        return case
    options = {**case.options, **presolve_off}
    # Without presolve a search may never end, and this is not worth the whole wait.
    reply = replace(harness, timeout=harness.timeout / 4).ask(case.model, options, hurry=True)
    if isinstance(reply.raw, Failure) and reply.raw.verdict != Verdict.CRASH:
        return replace(case, needs_presolve=None)
    again = _briefly_judged(harness, case, case.model, options, reply)
    return replace(case, needs_presolve=not (again and again.symptom))
