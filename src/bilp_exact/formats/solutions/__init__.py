"""Solvers' solution files. Each module knows one habit: `recognizes` it, and `read`s it."""

from bilp_exact.formats.solutions import (
    cbc,
    glpk,
    highs,
    json_solution,
    pairs,
    pseudo_boolean,
    scip,
)
from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.sheet import Sheet
from bilp_exact.formats.source import Source, read_text
from bilp_exact.model import Model

__all__ = ["Claim", "ClaimStatus", "read_claim"]

_HABITS = (json_solution, highs, scip, cbc, glpk, pseudo_boolean)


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
    point = claim._point(model)
    values = None if point is None else dict(zip(model.variables, point, strict=True))
    return Claim(status, claim._worth(), values)
