"""The domain of a node: the bounds of its variables, and the reason for each.

Propagators write to it, and conflict analysis reads it. To treat both sides alike, each bound is
kept as `side * x <= value`, in the *slot* 2j for the lower side of x_j and 2j + 1 for the upper. So
`slot ^ 1` is the opposite bound, and a smaller value is always a tighter one.

Values are integers, or `inf` for a missing bound. Those of a continuous variable count `TICKS` to
the unit, and are rounded outwards, which keeps them short and loses no point.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self, TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bounds
from bilp_exact.methods.branch.formulation import Formulation

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

TICKS = 10**6

Value: TypeAlias = Any  # An int, or inf.
FactOf: TypeAlias = "Callable[[Change], Fact]"


def slot_of(variable: int, side: int) -> int:
    """The slot that holds one bound of a variable."""
    return 2 * variable + (side == UPPER)


def side_of(slot: int) -> int:
    """The side whose bound a slot holds. Its variable is `slot >> 1`."""
    return UPPER if slot & 1 else LOWER


class Change:
    """A bound that has replaced `previous`, and that `reason` implies given the `antecedents`.

    With no reason it is a decision. At `depth` 0 it holds for the whole search.
    """

    __slots__ = (
        "antecedents",
        "count",
        "depth",
        "fact",
        "is_strict",
        "previous",
        "reason",
        "slot",
        "time",
        "value",
    )
    previous: Change
    antecedents: Sequence[Change]

    def __init__(self, slot: int, value: Value, depth: int, time: int) -> None:
        self.slot, self.value, self.depth, self.time = slot, value, depth, time
        self.count = 0  # Of the earlier changes of this bound.
        self.is_strict = False  # Of a continuous variable, whose bound the cutoff has excluded too.
        self.reason: Reason | None = None
        self.fact: Any = None

    @property
    def origin(self) -> Change:
        """The same bound as it stands at depth 0."""
        change = self
        while change.depth:
            change = change.previous
        return change


class Reason(Protocol):
    """A constraint that some bounds, the antecedents, can contradict."""

    def needed(self, antecedents: Sequence[Change]) -> Sequence[Change]:
        """The antecedents, with `origin` in place of each that the contradiction can do without."""

    def closure(self, prover: Prover, antecedents: Sequence[Change], fact_of: FactOf) -> Fact:
        """The proof of the contradiction, from the facts of the integer antecedents."""

    def derivation(self, prover: Prover, change: Change) -> Fact | None:
        """The fact for a bound that it implies, unless that holds only for better points."""


class Conflict(NamedTuple):
    """Bounds that no point obeys which is better than the incumbent."""

    reason: Reason
    antecedents: Sequence[Change]

    @staticmethod
    def of_denying(change: Change) -> Conflict:
        """The conflict that would arise if the implied bound of an integer did not hold."""
        denial = Change(change.slot ^ 1, -change.value - 1, depth=-1, time=change.time)
        slot, reason = denial.slot, change.reason
        antecedents = [denial if each.slot == slot else each for each in change.antecedents]
        return Conflict(reason, antecedents)  # type: ignore[arg-type]


class Propagator(Protocol):
    """Draws conclusions from a domain's new bounds. Each copy of a domain has its own."""

    def propagate(self, domain: Domain, news: Sequence[Change]) -> Conflict | None:
        """Hear of each change once, and `imply` what follows."""

    def copy(self) -> Self:
        """One for a copy of the domain."""


