"""Lines of `name value`, as MIPLIB and Gurobi write them."""

import re

from bilp_exact.formats.solutions.claim import FEWEST_DIGITS_PRINTED, Claim, ClaimStatus, Rounded
from bilp_exact.formats.solutions.sheet import Entry, Sheet, digits_shown

_OBJECTIVE = re.compile(r"(?:=obj=|#\s*Objective value\s*=)\s*(.*)")
_STATUS = re.compile(r"# status: (\w+)")  # `solve --solution` adds this unless it is optimal.
_STATUSES = {str(status): status for status in ClaimStatus} | {
    "epsilon_optimal": ClaimStatus.FEASIBLE
}
_EXPECTED = (
    "a name and a value, or a solution file of HiGHS, SCIP, CBC, GLPK, CPLEX, Xpress, python-mip "
    "or a pseudo-Boolean solver"
)


def read(sheet: Sheet) -> Claim:
    status, objective = None, None
    entries: list[Entry] = []
    names = {x.name for x in sheet.model.variables}
    for line in sheet.lines:
        if line.text == "=infeas=":
            status = ClaimStatus.INFEASIBLE
        elif (match := _STATUS.fullmatch(line.text)) and match[1] in _STATUSES:
            status = _STATUSES[match[1]]
        elif match := _OBJECTIVE.fullmatch(line.text):
            if objective is not None:
                raise sheet.error(line, "the objective is given twice")
            objective = sheet.number(line, match[1])
        elif not line.text.startswith("#") or line.text.split()[0] in names:
            # If even the first value is no number, this is another kind of file.
            number = r"\S+" if entries or objective else r"[-+.\d]\S*|(?i:nan|inf)"
            entries.append(sheet.entry(line, rf"(.*\S)\s+({number})", _EXPECTED))
    if status == ClaimStatus.INFEASIBLE and entries:
        raise sheet.error(entries[0].line, "the file gives a point, yet says =infeas=")

    # The printer is unknown. Its longest value shows how many digits the others had to spare.
    point = sheet.point(entries)
    digits = max((digits_shown(entry.text) for entry in entries if "." in entry.text), default=0)
    if digits >= FEWEST_DIGITS_PRINTED:
        for x in sheet.model.variables:
            if not x.is_integer and isinstance(printed := point[x.name], Rounded):
                value, margin = printed
                point[x.name] = Rounded(value, max(margin, Rounded.to_digits(value, digits).margin))
    if sheet.lines[0].text == "# MIP start" and sheet.lists_only_integers(entries):
        return sheet.claim_of_integers(status, objective, point)
    return sheet.sparse_claim(status, objective, entries, point)
