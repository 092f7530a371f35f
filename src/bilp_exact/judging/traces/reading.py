"""From the JSON of a trace to its steps. Only the form is checked here, not the mathematics."""

from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

from bilp_exact.formats.json_model import from_document
from bilp_exact.formats.json_text import Path, line_of, load_json, placed
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, is_plain_boolean, numbering
from bilp_exact.methods.b_algorithm.trace import FORMAT, VERSION
from bilp_exact.model import Model, ModelError, ReadError, Status
from bilp_exact.model.numbers import parse_number, quoted

_KINDS = {dict: "an object", list: "a list", str: "a string", int: "an integer"}


class Wrong(Exception):
    """A fault in a trace. `path` holds the keys and indices that lead to it in the document."""

    def __init__(self, reason: str, *path: Any) -> None:
        super().__init__(reason)
        self.reason, self.path = reason, path


class TracedCut(NamedTuple):
    """A cut as `sum of terms <= upper`, by the variables' indices."""

    terms: dict[int, Fraction]
    upper: Fraction


class TracedStep(NamedTuple):
    """One iteration. `stated` holds whichever of "alpha", "cut" and "number" the trace gives."""

    threshold: Fraction | None
    point: dict[int, Fraction] | None
    stated: dict[str, Any]
    dropped: list[int]


class Trace(NamedTuple):
    """A trace whose form has been checked. `order` holds the indices of x_1, x_2 and so on."""

    model: Model
    order: list[int]
    runs: list[list[TracedStep]]
    status: Status | None
    objective: Fraction | None
    bound: Fraction | None


def parse(text: str, name: str, model: Model | None) -> Trace:
    """The trace in `text`. If it holds no model, it is about the 0-1 form of `model`."""
    return _TraceReader(text, name).trace(load_json(text, name), model)


class _TraceReader:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name

    def trace(self, document: Any, given: Model | None) -> Trace:
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            self._fail((), f'expected a trace: an object with "format": "{FORMAT}"')
        if type(document.get("version")) is not int or document["version"] != VERSION:
            self._fail(("version",), f"expected version {VERSION}")
        self._object(document, (), "runs", "format version model order status objective bound")
        runs = self._typed(document["runs"], list, ("runs",))
        self._model = model = self._subject(document.get("model"), given)
        status = document.get("status")
        if status is not None and status not in list(Status):
            self._fail(("status",), f"expected one of {', '.join(Status)}")
        if not runs and status != Status.LIMIT:
            self._fail(("runs",), "expected at least one run")
        for x in model.variables:
            if runs and x.is_integer and not is_plain_boolean(x):
                self._fail(("model",), f"expected bounds of 0 or 1 on the integer {quoted(x.name)}")
        if model.logical_constraints:
            self._fail(("model",), "expected no logical constraint: runs work on rows alone")
        order = self._typed(document.get("order", []), list, ("order",))
        try:
            booleans = numbering(model, [self._typed(name, str, ("order",)) for name in order])
        except ModelError as error:
            self._fail(("order",), str(error))
        return Trace(
            model,
            [x.index for x in booleans],
            [self._run(run, ("runs", r)) for r, run in enumerate(runs)],
            None if status is None else Status(status),
            self._number_or_none(document, (), "objective"),
            self._number_or_none(document, (), "bound"),
        )

    def _subject(self, item: Any, given: Model | None) -> Model:
        if item is None:
            if given is None:
                self._fail((), 'the trace holds no "model": name one (--model, model=)')
            return BooleanForm(given).model
        try:
            return from_document(item, self._name)
        except ReadError as error:
            line = line_of(self._text, ("model",))
            raise ReadError(self._name, line, f"in the model: {error.cause}") from None

    def _run(self, item: Any, path: Path) -> list[TracedStep]:
        self._object(item, path, "steps", "")
        if not self._typed(item["steps"], list, (*path, "steps")):
            self._fail(path, "expected at least one step")
        return [self._step(step, (*path, "steps", k)) for k, step in enumerate(item["steps"])]

    def _step(self, item: Any, path: Path) -> TracedStep:
        self._object(item, path, "point", "threshold alpha cut dropped")
        stated = {key: item[key] for key in ("alpha", "cut") if key in item}
        if stated.get("alpha") is not None:
            self._typed(item["alpha"], int, (*path, "alpha"))
        if (cut := stated.get("cut")) is not None:
            at = (*path, "cut")
            self._object(cut, at, "terms upper", "number")
            terms = self._vector(cut["terms"], (*at, "terms"))
            upper = self._number(cut["upper"], (*at, "upper"))
            stated["cut"] = TracedCut({j: a for j, a in terms.items() if a}, upper)
            if "number" in cut:
                stated["number"] = self._typed(cut["number"], int, (*at, "number"))
        at = (*path, "dropped")
        dropped = [] if item.get("dropped") is None else self._typed(item["dropped"], list, at)
        return TracedStep(
            self._number_or_none(item, path, "threshold"),
            None if item["point"] is None else self._point(item["point"], (*path, "point")),
            stated,
            [self._typed(number, int, at) for number in dropped],
        )

    def _point(self, item: Any, path: Path) -> dict[int, Fraction]:
        """The Booleans, and all of the continuous part or none of it."""
        point = self._vector(item, path)
        missing = [x for x in self._model.variables if x.index not in point]
        has_continuous = any(not self._model.variables[j].is_integer for j in point)
        for x in missing:
            if x.is_integer or has_continuous:
                self._fail(path, f"expected a value for {quoted(x.name)}")
        return point

    def _vector(self, item: Any, path: Path) -> dict[int, Fraction]:
        size = len(self._model.variables)
        if isinstance(item, list) and len(item) == size:
            return {j: self._number(value, (*path, j)) for j, value in enumerate(item)}
        if not isinstance(item, dict):
            self._fail(path, f"expected numbers by name, or a list of {size}")
        vector = {}
        for name, value in item.items():
            try:
                vector[self._model.variable(name).index] = self._number(value, (*path, name))
            except ModelError as error:
                is_digits = any(x.name == f"{name}#0" for x in self._model.variables)
                hint = f": a run has its binary digits {name}#0 and so on" if is_digits else ""
                self._fail((*path, name), f"{error}{hint}")
        return vector

    def _number_or_none(self, item: dict[str, Any], path: Path, key: str) -> Fraction | None:
        return None if item.get(key) is None else self._number(item[key], (*path, key))

    def _number(self, value: Any, path: Path) -> Fraction:
        if type(value) in (int, Fraction):
            return Fraction(value)
        if not isinstance(value, str):
            self._fail(path, 'expected a number, or a string such as "-7/2"')
        try:
            return parse_number(value.strip())
        except ModelError as error:
            self._fail(path, str(error))

    def _object(self, item: Any, path: Path, required: str, optional: str) -> None:
        """An unknown key is refused, since a misspelt "cut" would otherwise go unchecked."""
        known = f"{required} {optional} note".split()
        for key in self._typed(item, dict, path):
            if key not in known:
                self._fail((*path, key), f"unknown key: expected one of {', '.join(known)}")
        if missing := [key for key in required.split() if key not in item]:
            self._fail(path, f'expected the key "{missing[0]}"')

    def _typed(self, value: Any, kind: type, path: Path) -> Any:
        if type(value) is not kind:
            self._fail(path, f"expected {_KINDS[kind]}")
        return value

    def _fail(self, path: Path, cause: str) -> NoReturn:
        raise ReadError(self._name, line_of(self._text, path), placed(path, cause)) from None
