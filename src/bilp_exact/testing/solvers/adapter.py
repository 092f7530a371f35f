"""What all adapters share."""

import hashlib
import math
import os
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.formats.solutions import Claim
from bilp_exact.formats.solutions.claim import Rounded
from bilp_exact.model import BilpError, Model, ModelError
from bilp_exact.model.expression import ZERO
from bilp_exact.testing.sketch import Sketch


class SolverError(BilpError):
    """The solver cannot be started at all."""


class Crash(Exception):
    """The solver ran and gave no answer. `cause` is the same for all crashes of one kind."""

    def __init__(self, cause: str, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause, self.detail = cause, detail

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


class Adapter(NamedTuple):
    solve: Callable[[Model], Claim]
    version: str


def minimised(model: Model) -> Sketch:
    """`model` to be minimised, with no constant, since solvers disagree on how to state either."""
    sketch = Sketch.of(model)
    if sketch.sense == "max":
        sketch.flip_sense()
    sketch.constant = ZERO
    return sketch


def restated(claim: Claim, handed: Model, model: Model) -> Claim:
    """A claim about `handed`, which came from `minimised(model)`, as one about `model`."""
    sign = -1 if model.sense == "max" else 1
    if worth := claim._worth():
        worth = Rounded(sign * worth.value + model.objective.constant, worth.margin)
    try:
        return Claim(claim.status, worth, claim._point(handed))
    except ModelError as error:
        raise Crash("the answer is malformed", str(error)) from None


def claim_of(status: str, objective: object = None, values: object = None) -> Claim:
    """A claim made of whatever a solver returned, NaN and all."""
    try:
        return Claim(status, objective, values)  # type: ignore[arg-type]
    except (ModelError, TypeError) as error:
        raise Crash("the answer is malformed", str(error)) from None


def lower(end: Fraction | None) -> float:
    return -math.inf if end is None else float(end)


def upper(end: Fraction | None) -> float:
    return math.inf if end is None else float(end)


def fingerprint(path: str) -> str:
    """What stands in for the version of a solver that states none."""
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"{os.path.basename(path)} sha256:{digest[:12]}"
