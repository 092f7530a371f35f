"""The B-algorithm's steps as a JSON file, written as they come. See docs/reference/trace.md."""

import json
from typing import IO, Any

from bilp_exact.formats.json_model import to_document
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import Model, Result
from bilp_exact.model.numbers import optional_text

FORMAT, VERSION = "bilp-exact-trace", 1


class TraceWriter:
    """Writes a trace as its run goes on: `add` each step, and then call `finish`."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream
        self._has_begun = False

    def add(self, step: Step) -> None:
        """Write one step, on one line."""
        if not self._has_begun:
            self._begin(step.model, step.order)
            self._stream.write('\n{"steps": [')
        else:
            self._stream.write("," if step.iteration else '\n]},\n{"steps": [')
        self._stream.write("\n" + json.dumps(_step_document(step)))

    def finish(self, model: Model, result: Result) -> None:
        """Close the document. A limit may have come before the first step."""
        if self._has_begun:
            self._stream.write("\n]}")
        else:
            self._begin(model, ())
        result_keys = {
            "status": result.status,
            "objective": optional_text(result.objective),
            "bound": optional_text(result.bound),
        }
        self._stream.write(f"\n],\n{json.dumps(result_keys).removeprefix('{')}\n")

    def _begin(self, model: Model, order: tuple[str, ...]) -> None:
        self._has_begun = True
        self._stream.write(
            f'{{"format": "{FORMAT}", "version": {VERSION},\n'
            f'"model": {json.dumps(to_document(model))},\n'
            f'"order": {json.dumps(order)},\n"runs": ['
        )


def _step_document(step: Step) -> dict[str, Any]:
    cut, point = step.cut, step.values
    return {
        "threshold": optional_text(step.threshold),
        "point": None if point is None else {name: optional_text(x) for name, x in point.items()},
        "alpha": step.alpha,
        "cut": cut and cut._asdict(),
        "dropped": step.dropped,
    }
