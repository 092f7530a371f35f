"""Solvers' solution files, each read into a `Claim`.

Each writer has a module that `recognizes` its files and `read`s them from a `Sheet`. The sheet
finds the model's variable for each name (`names`), and supplies the values that the file leaves
out because the others imply them (`omitted`).
"""

from bilp_exact.formats.solutions import (
    cbc,
    cplex,
    glpk,
    highs,
    json_solution,
    pairs,
    pseudo_boolean,
    python_mip,
    scip,
    xpress,
)
from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.sheet import Sheet
from bilp_exact.formats.source import Source, read_text
from bilp_exact.model import Model

__all__ = ["Claim", "ClaimStatus", "read_claim"]

_HABITS = (cplex, json_solution, highs, scip, python_mip, cbc, xpress, glpk, pseudo_boolean)


def read_claim(
    path: Source,
    model: Model,
    *,
    status: str | None = None,
    digits: int | None = None,
) -> Claim:
    """Read what a solution file claims about `model`. Its format is told from its content.

    `status` takes the place of the file's own. `digits` says that the values were rounded to so
    many significant digits, where that is fewer than the format suggests.
    """
    sheet = Sheet(*read_text(path), model, digits)
    if not sheet.lines:
        raise sheet.error(None, "the file is empty")
    claim: Claim = next((each for each in _HABITS if each.recognizes(sheet)), pairs).read(sheet)
    if status is None:
        return claim
    bare = Claim(status)
    is_bare = bare.status is not None and bare.status.denies_an_optimum
    return bare if is_bare else claim._amended(status=bare.status)
