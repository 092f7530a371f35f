"""CBC: a status line, perhaps the rows, then `index name value cost` for each column."""

import re
from fractions import Fraction

from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.names import is_renamed_by_cbc
from bilp_exact.formats.solutions.text import Entry, Precision, SolutionText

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


def recognizes(file: SolutionText) -> bool:
    return re.match(r"[A-Z].* - objective value", file.lines[0].text) is not None


def read(file: SolutionText) -> Claim:
    head = file.lines[0]
    words, text = file.match(head, _HEAD, "a status and an objective value")
    is_stopped = words.startswith("Stopped on")
    status = ClaimStatus.LIMIT if is_stopped else file.status(head, words, _STATUSES)
    # "Stopped on iterations" may come with an incumbent, or with a simplex's last basis.
    has_incumbent = words == "Stopped on time" and any(x.is_integer for x in file.model.variables)
    if status != ClaimStatus.OPTIMAL and not has_incumbent:
        return Claim(status)

    rows, columns = _tables(file)
    variables, entries = file.model.variables, list(columns.values())
    is_numbered = all(entry.name == f"x{j}" and j < len(variables) for j, entry in columns.items())
    if is_renamed := is_numbered and is_renamed_by_cbc(file.model):
        entries = [entry._replace(name=variables[j].name) for j, entry in columns.items()]
    omits_zeros = len(variables) >= _FEWEST_COLUMNS_TO_OMIT_ZEROS
    point = file.point(entries, _VALUE, hidden_below=_TAKEN_FOR_ZERO * omits_zeros)
    objective = file.number(head, text, _OBJECTIVE)
    if file.lists_only_integers(entries):  # As with `printingOptions integer`.
        claim = file.claim_of_integers(status, objective, point)
    else:
        claim = file.sparse_claim(status, objective, entries, point)
    if rows:
        claim = claim._replace(duals=file.by_row(rows, _VALUE))
    return file.without_names(claim) if is_renamed else claim


def _tables(file: SolutionText) -> tuple[list[Entry], dict[int, Entry]]:
    """The rows' dual values, if rows are listed, and the columns' values by index.

    Nothing marks the end of the rows but the index, which starts again.
    """
    blocks: list[dict[int, Entry]] = [{}]
    last = -1
    for line in file.lines[1:]:
        pattern = r"(?:\*\*\s*)?(\d{1,12})\s++(.*\S)\s+(\S+)\s+\S+"  # `**` marks a violation.
        index, name, value = file.match(line, pattern, "an index, a name, a value and a cost")
        if int(index) <= last:
            blocks.append({})
        if len(blocks) > 2:
            raise file.error(line, "the index starts again, after both rows and columns")
        blocks[-1][int(index)] = Entry(line, name, value)
        last = int(index)
    rows = blocks[0].values() if len(blocks) > 1 else ()
    return [row._replace(text=row.line.text.split()[-1]) for row in rows], blocks[-1]
