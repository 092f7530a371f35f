"""Checking a trace of the B-algorithm, step by step. docs/reference/trace.md describes the file.

`reading` checks its form. `replay` follows each run on a tableau of our own, with `bases` for
degenerate steps. `statements` checks that it is about the right model, and that its result holds.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from bilp_exact.formats.json_text import line_of
from bilp_exact.formats.source import Source, read_text
from bilp_exact.judging.traces.reading import Trace, Wrong, parse
from bilp_exact.judging.traces.replay import Replay
from bilp_exact.judging.traces.statements import check_model, check_result
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Model, require_model

__all__ = ["TraceCheck", "check_trace"]


@dataclass(frozen=True, kw_only=True, repr=False)
class TraceCheck:
    """Whether a trace is right, or else its first fault. It is true exactly when it is `valid`.

    `steps` counts the steps that passed. `run` and `iteration` count from 0, and are None where
    the fault is in the trace's model or in its result.
    """

    valid: bool
    steps: int
    reason: str | None = None
    run: int | None = None
    iteration: int | None = None
    line: int | None = None

    def to_json(self) -> dict[str, Any]:
        """What `check-trace --json` prints."""
        return {"version": 1} | asdict(self)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.valid:
            return f"valid: {self.steps:,} step{'' if self.steps == 1 else 's'}"
        step = "" if self.run is None else f" at run {self.run}, iteration {self.iteration}"
        line = "" if self.line is None else f" (line {self.line})"
        return f"wrong{step}{line}: {self.reason}"

    def __repr__(self) -> str:
        return f"<TraceCheck: {self}>"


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
    if model is not None:
        require_model(model)
        model = lower(model).model
    if isinstance(trace, Mapping):
        return _check(parse(json.dumps(dict(trace), default=str), "<trace>", model), model, "")
    text, name = read_text(trace)
    return _check(parse(text, name, model), model, text)


def _check(trace: Trace, model: Model | None, text: str) -> TraceCheck:
    replay = Replay(trace.model, trace.order)
    try:
        if model is not None:
            check_model(trace.model, model)
        for run, steps in enumerate(trace.runs):
            may_stop = trace.status == "limit" and run == len(trace.runs) - 1
            replay.check_run(run, steps, may_stop=may_stop)
        check_result(trace, replay)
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
