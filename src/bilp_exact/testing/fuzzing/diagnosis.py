"""Is it a failure, does it come again after a change, and what does it depend on?

A small model is solved exactly. On a large one a witness stands in for the solve, as in MIP-DD
(Hoen, Kamp and Gleixner): a feasible point that is better than the claim refutes it.
"""

from dataclasses import replace

from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers.host import Failure, Reply
from bilp_exact.testing.solvers.options import Options
from bilp_exact.testing.trial import Bench, Symptom, Trial
from bilp_exact.testing.verdicts import Verdict
from bilp_exact.testing.verdicts.judging import completed

MOST_VARIABLES_SOLVED = 60

_SECONDS_FOR_A_RETRY = 0.5
_SECONDS_TO_COMPLETE = 10.0


def tried(bench: Bench, sketch: Sketch, options: Options) -> Trial:
    """Ask, judge and diagnose, with the full time for both sides."""
    sketch = bench.handed(sketch)
    return diagnosed(bench, examined(bench, sketch, options, bench.ask(sketch, options)))


def examined(bench: Bench, sketch: Sketch, options: Options, reply: Reply) -> Trial:
    """Judge `reply`. On a large model, first try the witnesses that are to be had cheaply."""
    if len(sketch.columns) > MOST_VARIABLES_SOLVED and not isinstance(reply.raw, Failure):
        if trial := bench.refuted(sketch, options, reply):
            return trial
        if presolve_off := bench.solver.profile().presolve_off:
            second = bench.ask(sketch, {**options, **presolve_off}).answer
            if not isinstance(second, Failure) and second.values is not None:
                point = completed(sketch.model(), second, time_limit=bench.time_limit)
                if point and (trial := bench.refuted(replace(sketch, point=point), options, reply)):
                    return trial
    return bench.judged(sketch, options, reply)


def recurrence(bench: Bench, sketch: Sketch, options: Options, symptom: Symptom) -> Trial | None:
    """The trial of a changed model or of other options, if it has this `symptom`."""
    sketch = bench.handed(sketch)
    reply = bench.ask(sketch, options, hurry=symptom.verdict == "hang")
    raw = reply.raw
    if symptom.verdict != "crash" and symptom.sign != (
        raw.cause if isinstance(raw, Failure) else str(raw.status)
    ):
        return None
    if len(sketch.columns) <= MOST_VARIABLES_SOLVED or bench.strict:
        trial: Trial | None = bench.within(_SECONDS_FOR_A_RETRY).judged(sketch, options, reply)
    else:
        bench = bench.within(_SECONDS_TO_COMPLETE)
        if symptom.verdict in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
            sketch = _with_witness(bench, sketch)
        trial = bench.refuted(sketch, options, reply)
    return trial if trial and trial.symptom == symptom else None


def _with_witness(bench: Bench, sketch: Sketch) -> Sketch:
    """If an edit has cut the witness off, other continuous values may mend it."""
    if not sketch.point or sketch.has_feasible_point():
        return sketch
    point = completed(sketch.model(), sketch.point, time_limit=bench.time_limit)
    return replace(sketch, point=point or [])


def diagnosed(bench: Bench, trial: Trial) -> Trial:
    """A failure without the options that it does not need, and with its bearing on presolve."""
    if (symptom := trial.symptom) is None or symptom.verdict == "hang":
        return trial
    for name in list(trial.options):
        fewer = {key: value for key, value in trial.options.items() if key != name}
        trial = recurrence(bench, trial.sketch, fewer, symptom) or trial
    presolve_off = bench.solver.profile().presolve_off
    if not presolve_off:
        return trial
    again = recurrence(bench, trial.sketch, {**trial.options, **presolve_off}, symptom)
    return replace(trial, needs_presolve=again is None)
