"""What all adapters share: the record of a solver's facts, and the calls that each one answers."""

from __future__ import annotations

import hashlib
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import ClassVar, NamedTuple, TypeAlias

from bilp_exact.adapters.answer import Answer, Crash, Unfit
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import NO_OPTIONS, Options, Value, value_text
from bilp_exact.adapters.scripts import Evidence, Script
from bilp_exact.adapters.thresholds import Thresholds
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.judging import Tolerances
from bilp_exact.model.numbers import exact

Variations: TypeAlias = Mapping[str, Sequence[Value]]

AS_A_MINIMISATION = "The solver gets the model as a minimisation with no constant."


class Switch(NamedTuple):
    """A value of an option that turns off one `part` of a solver, or if `is_coarse` a whole stage.

    Where the option is a mask, the switch is about one `bit` of it.
    """

    name: str
    value: Value
    part: str = ""
    is_coarse: bool = False
    bit: int = 0

    def __str__(self) -> str:
        return f"{self.name}={value_text(self.value)}"


@dataclass(frozen=True)
class Profile:
    """The facts about one solver.

    Beside an adapter, `version` is just the solver's name. The adapter adds the release, and drops
    the variations and switches that this release lacks.
    """

    version: str
    # The options that must not change the answer, each with the values to try.
    variations: Variations = field(default_factory=dict)
    presolve_off: Options = field(default_factory=dict)
    heuristics_off: Options = field(default_factory=dict)
    # If given, the solver takes only variables of these kinds, and only with both bounds.
    kinds: tuple[str, ...] | None = None
    thresholds: Thresholds | None = None
    # Its dual feasibility tolerance, where that is wider than ours.
    optimality: str | None = None
    # Every option that the adapter sets, and what the adapter does to a model.
    settings: Options = field(default_factory=dict)
    restatement: str = ""
    switches: Sequence[Switch] = ()
    log_on: Options = field(default_factory=dict)
    # Our word for each status of its package, where any other is a crash.
    statuses: Mapping[str, str] = field(default_factory=dict)
    # The codes of the errors with which it declines a model, each with the reason.
    limitations: Mapping[int, str] = field(default_factory=dict)
    # The files that `solve_file` hands to the solver's own reader.
    formats: tuple[str, ...] = ()

    def tolerances(self, given: Tolerances) -> Tolerances:
        """The `given` tolerances, with the solver's own in the place of a default of ours."""
        if self.optimality is None or given.optimality != Tolerances().optimality:
            return given
        return Tolerances(**{**vars(given), "optimality": self.optimality})

    def switches_under(self, options: Options) -> list[Switch]:
        """The switches that change a run with these `options`, with the coarse ones last."""
        current = {name.lower(): value for name, value in {**self.settings, **options}.items()}
        switches = []
        for switch in sorted(self.switches, key=lambda switch: switch.is_coarse):
            value = current.get(switch.name.lower())
            if switch.bit and value is not None:
                mask = int(value) & ~switch.bit | int(switch.value) & switch.bit
                switch = switch._replace(value=mask)
            if value is None or value_text(value) != value_text(switch.value):
                switches.append(switch)
        return switches

    def varied(self, variations: Variations) -> Profile:
        """The same with a user's own `variations`, whose values serve as switches too."""
        known = set(map(str, self.switches))
        own = [Switch(name, value) for name, values in variations.items() for value in values]
        switches = [*self.switches, *(switch for switch in own if str(switch) not in known)]
        return replace(self, variations={**self.variations, **variations}, switches=switches)


class Adapter(ABC):
    """One solver, driven from this process.

    A failure of the solver is a `NoAnswer`. Any other exception is bad input, or a fault of ours.
    """

    profile: Profile
    driver: ClassVar[str | None] = None  # Its module in `drivers`, for a solver in Python.
    takes_fractions: ClassVar[bool] = False
    takes_only_fractions: ClassVar[bool] = False  # It may be exact, so nothing is rounded for it.

    @abstractmethod
    def __init__(self, solver: str, python: str | None = None) -> None:
        """Start the `solver` that a user named, under the interpreter `python` if one is given."""

    @abstractmethod
    def check(self, options: Options) -> object:
        """Raise `OptionError` if the solver is known to refuse one of the `options`."""

    @abstractmethod
    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> Answer:
        """The solver's answer. No option outlasts the call."""

    @abstractmethod
    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        """A program that does what `solve` does, and needs nothing of ours."""

    def solve_file(self, path: str, options: Options) -> Claim:
        """The solver's claim about a file of one of its `formats`, which it reads by itself."""
        raise Unfit("the solver has no reader for this file")

    def log(self, model: FlatModel, options: Options) -> None:
        """Solve, and have the solver print its log."""
        self.solve(model, {**self.profile.log_on, **options})


def restated(claim: Claim, model: FlatModel, scale: int = 1) -> Answer:
    """A claim about `model.minimised()` with costs `scale` times as large, as one about `model`."""
    if claim.status == ClaimStatus.ERROR:
        raise Crash("the solver reports an error")
    factor = Fraction(-1 if model.maximize else 1, scale)
    return Answer.of(claim._rescaled(factor, exact(model.constant)))


def fingerprint(path: str) -> str:
    """A file's name and hash, which stand in for the version of a solver that states none."""
    with open(path, "rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return f"{os.path.basename(path)} sha256:{digest[:12]}"
