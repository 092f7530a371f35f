"""Path cuts, after Van Roy and Wolsey, "Valid inequalities and separation for uncapacitated fixed
charge networks". They include the (l, S) cuts of lot sizing, and no big M appears in them.

Let a sum of nodes of the `network` say g z = b, with b >= 0, and let c z <= ... be a cut. Take the
lesser of c and g for each flow, but g itself for some inflows, and add b y for each of their
switches on the right. That is a cut too: it follows from the old one if all those switches are off,
and from the sum if one is on. A walk adds one node after another, and extends its cut so.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.floats import to_float
from bilp_exact.lp.tableau.relaxation import over_one_denominator
from bilp_exact.methods.branch.cuts.network import NOTHING, Balance, Network
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_MOST_NODES = 30
_CUTS_OF_A_WALK = 2
_PATIENCE = 8_000  # The flows that may be looked at, and `_REWARD` more for each cut.
_REWARD = 200
_FLOWS_FOR_A_STEP = 10
_LARGEST_FACTOR = 2**64  # So that floats can hold a sum.
_NOISE = 1e-7
_LEAST_VIOLATION = 1e-4  # As a share of b.


class _PathCut(NamedTuple):
    """The cut `flows <= charges`, which `balance` has made of the `previous` one with `inflows`."""

    flows: dict[int, Any]
    charges: dict[int, mpq]  # By the literal that says that the switch is on.
    violation: float
    inflows: list[int]
    balance: Balance
    previous: _PathCut | None


def separate(point: LpPoint) -> Iterator[Cut]:
    """The first violated cuts of each walk, as short cuts close a gap in fewer rounds."""
    network = Network(point)
    walker, found = _Walker(network), {}
    for row, sign in point.random.sample(network.starts, len(network.starts)):
        point.check()
        for is_upstream in True, False:
            for cut in islice(walker.walk(row, sign, is_upstream=is_upstream), _CUTS_OF_A_WALK):
                found[frozenset(cut.flows), cut.balance.demand] = cut
        if walker.work > _PATIENCE + _REWARD * len(found):
            break
    for cut in sorted(found.values(), key=lambda cut: -cut.violation / (1 + cut.balance.demand)):
        if full := _in_full(network, cut):
            yield _as_cut(network, full)


class _Walker:
    """The walks on one network. None goes on from a set of nodes that another has had."""

    def __init__(self, network: Network) -> None:
        self._network, self.work = network, 0
        self._seen: set[tuple[frozenset[int], int, bool]] = set()

    def walk(self, row: int, sign: int, *, is_upstream: bool) -> Iterator[_PathCut]:
        """Ever more violated cuts. It adds nodes along inflows, or along outflows first."""
        network, cut, most = self._network, None, 0.0
        balance, used = NOTHING.plus(sign, network.nodes[row]), frozenset([row])
        while len(used) <= _MOST_NODES and (used, sign, is_upstream) not in self._seen:
            self._seen.add((used, sign, is_upstream))
            self.work += _FLOWS_FOR_A_STEP + len(balance.flows)
            if balance.demand >= 0:
                size = to_float(balance.demand) or 1
                longer = _extended(network, cut, balance)
                if not cut or longer.violation > cut.violation - _NOISE * size:
                    cut = longer
                fresh = _extended(network, None, balance) if len(used) > 1 else cut
                if fresh.violation > cut.violation + _NOISE * size:
                    cut = fresh
                if cut.violation > most + _LEAST_VIOLATION * size:
                    most = cut.violation
                    yield cut
            steps = [
                (g < 0, abs(g) * network.distances[j], j, end)
                for j, g in balance.flows.items()
                if (g > 0 or not is_upstream) and not (cut and cut.flows.get(j, 0) > 0)
                for end in network.ends.get(j, ())
                if end not in used
            ]
            if not steps:
                return
            *_, j, row = max(steps, key=lambda step: step[:2])
            g, node = balance.flows[j], network.nodes[row]
            factor = mpq(-g, node.flows[j]) if g % node.flows[j] else -g // node.flows[j]
            if abs(factor) > _LARGEST_FACTOR:
                return
            balance, used = balance.plus(factor, node), used | {row}


def _extended(network: Network, cut: _PathCut | None, balance: Balance) -> _PathCut:
    """`cut`, or the empty one, with the inflows of `balance` that outweigh their charges."""
    flows, charges = (cut.flows, cut.charges) if cut else ({}, {})
    distances, is_on, truth = network.distances, network.is_on, network.truth
    inflows = [j for j, g in balance.flows.items() if g > 0 and j in is_on and g > flows.get(j, 0)]
    totals: dict[int, float] = defaultdict(float)
    for j in inflows:
        totals[is_on[j]] += balance.flows[j] * distances[j]
    demand = to_float(balance.demand)
    paying = {on for on, total in totals.items() if total >= demand * (truth[on] - _NOISE)}
    inflows = [j for j in inflows if is_on[j] in paying]
    flows = {j: min(c, balance.flows.get(j, 0)) for j, c in flows.items()}
    flows |= {j: g for j, g in balance.flows.items() if g < flows.get(j, 0)}
    flows |= {j: balance.flows[j] for j in inflows}
    charges = charges | {on: max(charges.get(on, 0), balance.demand) for on in paying}
    violation = sum([c * distances[j] for j, c in flows.items()])
    violation -= sum([to_float(b) * truth[on] for on, b in charges.items() if truth[on]])
    return _PathCut(flows, charges, float(violation), inflows, balance, cut)


def _in_full(network: Network, cut: _PathCut) -> _PathCut | None:
    """The same steps again, with the flows that the point leaves empty. Only this cut is valid."""
    previous = cut.previous and _in_full(network, cut.previous)
    full = _extended(network, previous, network.in_full(cut.balance))
    return full if full.inflows else previous


def _as_cut(network: Network, cut: _PathCut) -> Cut:
    form, rhs = _inequality(network, cut)
    terms, scale = over_one_denominator(network.point.formulation.expand(form))

    def derive(proof: Proof) -> Fact:
        premise = _derive(network, proof, cut), scale
        return proof.derive(network.point.bounds, terms, scale * rhs, [premise])

    return Cut(terms, scale * rhs, derive)


def _inequality(network: Network, cut: _PathCut) -> tuple[dict[int, Any], mpq]:
    """The cut as `form <= rhs`, in variables and rows."""
    form, rhs = _negated(cut.charges)
    for j, c in cut.flows.items():
        heading, bound = network.origin(j)
        form[j] = form.get(j, 0) + heading * c
        if bound:
            rhs += heading * c * bound
    return form, rhs


def _derive(network: Network, proof: Proof, cut: _PathCut) -> Fact:
    """Prove the cut by a split on whether a switch of its newest inflows is on."""
    point, balance = network.point, cut.balance
    form, rhs = _inequality(network, cut)
    terms = point.formulation.expand(form)
    count, constant = _negated({network.is_on[j]: 1 for j in cut.inflows})
    some_on, all_off = proof.split(count, constant - 1)
    rows = {row: form.get(row, 0) + factor for row, factor in balance.rows.items()}
    if_on = proof.derive(point.bounds, terms, rhs, [(some_on, balance.demand), *point.sides(rows)])
    premises = []
    before: dict[int, Any] = {}
    if previous := cut.previous:
        premises.append((_derive(network, proof, previous), mpq(1)))
        before, _ = _inequality(network, previous)
    premises += point.sides({row: form.get(row, 0) - before.get(row, 0) for row in rows})
    for j in cut.inflows:
        off, constant = _negated({network.switches[j].literal: 1})
        is_off = proof.derive(point.bounds, off, constant - 1, [(all_off, 1)])
        gained = balance.flows[j] - (previous.flows.get(j, 0) if previous else 0)
        premises.append((network.switches[j].follows(proof, is_off), gained))
    if_off = proof.derive(point.bounds, terms, rhs, premises)
    return proof.join(if_on, some_on, if_off, all_off)


def _negated(weights: dict[int, Any]) -> tuple[dict[int, Any], mpq]:
    """That a weighted sum of literals is at least 0, as `terms <= rhs`."""
    terms: dict[int, Any] = defaultdict(mpq)
    for literal, weight in weights.items():
        terms[literal >> 1] += -weight if literal & 1 else weight
    rhs = sum([weight for literal, weight in weights.items() if not literal & 1], mpq(0))
    return {j: a for j, a in terms.items() if a}, rhs
