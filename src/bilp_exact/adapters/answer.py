"""How a solver's run can end: with an `Answer`, or with a `Failure`."""

from __future__ import annotations

import math
import signal
from collections.abc import Sequence
from typing import NamedTuple

from bilp_exact.formats.solutions import Claim
from bilp_exact.judging import Verdict
from bilp_exact.model import BilpError
from bilp_exact.model.numbers import nearest_float


class Answer(NamedTuple):
    """A claim in doubles. Making them exact costs as much as a solve, and screening needs no more.

    `status` is a `ClaimStatus`, and the vectors are in the model's order. `stated` is the claim
    itself, where the solver gave something other than doubles.
    """

    status: str | None
    objective: float | None = None
    values: Sequence[float] | None = None
    bound: float | None = None
    duals: Sequence[float] | None = None
    farkas: Sequence[float] | None = None
    ray: Sequence[float] | None = None
    stated: Claim | None = None

    @classmethod
    def of(cls, claim: Claim) -> Answer:
        """The answer that makes this claim, whose vectors must be lists."""
        objective, bound = (
            x if x is None else nearest_float(x) for x in (claim.objective, claim.bound)
        )
        values, duals, farkas, ray = (
            list(map(nearest_float, vector)) if isinstance(vector, list) else None
            for vector in (claim.values, claim.duals, claim.farkas, claim.ray)
        )
        objective = objective if claim._is_finite else math.nan
        return cls(claim.status, objective, values, bound, duals, farkas, ray, claim)

    def claim(self) -> Claim:
        """The answer in exact numbers."""
        status, objective, values, bound, duals, farkas, ray, stated = self
        return stated or Claim(
            status, objective, values, bound=bound, duals=duals, farkas=farkas, ray=ray
        )


class Failure(NamedTuple):
    """Why there is no answer. `cause` is the same for all failures of one kind.

    The `verdict` is `crash`, `hang`, or `undecided` for a model that the solver cannot hold.
    """

    verdict: Verdict
    cause: str
    detail: str = ""
    output: str = ""
    wrote_nothing: bool = False

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


class SolverError(BilpError):
    """The solver cannot be started, or our adapter cannot drive it. This is never a finding."""


class NoAnswer(Exception):
    """Carries a `Failure` out of an adapter."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(str(failure))
        self.failure = failure


class Crash(NoAnswer):
    """The solver ran, and gave no answer."""

    def __init__(
        self, cause: str, detail: str = "", output: str = "", wrote_nothing: bool = False
    ) -> None:
        super().__init__(Failure(Verdict.CRASH, cause, detail, output, wrote_nothing))
        self.cause, self.detail = cause, detail

    @classmethod
    def of_exit(cls, code: int) -> Crash:
        """The crash of a process that ended with this code, which is negative for a signal."""
        if code >= 0:
            return cls(f"the solver exits with the code {code}")
        names = {member.value: member.name for member in signal.Signals}
        return cls(f"the solver dies of {names.get(-code, f'signal {-code}')}")


class Unfit(NoAnswer):
    """The solver, or the file that it reads, cannot hold this model. That is nobody's fault."""

    def __init__(self, cause: str, detail: str = "") -> None:
        super().__init__(Failure(Verdict.UNDECIDED, cause, detail))
