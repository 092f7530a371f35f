"""SoPlex: the files of `-x`, `-y`, `-X` and `-Y`, several of them joined, or its whole log."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText
from bilp_exact.model.numbers import parse_number

_VALUE = Precision(15)
_OBJECTIVE = Precision(9)
_HEAD = r"(Primal|Dual) (solution|ray) \(name, value\):"
_NOTHING = r"No (primal|dual) (information|(\(rational\) )?solution) available"
_STATUSES = {
    "optimal": ClaimStatus.OPTIMAL,
    "infeasible": ClaimStatus.INFEASIBLE,
    "unbounded": ClaimStatus.DUAL_INFEASIBLE,
    "infeasible or unbounded": ClaimStatus.INFEASIBLE_OR_UNBOUNDED,
}


def recognizes(file: SolutionText) -> bool:
    return any(re.match(rf"{_HEAD}|{_NOTHING}|SoPlex status\s*:", x.text) for x in file.lines)


def read(file: SolutionText) -> Claim:
    status, objective = None, None
    for line in file.lines:
        if match := re.fullmatch(r"SoPlex status\s*:\s*(\w+).*?\[(.*?)\].*", line.text):
            stop = ClaimStatus.ERROR if match[1] == "error" else ClaimStatus.LIMIT
            if match[2] == "optimal with unscaled violations":
                return Claim()  # SoPlex itself doubts the point.
            status = _STATUSES.get(match[2], stop)
        elif match := re.fullmatch(r"Objective value\s*:\s*(\S+)", line.text):
            objective = file.number(line, match[1], _OBJECTIVE)
    ray, farkas = _section(file, "Primal ray"), _section(file, "Dual ray")
    if ray or farkas:
        return Claim(
            status or (ClaimStatus.INFEASIBLE if farkas else ClaimStatus.DUAL_INFEASIBLE),
            farkas=farkas and file.by_row(farkas[0], _VALUE, is_sparse=True),
            ray=ray and file.vector(ray[0], _VALUE),
        )
    if status not in (None, ClaimStatus.OPTIMAL):
        return Claim(status)
    primal, dual = _section(file, "Primal solution"), _section(file, "Dual solution")
    point = primal and file.point(primal[0], _VALUE, hidden_below=primal[1])
    duals = dual and file.by_row(dual[0], _VALUE, is_sparse=True)
    return Claim(status, objective, point, duals=duals)


def _section(file: SolutionText, title: str) -> tuple[list[Entry], Fraction] | None:
    """The entries under `title`, and the size below which an entry is left out."""
    texts = [line.text for line in file.lines]
    if (head := f"{title} (name, value):") not in texts:
        return None
    entries: list[Entry] = []
    for line in file.lines[texts.index(head) + 1 :]:
        if end := re.match(
            r"All other [a-z ]+ are zero(?: \(within (\d\.\de-\d{1,3})\))?", line.text
        ):
            return entries, parse_number(end[1] or "0")
        entries.append(file.entry(line, r"(.*\S)\s+(\S+)", "a name and a value"))
    raise file.cut_short("the line 'All other ... are zero'")
