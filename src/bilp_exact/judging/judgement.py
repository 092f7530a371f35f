"""A verdict with its evidence, for people and as JSON."""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import Result, Status
from bilp_exact.model.constraints import LogicalKind
from bilp_exact.model.numbers import (
    decimal_text,
    fraction_text,
    optional_text,
    parse_number,
    quoted,
    readable_text,
)

NOTHING_KNOWN = Result(status=Status.LIMIT, method="none")

_NO_CLAIM = Claim()
_MOST_VIOLATIONS_SHOWN = 5
_MOST_VALUES_SHOWN = 20
# What is broken, and what has the value that breaks it.
_WORDS = {
    "row": ("row", "row"),
    "bound": ("the bound of", "variable"),
    "integrality": ("the integrality of", "variable"),
    "indicator": ("the indicator", "the row of the indicator"),
    "sos": ("the special ordered set", "one member too many of the set"),
    "semicontinuous": ("the semi-continuity", "the variable of"),
    "product": ("the product", "the variable of"),
}


class Verdict(StrEnum):
    """The outcome of judging a solver's answer, or its failure to give one."""

    EXACT = "exact"
    WITHIN_TOLERANCE = "within_tolerance"
    INFEASIBLE_POINT = "infeasible_point"
    WRONG_OBJECTIVE = "wrong_objective"
    SUBOPTIMAL = "suboptimal"
    WRONG_STATUS = "wrong_status"
    WRONG_BOUND = "wrong_bound"
    WRONG_DUALS = "wrong_duals"
    WRONG_FARKAS = "wrong_farkas"
    WRONG_RAY = "wrong_ray"
    WRONG_CUT = "wrong_cut"
    WRONG_PRESOLVE = "wrong_presolve"
    CRASH = "crash"
    HANG = "hang"
    UNDECIDED = "undecided"

    @property
    def is_bug(self) -> bool:
        """Whether the claim is false by more than the tolerances allow."""
        return self not in (Verdict.EXACT, Verdict.WITHIN_TOLERANCE, Verdict.UNDECIDED)


class Violation(NamedTuple):
    """A constraint or variable `name` whose `value` at the claimed point lies past its `limit`.

    `allowed` is what the tolerances and the rounding of the numbers can account for.
    """

    kind: Literal["row", "bound", "integrality"] | LogicalKind
    name: str
    value: Fraction
    limit: Fraction
    allowed: Fraction

    @property
    def amount(self) -> Fraction:
        """The exact violation."""
        return abs(self.value - self.limit)

    @property
    def subject(self) -> str:
        """What is broken, in words."""
        return f"{_WORDS[self.kind][0]} {quoted(self.name)}"

    def __str__(self) -> str:
        if self.kind in ("row", "indicator", "bound"):
            side = "above its upper" if self.value > self.limit else "below its lower"
            miss = f"{side} {'bound' if self.kind == 'bound' else 'side'} {_shown(self.limit)}"
        else:
            miss = f"off {'an integer' if self.kind == 'integrality' else _shown(self.limit)}"
        return (
            f"{_WORDS[self.kind][1]} {quoted(self.name)} is "
            f"{_shown(self.value)}, {miss} by {_shown(self.amount)}, "
            f"with {decimal_text(self.allowed, 3)} allowed"
        )


