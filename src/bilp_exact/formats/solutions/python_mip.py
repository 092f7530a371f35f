"""python-mip: `count name value cost` for each variable that is not zero.

The first line always says "Feasible solution - objective 0.0", so it claims nothing.
"""

from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim
from bilp_exact.formats.solutions.sheet import Precision, Sheet

_PRECISION = Precision(15)
_TAKEN_FOR_ZERO = Fraction(1, 10**8)


def recognizes(sheet: Sheet) -> bool:
    return sheet.lines[0].text.startswith("Feasible solution - objective")


def read(sheet: Sheet) -> Claim:
    pattern, expected = r"\d+\s++(.*\S)\s+(\S+)\s+\S+", "a count, a name, a value and a cost"
    entries = [sheet.entry(line, pattern, expected) for line in sheet.lines[1:]]
    return Claim(values=sheet.point(entries, _PRECISION, hidden_below=_TAKEN_FOR_ZERO))
