"""The words of the CPLEX LP format."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bilp_exact.formats.source import numbered_lines

_SPELLINGS = {
    "min": "min, minimize, minimise, minimum",
    "max": "max, maximize, maximise, maximum",
    "rows": "st, st., s.t, s.t., subject to, such that, subjectto",
    "lazy": "lazy constraints",
    "bounds": "bound, bounds",
    "general": "gen, general, generals, int, integer, integers",
    "binary": "bin, binary, binaries",
    "end": "end",
    # A section that we refuse goes by the words for what it holds.
    "semi-continuous variables": "semi, semis, semi-continuous, semi-integer, semicontinuous",
    "SOS constraints": "sos, sos1, sos2",
    "general constraints": "general constraints, general constraint, gencons",
    "piecewise-linear terms": "pwl, pwlobj",
    "user cuts": "user cuts",
}
SECTIONS = {word: section for section, words in _SPELLINGS.items() for word in words.split(", ")}

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_LETTER = r"[^\s+\-*^<>=:]"
_NAME = rf"(?![0-9.,;/\[\]]){_LETTER}(?:\[[^\s\[\]*^]*\]|[^\s+\-*^<>=:\[]+|\[)*"
_PHRASES = "|".join(word.replace(" ", r"\s+") for word in SECTIONS if re.search("[ -]", word))
_TOKEN = re.compile(
    # A label that starts a line may hold nearly anything, such as a leading digit.
    r"^\s*+(?P<label>[^\s:<>=]++)\s*:"
    r"|\s*(?:(?P<arrow><?->|<-(?=\s))|(?P<sign>[+-])|(?P<relation>[<>]=?|=[<>=]?)"
    rf"|(?P<comma>[0-9.]*,[0-9]+)|(?P<number>{_DECIMAL}(?:/{_DECIMAL})?)"
    rf"|(?P<phrase>(?i:{_PHRASES}))(?:\s*:|(?!{_LETTER}))"
    rf"|(?P<name>{_NAME})(?P<colon>\s*:)?|(?P<other>\S))"
)


class Token(NamedTuple):
    """`kind` is a group of `_TOKEN`, or "eof"."""

    kind: str
    text: str
    line: int
    column: int


def tokens(text: str) -> Iterator[Token]:
    """The tokens of `text`, and then "eof" for ever."""
    number = 1
    for number, line in numbered_lines(text):
        for match in _TOKEN.finditer(line.partition("\\")[0].rstrip()):
            kind = match.lastgroup or ""
            kind, group = ("label", "name") if kind == "colon" else (kind, kind)
            yield Token(kind, match[group], number, match.start(group))
    while True:
        yield Token("eof", "", number, 0)


def section_of(token: Token) -> str | None:
    """The section that `token` would open, were it a keyword."""
    if token.kind == "phrase":
        return SECTIONS.get(" ".join(token.text.lower().split()))
    return SECTIONS.get(token.text.lower()) if token.kind == "name" else None
