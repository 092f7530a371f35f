"""Xpress: the .slx file, with `C name value` for each column. It has no status or objective."""

import re

from bilp_exact.formats.solutions.claim import Claim
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText, TextLine

_PRECISION = Precision(15)


def recognizes(file: SolutionText) -> bool:
    lines = _without_comments(file)[:2]
    return bool(re.match(r"NAME\b.*\n(ENDATA|[CSDR]\s+\S+\s+\S)", "\n".join(x.text for x in lines)))


def read(file: SolutionText) -> Claim:
    _, *lines, last = _without_comments(file)
    if last.text != "ENDATA":
        raise file.cut_short("ENDATA")
    entries: dict[str, list[Entry]] = {kind: [] for kind in "CSDR"}
    for line in lines:
        pattern = r"([CSDR])\s++(.*\S)\s+(\S+)"  # Column, slack, dual, reduced cost.
        kind, name, value = file.match(line, pattern, "C, S, D or R, then a name and a value")
        entries[kind].append(Entry(line, name, value))
    duals = file.by_row(entries["D"], _PRECISION) if entries["D"] else None
    return Claim(values=file.point(entries["C"], _PRECISION, is_complete=True), duals=duals)


def _without_comments(file: SolutionText) -> list[TextLine]:
    return [line for line in file.lines if not line.text.startswith("*")]
