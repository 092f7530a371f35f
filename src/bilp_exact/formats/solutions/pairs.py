"""Lines of `name value`, as MIPLIB and Gurobi write them."""

import re

from bilp_exact.formats.solutions.claim import FEWEST_DIGITS_PRINTED, Claim, ClaimStatus, Rounded
from bilp_exact.formats.solutions.text import Entry, SolutionText, digits_shown

_OBJECTIVE = re.compile(r"(?:=obj=|#\s*Objective value\s*=)\s*(.*)")
_BOUND = re.compile(r"# bound: ([-.\d]\S*)")
_RAY = re.compile(r"# ray: (.*\S)\s+(\S+)")
_STATUS = re.compile(r"# status: (\w+)")  # `solve --solution` adds this unless it is optimal.
_STATUSES = {str(status): status for status in ClaimStatus} | {
    "epsilon_optimal": ClaimStatus.FEASIBLE
}
_EXPECTED = (
    "a name and a value, or a solution file of HiGHS, SCIP, CBC, GLPK, CPLEX, Xpress, python-mip, "
    "lp_solve, SoPlex or a pseudo-Boolean solver"
)


def read(file: SolutionText) -> Claim:
    status, objective, bound = None, None, None
    entries: list[Entry] = []
    steps: list[Entry] = []
    names = {x.name for x in file.model.variables}
    for line in file.lines:
        if line.text == "=infeas=":
            status = ClaimStatus.INFEASIBLE
        elif (match := _STATUS.fullmatch(line.text)) and match[1] in _STATUSES:
            status = _STATUSES[match[1]]
        elif match := _BOUND.fullmatch(line.text):
            bound = file.number(line, match[1])
        elif match := _RAY.fullmatch(line.text):
            steps.append(Entry(line, match[1], match[2]))
        elif match := _OBJECTIVE.fullmatch(line.text):
            if objective is not None:
                raise file.error(line, "the objective is given twice")
            objective = file.number(line, match[1])
        elif not line.text.startswith("#") or line.text.split()[0] in names:
            # If even the first value is no number, this is another kind of file.
            number = r"\S+" if entries or objective else r"[-+.\d]\S*|(?i:nan|inf)"
            entries.append(file.entry(line, rf"(.*\S)\s+({number})", _EXPECTED))
    if status == ClaimStatus.INFEASIBLE and entries:
        raise file.error(entries[0].line, "the file gives a point, yet says =infeas=")

    # The printer is unknown. Its longest value shows how many digits the others had to spare.
    point = file.point(entries)
    digits = max((digits_shown(entry.text) for entry in entries if "." in entry.text), default=0)
    if digits >= FEWEST_DIGITS_PRINTED:
        for x in file.model.variables:
            if not x.is_integer and isinstance(printed := point[x.name], Rounded):
                value, margin = printed
                point[x.name] = Rounded(value, max(margin, Rounded.to_digits(value, digits).margin))
    if file.lines[0].text == "# MIP start" and file.lists_only_integers(entries):
        return file.claim_of_integers(status, objective, point)
    claim = file.sparse_claim(status, objective, entries, point)
    return claim._replace(bound=bound, ray=file.vector(steps) if steps else None)
