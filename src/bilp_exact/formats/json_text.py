"""JSON from outside: exact numbers, a limit on nesting, and no key given twice."""

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, TypeAlias

from bilp_exact.formats.reading import Reading
from bilp_exact.model import ReadError
from bilp_exact.model.numbers import quoted

Path: TypeAlias = tuple[str | int, ...]

MAX_NESTING = 100

# The closing quote is optional, or each quote of an unclosed string would scan the rest again.
_STRING = r'"(?:[^"\\]++|\\.)*+"?'


def load_json(text: str, name: str, *, allow_nan: bool = False) -> Any:
    """The document in `text`. An integer is an int, and any other number a `Fraction`.

    `allow_nan` lets NaN and Infinity through, as strings.
    """
    _check_nesting(text, name)
    reading = Reading(name)

    def number(literal: str) -> Fraction:
        try:
            return reading.number(literal)
        except ReadError as error:
            place = next(match for _, match in _values(text) if match[0].startswith(literal))
            raise ReadError(name, _line(text, place), error.cause) from None

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            _refuse_duplicate_key(text, name)
        return result

    try:
        return json.loads(
            text,
            object_pairs_hook=members,
            parse_int=lambda literal: number(literal).numerator,
            parse_float=number,
            parse_constant=str if allow_nan else number,
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").replace("Expecting", "expected")
        cause = f"not valid JSON: {cause[0].lower()}{cause[1:]} at column {error.colno}"
        if re.fullmatch("[0-9],[0-9]", text[max(error.pos - 2, 0) : error.pos + 1]):
            cause += ": is that a decimal comma?"
        elif not text[error.pos :].strip():
            cause += ": is the file cut short?"
        raise ReadError(name, error.lineno, cause) from None


def line_of(text: str, path: Path) -> int | None:
    """The line of the value that these keys and indices lead to."""
    return next((_line(text, match) for at, match in _values(text) if at == path), None)


def placed(path: Path, cause: str) -> str:
    """`cause`, led by the keys and indices of the value that it is about."""
    place = "".join(f"[{quoted(key) if isinstance(key, str) else key}]" for key in path)
    return f"at {place}: {cause}" if path else cause


def _check_nesting(text: str, name: str) -> None:
    depth = 0
    for match in re.finditer(rf"{_STRING}|([\[{{])|([\]}}])", text):
        depth += (0, 1, -1)[match.lastindex or 0]
        if depth > MAX_NESTING:
            cause = f"the JSON is nested deeper than the limit of {MAX_NESTING}"
            raise ReadError(name, _line(text, match), cause)
        if depth < 0:
            return  # The parser stops here too, and says why.


def _refuse_duplicate_key(text: str, name: str) -> None:
    seen = set()
    for path, match in _values(text):
        if path in seen:
            cause = f"duplicate key {quoted(str(path[-1]))}: expected it once"
            raise ReadError(name, _line(text, match), cause)
        seen.add(path)


def _values(text: str) -> Iterator[tuple[Path, re.Match[str]]]:
    """The first token of each value, for as long as the text is valid. Only errors need this."""
    path: list[Any] = []
    for match in re.finditer(rf'({_STRING})(\s*:)?|[\[\]{{}},]|[^\s\[\]{{}},"]+', text):
        token = match[0]
        if match[2]:
            path[-1] = json.loads(match[1])
        elif token in ("]", "}"):
            path.pop()
        elif token != ",":
            yield tuple(path), match
            if token in ("[", "{"):
                path.append(0 if token == "[" else "")
        elif isinstance(path[-1], int):
            path[-1] += 1


def _line(text: str, match: re.Match[str]) -> int:
    return text.count("\n", 0, match.start()) + 1
