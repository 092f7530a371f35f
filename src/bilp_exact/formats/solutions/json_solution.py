"""JSON: what `bilp-exact solve --json` prints, and Gurobi's."""

from typing import Any

from bilp_exact.formats.json_text import Path, line_of, load_json
from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.sheet import NOWHERE, Entry, Sheet
from bilp_exact.model import ModelError, ReadError

_GUROBI_STATUSES = {
    "2": ClaimStatus.OPTIMAL,
    "3": ClaimStatus.INFEASIBLE,
    "4": ClaimStatus.INFEASIBLE_OR_UNBOUNDED,
    "5": ClaimStatus.DUAL_INFEASIBLE,  # Gurobi's UNBOUNDED vouches for a ray, not for a point.
}


def recognizes(sheet: Sheet) -> bool:
    return sheet.lines[0].text.startswith(("{", "["))


def read(sheet: Sheet) -> Claim:
    document = load_json(sheet.text, sheet.name, allow_nan=True)
    if isinstance(document, dict) and "SolutionInfo" in document:
        return _gurobi(sheet, document)
    if isinstance(document, dict) and document.keys() & {"status", "objective", "values"}:
        return _ours(sheet, document)
    raise sheet.error(None, 'expected a JSON object with "status", "objective" or "values"')


def _ours(sheet: Sheet, document: dict[str, Any]) -> Claim:
    if document.get("version", 1) != 1:
        raise _error(sheet, ("version",), "only version 1 of this format can be read")
    status, objective, values = map(document.get, ("status", "objective", "values"))
    try:
        status = Claim(status.strip().lower() if isinstance(status, str) else status).status
    except ModelError as error:
        raise _error(sheet, ("status",), str(error)) from None
    if status and status.denies_an_optimum:
        return Claim(status)

    names = [x.name for x in sheet.model.variables]
    if isinstance(values, list) and len(values) == len(names):
        entries = [_entry(sheet, names[j], x, ("values", j)) for j, x in enumerate(values)]
    elif isinstance(values, dict | None):
        entries = [_entry(sheet, name, x, ("values", name)) for name, x in (values or {}).items()]
    else:
        raise _error(sheet, ("values",), f"expected values by name, or a list of {len(names)}")
    worth = None
    if objective is not None:
        entry = _entry(sheet, "", objective, ("objective",))
        worth = sheet.number(entry.line, entry.text)
    if status == ClaimStatus.OPTIMAL and "iterations" in document and "method" in document:
        status = ClaimStatus.FEASIBLE  # What `lexmax` finds is not the objective's optimum.
    if values is None:
        if document.keys() - {"version", "status", "objective", "values"}:
            sheet.warn(None, 'the file has no "values", so no point is checked')
        return Claim(status, worth)
    return sheet.sparse_claim(status, worth, entries, sheet.point(entries))


def _gurobi(sheet: Sheet, document: dict[str, Any]) -> Claim:
    info, columns = document["SolutionInfo"], document.get("Vars", [])
    if not isinstance(info, dict) or "Status" not in info or not isinstance(columns, list):
        raise _error(sheet, ("SolutionInfo",), 'expected a "Status", and a list of "Vars"')
    code = _entry(sheet, "", info["Status"], ("SolutionInfo", "Status")).text
    status = _GUROBI_STATUSES.get(code, ClaimStatus.LIMIT)
    has_point = status == ClaimStatus.OPTIMAL or info.get("SolCount") not in (None, 0, "0")
    if status.denies_an_optimum or not has_point or "ObjVal" not in info:
        return Claim(status)

    entries = []
    for place, column in enumerate(columns):
        if not isinstance(column, dict) or not isinstance(column.get("VarName"), str):
            raise _error(sheet, ("Vars", place), 'expected a "VarName": write it without tags')
        entries.append(_entry(sheet, column["VarName"], column.get("X"), ("Vars", place)))
    entry = _entry(sheet, "", info["ObjVal"], ("SolutionInfo", "ObjVal"))
    worth = sheet.number(entry.line, entry.text)
    return sheet.sparse_claim(status, worth, entries, sheet.point(entries))


def _entry(sheet: Sheet, name: str, value: object, path: Path) -> Entry:
    text = sheet.text_of(value)
    if text is None:
        raise _error(sheet, path, 'expected a number, or a string such as "-7/2"')
    try:
        sheet.number(NOWHERE, text.strip())
    except ReadError as error:
        raise _error(sheet, path, error.cause) from None
    return Entry(NOWHERE, name, text.strip())


def _error(sheet: Sheet, path: Path, cause: str) -> ReadError:
    return ReadError(sheet.name, line_of(sheet.text, path), cause)
