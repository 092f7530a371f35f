"""Bound propagation: an inequality with little slack bounds its variables, with no pivot.

The slack is how far the right side is from the least activity within the bounds. The cutoff is one
more inequality, which holds for the points that are better than the incumbent. Achterberg describes
both in "Constraint integer programming".

In a proof, only the bounds of integers have lines. That of a continuous variable is replaced by the
rows that gave it. If the cutoff is among those, the rest of them bound the gain.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from heapq import heappop, heappush
from math import inf
from operator import itemgetter, mul
from typing import TYPE_CHECKING, Self, cast

from gmpy2 import mpq

from bilp_exact.lp.bounds import Bounds, is_fixed, sides_of
from bilp_exact.lp.interface import Cutoff
from bilp_exact.methods.branch.domain import (
    TICKS,
    Change,
    Conflict,
    Domain,
    FactOf,
    Prover,
    Value,
    side_of,
)
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.incumbent import Incumbent

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Premises

# Inequalities can push each other's bounds for ever, so a bound's steps must be few and long.
_MOST_CHANGES = 200
_MOST_CHANGES_IF_UNBOUNDED = 20
_LEAST_PART = 100  # A step takes at least one part in so many off the width.


class Inequality:
    """A `Reason`: the sum of `weights` times the left sides of `slots` is at most `rhs`.

    That is `scale` times one side of a `row`, or of the cutoff if the row is None. Variables that
    do not move count at their first bounds, in `rhs`.
    """

    __slots__ = (
        "is_mixed",
        "is_plain",
        "is_strict",
        "reaches",
        "read",
        "rest",
        "rhs",
        "row",
        "scale",
        "slots",
        "weights",
    )

    def __init__(
        self, row: tuple[int, int] | None, terms: Mapping[int, int], rest: mpq, domain: Domain
    ) -> None:
        """`rest` is the least activity of the variables that do not move."""
        values, is_integer = domain.values, domain.is_integer
        self.row, self.rest, self.rhs, self.is_strict = row, rest, 0, False
        self.is_mixed = not all(is_integer[j] for j in terms)
        self.scale = TICKS if self.is_mixed else 1
        self.slots = [2 * j + (a > 0) for j, a in terms.items()]
        self.weights = [abs(a) * (self.scale if is_integer[j] else 1) for j, a in terms.items()]
        # The bounds that keep the activity up. The repeated one makes the result always a tuple.
        self.read = itemgetter(*[slot ^ 1 for slot in self.slots], self.slots[0] ^ 1)
        # How much slack each variable can use up, the most first.
        self.reaches: list[tuple[Value, int, int]] = [
            (inf if inf in (ends := (values[slot], values[slot ^ 1])) else w * sum(ends), slot, w)
            for slot, w in zip(self.slots, self.weights, strict=True)
        ]
        self.reaches.sort(reverse=True)
        self.is_plain = not self.is_mixed and all(
            reach <= _LEAST_PART * weight for reach, _, weight in self.reaches
        )

    def set_rhs(self, rhs: mpq, *, is_strict: bool = False) -> None:
        """Give it the right side of its row, which is rounded as far as that loses no point."""
        exact = (rhs - self.rest) * self.scale
        self.is_strict = is_strict and self.is_mixed
        if self.is_mixed:
            self.rhs = -int(-exact // 1)
        else:
            self.rhs = -int(-exact // 1) - 1 if is_strict else int(exact // 1)

    def needed(self, antecedents: Sequence[Change]) -> Sequence[Change]:
        spare = -self.rhs - sum(map(mul, self.weights, [each.value for each in antecedents]))
        is_strict = self.is_mixed and (self.is_strict or any(c.is_strict for c in antecedents))
        spare -= not is_strict
        return relaxed(antecedents, self.weights, spare) if spare > 0 else antecedents

    def closure(self, prover: Prover, antecedents: Sequence[Change], fact_of: FactOf) -> Fact:
        premises, on_cutoff = self._premises(prover, antecedents, fact_of)
        if not on_cutoff:
            return prover.proof.refute(prover, premises)
        return prover.proof.bound(prover, [(fact, y / on_cutoff) for fact, y in premises])

    def derivation(self, prover: Prover, change: Change) -> Fact | None:
        if not self.row or (self.is_mixed and any(c.is_strict for c in change.antecedents)):
            return None
        terms, rhs = {change.slot >> 1: side_of(change.slot)}, mpq(change.value)

        def plan() -> Fact:
            premises, _ = self._premises(prover, change.antecedents, prover.known, change.slot)
            size = mpq(self.weights[self.slots.index(change.slot)], self.scale)
            premises = [(fact, y / size) for fact, y in premises]
            return prover.proof.derive_later(prover, terms, rhs, premises)

        return prover.proof.lazily(terms, rhs, plan)

    def _premises(
        self, prover: Prover, antecedents: Sequence[Change], fact_of: FactOf, own: int = -1
    ) -> tuple[Premises, mpq]:
        """What cancels all terms but that of the slot `own`, and the weight of the cutoff in it.

        The first bounds are left out, as the proof makes up from them whatever is missing.
        """
        premises: list[tuple[Fact, mpq]] = []
        inequality, weight, on_cutoff = self, mpq(1), mpq(0)
        continuous: dict[
            Change, mpq
        ] = {}  # Each bound that is still to be replaced, and its weight.
        latest_first: list[tuple[int, Change]] = []
        while True:
            if inequality.row:
                premises.append((prover.reasons[inequality.row], weight))
            else:
                on_cutoff += weight
            for change, w in zip(antecedents, inequality.weights, strict=False):
                if not change.time or change.slot ^ 1 == own:
                    continue
                if prover.is_integer[change.slot >> 1]:
                    premises.append((fact_of(change), weight * w / inequality.scale))
                    continue
                if change not in continuous:
                    heappush(latest_first, (-change.time, change))
                continuous[change] = continuous.get(change, 0) + weight * w
            if not latest_first:
                return premises, on_cutoff
            _, change = heappop(latest_first)
            inequality = cast(Inequality, change.reason)
            antecedents, own = change.antecedents, change.slot
            weight = continuous[change] / inequality.weights[inequality.slots.index(own)]


def relaxed(antecedents: Sequence[Change], weights: Sequence[mpq], spare: mpq) -> list[Change]:
    """Put bounds back to depth 0, the deepest first, while that uses up no more than `spare`."""
    kept = list(antecedents[: len(weights)])
    local = [(c.time, k) for k, c in enumerate(kept) if c.depth > 0 and not c.is_strict]
    for _, k in sorted(local, reverse=True):
        origin = kept[k].origin
        if origin.value != inf and (loss := weights[k] * (origin.value - kept[k].value)) <= spare:
            kept[k], spare = origin, spare - loss
    return kept


def moving_variables(bounds: Bounds, domain: Domain, *, with_continuous: bool) -> list[bool]:
    """For each variable, whether propagation follows its bounds."""
    return [
        (is_integer or with_continuous) and not is_fixed(bounds, j)
        for j, is_integer in enumerate(domain.is_integer)
    ]


def moving_part(
    terms: Mapping[int, int], side: int, bounds: Bounds, moves: Sequence[bool]
) -> tuple[dict[int, int], mpq] | None:
    """The terms of `side * terms` whose variables move, and the least activity of the others."""
    moving, rest = {}, mpq(0)
    for j, a in terms.items():
        if moves[j]:
            moving[j] = side * a
        elif (bound := bounds.lower[j] if side * a > 0 else bounds.upper[j]) is None:
            return None
        else:
            rest += side * a * bound
    return (moving, rest) if moving else None


class RowPropagator:
    """A `Propagator` for inequalities, whose slacks it keeps up to date.

    A slack leaves out the bounds that are missing, and counts those instead.
    """

    __slots__ = ("_inequalities", "_missing", "_pending", "_slacks", "_users", "_widest")

    def __init__(self, inequalities: list[Inequality], domain: Domain) -> None:
        self._inequalities = inequalities
        self._users: dict[int, list[tuple[int, int]]] = defaultdict(list)  # By slot.
        self._slacks: list[int] = []
        self._missing: dict[int, int] = {}
        # With at least this much slack, nothing follows.
        self._widest = [each.reaches[0][0] + each.is_mixed for each in inequalities]
        for k, inequality in enumerate(inequalities):
            slack = inequality.rhs
            for slot, weight in zip(inequality.slots, inequality.weights, strict=True):
                self._users[slot ^ 1].append((k, weight))
                if (value := domain.values[slot ^ 1]) == inf:
                    self._missing[k] = self._missing.get(k, 0) + 1
                else:
                    slack += weight * value
            self._slacks.append(slack)
        self._pending = {k for k, slack in enumerate(self._slacks) if slack < self._widest[k]}

    @staticmethod
    def of_rows(
        formulation: Formulation,
        bounds: Bounds,
        domain: Domain,
        moves: Sequence[bool],
        check: Callable[[], None] = lambda: None,
    ) -> RowPropagator:
        """One for the rows that are not cuts. `bounds` are those that `domain` was made from."""
        inequalities = []
        for row, terms in formulation.rows.items():
            check()
            for side, rhs in () if row in formulation.cuts else sides_of(bounds, row):
                if part := moving_part(terms, side, bounds, moves):
                    inequalities.append(Inequality((row, side), *part, domain))
                    inequalities[-1].set_rhs(rhs)
        return RowPropagator(inequalities, domain)

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        twin._inequalities, twin._users, twin._widest = (
            self._inequalities,
            self._users,
            self._widest,
        )
        twin._slacks, twin._missing = self._slacks.copy(), self._missing.copy()
        twin._pending = self._pending.copy()
        return twin

    def propagate(self, domain: Domain, news: Sequence[Change]) -> Conflict | None:
        self._hear(news)
        values, slacks, pending = domain.values, self._slacks, self._pending
        while pending:
            k = pending.pop()
            inequality, slack, antecedents = self._inequalities[k], slacks[k], None
            if not inequality.is_plain:
                if conflict := _propagate(inequality, slack, self._missing.get(k, 0), domain):
                    return conflict
                continue
            if slack < 0:
                return Conflict(inequality, inequality.read(domain.latest))
            for reach, slot, weight in inequality.reaches:
                if reach <= slack:
                    break
                if (value := slack // weight - values[slot ^ 1]) < values[slot]:
                    antecedents = antecedents or inequality.read(domain.latest)
                    domain.imply(slot, value, inequality, antecedents)
        return None

    def _hear(self, news: Sequence[Change]) -> None:
        slacks, widest, add = self._slacks, self._widest, self._pending.add
        for change in news:
            users, before = self._users.get(change.slot, ()), change.previous.value
            if before == inf:
                for k, weight in users:
                    slacks[k] += weight * change.value
                    self._missing[k] -= 1
                    add(k)
                continue
            step = before - change.value
            for k, weight in users:
                slack = slacks[k] = slacks[k] - weight * step
                if slack < widest[k]:
                    add(k)


def _propagate(inequality: Inequality, slack: int, missing: int, domain: Domain) -> Conflict | None:
    """Propagate an inequality whose variables may be continuous, wide or unbounded."""
    if missing > 1:
        return None
    values, latest = domain.values, domain.latest
    antecedents = inequality.read(latest)
    strict = inequality.is_strict + [each.is_strict for each in antecedents[1:]].count(True)
    if not missing and slack < (strict > 0):
        return Conflict(inequality, antecedents)
    for reach, slot, weight in inequality.reaches:
        if reach < (inf if missing else slack):
            break
        near, far, is_integer = values[slot ^ 1], values[slot], domain.is_integer[slot >> 1]
        if (near == inf) != missing:
            continue
        is_strict = strict > latest[slot ^ 1].is_strict
        steps = (slack - is_strict) // weight if is_integer else -(-slack // weight)
        value = steps if missing else steps - near
        if value >= far:
            continue
        if missing:
            is_worth_it = latest[slot].count < _MOST_CHANGES_IF_UNBOUNDED
        else:
            is_long = far == inf or _LEAST_PART * (far - value) >= far + near
            is_worth_it = is_long and latest[slot].count < _MOST_CHANGES
        if is_worth_it:
            change = domain.imply(slot, value, inequality, antecedents)
            change.is_strict = is_strict and not is_integer
    return None


class CutoffPropagator(RowPropagator):
    """A `Propagator` for the inequality that the gain beats the incumbent's."""

    __slots__ = ("_cutoff", "_incumbent")

    def __init__(
        self, terms: Mapping[int, int], rest: mpq, incumbent: Incumbent, domain: Domain
    ) -> None:
        """`terms` and `rest` are the `moving_part` of the negated costs."""
        super().__init__([Inequality(None, terms, rest, domain)], domain)
        self._incumbent = incumbent
        self._cutoff: Cutoff | None = None

    def copy(self) -> Self:
        twin = super().copy()
        twin._incumbent, twin._cutoff = self._incumbent, self._cutoff
        return twin

    def propagate(self, domain: Domain, news: Sequence[Change]) -> Conflict | None:
        if (cutoff := self._incumbent.exact_cutoff) is None:
            self._hear(news)
            return None
        if cutoff is not self._cutoff:
            old, new = self._inequalities[0], copy(self._inequalities[0])
            new.set_rhs(-cutoff.gain, is_strict=cutoff.is_included)
            self._inequalities, self._cutoff = [new], cutoff
            self._slacks[0] += new.rhs - old.rhs
            self._pending.add(0)
        return super().propagate(domain, news)
