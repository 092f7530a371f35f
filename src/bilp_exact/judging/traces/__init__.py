"""Checking a trace of the B-algorithm, step by step. docs/reference/trace.md describes the file.

`reading` checks its form, and `subject` that it is about the right model. `replay` follows each
run on a tableau of our own, with `bases` for degenerate steps. `ending` holds the result against
what the runs found.
"""

import json
from collections.abc import Mapping
from typing import Any

from bilp_exact.formats.json_text import line_of
from bilp_exact.formats.source import Source, read_text
from bilp_exact.judging.traces.ending import check_ending
from bilp_exact.judging.traces.outcome import TraceCheck, Wrong
from bilp_exact.judging.traces.reading import Trace, parse
from bilp_exact.judging.traces.replay import Replay
from bilp_exact.judging.traces.subject import check_subject
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Model, ModelError

__all__ = ["TraceCheck", "check_trace"]


def check_trace(trace: Source | Mapping[str, Any], model: Model | None = None) -> TraceCheck:
    """Check a trace, given as a path, an open file or a JSON document, and name its first fault.

    Given a `model`, the trace must be about it, and need not hold a copy. What is no trace at all
    raises `ReadError`.

    >>> model = Model()
    >>> row = model.add(2 * model.binary("x") <= 1)
    >>> steps = [{"point": {"x": "1/2"}}, {"point": None}]
    >>> trace = {"format": "bilp-exact-trace", "version": 1, "runs": [{"steps": steps}]}
    >>> print(check_trace(trace, model))
    wrong at run 0, iteration 1: the set is not empty: its maximum is (0)
    """
    if not isinstance(model, Model | None):
        raise ModelError(f"expected a Model, as read() returns, found {type(model).__name__}")
    if model is not None:
        model = lower(model).model
    if isinstance(trace, Mapping):
        return _check(parse(json.dumps(dict(trace), default=str), "<trace>", model), model, "")
    text, name = read_text(trace)
    return _check(parse(text, name, model), model, text)


def _check(trace: Trace, model: Model | None, text: str) -> TraceCheck:
    replay = Replay(trace.model, trace.order)
    try:
        if model is not None:
            check_subject(trace.model, model)
        for run, steps in enumerate(trace.runs):
            may_stop = trace.status == "limit" and run == len(trace.runs) - 1
            replay.check_run(run, steps, may_stop=may_stop)
        check_ending(trace, replay)
    except Wrong as wrong:
        run_number, iteration = wrong.path[1::2] if wrong.path[0] == "runs" else (None, None)
        return TraceCheck(
            valid=False,
            steps=replay.steps,
            reason=wrong.reason,
            run=run_number,
            iteration=iteration,
            line=line_of(text, wrong.path),
        )
    return TraceCheck(valid=True, steps=replay.steps)