@dataclass(frozen=True, repr=False)
class Judgement:
    """A verdict on a claim, a cut or a presolve, with its evidence.

    `violations` lists all that the claimed point breaks, worst first. `value` is the exact
    objective at that point, and `error` is how far the claim lies from the optimum.
    `better_point` is an exactly feasible point that refutes the claim. `blames_rounding` is
    whether rounding the integers within their tolerance would explain the worst violation.
    If an infeasible model is said to have a point, `margin` is how far its rows must be moved out
    to give it one.
    """

    verdict: Verdict
    reason: str
    better_point: dict[str, Fraction] | None = None
    _: KW_ONLY
    claim: Claim = field(default_factory=lambda: _NO_CLAIM)
    exact: Result = field(default_factory=lambda: NOTHING_KNOWN)
    strict: bool = False
    violations: list[Violation] = field(default_factory=list)
    value: Fraction | None = None
    error: Fraction | None = None
    certificate: str | None = None
    margin: Fraction | None = None
    timed_out: bool = False
    blames_rounding: bool = False

    @property
    def failed(self) -> bool:
        """Whether the claim is a bug or, when judged strictly, only within tolerance."""
        return self.verdict.is_bug or (self.strict and self.verdict == Verdict.WITHIN_TOLERANCE)

    @property
    def passed(self) -> bool:
        """Whether all that was claimed holds. After a limit, neither this nor `failed` need be."""
        if self.strict:
            return self.verdict == Verdict.EXACT
        return not (self.failed or self.timed_out or self.claim.status == ClaimStatus.LIMIT)

    def excused(self, reason: str) -> "Judgement":
        """The same evidence, with a failure that the solver's manual foretells left undecided."""
        if not self.failed:
            return self
        reason = f"{reason}, which may be why {self.reason}"
        return replace(self, verdict=Verdict.UNDECIDED, reason=reason)

    def to_json(self) -> dict[str, Any]:
        """What `check --json` prints. A rational is a string such as "-7/2"."""
        return {
            "version": 1,
            "verdict": str(self.verdict),
            "passed": self.passed,
            "reason": self.reason,
            "claim": {
                "status": self.claim.status and str(self.claim.status),
                "objective": optional_text(self.claim.objective),
                "bound": optional_text(self.claim.bound),
            },
            "exact": {
                "status": str(self.exact.status),
                "objective": optional_text(self.exact.objective),
                "bound": optional_text(self.exact.bound),
                "ray": _texts(self.exact.ray),
            },
            "value": optional_text(self.value),
            "error": optional_text(self.error),
            "margin": optional_text(self.margin),
            "violations": [
                {"kind": each.kind, "name": each.name}
                | {
                    key: optional_text(getattr(each, key))
                    for key in ("value", "limit", "amount", "allowed")
                }
                for each in self.violations
            ],
            "better_point": _texts(self.better_point),
            "certificate": self.certificate,
        }

    def __repr__(self) -> str:
        return f"<Judgement: {self.verdict}>"

    def __str__(self) -> str:
        claim, facts = self.claim, []
        if claim != _NO_CLAIM or self.exact != NOTHING_KNOWN:
            bound = "" if claim.bound is None else f", bound {_shown(claim.bound)}"
            facts.append(("claimed", _answer(claim.status or "no status", claim.objective) + bound))
            facts.append(("exact", _answer(self.exact.status, self.exact.objective)))
        if self.verdict != Verdict.EXACT:
            facts += self._misses()
        if self.better_point is not None:
            facts.append(("feasible", _point_text(self.better_point)))
            if self.exact.ray:
                facts.append(("ray", _point_text(self.exact.ray)))
        if self.certificate:
            facts.append(("proof", self.certificate))
        lines = [f"  {label + ':':<11}{text}" for label, text in facts]
        return "\n".join([f"{self.verdict}: {self.reason}", *lines])

    def _misses(self) -> Iterator[tuple[str, str]]:
        if self.value is not None and self.value != self.claim.objective:
            yield "its point", f"objective {_shown(self.value)}"
        if self.margin:
            yield (
                "margin",
                f"the model has a point only once its rows give way by {_shown(self.margin)}",
            )
        if self.error:
            yield "off by", _shown(self.error)
        yield from (("violated", str(each)) for each in self.violations[:_MOST_VIOLATIONS_SHOWN])
        if (more := len(self.violations) - _MOST_VIOLATIONS_SHOWN) > 0:
            yield "violated", f"and {more} more"


TIMED_OUT = Judgement(Verdict.UNDECIDED, "our time limit came first", timed_out=True)


def _shown(number: Fraction, otherwise: Callable[[Fraction], str] = readable_text) -> str:
    """A number in full: as a decimal where that is short, since solvers print decimals."""
    is_plain = Fraction(1, 10**300) < abs(number) < 10**15
    if is_plain and parse_number(text := decimal_text(number, 20)) == number:
        return text
    return otherwise(number)


def _answer(status: str, objective: Fraction | None) -> str:
    return status if objective is None else f"{status}, objective {_shown(objective)}"


def _point_text(point: dict[str, Fraction]) -> str:
    parts = [f"{name} = {_shown(x, fraction_text)}" for name, x in point.items() if x]
    if (more := len(parts) - _MOST_VALUES_SHOWN) > 0:
        return ", ".join([*parts[:_MOST_VALUES_SHOWN], f"and {more} more that are not 0"])
    if len(parts) < len(point):
        parts.append("all else 0" if parts else "all 0")
    return ", ".join(parts) or "the empty point"


def _texts(point: dict[str, Fraction] | None) -> dict[str, str] | None:
    return None if point is None else {name: fraction_text(x) for name, x in point.items()}
