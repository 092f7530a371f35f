"""SCIP: an optional status, the objective, and the variables that are not zero."""

from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.text import Precision, SolutionText

_PRECISION = Precision(15)
_TAKEN_FOR_ZERO = Fraction(1, 10**9)
_STATUSES = {
    "optimal solution found": ClaimStatus.OPTIMAL,
    "optimal": ClaimStatus.OPTIMAL,
    "infeasible": ClaimStatus.INFEASIBLE,
    "unbounded": ClaimStatus.UNBOUNDED,
    "infeasible or unbounded": ClaimStatus.INFEASIBLE_OR_UNBOUNDED,
    "unknown": ClaimStatus.LIMIT,
    "user interrupt": ClaimStatus.LIMIT,
    "termination signal received": ClaimStatus.LIMIT,
}


def recognizes(file: SolutionText) -> bool:
    starts = "solution status:", "objective value:", "no solution available"
    return file.lines[0].text.startswith(starts)


def read(file: SolutionText) -> Claim:
    lines, status = file.lines, None
    if lines[0].text.startswith("solution status:"):
        words = lines[0].text.partition(":")[2].strip()
        is_limit = words.endswith("limit reached")
        status = ClaimStatus.LIMIT if is_limit else file.status(lines[0], words, _STATUSES)
        lines = lines[1:]
    if (
        not lines
        or lines[0].text == "no solution available"
        or (status and status.denies_an_optimum)
    ):
        return Claim(status)

    (text,) = file.match(lines[0], r"objective value:\s*(\S+)", "the objective value")
    if status is None and text == {"min": "-infinity", "max": "+infinity"}[file.model.sense]:
        return Claim(ClaimStatus.UNBOUNDED)
    objective = file.number(lines[0], text, _PRECISION)
    pattern = r"(.*?\S)\s+([^\s(]+)(?:\s+\(obj:[^()]*\))?"
    entries = [file.entry(line, pattern, "a name and a value") for line in lines[1:]]
    point = file.point(entries, _PRECISION, hidden_below=_TAKEN_FOR_ZERO)
    return file.sparse_claim(status, objective, entries, point)
