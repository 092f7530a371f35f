"""Xpress: the .slx file, with `C name value` for each column. It has no status or objective."""

import re

from bilp_exact.formats.solutions.claim import Claim
from bilp_exact.formats.solutions.sheet import Entry, Precision, Sheet, TextLine

_PRECISION = Precision(15)


def recognizes(sheet: Sheet) -> bool:
    lines = _without_comments(sheet)[:2]
    return bool(re.match(r"NAME\b.*\n(ENDATA|[CSDR]\s+\S+\s+\S)", "\n".join(x.text for x in lines)))


def read(sheet: Sheet) -> Claim:
    _, *lines, last = _without_comments(sheet)
    if last.text != "ENDATA":
        raise sheet.cut_short("ENDATA")
    entries = []
    for line in lines:
        pattern = r"([CSDR])\s++(.*\S)\s+(\S+)"  # The others are slacks, duals and reduced costs.
        kind, name, value = sheet.match(line, pattern, "C, S, D or R, then a name and a value")
        if kind == "C":
            entries.append(Entry(line, name, value))
    return Claim(values=sheet.point(entries, _PRECISION, is_complete=True))


def _without_comments(sheet: Sheet) -> list[TextLine]:
    return [line for line in sheet.lines if not line.text.startswith("*")]
