"""Checking our own certificate of unboundedness: a feasible point and an improving ray."""

import json
import re
from collections import Counter
from fractions import Fraction
from itertools import accumulate
from typing import Any, TypeVar

from bilp_exact.certificate.checker.claim import unbounded
from bilp_exact.certificate.checker.linear import Point, Vector
from bilp_exact.certificate.checker.numbers import fraction
from bilp_exact.certificate.checker.outcome import Refused, Unreadable, Verification, quoted
from bilp_exact.certificate.checker.problem import StatedProblem, require_same, sides
from bilp_exact.certificate.checker.source import Words

MAX_NESTING = 100

_T = TypeVar("_T")
_KINDS = {dict: "an object", list: "a list", str: "a string", bool: "true or false"}
_KEYS = "format version sense variables objective constant rows point ray"
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])')


def check_ray(words: Words, model: Any) -> Verification:
    """Check that the point plus any whole multiple of the ray is feasible, and ever better."""
    document = _document(words)
    _require_keys(document, _KEYS, "the certificate")
    problem = _problem(document)
    if model is not None:
        require_same(problem, model)
    index = {name: j for j, name in enumerate(problem.names)}
    point, ray = (_point(document[key], index, f"the {key}") for key in ("point", "ray"))

    problem.require_feasible(point, "the point")
    problem.require_integral(ray, "the ray")
    for title, constraint, _ in problem.rows:
        if not constraint._replace(right=Fraction(0)).admits(constraint.left.dot(ray)):
            raise Refused(f"the ray runs into {title}")
    gain = problem.objective.dot(ray)
    if (gain if problem.sense == "max" else -gain) <= 0:
        raise Refused("the ray does not improve the objective")
    return unbounded()


def _document(words: Words) -> dict[str, Any]:
    """The JSON, with its numbers left as text."""
    # JSON keeps no positions, so past its syntax a fault is placed by name and not by line.
    first_line, words.line = words.line, 0
    text = words.rest_of_file()
    steps = ((0, 1, -1)[match.lastindex or 0] for match in _STRING_OR_BRACKET.finditer(text))
    if any(depth > MAX_NESTING for depth in accumulate(steps)):
        raise Unreadable(f"the JSON is nested deeper than the limit of {MAX_NESTING}")
    try:
        document: dict[str, Any] = json.loads(
            text,
            object_pairs_hook=_object,
            parse_int=str,
            parse_float=str,
            parse_constant=str,
        )
    except json.JSONDecodeError as error:
        raise Unreadable(f"this is not JSON: {error.msg}", first_line + error.lineno - 1) from None
    if document.get("format") != "bilp-exact-ray":
        raise Unreadable("this is not a certificate: its format is not 'bilp-exact-ray'")
    if document.get("version") != "1":
        raise Unreadable("only version 1 of bilp-exact-ray can be read")
    return document


def _problem(document: dict[str, Any]) -> StatedProblem:
    if document["sense"] not in ("min", "max"):
        raise Refused("the sense must be 'min' or 'max'")
    index: dict[str, int] = {}
    integers, rows = set(), []
    for j, variable in enumerate(_typed(document["variables"], list, "the variables")):
        _require_keys(variable, "name integer lower upper", f"variable {j}")
        name = _typed(variable["name"], str, f"the name of variable {j}")
        if index.setdefault(name, j) != j:
            raise Refused(f"the variable {quoted(name)} is listed twice")
        if _typed(variable["integer"], bool, f"'integer' of {quoted(name)}"):
            integers.add(j)
        title = f"bound of {quoted(name)}"
        rows += sides(title, Vector({j: 1}), *_ends(variable, title))
    for i, row in enumerate(_typed(document["rows"], list, "the rows")):
        _require_keys(row, "name terms lower upper", f"row {i}")
        title = f"row {quoted(_typed(row['name'], str, f'the name of row {i}'))}"
        left = _vector(row["terms"], index, f"the terms of {title}")
        rows += sides(f"side of {title}", left, *_ends(row, f"side of {title}"))
    objective = _vector(document["objective"], index, "the objective")
    constant = _number(document["constant"], "the constant")
    return StatedProblem(list(index), integers, document["sense"], objective, constant, rows)


def _ends(entry: dict[str, Any], title: str) -> list[Fraction | None]:
    return [
        None if entry[key] is None else _number(entry[key], f"the {key} {title}")
        for key in ("lower", "upper")
    ]


def _vector(value: object, index: dict[str, int], title: str) -> Vector:
    entries = _point(value, index, title)
    return Vector.of_ratios(entries, list(entries.values()))


def _point(value: object, index: dict[str, int], title: str) -> Point:
    entries = {}
    for name, number in _typed(value, dict, title).items():
        if name not in index:
            raise Refused(f"in {title}, {quoted(name)} is not a variable")
        entries[index[name]] = _number(number, f"{quoted(name)} in {title}").as_integer_ratio()
    return entries


def _number(value: object, title: str) -> Fraction:
    word = _typed(value, str, title)
    try:
        return fraction(word)
    except Refused as fault:
        raise Refused(f"for {title}, {fault.reason}") from None


def _typed(value: object, kind: type[_T], title: str) -> _T:
    if not isinstance(value, kind):
        raise Refused(f"{title} must be {_KINDS[kind]}")
    return value


def _require_keys(value: object, keys: str, title: str) -> None:
    for key in sorted(_typed(value, dict, title).keys() ^ set(keys.split())):
        fault = "lacks the" if key in keys.split() else "has the unknown"
        raise Refused(f"{title} {fault} key {quoted(key)}")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers disagree on which of two equal keys counts, so there may not be two."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise Refused(f"the key {quoted(key)} is repeated")
    return dict(pairs)
