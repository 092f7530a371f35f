"""lp_solve: what its command prints, at any level of detail from `-S1` on."""

import re
from fractions import Fraction
from itertools import takewhile

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus, Rounded
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText, TextLine

_VALUE = Precision(6)
_OBJECTIVE = Precision(12, Fraction(5, 10**9))
_INFINITY = 10**30
_ANSWER = "Value of objective function:"
_STATUSES = {
    "This problem is infeasible": ClaimStatus.INFEASIBLE,
    "This problem is unbounded": ClaimStatus.DUAL_INFEASIBLE,  # Said of the linear relaxation.
    "Suboptimal solution": ClaimStatus.LIMIT,
    "Timeout": ClaimStatus.LIMIT,
    "User aborted": ClaimStatus.LIMIT,
    "Accuracy error": ClaimStatus.ERROR,
    "lp_solve failed": ClaimStatus.ERROR,
}


def recognizes(file: SolutionText) -> bool:
    return any(line.text in _STATUSES or line.text.startswith(_ANSWER) for line in file.lines)


def read(file: SolutionText) -> Claim:
    statuses = (_STATUSES[line.text] for line in file.lines if line.text in _STATUSES)
    status = next(statuses, ClaimStatus.OPTIMAL)
    starts = [k for k, line in enumerate(file.lines) if line.text.startswith(_ANSWER)]
    if status.denies_an_optimum or not starts:
        return Claim(status)
    head, *lines = file.lines[starts[-1] :]  # With `-i`, each incumbent is printed.
    objective = file.number(head, head.text.removeprefix(_ANSWER).strip(), _OBJECTIVE)
    columns = _table(lines, "Actual values of the variables", 1)
    numbers = objective, *(file.number(entry.line, entry.text) for entry in columns or ())
    if any(isinstance(x, Rounded) and abs(x.value) >= _INFINITY for x in numbers):
        return Claim(ClaimStatus.DUAL_INFEASIBLE)  # A variable in no row is set to infinity.
    if columns is None:
        file.warn(head, "the file lists no variable, so no point is checked: use -S3")
        return Claim(status, objective)
    rows = _table(lines, "Actual values of the constraints", 1) or []
    prices = _table(lines, r"Dual value\s+From", 3)  # Those of the rows come first.
    duals = None if prices is None else file.by_row(prices[: len(rows)], _VALUE)
    return Claim(status, objective, file.point(columns, _VALUE, is_complete=True), duals=duals)


def _table(lines: list[TextLine], heading: str, width: int) -> list[Entry] | None:
    """The name and the first of `width` numbers in each line of the table under `heading`."""
    start = next((k for k, line in enumerate(lines) if re.match(heading, line.text)), None)
    if start is None:
        return None
    pattern = r"(.*?\S)" + r"\s+([-+.\d]\S*|nan|inf)" * width
    matches = ((line, re.fullmatch(pattern, line.text)) for line in lines[start + 1 :])
    table = takewhile(lambda pair: pair[1], matches)
    return [Entry(line, match[1], match[2]) for line, match in table if match]
