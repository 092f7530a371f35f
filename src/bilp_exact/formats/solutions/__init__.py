"""Solvers' solution files, each read into a `Claim`.

Each writer has a module that `recognizes` its files and `read`s them from a `SolutionText`. That
finds the model's variable for each name (`names`), and supplies the values that the file leaves
out because the others imply them (`omitted`).
"""

from fractions import Fraction

from bilp_exact.formats.solutions import (
    cbc,
    cplex,
    glpk,
    highs,
    json_solution,
    lp_solve,
    pairs,
    pseudo_boolean,
    python_mip,
    scip,
    soplex,
    xpress,
)
from bilp_exact.formats.solutions.claim import Claim, ClaimStatus
from bilp_exact.formats.solutions.text import SolutionText
from bilp_exact.formats.source import Source, read_text
from bilp_exact.model import Model

__all__ = ["Claim", "ClaimStatus", "read_claim", "read_start"]

_WRITERS = (
    cplex,
    json_solution,
    highs,
    scip,
    python_mip,
    cbc,
    xpress,
    glpk,
    lp_solve,
    soplex,
    pseudo_boolean,
)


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
    claim = _read(SolutionText(*read_text(path), model, digits))
    return claim if status is None else claim._replace(status=status)


def read_start(path: Source, model: Model) -> dict[str, Fraction]:
    """The values that a solution file gives a search to start from.

    A file with an objective is a solver's whole answer, so what it leaves out is 0. Any other may
    be partial, and gives only the variables that it lists.
    """
    file = SolutionText(*read_text(path), model, None)
    claim = _read(file)
    if not isinstance(claim.values, dict):
        raise file.error(None, "the file holds no point to start from")
    given = file.listed if claim.objective is None else claim.values.keys() - claim._unlisted
    return {name: value for name, value in claim.values.items() if name in given}


def _read(file: SolutionText) -> Claim:
    if not file.lines:
        raise file.error(None, "the file is empty")
    claim: Claim = next((each for each in _WRITERS if each.recognizes(file)), pairs).read(file)
    return claim
