"""HiGHS: the raw, sparse and pretty styles. Its two GLPK styles are read as GLPK's."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus, Printed
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText, TextLine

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


def recognizes(file: SolutionText) -> bool:
    return file.lines[0].text in ("Model status", "Columns")


def read(file: SolutionText) -> Claim:
    return _pretty(file) if file.lines[0].text == "Columns" else _raw(file)


def _raw(file: SolutionText) -> Claim:
    def line_at(place: int, what: str) -> TextLine:
        if place >= len(file.lines):
            raise file.cut_short(what)
        return file.lines[place]

    status = file.status(line := line_at(1, "the status"), line.text, _STATUSES)
    if status and status.denies_an_optimum:
        return Claim(status)
    primal = file.find("# Primal solution values") + 1
    (quality,) = file.match(
        line_at(primal, "the primal solution"), "(None|Feasible|Infeasible)", "the kind of solution"
    )
    if quality == "None" or (quality == "Infeasible" and status != ClaimStatus.OPTIMAL):
        return Claim(status)
    line = line_at(primal + 1, "the objective")
    (text,) = file.match(line, r"Objective\s+(\S+)", "the objective")
    objective = file.number(line, text, _FULL)

    head = file.find("# Columns")
    minus, count = file.match(
        file.lines[head], r"# Columns\s+(-?)(\d{1,12})(?:\s+sparse)?", "the number of columns"
    )
    pattern = r"(.*\S)\s+(\S+)\s+\d+" if minus else r"(.*\S)\s+(\S+)"
    entries = []
    for place in range(1, int(count) + 1):
        line = line_at(head + place, f"column {place} of {count}")
        entries.append(file.entry(line, pattern, "a name and a value"))
    if not minus and 0 < len(entries) < len(file.model.variables):
        cause = f"the file has {count} columns, and the model {len(file.model.variables)}"
        raise file.error(file.lines[head], cause)
    point = file.point(entries, _FULL)
    return Claim(status or ClaimStatus.FEASIBLE, objective, point, duals=_raw_duals(file))


def _raw_duals(file: SolutionText) -> dict[str, Printed] | None:
    texts = [line.text for line in file.lines]
    if "# Dual solution values" not in texts:
        return None
    start = texts.index("# Dual solution values")
    heads = (k for k in range(start, len(texts)) if re.fullmatch(r"# Rows \d{1,12}", texts[k]))
    if texts[start + 1 : start + 2] != ["Feasible"] or (head := next(heads, None)) is None:
        return None
    lines = file.lines[head + 1 :][: int(texts[head].split()[-1])]
    rows = [file.entry(line, r"(.*\S)\s+(\S+)", "a name and a dual value") for line in lines]
    return file.by_row(rows, _FULL)


def _pretty(file: SolutionText) -> Claim:
    line = file.lines[file.find("Model status:")]
    status = file.status(line, line.text.partition(":")[2].strip(), _STATUSES)
    # This style does not say whether its point is feasible, and a stopped simplex's need not be.
    has_incumbent = status == ClaimStatus.LIMIT and "Type" in file.lines[1].text.split()
    if status != ClaimStatus.OPTIMAL and not has_incumbent:
        return Claim(status)
    line = file.lines[file.find("Objective value:")]
    text = line.text.partition(":")[2].strip()
    if has_incumbent and re.fullmatch("[+-]?inf", text):
        return Claim(status)
    objective = file.number(line, text, _FULL)

    kind = r"(?:Continuous|Integer|Semi-\S+|ImpliedInt)\s+" if "Type" in file.lines[1].text else ""
    dual = r"(?:\S+\s+)?" if kind else r"(?:[-+\d.e]+\s+)?"
    pattern = rf"\d+\s+(?:[A-Z]{{2}}\s+)?\S+\s+\S+\s+(\S+)\s+{dual}{kind}(.+)"
    entries = []
    rows = file.find("Rows$", "the table of rows")
    for line in file.lines[2:rows]:
        value, name = file.match(line, pattern, "a column with its primal value and its name")
        entries.append(Entry(line, name, value))
    pattern = r"\d+\s+(?:[A-Z]{2}\s+)?(?:\S+\s+){3}([-+\d.e]+)\s+(.+)"
    matches = ((line, re.fullmatch(pattern, line.text)) for line in file.lines[rows + 2 :])
    duals = file.by_row([Entry(line, x[2], x[1]) for line, x in matches if x], _PRETTY)
    return Claim(status, objective, file.point(entries, _PRETTY), duals=duals)
