"""HiGHS: the raw, sparse and pretty styles. Its two GLPK styles are read as GLPK's."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.sheet import Entry, Precision, Sheet, TextLine

_FULL = Precision(15, Fraction(1, 10**13))
_PRETTY = Precision(6)
_STATUSES: dict[str, ClaimStatus | None] = {
    "Optimal": ClaimStatus.OPTIMAL,
    "Infeasible": ClaimStatus.INFEASIBLE,
    "Unbounded": ClaimStatus.UNBOUNDED,
    "Primal infeasible or unbounded": ClaimStatus.INFEASIBLE_OR_UNBOUNDED,
    **{
        f"{what} reached": ClaimStatus.LIMIT
        for what in (
            "Time limit",
            "Iteration limit",
            "Solution limit",
            "Memory limit",
            "Bound on objective",
            "Target for objective",
        )
    },
    **{f"Interrupted by {who}": ClaimStatus.LIMIT for who in ("user", "HiGHS")},
    **{
        f"{step} error": ClaimStatus.ERROR
        for step in ("Load", "Model", "Presolve", "Solve", "Postsolve")
    },
    **dict.fromkeys(("Not Set", "Empty", "Unknown")),
}


def recognizes(sheet: Sheet) -> bool:
    return sheet.lines[0].text in ("Model status", "Columns")


def read(sheet: Sheet) -> Claim:
    return _pretty(sheet) if sheet.lines[0].text == "Columns" else _raw(sheet)


def _raw(sheet: Sheet) -> Claim:
    def line_at(place: int, what: str) -> TextLine:
        if place >= len(sheet.lines):
            raise sheet.cut_short(what)
        return sheet.lines[place]

    status = sheet.status(line := line_at(1, "the status"), line.text, _STATUSES)
    if status and status.denies_an_optimum:
        return Claim(status)
    primal = sheet.find("# Primal solution values") + 1
    (quality,) = sheet.match(
        line_at(primal, "the primal solution"), "(None|Feasible|Infeasible)", "the kind of solution"
    )
    if quality == "None" or (quality == "Infeasible" and status != ClaimStatus.OPTIMAL):
        return Claim(status)
    line = line_at(primal + 1, "the objective")
    (text,) = sheet.match(line, r"Objective\s+(\S+)", "the objective")
    objective = sheet.number(line, text, _FULL)

    head = sheet.find("# Columns")
    minus, count = sheet.match(
        sheet.lines[head], r"# Columns\s+(-?)(\d{1,12})(?:\s+sparse)?", "the number of columns"
    )
    pattern = r"(.*\S)\s+(\S+)\s+\d+" if minus else r"(.*\S)\s+(\S+)"
    entries = []
    for place in range(1, int(count) + 1):
        line = line_at(head + place, f"column {place} of {count}")
        entries.append(sheet.entry(line, pattern, "a name and a value"))
    if not minus and 0 < len(entries) < len(sheet.model.variables):
        cause = f"the file has {count} columns, and the model {len(sheet.model.variables)}"
        raise sheet.error(sheet.lines[head], cause)
    return Claim(status or ClaimStatus.FEASIBLE, objective, sheet.point(entries, _FULL))


def _pretty(sheet: Sheet) -> Claim:
    line = sheet.lines[sheet.find("Model status:")]
    status = sheet.status(line, line.text.partition(":")[2].strip(), _STATUSES)
    # This style does not say whether its point is feasible, and a stopped simplex's need not be.
    has_incumbent = status == ClaimStatus.LIMIT and "Type" in sheet.lines[1].text.split()
    if status != ClaimStatus.OPTIMAL and not has_incumbent:
        return Claim(status)
    line = sheet.lines[sheet.find("Objective value:")]
    text = line.text.partition(":")[2].strip()
    if has_incumbent and re.fullmatch("[+-]?inf", text):
        return Claim(status)
    objective = sheet.number(line, text, _FULL)

    kind = r"(?:Continuous|Integer|Semi-\S+|ImpliedInt)\s+" if "Type" in sheet.lines[1].text else ""
    dual = r"(?:\S+\s+)?" if kind else r"(?:[-+\d.e]+\s+)?"
    pattern = rf"\d+\s+(?:[A-Z]{{2}}\s+)?\S+\s+\S+\s+(\S+)\s+{dual}{kind}(.+)"
    entries = []
    for line in sheet.lines[2 : sheet.find("Rows$", "the table of rows")]:
        value, name = sheet.match(line, pattern, "a column with its primal value and its name")
        entries.append(Entry(line, name, value))
    return Claim(status, objective, sheet.point(entries, _PRETTY))
