"""CBC: a status line, perhaps the rows, then `index name value cost` for each column."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.names import is_renamed_by_cbc
from bilp_exact.formats.solutions.sheet import Entry, Precision, Sheet

_VALUE = Precision(8)
_OBJECTIVE = Precision(15, Fraction(5, 10**9))
_TAKEN_FOR_ZERO = Fraction(1, 10**8)
_FEWEST_COLUMNS_TO_OMIT_ZEROS = 50
_HEAD = r"([A-Z].*?) - objective value\s+(\S+)"
_STATUSES = {
    "Optimal": ClaimStatus.OPTIMAL,
    "Optimal (within gap tolerance)": ClaimStatus.OPTIMAL,
    "Infeasible": ClaimStatus.INFEASIBLE,
    "Integer infeasible": ClaimStatus.INFEASIBLE,
    "Unbounded": ClaimStatus.DUAL_INFEASIBLE,  # CBC says this of the linear relaxation.
    "Status unknown": None,
}


def recognizes(sheet: Sheet) -> bool:
    return re.match(r"[A-Z].* - objective value", sheet.lines[0].text) is not None


def read(sheet: Sheet) -> Claim:
    head = sheet.lines[0]
    words, text = sheet.match(head, _HEAD, "a status and an objective value")
    is_stopped = words.startswith("Stopped on")
    status = ClaimStatus.LIMIT if is_stopped else sheet.status(head, words, _STATUSES)
    # "Stopped on iterations" may come with an incumbent, or with a simplex's last basis.
    has_incumbent = words == "Stopped on time" and any(x.is_integer for x in sheet.model.variables)
    if status != ClaimStatus.OPTIMAL and not has_incumbent:
        return Claim(status)

    entries = _columns(sheet)
    omits_zeros = len(sheet.model.variables) >= _FEWEST_COLUMNS_TO_OMIT_ZEROS
    point = sheet.point(entries, _VALUE, hidden_below=_TAKEN_FOR_ZERO * omits_zeros)
    objective = sheet.number(head, text, _OBJECTIVE)
    if sheet.lists_only_integers(entries):  # As with `printingOptions integer`.
        return sheet.claim_of_integers(status, objective, point)
    return sheet.sparse_claim(status, objective, entries, point)


def _columns(sheet: Sheet) -> list[Entry]:
    """Rows may come first. Nothing marks their end but the index, which starts again."""
    blocks: list[dict[int, Entry]] = [{}]
    last = -1
    for line in sheet.lines[1:]:
        pattern = r"(?:\*\*\s*)?(\d{1,12})\s++(.*\S)\s+(\S+)\s+\S+"  # `**` marks a violation.
        index, name, value = sheet.match(line, pattern, "an index, a name, a value and a cost")
        if int(index) <= last:
            blocks.append({})
        if len(blocks) > 2:
            raise sheet.error(line, "the index starts again, after both rows and columns")
        blocks[-1][int(index)] = Entry(line, name, value)
        last = int(index)
    columns, variables = blocks[-1], sheet.model.variables
    is_numbered = all(entry.name == f"x{j}" and j < len(variables) for j, entry in columns.items())
    if is_numbered and is_renamed_by_cbc(sheet.model):
        return [entry._replace(name=variables[j].name) for j, entry in columns.items()]
    return list(columns.values())
