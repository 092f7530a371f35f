"""Our own JSON format, which holds every model as it is.

An unknown key is refused, since a misspelt "upper" would otherwise be a missing bound.
"""

import json
import re
from collections.abc import Container, Mapping
from fractions import Fraction
from typing import Any, NoReturn

from bilp_exact.formats.draft import Draft, add_logical
from bilp_exact.formats.json_text import Path, line_of, load_json, placed
from bilp_exact.formats.reading import Reading
from bilp_exact.model import (
    SOS,
    Builder,
    Indicator,
    Logical,
    Model,
    ModelError,
    Product,
    ReadError,
    ReadWarning,
    Row,
    SemiContinuous,
    WriteError,
)
from bilp_exact.model.numbers import MAX_DIGITS, fraction_text, quoted

__all__ = ["from_document", "load_json", "parse", "render", "to_document"]

FORMAT = "bilp-exact-model"

_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "true or false"}
# For each kind of logical constraint, its required keys and its optional ones.
_LOGICAL_KEYS = {
    "indicator": ("kind variable value terms", "name lower upper"),
    "sos": ("kind type weights", "name"),
    "semicontinuous": ("kind variable threshold", "name"),
    "product": ("kind variable literals", "name"),
}


def to_document(model: Model) -> dict[str, Any]:
    """The model as data for `json.dumps`. Each number is a string such as "-7/2".

    Version 2 adds logical constraints. A model without them stays at 1, which every release reads.
    """
    names = [x.name for x in model.variables]

    def terms(coefficients: Mapping[int, Fraction]) -> dict[str, str | None]:
        return {names[j]: _text(a) for j, a in coefficients.items()}

    def linear(row: Row | Indicator) -> dict[str, Any]:
        return {"terms": terms(row.terms), "lower": _text(row.lower), "upper": _text(row.upper)}

    def logical(each: Logical) -> dict[str, Any]:
        match each:
            case Indicator(_, j, value):
                return {"kind": "indicator", "variable": names[j], "value": value} | linear(each)
            case SOS(_, type, weights):
                return {"kind": "sos", "type": type, "weights": terms(weights)}
            case SemiContinuous(_, j, least):
                return {"kind": "semicontinuous", "variable": names[j], "threshold": _text(least)}
            case Product(_, j, literals):
                factors = [{"variable": names[k], "value": value} for k, value in literals]
                return {"kind": "product", "variable": names[j], "literals": factors}

    logic = [{"name": each.name} | logical(each) for each in model.logical_constraints]
    return {
        "format": FORMAT,
        "version": 2 if logic else 1,
        "name": model.name,
        "variables": [
            {"name": x.name, "lower": _text(x.lower), "upper": _text(x.upper)}
            | {"integer": x.is_integer}
            for x in model.variables
        ],
        "objective": {
            "sense": model.sense,
            "terms": terms(model.objective.terms),
            "constant": _text(model.objective.constant),
        },
        "rows": [{"name": row.name} | linear(row) for row in model.rows],
    } | ({"logical_constraints": logic} if logic else {})


def from_document(document: Any, name: str) -> Model:
    """The model in a document from `to_document` or `load_json`. `name` is for messages."""
    return _JsonReader(name, "").read(document)


def parse(text: str, file: str) -> tuple[Model, list[ReadWarning]]:
    """The model in a JSON text. There are never any warnings."""
    return _JsonReader(file, text).read(load_json(text, file)), []


