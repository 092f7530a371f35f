"""The B-algorithm's steps as a JSON file, written as they come. See docs/reference/trace.md."""

import json
from fractions import Fraction
from typing import IO, Any

from bilp_exact.formats.json_model import to_document
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import Model, Result
from bilp_exact.model.numbers import fraction_text

FORMAT, VERSION = "bilp-exact-trace", 1


class TraceWriter:
    """Give `add` each step, and then call `finish`."""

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
        ending = {
            "status": result.status,
            "objective": _text(result.objective),
            "bound": _text(result.bound),
        }
        self._stream.write(f"\n],\n{json.dumps(ending).removeprefix('{')}\n")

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
        "threshold": _text(step.threshold),
        "point": None if point is None else {name: _text(x) for name, x in point.items()},
        "alpha": step.alpha,
        "cut": cut and cut._asdict(),
        "dropped": step.dropped,
    }


def _text(value: Fraction | None) -> str | None:
    return None if value is None else fraction_text(value)
