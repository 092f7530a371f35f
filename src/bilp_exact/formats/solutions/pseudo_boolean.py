"""The pseudo-Boolean competition: a status on the `s` line, literals on `v` lines, costs on `o`."""

import re

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.sheet import Entry, Line, Sheet
from bilp_exact.model.numbers import quoted

_STATUSES = {
    "OPTIMUM FOUND": ClaimStatus.OPTIMAL,
    "SATISFIABLE": ClaimStatus.FEASIBLE,
    "UNSATISFIABLE": ClaimStatus.INFEASIBLE,
    "UNKNOWN": ClaimStatus.LIMIT,
    "UNSUPPORTED": None,
}


def recognizes(sheet: Sheet) -> bool:
    # `s 1` and `v 1` would be the values of variables with those names.
    return any(re.match(r"s\s+[A-Z]{5}|v\s+[-~]?x\d", line.text) for line in sheet.lines)


def read(sheet: Sheet) -> Claim:
    kinds: dict[str, list[Line]] = {kind: [] for kind in "svocd"}
    for line in sheet.lines:
        kind, rest = sheet.match(line, r"([svocd])(?:\s+(.*))?", "a line of kind s, v, o, c or d")
        kinds[kind].append(Line(line.number, rest))
    if not kinds["s"]:
        raise sheet.cut_short("the `s` line")
    if len(kinds["s"]) > 1:
        raise sheet.error(kinds["s"][1], "the file has a second `s` line")
    status = sheet.status(line := kinds["s"][0], " ".join(line.text.split()), _STATUSES)
    if status not in (ClaimStatus.OPTIMAL, ClaimStatus.FEASIBLE):
        return Claim(status)

    objective = sheet.number(line := kinds["o"][-1], line.text) if kinds["o"] else None
    if not kinds["v"]:
        return Claim(status, objective)
    entries = [
        Entry(line, literal[1:], "0") if literal[0] in "-~" else Entry(line, literal, "1")
        for line in kinds["v"]
        for literal in line.text.split()
        if literal != "0"  # SAT solvers end the list with it.
    ]
    point = sheet.point(entries)
    given = {entry.name for entry in entries}
    missing = next((name for name in point if name not in given), None)
    if missing and any(entry.text == "0" for entry in entries):
        raise sheet.error(kinds["v"][-1], f"the `v` lines give no value to {quoted(missing)}")
    if missing:
        sheet.warn(kinds["v"][-1], "only true literals are listed: the others are read as false")
    return Claim(status, objective, point)
