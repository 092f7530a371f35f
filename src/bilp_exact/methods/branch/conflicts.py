"""Conflict analysis: learn why a node was closed, so that no other node repeats its mistake.

A conflict is traced back through the reasons of its bounds, until only one is left from the deepest
level. What remains is a *nogood*: bounds of integers that no better point obeys all at once. See
Achterberg, "Conflict analysis in mixed integer programming". A node that its LP has closed gives a
conflict too, by the LP's dual proof: Witzig, Berthold and Heinz, "Experiments with conflict
analysis in mixed integer programming".

In a proof, a nogood is a closure that assumes its bounds. Each step back joins the two cases of a
split on the bound that it replaces.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.interface import LP, Cutoff
from bilp_exact.methods.branch.domain import Change, Conflict, Domain, FactOf, Prover
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.propagation import relaxed

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Premises

_FIRST_CAPACITY = 1_000
_MOST_CAPACITY = 10_000
_RECENT = 30  # A domain looks at so many new nogoods in full. The watches stand for the others.
_DECAY = 0.95
_FAILURES_FOR_A_PAUSE = 4


class Nogood:
    """A `Reason`: no better point has all these `bounds`, each a slot and its value.

    The first two are watched. `levels` counts the depths that they came from; fewer is better.
    """

    __slots__ = ("bounds", "fact", "levels", "used")

    def __init__(self, changes: Sequence[Change], fact: Any, used: int) -> None:
        self.bounds = [(change.slot, change.value) for change in changes]
        self.levels = len({change.depth for change in changes})
        self.fact, self.used = fact, used

    def needed(self, antecedents: Sequence[Change]) -> Sequence[Change]:
        return antecedents

    def closure(self, prover: Prover, antecedents: Sequence[Change], fact_of: FactOf) -> Fact:
        closure: Fact = self.fact
        values = dict(self.bounds)
        for change in antecedents:
            closure = prover.discharge(closure, change.slot, values[change.slot], fact_of(change))
        return closure

    def derivation(self, prover: Prover, change: Change) -> None:
        return None


class ConflictPool:
    """The nogoods that the copies of one domain share.

    `activity` says how much each variable has taken part in conflicts of late.
    """

    def __init__(self, size: int) -> None:
        self.nogoods: list[Nogood] = []
        self.units: list[Nogood] = []  # Those with fewer than two bounds.
        self._known_units: set[tuple[tuple[int, int], ...]] = (
            set()
        )  # Each open node may repeat one.
        self.watches: dict[int, list[Nogood]] = defaultdict(list)  # By slot.
        self.learned = 0  # Not counting the units.
        self._failures = self._pause = 0
        self.activity, self._bump = [0.0] * size, 1.0
        self._capacity = _FIRST_CAPACITY

    def is_worth_a_try(self) -> bool:
        """Whether to analyse the next conflict. Nogoods that are too long make for pauses."""
        self._pause -= 1
        return self._pause < 0

    def learn(self, domain: Domain, conflict: Conflict, most_bounds: float) -> list[Change] | None:
        """Keep the nogood behind a conflict unless it is too long. Returns it, the latest first."""
        antecedents = conflict.reason.needed(conflict.antecedents)
        kept, steps = self._trace_back(domain, antecedents)
        tightest = {change.slot: change for change in reversed(kept)}
        if len(tightest) > most_bounds:
            self._failures += 1
            self._pause = self._failures // _FAILURES_FOR_A_PAUSE
            return None
        self._failures //= 2
        fact = None
        if prover := domain.prover:
            fact = conflict.reason.closure(prover, antecedents, prover.assumed)
            for change, needed in steps:
                other = change.reason.closure(prover, needed, prover.assumed)  # type: ignore[union-attr]
                denial = prover.assumption(change.slot ^ 1, -change.value - 1)
                fact = prover.proof.join(fact, prover.assumed(change), other, denial)
            for change in kept:
                tighter = prover.assumed(tightest[change.slot])
                fact = prover.discharge(fact, change.slot, change.value, tighter)
        kept = [change for change in kept if tightest[change.slot] is change]
        self._add(Nogood(kept, fact, self.learned))
        return kept

    def _trace_back(
        self, domain: Domain, antecedents: Sequence[Change]
    ) -> tuple[list[Change], list[tuple[Change, Sequence[Change]]]]:
        """The bounds that remain, the latest first, and each that was replaced with its cause."""
        is_integer, activity, bump = domain.is_integer, self.activity, self._bump
        seen: set[Change] = set()
        latest_first: list[tuple[int, Change]] = []

        def meet(changes: Iterable[Change]) -> None:
            waiting = [changes]
            while waiting:
                for change in waiting.pop():
                    if change.depth > 0 and change not in seen:
                        seen.add(change)
                        if is_integer[change.slot >> 1]:
                            heappush(latest_first, (-change.time, change))
                            activity[change.slot >> 1] += bump
                        else:
                            own = change.slot ^ 1
                            waiting.append([c for c in change.antecedents if c.slot != own])

        meet(antecedents)
        kept: list[Change] = []
        steps = []
        depth = latest_first[0][1].depth if latest_first else 0
        while latest_first:
            _, change = heappop(latest_first)
            if reason := change.reason:
                is_alone = not (kept or (latest_first and latest_first[0][1].depth == depth))
                if change.depth == depth and not is_alone:
                    needed = reason.needed(Conflict.of_denying(change).antecedents)
                    steps.append((change, needed))
                    meet(needed)
                    continue
                own = change.slot ^ 1  # A bound that the others imply is replaced at no cost.
                if kept and all(
                    c in seen or not c.depth or c.slot == own for c in change.antecedents
                ):
                    steps.append((change, Conflict.of_denying(change).antecedents))
                    continue
            kept.append(change)
        self._decay()
        return kept, steps

    def _decay(self) -> None:
        self._bump /= _DECAY
        if self._bump > 1e50:
            self.activity[:] = [each / self._bump for each in self.activity]
            self._bump = 1.0

    def _add(self, nogood: Nogood) -> None:
        if len(nogood.bounds) < 2:
            if (key := tuple(nogood.bounds)) not in self._known_units:
                self._known_units.add(key)
                self.units.append(nogood)
            return
        if len(self.nogoods) >= self._capacity:
            self._forget()
        self.nogoods.append(nogood)
        self.learned += 1
        self.watch(nogood)

    def watch(self, nogood: Nogood) -> None:
        """Have a nogood looked at whenever one of its first two bounds changes."""
        for slot, _ in nogood.bounds[:2]:
            self.watches[slot].append(nogood)

    def _forget(self) -> None:
        """Keep the half that are from the fewest levels or were used last."""
        ranked = sorted(self.nogoods, key=lambda nogood: (nogood.levels > 2, -nogood.used))
        kept = set(ranked[: len(ranked) // 2])
        self.nogoods = [nogood for nogood in self.nogoods if nogood in kept]
        self._capacity = min(self._capacity * 11 // 10, _MOST_CAPACITY)
        self.watches.clear()
        for nogood in self.nogoods:
            self.watch(nogood)


class NogoodPropagator:
    """A `Propagator` that denies the last bound of a nogood whose others hold.

    It looks at a nogood only when one of its two watched bounds comes to hold, as in Moskewicz and
    others, "Chaff: engineering an efficient SAT solver". A search that jumps between subtrees may
    so miss a conclusion, but never draws a wrong one.
    """

    __slots__ = ("_learned", "_pool", "_units")

    def __init__(self, pool: ConflictPool, learned: int = 0, units: int = 0) -> None:
        self._pool, self._learned, self._units = pool, learned, units  # So many have been seen.

    def copy(self) -> NogoodPropagator:
        return NogoodPropagator(self._pool, self._learned, self._units)

    def propagate(self, domain: Domain, news: Sequence[Change]) -> Conflict | None:
        pool = self._pool
        if self._learned < pool.learned or self._units < len(pool.units):
            new = min(pool.learned - self._learned, _RECENT)
            unseen = pool.units[self._units :] + (pool.nogoods[-new:] if new else [])
            self._learned, self._units = pool.learned, len(pool.units)
            for nogood in unseen:
                if conflict := self._apply(domain, nogood):
                    return conflict
        for change in news:
            if change.slot in pool.watches and (conflict := self._visit(domain, change.slot)):
                return conflict
        return None

    def _visit(self, domain: Domain, slot: int) -> Conflict | None:
        """Let the nogoods that watch a slot watch another bound, or else apply them."""
        values, watches, conflict = domain.values, self._pool.watches, None
        staying: list[Nogood] = []
        for nogood in watches[slot]:
            bounds = nogood.bounds
            if bounds[0][0] == slot:
                bounds[0], bounds[1] = bounds[1], bounds[0]
            other, value = bounds[0]
            if conflict or values[other ^ 1] < -value or values[slot] > bounds[1][1]:
                staying.append(nogood)
                continue
            for k in range(2, len(bounds)):
                other, value = bounds[k]
                if values[other] > value:
                    bounds[1], bounds[k] = bounds[k], bounds[1]
                    watches[other].append(nogood)
                    break
            else:
                staying.append(nogood)
                conflict = self._apply(domain, nogood)
        watches[slot] = staying
        return conflict

    def _apply(self, domain: Domain, nogood: Nogood) -> Conflict | None:
        values, last = domain.values, None
        for slot, value in nogood.bounds:
            if values[slot] > value:
                if last or values[slot ^ 1] < -value:
                    return None
                last = slot ^ 1, -value - 1
        nogood.used = self._pool.learned
        antecedents = [domain.latest[slot] for slot, _ in nogood.bounds]
        if last is None:
            return Conflict(nogood, antecedents)
        domain.imply(*last, nogood, antecedents)
        return None


class DualProof(NamedTuple):
    """A `Reason`: the combination of rows by which an LP is infeasible or cut off.

    It holds with `spare` to spare, and loses `weights` for each step back of an antecedent.
    """

    lp: LP
    multipliers: Mapping[tuple[int, int], mpq]
    is_infeasible: bool
    weights: list[mpq]
    spare: mpq

    def needed(self, antecedents: Sequence[Change]) -> Sequence[Change]:
        return relaxed(antecedents, self.weights, self.spare)

    def closure(self, prover: Prover, antecedents: Sequence[Change], fact_of: FactOf) -> Fact:
        premises: Premises = [
            *[(self.lp.reasons[side], y) for side, y in self.multipliers.items()],
            *[(fact_of(change), w) for change, w in zip(antecedents, self.weights, strict=True)],
        ]
        return (prover.proof.refute if self.is_infeasible else prover.proof.bound)(prover, premises)

    def derivation(self, prover: Prover, change: Change) -> None:
        return None


def dual_conflict(
    formulation: Formulation, lp: LP, domain: Domain, cutoff: Cutoff | None
) -> Conflict | None:
    """The conflict in an LP that has the domain's bounds, and is infeasible or else cut off."""
    left: dict[int, mpq] = dict(formulation.costs) if cutoff else {}
    bound = mpq(0)
    multipliers = {side: y for side, y in lp.multipliers().items() if side[0] >= formulation.size}
    for (row, side), y in multipliers.items():
        y *= side
        bound += y * (lp.upper if side > 0 else lp.lower)[row]
        for j, a in formulation.rows[row].items():
            left[j] = left.get(j, 0) - y * a
    antecedents, weights = [], []
    for j, cost in left.items():
        if cost:
            bound += cost * (lp.upper if cost > 0 else lp.lower)[j]
            if domain.is_integer[j] and (change := domain.latest[2 * j + (cost > 0)]).time:
                antecedents.append(change)
                weights.append(abs(cost))
    spare = (cutoff.gain if cutoff else 0) - bound
    if not (cutoff and cutoff.is_included):
        if spare <= 0:
            return None
        spare -= spare / 2**20
    return (
        Conflict(DualProof(lp, multipliers, not cutoff, weights, spare), antecedents)
        if spare >= 0
        else None
    )