def render(model: Model) -> str:
    """The model as JSON, with a line for each variable and row so that two files compare well."""

    def member(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(map(member, value)) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    members = (f'  "{key}": {member(value)}' for key, value in to_document(model).items())
    return "{\n" + ",\n".join(members) + "\n}\n"


def _text(value: Fraction | None) -> str | None:
    if value is None:
        return None
    text = fraction_text(value)
    if any(len(part) > MAX_DIGITS for part in text.lstrip("-").split("/")):
        raise WriteError(f"a number has more than {MAX_DIGITS:,} digits, the limit")
    return text


class _JsonReader(Reading):
    def __init__(self, file: str, text: str) -> None:
        super().__init__(file)
        self.text = text
        self.draft = Draft(self)

    def read(self, document: Any) -> Model:
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            self._fail_at((), f'expected a model: an object with "format": "{FORMAT}"')
        version = document.get("version")
        if isinstance(version, bool) or version not in (1, 2):
            path = ("version",) if "version" in document else ()
            self._fail_at(path, f"expected version 1 or 2, found {_described(version)}")
        optional = "name objective rows" + (" logical_constraints" if version == 2 else "")
        self._object(document, (), "format version variables", optional)
        self.draft.name = self._string(document.get("name", ""), ("name",))
        for j, variable in enumerate(self._typed(document["variables"], list, ("variables",))):
            self._variable(variable, ("variables", j))
        if "objective" in document:
            self._objective(document["objective"], ("objective",))
        names: set[str] = set()
        for i, row in enumerate(self._typed(document.get("rows", []), list, ("rows",))):
            self._object(row, ("rows", i), "terms", "name lower upper")
            self.draft.rows.append(self._row(row, ("rows", i), names))
            names.add(self.draft.rows[-1].name)

        build, key = Builder(self.draft.model()), "logical_constraints"
        for i, item in enumerate(self._typed(document.get(key, []), list, (key,))):
            constraint = self._logical(item, (key, i))
            try:
                add_logical(build, constraint.name or None, constraint)
            except ModelError as error:
                self._fail_at((key, i), str(error))
        return build.model

    def _variable(self, item: Any, path: Path) -> None:
        self._object(item, path, "name", "lower upper integer")
        column = self.draft.column(self._name(item, path, self.draft.columns))
        column.lower = self._limit(item.get("lower", 0), (*path, "lower"))
        column.upper = self._limit(item.get("upper"), (*path, "upper"))
        column.is_integer = self._typed(item.get("integer", False), bool, (*path, "integer"))

    def _objective(self, item: Any, path: Path) -> None:
        self._object(item, path, "sense terms", "constant")
        self.draft.sense = self._choice(item, path, "sense", "min", "max")
        self.draft.costs = self._terms(item["terms"], (*path, "terms"))
        self.draft.constant = self._number(item.get("constant", 0), (*path, "constant"))

    def _row(self, item: Any, path: Path, taken: Container[str]) -> Row:
        if "lower" not in item and "upper" not in item:
            self._fail_at(path, 'expected "lower", "upper" or both')
        name = self._name(item, path, taken) if "name" in item else ""
        lower, upper = (self._limit(item.get(key), (*path, key)) for key in ("lower", "upper"))
        return Row(name, self._terms(item["terms"], (*path, "terms")), lower, upper)

    def _logical(self, item: Any, path: Path) -> Logical:
        kind = self._choice(self._typed(item, dict, path), path, "kind", *_LOGICAL_KEYS)
        self._object(item, path, *_LOGICAL_KEYS[kind])
        name = self._name(item, path, ()) if "name" in item else ""
        if kind == "sos":
            weights = self._terms(item["weights"], (*path, "weights"))
            return SOS(name, self._choice(item, path, "type", 1, 2), weights)
        j = self._index(item["variable"], (*path, "variable"))
        if kind == "semicontinuous":
            return SemiContinuous(name, j, self._number(item["threshold"], (*path, "threshold")))
        if kind == "indicator":
            _, terms, lower, upper = self._row(item, path, ())
            return Indicator(name, j, self._choice(item, path, "value", 0, 1), terms, lower, upper)
        literals = enumerate(self._typed(item["literals"], list, (*path, "literals")))
        return Product(
            name, j, tuple(self._literal(x, (*path, "literals", k)) for k, x in literals)
        )

    def _literal(self, item: Any, path: Path) -> tuple[int, int]:
        self._object(item, path, "variable value", "")
        value = self._choice(item, path, "value", 0, 1)
        return self._index(item["variable"], (*path, "variable")), value

    def _index(self, name: Any, path: Path) -> int:
        if self._typed(name, str, path) not in self.draft.columns:
            self._fail_at(path, 'expected a name from "variables"')
        return self.draft.columns[name].index

    def _choice(self, item: dict[str, Any], path: Path, key: str, *choices: object) -> Any:
        if key not in item:
            self._fail_at(path, f'expected the key "{key}"')
        if isinstance(item[key], bool) or item[key] not in choices:
            listed = " or ".join(map(json.dumps, choices))
            self._fail_at((*path, key), f"expected {listed}, found {_described(item[key])}")
        return choices[choices.index(item[key])]  # 1.0 is 1.

    def _terms(self, item: Any, path: Path) -> dict[int, Fraction]:
        return {
            self._index(name, (*path, name)): self._number(value, (*path, name))
            for name, value in self._typed(item, dict, path).items()
        }

    def _limit(self, value: Any, path: Path) -> Fraction | None:
        return None if value is None else self._number(value, path)

    def _number(self, value: Any, path: Path) -> Fraction:
        if type(value) in (int, Fraction):
            return Fraction(value)
        if not isinstance(value, str | float):
            self._fail_at(path, f"expected a number, found {_described(value)}")
        try:
            return self.number(str(value).strip())
        except ReadError as error:
            self._fail_at(path, error.cause)

    def _name(self, item: dict[str, Any], path: Path, taken: Container[str]) -> str:
        name = self._string(item["name"], (*path, "name"))
        if not name:
            self._fail_at((*path, "name"), "expected a name, found an empty string")
        if name in taken:
            self._fail_at((*path, "name"), f"duplicate name {quoted(name)}: expected it once")
        return name

    def _string(self, value: Any, path: Path) -> str:
        text: str = self._typed(value, str, path)
        if re.search("[\ud800-\udfff]", text):
            self._fail_at(path, "expected Unicode text, found half of a surrogate pair")
        return text

    def _object(self, item: Any, path: Path, required: str, optional: str) -> None:
        known = f"{required} {optional}".split()
        for key in self._typed(item, dict, path):
            if key not in known:
                self._fail_at((*path, key), f"unknown key: expected one of {', '.join(known)}")
        for key in required.split():
            if key not in item:
                self._fail_at(path, f'expected the key "{key}"')

    def _typed(self, value: Any, kind: type, path: Path) -> Any:
        if not isinstance(value, kind):
            self._fail_at(path, f"expected {_KINDS[kind]}, found {_described(value)}")
        return value

    def _fail_at(self, path: Path, cause: str) -> NoReturn:
        self.line = line_of(self.text, path)
        self.fail(placed(path, cause))


def _described(value: object) -> str:
    if isinstance(value, bool) or value is None:
        return json.dumps(value)
    if isinstance(value, int | Fraction):
        return fraction_text(value)[:60]
    return quoted(value) if isinstance(value, str) else _KINDS.get(type(value), "something else")
