"""Path cuts, after Van Roy and Wolsey, "Valid inequalities and separation for uncapacitated fixed
charge networks". They include the (l, S) cuts of lot sizing, and no big M appears in them.

Measure each variable by its distance z >= 0 from a bound. A flow has a *switch* y if y = 0 forces
its z to 0. Let a sum of balance rows say g z = b, with b >= 0, and let c z <= ... be a cut. Take
the lesser of c and g for each variable, but g itself for some inflows, and add b y for each of
their switches on the right. That is a cut too: it follows from the old one if all those switches
are off, and from the sum if one is on. A walk adds one row after another, and extends its cut so.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, is_fixed
from bilp_exact.lp.floats import HUGE, to_float
from bilp_exact.lp.tableau.relaxation import over_one_denominator
from bilp_exact.methods.branch.conflict_graph import ImpliedBound
from bilp_exact.methods.branch.cuts.separator import Cut, LpPoint

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof

_MOST_ROWS = 30
_MOST_TERMS = 300
_CUTS_OF_A_WALK = 2
_PATIENCE = 4_000  # The terms that may be tried, and `_REWARD` more for each cut.
_REWARD = 200
_TERMS_FOR_A_STEP = 10
_LARGEST_FACTOR = 2**64  # So that floats can hold the sum.
_NOISE = 1e-7
_LEAST_VIOLATION = 1e-4  # As a share of b.


class _Balance(NamedTuple):
    """The equation `flows = demand` in distances, which is a sum of `rows` with these factors."""

    flows: dict[int, Any]
    demand: mpq
    rows: dict[int, Any]


class _PathCut(NamedTuple):
    """The cut `flows <= charges`, which `balance` has made of the `previous` one with `inflows`."""

    flows: dict[int, Any]
    charges: dict[int, mpq]  # By the literal that says that the switch is on.
    violation: float
    inflows: list[int]
    balance: _Balance
    previous: _PathCut | None


def separate(point: LpPoint) -> Iterator[Cut]:
    """The first violated cuts of each walk, as short cuts close a gap in fewer rounds."""
    network = _Network(point)
    found = {}
    for start in network.starts():
        point.check()
        for is_upstream in True, False:
            for cut in islice(network.walk(start, is_upstream=is_upstream), _CUTS_OF_A_WALK):
                found[frozenset(cut.flows)] = cut
        if network.work > _PATIENCE + _REWARD * len(found):
            break
    ranked = sorted(found.values(), key=lambda cut: -cut.violation / (1 + cut.balance.demand))
    return map(network.exact, ranked)


class _Network:
    """The rows that hold flows, in distances from bounds."""

    def __init__(self, point: LpPoint) -> None:
        self._point, bounds = point, point.bounds
        self._switches: dict[int, ImpliedBound] = {}
        for implied in point.graph.implied_bounds:
            j, off = implied.variable, implied.literal
            near = (bounds.lower if implied.side == UPPER else bounds.upper)[j]
            if implied.tight == implied.side * near and (
                j not in self._switches or point.truth(off) > point.truth(self._switches[j].literal)
            ):
                self._switches[j] = implied
        self._is_on = {j: each.literal ^ 1 for j, each in self._switches.items()}
        self._truth = {on: point.truth(on) for on in self._is_on.values()}
        self._balances: dict[int, _Balance] = {}
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        self._distances: dict[int, float] = {}
        self.work = 0
        if any(point.gap[on >> 1] for on in self._truth):
            self._add_rows()

    def _add_rows(self) -> None:
        point, formulation = self._point, self._point.formulation
        binaries = formulation.binaries()
        for row, terms in point.rows.items():
            flows = terms.keys() - binaries
            if row in formulation.cuts or not flows or (len(flows) == 1 < len(terms)):
                continue
            equation = terms | {row: -1}
            if HUGE in map(point.gap.__getitem__, equation):
                continue
            demand, distances = mpq(0), {}
            for j, a in equation.items():
                heading, bound = self._origin(j)
                if bound:
                    demand -= a * bound
                if j not in point.fixed:
                    distances[j] = heading * a
                    self._distances[j] = point.above[j] if heading > 0 else point.below[j]
            self._balances[row] = _Balance(distances, demand, {row: 1})
        self._balances |= _differences(self._balances, point.rows)
        for row, balance in self._balances.items():
            for j in balance.flows.keys() - binaries:
                if self._distances[j]:
                    self._rows_of[j].append(row)
        for j, rows in self._rows_of.items():
            equations = [row for row in rows if is_fixed(point.bounds, row)]
            self._rows_of[j] = equations or sorted(rows, key=point.gap.__getitem__)

    def _origin(self, variable: int) -> tuple[int, mpq]:
        """Which way a variable's distance grows, and from which bound."""
        point, switch = self._point, self._switches.get(variable)
        if switch.side == LOWER if switch else variable in point.at_upper:
            return -1, point.bounds.upper[variable]
        return 1, point.bounds.lower[variable]

    def starts(self) -> Iterator[_Balance]:
        """Each row, with each sign that makes a flow with a switch an inflow."""
        rows = list(self._balances)
        self._point.random.shuffle(rows)
        for row in sorted(rows, key=lambda row: not is_fixed(self._point.bounds, row)):
            balance = self._balances[row]
            signs = {1 if g > 0 else -1 for j, g in balance.flows.items() if j in self._switches}
            for sign in signs:
                yield _added(_Balance({}, mpq(0), {}), sign, balance)

    def walk(self, balance: _Balance, *, is_upstream: bool) -> Iterator[_PathCut]:
        """Ever more violated cuts. It adds rows along inflows, or along outflows first."""
        cut, most, used = None, 0.0, {next(iter(balance.rows))}
        for _ in range(_MOST_ROWS):
            self.work += _TERMS_FOR_A_STEP + len(balance.flows)
            if balance.demand >= 0:
                size = to_float(balance.demand) or 1
                longer, fresh = self._extended(cut, balance), cut and self._extended(None, balance)
                if longer and (not cut or longer.violation > cut.violation - _NOISE * size):
                    cut = longer
                if cut and fresh and fresh.violation > cut.violation + _NOISE * size:
                    cut = fresh
                if cut and cut.violation > most + _LEAST_VIOLATION * size:
                    most = cut.violation
                    yield cut
            steps = [
                (g < 0, abs(g) * self._distances[j], j, row)
                for j, g in balance.flows.items()
                if j in self._rows_of and (g > 0 or not is_upstream)
                if not (cut and cut.flows.get(j, 0) > 0)
                for row in self._rows_of[j]
                if row not in used
            ]
            if not steps or len(balance.flows) > _MOST_TERMS:
                break
            *_, j, row = max(steps, key=lambda step: step[:2])
            g, other = balance.flows[j], self._balances[row]
            factor = mpq(-g, other.flows[j]) if g % other.flows[j] else -g // other.flows[j]
            if abs(factor) > _LARGEST_FACTOR:
                break
            balance = _added(balance, factor, other)
            used.add(row)

    def _extended(self, cut: _PathCut | None, balance: _Balance) -> _PathCut | None:
        """`cut`, or the empty one, with the inflows of `balance` that outweigh their charges."""
        flows, charges = (cut.flows, cut.charges) if cut else ({}, {})
        distances, truth, demand = self._distances, self._truth, to_float(balance.demand)
        inflows = [
            j for j, g in balance.flows.items() if j in self._is_on and g > max(flows.get(j, 0), 0)
        ]
        totals: dict[int, float] = defaultdict(float)
        for j in inflows:
            totals[self._is_on[j]] += balance.flows[j] * distances[j]
        paying = {on for on, total in totals.items() if total >= demand * (truth[on] - _NOISE)}
        if not paying:
            return None
        inflows = [j for j in inflows if self._is_on[j] in paying]
        flows = {j: min(c, balance.flows.get(j, 0)) for j, c in flows.items()}
        flows |= {j: g for j, g in balance.flows.items() if g < flows.get(j, 0)}
        flows |= {j: balance.flows[j] for j in inflows}
        charges = charges | {on: max(charges.get(on, 0), balance.demand) for on in paying}
        violation = sum([c * distances[j] for j, c in flows.items()])
        violation -= sum([to_float(b) * truth[on] for on, b in charges.items() if truth[on]])
        return _PathCut(flows, charges, float(violation), inflows, balance, cut)

    def exact(self, cut: _PathCut) -> Cut:
        """The cut in the model's variables."""
        form, rhs = self._inequality(cut)
        terms, scale = over_one_denominator(self._point.formulation.expand(form))

        def derive(proof: Proof) -> Fact:
            premise = self._derive(proof, cut), scale
            return proof.derive(self._point.bounds, terms, scale * rhs, [premise])

        return Cut(terms, scale * rhs, derive)

    def _inequality(self, cut: _PathCut) -> tuple[dict[int, Any], mpq]:
        """The cut as `form <= rhs`, in variables and rows."""
        form, rhs = _negated(cut.charges)
        for j, c in cut.flows.items():
            heading, bound = self._origin(j)
            form[j] = form.get(j, 0) + mpq(heading * c)
            rhs += heading * c * bound
        return form, rhs

    def _derive(self, proof: Proof, cut: _PathCut) -> Fact:
        """Split on whether a switch of the newest inflows is on."""
        point, formulation, balance = self._point, self._point.formulation, cut.balance
        form, rhs = self._inequality(cut)
        terms = formulation.expand(form)
        count, constant = _negated({self._is_on[j]: 1 for j in cut.inflows})
        some_on, all_off = proof.split(count, constant - 1)
        rows = {row: form.get(row, 0) + factor for row, factor in balance.rows.items()}
        premises = [(some_on, balance.demand), *point.sides(rows)]
        if_on = proof.derive(point.bounds, terms, rhs, premises)
        premises, before, flows = [], {}, {}
        if previous := cut.previous:
            premises.append((self._derive(proof, previous), mpq(1)))
            before, flows = self._inequality(previous)[0], previous.flows
        premises += point.sides({row: form.get(row, 0) - before.get(row, 0) for row in rows})
        for j in cut.inflows:
            off, constant = _negated({self._switches[j].literal: 1})
            is_off = proof.derive(point.bounds, off, constant - 1, [(all_off, 1)])
            is_empty = self._switches[j].follows(proof, is_off)
            premises.append((is_empty, balance.flows[j] - flows.get(j, 0)))
        if_off = proof.derive(point.bounds, terms, rhs, premises)
        return proof.join(if_on, some_on, if_off, all_off)


