"""Is it a failure, does it come again after a change, and what does it depend on?

A small model is solved exactly. On a large one a witness stands in for the solve, as in MIP-DD
(Hoen, Kamp and Gleixner): a feasible point that is better than the claim refutes it.
"""

from dataclasses import replace

from bilp_exact.adapters.host import Failure, Reply
from bilp_exact.adapters.options import Options
from bilp_exact.fuzzing.generation import MAX_VARIABLES
from bilp_exact.fuzzing.harness import Harness, Trial
from bilp_exact.judging import Verdict
from bilp_exact.judging.judging import completed
from bilp_exact.model.editable import EditableModel

_MOST_SOLVED = 60
_SECONDS_FOR_A_RETRY = 0.5
_SECONDS_TO_COMPLETE = 10.0


def tried(bench: Harness, sketch: EditableModel, options: Options) -> Trial:
    """Ask, judge and diagnose, with a new solver process and the full time for both sides."""
    sketch = bench.handed(sketch)
    reply = bench.ask(sketch, options, afresh=True)
    return diagnosed(bench, examined(bench, sketch, options, reply))


def examined(bench: Harness, sketch: EditableModel, options: Options, reply: Reply) -> Trial:
    """Judge `reply`. On a large model, first try the witnesses that are to be had cheaply."""
    if len(sketch.columns) > _MOST_SOLVED and not isinstance(reply.raw, Failure):
        if trial := bench.refuted(sketch, options, reply):
            return trial
        if presolve_off := bench.solver.profile().presolve_off:
            second = bench.ask(sketch, {**options, **presolve_off}).answer
            if not isinstance(second, Failure) and second.values is not None:
                point = completed(sketch.model(), second, time_limit=bench.time_limit)
                if point and (trial := bench.refuted(replace(sketch, point=point), options, reply)):
                    return trial
    return bench.judged(sketch, options, reply)


def recurrence(
    bench: Harness, failure: Trial, sketch: EditableModel, options: Options, *, hurry: bool = False
) -> Trial | None:
    """The trial of a changed model or of other options, if it has the symptom of `failure`."""
    sketch = bench.handed(sketch)
    reply = bench.ask(sketch, options, hurry=hurry)
    if isinstance(reply.raw, Failure):
        is_alike = reply.raw.verdict == failure.verdict
    else:
        is_alike = reply.raw.status == failure.claim.status
    trial = _briefly_judged(bench, failure, sketch, options, reply) if is_alike else None
    return trial if trial and trial.symptom == failure.symptom else None


def _briefly_judged(
    bench: Harness, failure: Trial, sketch: EditableModel, options: Options, reply: Reply
) -> Trial | None:
    # A point and a ray settle an unbounded model, on which a search may be long.
    is_small = len(sketch.columns) <= (MAX_VARIABLES if failure.is_unbounded else _MOST_SOLVED)
    if is_small or bench.strict:
        return bench.within(_SECONDS_FOR_A_RETRY).judged(sketch, options, reply)
    bench = bench.within(_SECONDS_TO_COMPLETE)
    if failure.verdict in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
        sketch = _with_witness(bench, sketch)
    return bench.refuted(sketch, options, reply)


def _with_witness(bench: Harness, sketch: EditableModel) -> EditableModel:
    """If an edit has cut the witness off, other continuous values may mend it."""
    if not sketch.point or sketch.has_feasible_point():
        return sketch
    point = completed(sketch.model(), sketch.point, time_limit=bench.time_limit)
    return replace(sketch, point=point or [])


def diagnosed(bench: Harness, trial: Trial) -> Trial:
    """A failure without the options that it does not need, and with its bearing on presolve."""
    if trial.symptom is None or trial.verdict == "hang":
        return trial
    for name in list(trial.options):
        fewer = {key: value for key, value in trial.options.items() if key != name}
        trial = recurrence(bench, trial, trial.sketch, fewer) or trial
    presolve_off = bench.solver.profile().presolve_off
    if not presolve_off:
        return trial
    options = {**trial.options, **presolve_off}
    # Without presolve a search may never end, and this is not worth the whole wait.
    reply = replace(bench, timeout=bench.timeout / 4).ask(trial.sketch, options, hurry=True)
    if isinstance(reply.raw, Failure) and reply.raw.verdict != "crash":
        return replace(trial, needs_presolve=None)
    again = _briefly_judged(bench, trial, trial.sketch, options, reply)
    return replace(trial, needs_presolve=not (again and again.symptom))
