"""The pseudo-Boolean competition: the status on an `s` line, literals on `v`, costs on `o`."""

import re

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.text import Entry, SolutionText, TextLine
from bilp_exact.model import unnamed_products
from bilp_exact.model.numbers import quoted

_STATUSES = {
    "OPTIMUM FOUND": ClaimStatus.OPTIMAL,
    "SATISFIABLE": ClaimStatus.FEASIBLE,
    "UNSATISFIABLE": ClaimStatus.INFEASIBLE,
    "UNKNOWN": ClaimStatus.LIMIT,
    "UNSUPPORTED": None,
}


def recognizes(file: SolutionText) -> bool:
    # `s 1` and `v 1` would be the values of variables with those names.
    return any(re.match(r"s\s+[A-Z]{5}|v\s+[-~]?x\d", line.text) for line in file.lines)


def read(file: SolutionText) -> Claim:
    kinds: dict[str, list[TextLine]] = {kind: [] for kind in "svo"}
    for line in file.lines:
        if match := re.fullmatch(r"([svo])(?:\s+(.*))?", line.text):  # The rest is comment.
            kinds[match[1]].append(TextLine(line.number, match[2] or ""))
    if len(kinds["s"]) > 1:
        raise file.error(kinds["s"][1], "the file has a second `s` line")
    status = None
    for line in kinds["s"]:
        status = file.status(line, " ".join(line.text.split()), _STATUSES)
        if status not in (ClaimStatus.OPTIMAL, ClaimStatus.FEASIBLE):
            return Claim(status)

    objective = file.number(line := kinds["o"][-1], line.text) if kinds["o"] else None
    if not kinds["v"]:
        return Claim(status, objective)
    entries = [
        Entry(line, literal[1:], "0") if literal[0] in "-~" else Entry(line, literal, "1")
        for line in kinds["v"]
        for literal in line.text.split()
        if literal != "0"  # SAT solvers end the list with it.
    ]
    # An OPB file may count variables that it never uses, and a solver then gives them any value.
    unused = {e.name for e in entries if re.fullmatch(r"x\d+", e.name)}
    unused -= {x.name for x in file.model.variables}
    if 0 < len(unused) < len(entries):
        file.warn(kinds["v"][0], f"the model does not use {quoted(min(unused))}: left out")
        entries = [entry for entry in entries if entry.name not in unused]
    point = file.point(entries)
    given = {entry.name for entry in entries}
    given |= unnamed_products(file.model)
    missing = next((name for name in point if name not in given), None)
    if missing and any(entry.text == "0" for entry in entries):
        raise file.error(kinds["v"][-1], f"the `v` lines give no value to {quoted(missing)}")
    if missing:
        file.warn(kinds["v"][-1], "only true literals are listed: the others are read as false")
    return Claim(status, objective, point)
