"""JSON: what `bilp-exact solve --json` prints, and Gurobi's."""

from typing import Any

from bilp_exact.formats.json_text import Path, line_of, load_json
from bilp_exact.formats.solutions.claim import PARTS, Claim, ClaimStatus, Printed
from bilp_exact.formats.solutions.text import NOWHERE, Entry, SolutionText
from bilp_exact.model import ModelError, ReadError

_KEYS = "status", *PARTS
_GUROBI_STATUSES = {
    "2": ClaimStatus.OPTIMAL,
    "3": ClaimStatus.INFEASIBLE,
    "4": ClaimStatus.INFEASIBLE_OR_UNBOUNDED,
    "5": ClaimStatus.DUAL_INFEASIBLE,  # Gurobi's UNBOUNDED vouches for a ray, not for a point.
}


def recognizes(file: SolutionText) -> bool:
    return file.lines[0].text.startswith(("{", "["))


def read(file: SolutionText) -> Claim:
    document = load_json(file.text, file.name, allow_nan=True)
    if isinstance(document, dict) and "SolutionInfo" in document:
        return _gurobi(file, document)
    if isinstance(document, dict) and document.keys() & _KEYS:
        return _ours(file, document)
    raise file.error(None, 'expected a JSON object with "status", "objective" or "values"')


def _ours(file: SolutionText, document: dict[str, Any]) -> Claim:
    if document.get("version", 1) != 1:
        raise _error(file, ("version",), "only version 1 of this format can be read")
    status = document.get("status")
    try:
        status = Claim(status.strip().lower() if isinstance(status, str) else status).status
    except ModelError as error:
        raise _error(file, ("status",), str(error)) from None
    if status == ClaimStatus.OPTIMAL and "iterations" in document and "method" in document:
        status = ClaimStatus.FEASIBLE  # What `lexmax` finds is not the objective's optimum.
    given = [key for key in (status.parts if status else PARTS) if document.get(key) is not None]

    model, parts = file.model, dict[str, Any]()
    variables, rows = [x.name for x in model.variables], [row.name for row in model.rows]
    for key in given:
        if key in ("objective", "bound"):
            parts[key] = _number(file, document[key], (key,))
        elif key == "ray":
            parts[key] = file.vector(_entries(file, document, key, variables))
        elif key != "values":
            entries = _entries(file, document, key, rows)
            parts[key] = {entry.name: file.number(NOWHERE, entry.text) for entry in entries}
    if "values" not in given:
        if not (status and status.denies_an_optimum) and document.keys() - {*_KEYS, "version"}:
            file.warn(None, 'the file has no "values", so no point is checked')
        return Claim(status, **parts)
    entries = _entries(file, document, "values", variables)
    claim = file.sparse_claim(status, parts.get("objective"), entries, file.point(entries))
    claim = claim._replace(**parts)
    return file.without_names(claim) if isinstance(document["values"], list) else claim


def _entries(
    file: SolutionText, document: dict[str, Any], key: str, names: list[str]
) -> list[Entry]:
    """The vector under `key`, which goes by name or is a list in the order of `names`."""
    vector = document[key]
    if isinstance(vector, list) and len(vector) == len(names):
        return [_entry(file, names[k], x, (key, k)) for k, x in enumerate(vector)]
    if not isinstance(vector, dict):
        raise _error(file, (key,), f"expected {key} by name, or a list of {len(names)}")
    return [_entry(file, name, x, (key, name)) for name, x in vector.items()]


def _gurobi(file: SolutionText, document: dict[str, Any]) -> Claim:
    info, columns = document["SolutionInfo"], document.get("Vars", [])
    if not isinstance(info, dict) or "Status" not in info or not isinstance(columns, list):
        raise _error(file, ("SolutionInfo",), 'expected a "Status", and a list of "Vars"')
    code = _entry(file, "", info["Status"], ("SolutionInfo", "Status")).text
    status = _GUROBI_STATUSES.get(code, ClaimStatus.LIMIT)
    has_point = status == ClaimStatus.OPTIMAL or info.get("SolCount") not in (None, 0, "0")
    bound = info.get("ObjBound")
    bound = None if bound is None else _number(file, bound, ("SolutionInfo", "ObjBound"))
    if status.denies_an_optimum or not has_point or "ObjVal" not in info:
        return Claim(status, bound=bound)

    entries = []
    for place, column in enumerate(columns):
        if not isinstance(column, dict) or not isinstance(column.get("VarName"), str):
            raise _error(file, ("Vars", place), 'expected a "VarName": write it without tags')
        entries.append(_entry(file, column["VarName"], column.get("X"), ("Vars", place)))
    constraints = document.get("Constrs")
    rows = [
        _entry(file, str(row.get("ConstrName")), row["Pi"], ("Constrs", place))
        for place, row in enumerate(constraints if isinstance(constraints, list) else [])
        if isinstance(row, dict) and "Pi" in row
    ]
    objective = _number(file, info["ObjVal"], ("SolutionInfo", "ObjVal"))
    claim = file.sparse_claim(status, objective, entries, file.point(entries))
    return claim._replace(bound=bound, duals=file.by_row(rows, None) if rows else None)


def _number(file: SolutionText, value: object, path: Path) -> Printed:
    return file.number(NOWHERE, _entry(file, "", value, path).text)


def _entry(file: SolutionText, name: str, value: object, path: Path) -> Entry:
    text = file.text_of(value)
    if text is None:
        raise _error(file, path, 'expected a number, or a string such as "-7/2"')
    try:
        file.number(NOWHERE, text.strip())
    except ReadError as error:
        raise _error(file, path, error.cause) from None
    return Entry(NOWHERE, name, text.strip())


def _error(file: SolutionText, path: Path, cause: str) -> ReadError:
    return ReadError(file.name, line_of(file.text, path), cause)
