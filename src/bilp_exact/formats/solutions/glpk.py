"""GLPK: the report of `glpsol -o`, and the raw file of `glpsol -w`."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.sheet import Entry, Precision, Sheet, TextLine

_RAW = Precision(15, Fraction(1, 10**12))  # HiGHS prints nothing finer in this style.
_REPORTED_VALUE = Precision(6, Fraction(1, 10**9))
_REPORTED_OBJECTIVE = Precision(10)
_WITH_A_POINT = ClaimStatus.OPTIMAL, ClaimStatus.FEASIBLE

_REPORT_STATUSES = {
    "OPTIMAL": ClaimStatus.OPTIMAL,
    "INTEGER OPTIMAL": ClaimStatus.OPTIMAL,
    "FEASIBLE": ClaimStatus.FEASIBLE,
    "INTEGER NON-OPTIMAL": ClaimStatus.FEASIBLE,
    "INFEASIBLE (FINAL)": ClaimStatus.INFEASIBLE,
    "INTEGER EMPTY": ClaimStatus.INFEASIBLE,
    "UNBOUNDED": ClaimStatus.UNBOUNDED,
    "INFEASIBLE (INTERMEDIATE)": ClaimStatus.LIMIT,
    "UNDEFINED": None,
    "INTEGER UNDEFINED": None,
}
# The simplex gives a primal and a dual letter: undefined, feasible, infeasible so far, or none.
_RAW_STATUSES = {
    "mip o": ClaimStatus.OPTIMAL,
    "mip f": ClaimStatus.FEASIBLE,
    "mip n": ClaimStatus.INFEASIBLE,
    "mip u": None,
    "ipt o": ClaimStatus.OPTIMAL,
    "ipt i": ClaimStatus.LIMIT,
    "ipt n": ClaimStatus.INFEASIBLE_OR_UNBOUNDED,
    "ipt u": None,
    "bas f f": ClaimStatus.OPTIMAL,
    "bas f n": ClaimStatus.UNBOUNDED,
    **{f"bas f {dual}": ClaimStatus.FEASIBLE for dual in "ui"},
    **{f"bas n {dual}": ClaimStatus.INFEASIBLE for dual in "ufin"},
    **{f"bas {primal} n": ClaimStatus.DUAL_INFEASIBLE for primal in "ui"},
    **{f"bas {primal} {dual}": None for primal in "ui" for dual in "ufi"},
}


def recognizes(sheet: Sheet) -> bool:
    return sheet.lines[0].text.startswith(("Problem:", "c Problem:")) or any(
        re.match(r"s\s+(mip|bas|ipt)\s", line.text) for line in sheet.lines
    )


def read(sheet: Sheet) -> Claim:
    return _report(sheet) if sheet.lines[0].text.startswith("Problem:") else _raw(sheet)


def _raw(sheet: Sheet) -> Claim:
    """This file has no names, so its columns are the model's variables in order."""
    start = sheet.find(r"s\s", "the line of the status")
    head, names = sheet.lines[start], [x.name for x in sheet.model.variables]
    pattern = r"s\s+(\w+)\s+\d+\s+(\d{1,12})\s+(\w(?:\s+\w)?)\s+(\S+)"
    kind, count, letters, objective = sheet.match(head, pattern, "sizes, status and objective")
    status = sheet.status(head, " ".join([kind, *letters.split()]), _RAW_STATUSES)
    if status in (None, ClaimStatus.FEASIBLE) and kind != "ipt":
        status = _in_the_comment(sheet.lines[:start]) or status
    if int(count) == len(names) + 1 and sheet.model.objective.constant:
        names.append("Constant")  # As our LP files have it.
    if int(count) != len(names):
        raise sheet.error(head, f"the file has {count} columns, and the model {len(names)}")
    if status not in _WITH_A_POINT:
        return Claim(status)

    value = {"mip": r"(\S+)", "ipt": r"(\S+)\s+\S+", "bas": r"(?:[a-z]\s+)?(\S+)\s+\S+"}[kind]
    end, entries = sheet.find(r"e\s+o\s+f", "the line 'e o f'"), []
    for line in sheet.lines[start + 1 : end]:
        if line.text.split()[0] not in ("c", "i"):
            number, text = sheet.match(line, rf"j\s+(\d{{1,12}})\s+{value}", "a column's value")
            if not 1 <= int(number) <= len(names):
                raise sheet.error(line, f"there is no column {number}")
            entries.append(Entry(line, names[int(number) - 1], text))
    if len(entries) < len(names):
        raise sheet.error(sheet.lines[end], f"only {len(entries)} of {count} columns have a value")
    return Claim(status, sheet.number(head, objective, _RAW), sheet.point(entries, _RAW))


def _in_the_comment(lines: list[TextLine]) -> ClaimStatus | None:
    """HiGHS's letters describe only its last point, so its conclusion is in the comment alone."""
    words = (
        match[1] for line in lines if (match := re.fullmatch(r"c\s+Status:\s+(.*)", line.text))
    )
    status = _REPORT_STATUSES.get(next(words, ""))
    return None if status == ClaimStatus.LIMIT else status


def _report(sheet: Sheet) -> Claim:
    line = sheet.lines[sheet.find("Status:")]
    status = sheet.status(line, line.text.partition(":")[2].strip(), _REPORT_STATUSES)
    if status == ClaimStatus.INFEASIBLE and _is_interior(sheet):
        status = ClaimStatus.INFEASIBLE_OR_UNBOUNDED  # That method cannot tell the two apart.
    if status not in _WITH_A_POINT:
        return Claim(status)
    line = sheet.lines[sheet.find("Objective:")]
    (text,) = sheet.match(line, r"Objective:\s++(?:.* = )?(\S+) \(M\w+\)", "the objective")
    objective = sheet.number(line, text, _REPORTED_OBJECTIVE)
    return Claim(status, objective, sheet.point(_columns(sheet), _REPORTED_VALUE))


def _is_interior(sheet: Sheet) -> bool:
    return any(re.match(r"No\.\s+Column name\s+Activity.*Marginal", x.text) for x in sheet.lines)


def _columns(sheet: Sheet) -> list[Entry]:
    head = sheet.lines[sheet.find("Columns:")]
    (count,) = sheet.match(head, r"Columns:\s+(\d{1,12}).*", "the number of columns")
    if int(count) < len(sheet.model.variables):
        cause = f"the file has {count} columns, and the model {len(sheet.model.variables)}"
        raise sheet.error(head, cause)
    lines = iter(sheet.lines[sheet.find(r"No\.\s+Column name", "the table of columns") + 2 :])
    entries = []
    for number in range(1, int(count) + 1):
        line = next(lines, None)
        if line and len(line.text.split()) == 2 and (rest := next(lines, None)):
            # A long name has its own line.
            line = TextLine(rest.number, f"{line.text} {rest.text}")
        if line is None:
            raise sheet.cut_short(f"column {number} of {count}")
        pattern = rf"{number}\s+(\S+)\s+(?:(?:\*|B|N[LUFS])\s+)?(\S+).*"
        entries.append(sheet.entry(line, pattern, f"column {number} of {count}"))
    if next(lines, None) is None:
        raise sheet.cut_short("the end of the report")
    return entries