def _differences(
    balances: dict[int, _Balance], rows: dict[int, dict[int, int]]
) -> dict[int, _Balance]:
    """Each row that is another and one more term, less that other.

    Such rows say that all production so far covers all demand so far. Their slacks are the stocks.
    """
    hashes = {row: sum(map(hash, rows[row].items())) for row in balances}
    by_hash = {total: row for row, total in hashes.items()}
    return {
        row: _added(balances[row], -1, balances[shorter])
        for row, total in hashes.items()
        for term in rows[row].items()
        if (shorter := by_hash.get(total - hash(term)))
    }


def _added(balance: _Balance, factor: Any, other: _Balance) -> _Balance:
    flows = balance.flows.copy()
    for j, g in other.flows.items():
        if total := flows.pop(j, 0) + factor * g:
            flows[j] = total
    rows = balance.rows | {i: balance.rows.get(i, 0) + factor * y for i, y in other.rows.items()}
    return _Balance(flows, balance.demand + factor * other.demand, rows)


def _negated(weights: dict[int, Any]) -> tuple[dict[int, Any], mpq]:
    """That a weighted sum of literals is at least 0, as `terms <= rhs`."""
    terms: dict[int, Any] = defaultdict(mpq)
    for literal, weight in weights.items():
        terms[literal >> 1] += -weight if literal & 1 else weight
    rhs = sum([weight for literal, weight in weights.items() if not literal & 1], mpq(0))
    return {j: a for j, a in terms.items() if a}, rhs
