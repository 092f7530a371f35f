"""The words of the CPLEX LP format."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bilp_exact.formats.source import numbered_lines

_SPELLINGS = {
    "min": "min, minimize, minimise, minimum",
    "max": "max, maximize, maximise, maximum",
    "rows": "st, st., s.t, s.t., subject to, such that, subjectto",
    "lazy": "lazy constraints, delayed rows",
    "cuts": "user cuts, model cuts",
    "bounds": "bound, bounds",
    "general": "gen, general, generals, int, integer, integers",
    "binary": "bin, binary, binaries",
    "semi": "semi, semis, semi-continuous, semi continuous, semicontinuous, s.c.",
    "semi-integer": "semi-integer, semi-integers, semi integer, semi integers, s.i.",
    "sos": "sos, sos1, sos2",
    "indicators": "general constraints, general constraint, gencons",
    "end": "end",
    # A section that we refuse goes by the words for what it holds.
    "partial integers": "partial integers, partial integer, p.i.",
    "piecewise-linear terms": "pwl, pwlobj",
}
SECTIONS = {word: section for section, words in _SPELLINGS.items() for word in words.split(", ")}
CONSTANT_NOTE = "stands for the constant of the objective"

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_LETTER = r"[^\s+\-*^<>=:]"
_COORDINATES = r"\([^\s()]*+\)#[0-9]"  # linopy's, which may hold signs and colons: `x(-2.5)#7`.
NAME = (
    rf"(?![0-9.,;/\[\]]){_LETTER}"
    rf"(?:\[[^\s\[\]*^]*\]|{_COORDINATES}|[^\s+\-*^<>=:\[(]++|[\[(])*+"
)
_PHRASES = "|".join(word.replace(" ", r"\s+") for word in SECTIONS if re.search("[ -]", word))
_TOKEN = re.compile(
    r"\s*+(?P<sos>[Ss][12])\s*::"
    # A label that starts a line may hold nearly anything, such as a leading digit.
    rf"|^\s*+(?![^\s(]*+{_COORDINATES})(?P<label>[^\s:<>=]++)\s*:"
    r"|\s*(?:(?P<arrow><?->|<-(?=\s))|(?P<sign>[+-])|(?P<relation>[<>]=?|=[<>=]?)"
    rf"|(?P<comma>[0-9.]*,[0-9]+)|(?P<number>{_DECIMAL}(?:/{_DECIMAL})?)"
    rf"|(?P<phrase>(?i:{_PHRASES}))(?:\s*:|(?!{_LETTER}))"
    rf"|(?P<name>{NAME})(?P<colon>\s*:)?|(?P<other>\S))"
)
# In Gurobi's files only white space ends a name, so `prod-1` and `2nd` are names.
_SPACED_TOKEN = re.compile(
    rf"\s*+(?:(?P<sos>[Ss][12])\s*::|(?P<phrase>(?i:{_PHRASES}))(?:\s*:|(?!\S))"
    r"|(?P<label>[^\s:]++)\s*:|(?P<arrow><?->|<-(?=\s))|(?P<sign>[+-])"
    rf"|(?P<relation>[<>]=?|=[<>=]?)|(?P<number>{_DECIMAL})(?!\S)"
    r"|(?P<other>[\[\]^]|[*/](?!\S))|(?P<name>[^\s^]+))"
)


class Token(NamedTuple):
    """A word of the file, and its place. `kind` is a group of `_TOKEN`, or "eof"."""

    kind: str
    text: str
    line: int
    column: int


def tokens(text: str, *, is_spaced: bool) -> Iterator[Token]:
    """The tokens of `text`, and then "eof" for ever."""
    number, pattern = 1, _SPACED_TOKEN if is_spaced else _TOKEN
    for number, line in numbered_lines(text):
        for match in pattern.finditer(line.partition("\\")[0].rstrip()):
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
