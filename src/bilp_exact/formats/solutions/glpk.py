"""GLPK: the report of `glpsol -o`, and the raw file of `glpsol -w`."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus, Printed, Rounded
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText, TextLine

_RAW = Precision(15, Fraction(1, 10**12))  # HiGHS prints nothing finer in this style.
_REPORTED_VALUE = Precision(6, Fraction(1, 10**9))
_REPORTED_OBJECTIVE = Precision(10)
_IN_LP_FILES = str.maketrans(" -[]", "_~()")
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


def recognizes(file: SolutionText) -> bool:
    return file.lines[0].text.startswith(("Problem:", "c Problem:")) or any(
        re.match(r"s\s+(mip|bas|ipt)\s", line.text) for line in file.lines
    )


def read(file: SolutionText) -> Claim:
    return _report(file) if file.lines[0].text.startswith("Problem:") else _raw(file)


def _raw(file: SolutionText) -> Claim:
    """This file has no names, so its columns are the model's variables in order."""
    start = file.find(r"s\s", "the line of the status")
    head, names = file.lines[start], [x.name for x in file.model.variables]
    pattern = r"s\s+(\w+)\s+\d+\s+(\d{1,12})\s+(\w(?:\s+\w)?)\s+(\S+)"
    kind, count, letters, objective = file.match(head, pattern, "sizes, status and objective")
    status = file.status(head, " ".join([kind, *letters.split()]), _RAW_STATUSES)
    if status in (None, ClaimStatus.FEASIBLE) and kind != "ipt":
        status = _in_the_comment(file.lines[:start]) or status
    if int(count) == len(names) + 1 and file.model.objective.constant:
        names.append("Constant")  # As our LP files have it.
    if int(count) != len(names):
        raise file.error(head, f"the file has {count} columns, and the model {len(names)}")
    if status not in _WITH_A_POINT:
        return Claim(status)

    value = {"mip": r"(\S+)", "ipt": r"(\S+)\s+\S+", "bas": r"(?:[a-z]\s+)?(\S+)\s+\S+"}[kind]
    end, entries, rows = file.find(r"e\s+o\s+f", "the line 'e o f'"), [], []
    for line in file.lines[start + 1 : end]:
        if line.text.split()[0] == "i":
            rows.append(Entry(line, "", line.text.split()[-1]))
        elif line.text.split()[0] != "c":
            number, text = file.match(line, rf"j\s+(\d{{1,12}})\s+{value}", "a column's value")
            if not 1 <= int(number) <= len(names):
                raise file.error(line, f"there is no column {number}")
            entries.append(Entry(line, names[int(number) - 1], text))
    if len(entries) < len(names):
        raise file.error(file.lines[end], f"only {len(entries)} of {count} columns have a value")
    duals = None if kind == "mip" else file.by_row(rows, _RAW)
    point = file.point(entries, _RAW)
    return file.without_names(Claim(status, file.number(head, objective, _RAW), point, duals=duals))


def _in_the_comment(lines: list[TextLine]) -> ClaimStatus | None:
    """HiGHS's letters describe only its last point, so its conclusion is in the comment alone."""
    words = (
        match[1] for line in lines if (match := re.fullmatch(r"c\s+Status:\s+(.*)", line.text))
    )
    status = _REPORT_STATUSES.get(next(words, ""))
    return None if status == ClaimStatus.LIMIT else status


def _report(file: SolutionText) -> Claim:
    line = file.lines[file.find("Status:")]
    status = file.status(line, line.text.partition(":")[2].strip(), _REPORT_STATUSES)
    if status == ClaimStatus.INFEASIBLE and _is_interior(file):
        status = ClaimStatus.INFEASIBLE_OR_UNBOUNDED  # That method cannot tell the two apart.
    if status not in _WITH_A_POINT:
        return Claim(status)
    line = file.lines[file.find("Objective:")]
    name, text = file.match(line, r"Objective:\s++(?:(.*) = )?(\S+) \(M\w+\)", "the objective")
    objective = file.number(line, text, _REPORTED_OBJECTIVE)
    columns = _as_written(_table(file, "Column"), {x.name for x in file.model.variables}, "xC")
    point = file.point(columns, _REPORTED_VALUE, is_complete=True)

    rows = _table(file, "Row")
    for row in rows:
        if row.name == name and not file.model.objective.constant:
            objective = _without_constant(file, objective, row)
    prices = [_marginal(row, _is_interior(file)) for row in rows]
    prices = _as_written(prices, {row.name for row in file.model.rows}, "rR")
    duals = file.by_row([row for row in prices if row.name != name], _REPORTED_VALUE)
    return Claim(status, objective, point, duals=duals)


def _is_interior(file: SolutionText) -> bool:
    return any(re.match(r"No\.\s+Column name\s+Activity.*Marginal", x.text) for x in file.lines)


def _table(file: SolutionText, kind: str) -> list[Entry]:
    """The name and the activity of each row or column."""
    head, what = file.lines[file.find(f"{kind}s:")], kind.lower()
    (count,) = file.match(head, rf"{kind}s:\s+(\d{{1,12}}).*", f"the number of {what}s")
    lines = iter(file.lines[file.find(rf"No\.\s+{kind} name", f"the table of {what}s") + 2 :])
    name, entries = r"[^\s[]+\[.*\]|\S+", []  # A subscript may hold blanks.
    for number in range(1, int(count) + 1):
        line = next(lines, None)
        if line and re.fullmatch(rf"\d+\s+(?:{name})", line.text) and (rest := next(lines, None)):
            line = TextLine(rest.number, f"{line.text} {rest.text}")  # A long name has its own.
        if line is None:
            raise file.cut_short(f"{what} {number} of {count}")
        pattern = rf"{number}\s+({name})\s+(?:(?:\*|B|N[LUFS])\s+)?(\S+).*"
        entries.append(file.entry(line, pattern, f"{what} {number} of {count}"))
    if next(lines, None) is None:
        raise file.cut_short("the end of the report")
    return entries


def _marginal(row: Entry, is_interior: bool) -> Entry:
    """A row's dual value, which ends its line unless the row is basic."""
    words = row.line.text.partition(row.name)[2].split()
    is_shown = (is_interior or words[0].startswith("N")) and words[-1] != "eps"
    return row._replace(text=words[-1] if is_shown else "0")


def _as_written(entries: list[Entry], names: set[str], letters: str) -> list[Entry]:
    """`entries`, under the `names` that GLPK gave them when it wrote the model as LP or MPS.

    It respells a name, or else replaces it with one of two `letters` and the entry's number.
    """

    def written(number: int, name: str) -> str:
        numbered = f"{letters[0]}_{number}", f"{letters[1]}{number:07}"
        spellings = name, name.translate(_IN_LP_FILES), name.replace(" ", "_"), *numbered
        return next((each for each in spellings if each in names), name)

    return [entry._replace(name=written(k, entry.name)) for k, entry in enumerate(entries, 1)]


def _without_constant(file: SolutionText, stated: Printed, row: Entry) -> Printed:
    """The objective less its constant, which GLPK's model files drop and its own `row` lacks."""
    activity = file.number(row.line, row.text, _REPORTED_VALUE)
    if not (isinstance(stated, Rounded) and isinstance(activity, Rounded)):
        return stated
    if abs(stated.value - activity.value) <= stated.margin + activity.margin:
        return stated
    file.warn(row.line, "the objective is read from its row, as the model lacks GLPK's constant")
    return activity
