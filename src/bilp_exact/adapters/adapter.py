"""What all adapters share."""

from __future__ import annotations

import hashlib
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import NO_OPTIONS, OptionError, Options, Value
from bilp_exact.adapters.scripts import Evidence, Script
from bilp_exact.adapters.thresholds import Thresholds
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import BilpError
from bilp_exact.model.numbers import exact


class SolverError(BilpError):
    """The solver cannot be started, or our adapter cannot drive it. This is never a finding."""


class Crash(Exception):
    """The solver ran and gave no answer. `cause` is the same for all crashes of one kind."""

    def __init__(self, cause: str, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause, self.detail = cause, detail

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


class Unfit(Exception):
    """The solver, or the file that it reads, cannot hold this model. That is nobody's fault."""


class RawAnswer(NamedTuple):
    """A claim in doubles. Making them exact costs as much as a solve, and screening needs no more.

    `status` is a `ClaimStatus`, and `values` is in the model's order. `stated` is the claim itself,
    where the solver gave something other than doubles.
    """

    status: str | None
    objective: float | None = None
    values: Sequence[float] | None = None
    stated: Claim | None = None

    def claim(self) -> Claim:
        return self.stated or Claim(self.status, self.objective, self.values)


@dataclass(frozen=True)
class Profile:
    """What a campaign needs to know of a solver.

    `variations` has the options that must not change the answer, each with the values to try.
    `presolve_off` and `heuristics_off` are empty if we know no such options. A solver with `kinds`
    takes only variables of these kinds, and only with both bounds.
    """

    version: str
    variations: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    presolve_off: Options = field(default_factory=dict)
    heuristics_off: Options = field(default_factory=dict)
    kinds: tuple[str, ...] | None = None
    thresholds: Thresholds | None = None


class Adapter(ABC):
    """One solver, in this process.

    A failure of the solver is a `Crash`. Any other exception is bad input, or a fault of ours.
    """

    profile: Profile

    @abstractmethod
    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        """The solver's answer. No option outlasts the call."""

    @abstractmethod
    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        """A program that does what `solve` does, and needs nothing of ours."""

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
    def check(self, options: Options) -> object:
        """Raise `OptionError` if the solver is known to refuse one of the `options`."""


def restated(claim: Claim, model: FlatModel, scale: int = 1) -> RawAnswer:
    """A claim about `model.minimised()` with costs `scale` times as large, as one about `model`.

    Its values must be in a list.
    """
    if claim.status == ClaimStatus.ERROR:
        raise Crash("the solver reports an error")
    if claim.objective is not None:
        value = claim.objective / (-scale if model.maximize else scale) + exact(model.constant)
        claim = claim._amended(objective=value, _objective_margin=claim._objective_margin / scale)
    objective = None if claim.objective is None else _rough(claim.objective)
    if claim._non_finite_objective or claim._non_finite_values:
        objective = math.nan
    values = list(map(_rough, claim.values)) if isinstance(claim.values, list) else None
    return RawAnswer(claim.status, objective, values, claim)


def _rough(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def fingerprint(path: str) -> str:
    """What stands in for the version of a solver that states none."""
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"{os.path.basename(path)} sha256:{digest[:12]}"
