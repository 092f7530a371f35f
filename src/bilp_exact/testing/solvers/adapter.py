"""What all adapters share."""

from __future__ import annotations

import hashlib
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.formats.solutions import Claim
from bilp_exact.formats.solutions.claim import Rounded
from bilp_exact.model import BilpError, ModelError
from bilp_exact.model.numbers import exact
from bilp_exact.testing.solvers.flat import FlatModel, Scalar
from bilp_exact.testing.solvers.options import NO_OPTIONS, OptionError, Options, Value
from bilp_exact.testing.solvers.thresholds import Thresholds

MALFORMED = "the answer is malformed"


class SolverError(BilpError):
    """The solver cannot be started, or our adapter cannot drive it. This is never a finding."""


class Crash(Exception):
    """The solver ran and gave no answer. `cause` is the same for all crashes of one kind."""

    def __init__(self, cause: str, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause, self.detail = cause, detail

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


class RawAnswer(NamedTuple):
    """A claim in the solver's own numbers, since making them exact costs as much as a solve.

    `status` is a `ClaimStatus`, and `values` is in the model's order.
    """

    status: str | None
    objective: Scalar | Rounded | None = None
    values: Sequence[Scalar | Rounded] | None = None

    @property
    def rough_objective(self) -> float | None:
        """The objective as a double, for screening."""
        number = self.objective.value if isinstance(self.objective, Rounded) else self.objective
        return None if number is None else float(number)

    def claim(self) -> Claim:
        try:
            return Claim(self.status, self.objective, self.values)
        except (ModelError, TypeError) as error:
            raise Crash(MALFORMED, str(error)) from None


class Script(NamedTuple):
    """A program that needs nothing of ours. It solves one model and prints the solver's answer."""

    suffix: str
    text: str


@dataclass(frozen=True)
class Profile:
    """What a campaign needs to know of a solver.

    `variations` has the options that must not change the answer, each with the values to try.
    `presolve_off` is empty if we do not know how to turn presolve off.
    """

    version: str
    variations: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    presolve_off: Options = field(default_factory=dict)
    thresholds: Thresholds | None = None


class Adapter(ABC):
    """One solver, in this process.

    A failure of the solver is a `Crash`. Any other exception is bad input, or a fault of ours.
    """

    profile: Profile

    @abstractmethod
    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        """The solver's answer. No option outlasts the call."""

    def accepted(self, variations: Mapping[str, Sequence[Value]]) -> dict[str, list[Value]]:
        """Those of the `variations` that this release of the solver has."""

        def is_accepted(name: str, value: Value) -> bool:
            try:
                self.check({name: value})
            except OptionError:
                return False
            return True

        kept = {name: [x for x in xs if is_accepted(name, x)] for name, xs in variations.items()}
        return {name: values for name, values in kept.items() if values}

    @abstractmethod
    def check(self, options: Options) -> None:
        """Raise `OptionError` if the solver is known to refuse one of the `options`."""


def restated(claim: Claim, point: Sequence[Rounded] | None, model: FlatModel) -> RawAnswer:
    """A claim about `model.minimised()`, whose point is `point`, as one about `model`."""
    if worth := claim._worth():
        value: Fraction = -worth.value if model.maximize else worth.value
        worth = Rounded(value + exact(model.constant), worth.margin)
    return RawAnswer(claim.status, worth, point)


def fingerprint(path: str) -> str:
    """What stands in for the version of a solver that states none."""
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"{os.path.basename(path)} sha256:{digest[:12]}"