class Domain:
    """Bounds by slot, as `values` and as the `latest` changes. `trail` lists this copy's changes.

    There is no undoing: a copy costs less.
    """

    __slots__ = (
        "_heard",
        "_time",
        "depth",
        "is_integer",
        "latest",
        "propagators",
        "prover",
        "trail",
        "values",
    )

    def __init__(self, formulation: Formulation, bounds: Bounds) -> None:
        self.is_integer = [j in formulation.integers for j in range(formulation.size)]
        self.values: list[Value] = []
        for is_integer, low, high in zip(self.is_integer, bounds.lower, bounds.upper, strict=False):
            ticks = 1 if is_integer else TICKS
            self.values.append(inf if low is None else -int(low * ticks // 1))
            self.values.append(inf if high is None else -int(-high * ticks // 1))
        self.latest = [Change(slot, value, 0, 0) for slot, value in enumerate(self.values)]
        self.trail: list[Change] = []
        self.propagators: list[Propagator] = []
        self.depth = self._heard = self._time = 0
        proof = formulation.proof
        self.prover = Prover(proof, bounds, self.is_integer) if proof else None

    def copy(self) -> Domain:
        """A copy that is one level deeper."""
        twin = Domain.__new__(Domain)
        twin.is_integer, twin.prover = self.is_integer, self.prover
        twin.values, twin.latest = self.values.copy(), self.latest.copy()
        twin.trail, twin._heard = self.trail[self._heard :], 0
        twin.propagators = [propagator.copy() for propagator in self.propagators]
        twin.depth, twin._time = self.depth + 1, self._time
        return twin

    def decide(self, variable: int, side: int, bound: mpq, fact: Fact | None = None) -> None:
        """Tighten the bound of an integer, for a reason that lies outside the domain."""
        slot, value = slot_of(variable, side), side * int(bound)
        if value < self.values[slot]:
            self.imply(slot, value, None, ()).fact = fact

    def imply(
        self, slot: int, value: int, reason: Reason | None, antecedents: Sequence[Change]
    ) -> Change:
        """Tighten a bound, as far as the opposite one at most, which is among the antecedents."""
        self._time += 1
        change, previous = Change(slot, value, self.depth, self._time), self.latest[slot]
        change.reason, change.antecedents = reason, antecedents
        change.previous, change.count = previous, previous.count + 1
        self.values[slot], self.latest[slot] = value, change
        self.trail.append(change)
        return change

    def propagate(self) -> Conflict | None:
        """Run the propagators until nothing changes. A conflict uses the domain up."""
        while True:
            news, self._heard = self.trail[self._heard :], len(self.trail)
            for propagator in self.propagators:
                if conflict := propagator.propagate(self, news):
                    return conflict
            if self._heard == len(self.trail):
                return None

    def implied_since(self, mark: int) -> list[Change]:
        """The changes of integers on the trail from `mark` on."""
        is_integer = self.is_integer
        return [change for change in self.trail[mark:] if is_integer[change.slot >> 1]]


class Prover:
    """Writes the steps for a domain and all its copies. `reasons` are those of its first bounds."""

    def __init__(self, proof: Proof, bounds: Bounds, is_integer: list[bool]) -> None:
        self.proof, self.reasons, self.is_integer = proof, bounds.reasons.copy(), is_integer
        self._assumptions: dict[tuple[int, int], Fact] = {}

    def assumption(self, slot: int, value: int) -> Fact:
        """An integer's bound as one case of a split. All who assume it share one line."""
        if (slot, value) not in self._assumptions:
            upper, floor = slot | 1, value if slot & 1 else -value - 1
            cases = self.proof.split({slot >> 1: 1}, mpq(floor))
            self._assumptions[upper, floor], self._assumptions[upper ^ 1, -floor - 1] = cases
        return self._assumptions[slot, value]

    def known(self, change: Change) -> Fact:
        """The fact that a bound has in its own node."""
        if change.depth < 0:
            return self.assumption(change.slot, change.value)
        fact: Fact = change.fact or self.reasons[change.slot >> 1, side_of(change.slot)]
        return fact

    def assumed(self, change: Change) -> Fact:
        """A fact for a bound that rests on no decision: it is assumed unless it holds for all."""
        return self.assumption(change.slot, change.value) if change.depth else self.known(change)

    def close(self, conflict: Conflict) -> Fact:
        """The closure of a node that has run into a conflict."""
        return conflict.reason.closure(self, conflict.antecedents, self.known)

    def discharge(self, closure: Fact, slot: int, value: int, fact: Fact) -> Fact:
        """Let a closure rest on `fact` in place of an assumption that it implies."""
        case, other = self.assumption(slot, value), self.assumption(slot ^ 1, -value - 1)
        if fact is case:
            return closure
        absurd = self.proof.refute(self, [(fact, mpq(1)), (other, mpq(1))])
        return self.proof.join(closure, case, absurd, other)
