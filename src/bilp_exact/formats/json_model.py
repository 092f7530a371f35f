"""Our own JSON format, which holds every model as it is.

An unknown key is refused, since a misspelt "upper" would otherwise be a missing bound.
"""

import json
import re
from collections.abc import Container, Mapping
from fractions import Fraction
from typing import Any, NoReturn

from bilp_exact.formats.json_text import Path, line_of, load_json, placed
from bilp_exact.formats.reading import Draft, Reading
from bilp_exact.model import Model, ReadError, ReadWarning, WriteError
from bilp_exact.model.numbers import MAX_DIGITS, fraction_text, quoted

__all__ = ["from_document", "load_json", "parse", "render", "to_document"]

FORMAT = "bilp-exact-model"
VERSION = 1

_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "true or false"}


def to_document(model: Model) -> dict[str, Any]:
    """The model as data for `json.dumps`. Each number is a string such as "-7/2"."""

    def terms(coefficients: Mapping[int, Fraction]) -> dict[str, str | None]:
        return {model.variables[j].name: _text(a) for j, a in coefficients.items()}

    return {
        "format": FORMAT,
        "version": VERSION,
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
        "rows": [
            {"name": name, "terms": terms(row), "lower": _text(lower), "upper": _text(upper)}
            for name, row, lower, upper in model.rows
        ],
    }


def from_document(document: Any, name: str) -> Model:
    """The model in a document from `to_document` or `load_json`. `name` is for messages."""
    return _Reader(name, "").read(document)


def parse(text: str, file: str) -> tuple[Model, list[ReadWarning]]:
    return _Reader(file, text).read(load_json(text, file)), []


def render(model: Model) -> str:
    """One line for each variable and each row, so that two files compare well."""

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


class _Reader(Reading):
    def __init__(self, file: str, text: str) -> None:
        super().__init__(file)
        self.text = text
        self.draft = Draft()

    def read(self, document: Any) -> Model:
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            self._fail_at((), f'expected a model: an object with "format": "{FORMAT}"')
        version = document.get("version")
        if isinstance(version, bool) or version != VERSION:
            path = ("version",) if "version" in document else ()
            self._fail_at(path, f"expected version {VERSION}, found {_described(version)}")
        self._object(document, (), "format version variables", "name objective rows")
        self.draft.name = self._string(document.get("name", ""), ("name",))
        for j, variable in enumerate(self._typed(document["variables"], list, ("variables",))):
            self._variable(variable, ("variables", j))
        if "objective" in document:
            self._objective(document["objective"], ("objective",))
        names: set[str] = set()
        for i, row in enumerate(self._typed(document.get("rows", []), list, ("rows",))):
            names.add(self._row(row, ("rows", i), names))
        return self.draft.model()

    def _variable(self, item: Any, path: Path) -> None:
        self._object(item, path, "name", "lower upper integer")
        column = self.draft.column(self._name(item, path, self.draft.columns))
        column.lower = self._limit(item.get("lower", 0), (*path, "lower"))
        column.upper = self._limit(item.get("upper"), (*path, "upper"))
        column.is_integer = self._typed(item.get("integer", False), bool, (*path, "integer"))

    def _objective(self, item: Any, path: Path) -> None:
        self._object(item, path, "sense terms", "constant")
        if item["sense"] not in ("min", "max"):
            found = _described(item["sense"])
            self._fail_at((*path, "sense"), f'expected "min" or "max", found {found}')
        self.draft.sense = item["sense"]
        self.draft.costs = self._terms(item["terms"], (*path, "terms"))
        self.draft.constant = self._number(item.get("constant", 0), (*path, "constant"))

    def _row(self, item: Any, path: Path, taken: set[str]) -> str:
        self._object(item, path, "terms", "name lower upper")
        if "lower" not in item and "upper" not in item:
            self._fail_at(path, 'expected "lower", "upper" or both')
        name = self._name(item, path, taken) if "name" in item else ""
        lower, upper = (self._limit(item.get(key), (*path, key)) for key in ("lower", "upper"))
        self.draft.rows.append((name, self._terms(item["terms"], (*path, "terms")), lower, upper))
        return name

    def _terms(self, item: Any, path: Path) -> dict[int, Fraction]:
        terms = {}
        for name, value in self._typed(item, dict, path).items():
            if name not in self.draft.columns:
                self._fail_at((*path, name), 'expected a name from "variables"')
            terms[self.draft.columns[name].index] = self._number(value, (*path, name))
        return terms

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
