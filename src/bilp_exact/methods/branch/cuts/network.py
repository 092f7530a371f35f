"""The rows of a formulation as the nodes of a network, for `path` to walk on.

Each variable and each row's slack is measured by its distance z >= 0 from a bound, and is called a
flow. A flow has a *switch* y if y = 0 forces its z to 0. A row then says that g z = b: the inflows,
whose g is positive, less the outflows, meet a demand b.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, is_fixed
from bilp_exact.lp.floats import HUGE
from bilp_exact.methods.branch.conflict_graph import ImpliedBound
from bilp_exact.methods.branch.cuts.separator import LpPoint


class Balance(NamedTuple):
    """The equation `flows = demand`, which is a sum of `rows` with these factors."""

    flows: dict[int, Any]
    demand: mpq
    rows: dict[int, Any]

    def plus(self, factor: Any, other: Balance) -> Balance:
        """This equation and a multiple of another."""
        flows, rows = self.flows.copy(), self.rows.copy()
        for j, g in other.flows.items():
            if total := flows.pop(j, 0) + factor * g:
                flows[j] = total
        for row, weight in other.rows.items():
            rows[row] = rows.get(row, 0) + factor * weight
        return Balance(flows, self.demand + factor * other.demand, rows)


NOTHING = Balance({}, mpq(0), {})


class Network:
    """The network at one point. Its `nodes` leave out the flows that are empty and switched off."""

    def __init__(self, point: LpPoint) -> None:
        self.point, bounds = point, point.bounds
        self.switches: dict[int, ImpliedBound] = {}  # By flow, the one that is nearest to off.
        for implied in point.graph.implied_bounds:
            j, rival = implied.variable, self.switches.get(implied.variable)
            near = (bounds.lower if implied.side == UPPER else bounds.upper)[j]
            if implied.tight == implied.side * near and (
                not rival or point.truth(implied.literal) > point.truth(rival.literal)
            ):
                self.switches[j] = implied
        self.is_on = {j: each.literal ^ 1 for j, each in self.switches.items()}  # Its literal.
        self.truth = {on: point.truth(on) for on in self.is_on.values()}
        self.distances: dict[int, float] = {}
        self.nodes: dict[int, Balance] = {}  # By row.
        self.ends: dict[int, list[int]] = defaultdict(list)  # The nodes of a flow, best first.
        self.starts: list[tuple[int, int]] = []  # Nodes, with signs that give a switched inflow.
        self._rows: dict[int, Balance] = {}
        if any(point.gap[on >> 1] for on in self.truth):
            self._connect(point.formulation.binaries())

    def _connect(self, binaries: set[int]) -> None:
        point = self.point
        for row, terms in point.rows.items():
            others = len(terms.keys() - binaries)
            if row not in point.formulation.cuts and (others > 1 or others == len(terms)):
                self._measure(row, terms | {row: -1})
        for row, (flows, demand, rows) in (self._rows | self._differences()).items():
            signs = {1 if flows[j] > 0 else -1 for j in flows.keys() & self.is_on.keys()}
            self.starts += [(row, sign) for sign in signs]
            flows = {j: g for j, g in flows.items() if self._counts(j)}
            self.nodes[row] = Balance(flows, demand, rows)
            for j in flows.keys() - binaries:
                if self.distances[j]:
                    self.ends[j].append(row)
        for j, ends in self.ends.items():
            equations = [row for row in ends if is_fixed(point.bounds, row)]
            self.ends[j] = equations or sorted(ends, key=point.gap.__getitem__)

    def _counts(self, flow: int) -> bool:
        return bool(self.distances[flow] or (flow in self.is_on and self.truth[self.is_on[flow]]))

    def _measure(self, row: int, equation: dict[int, int]) -> None:
        point, demand, flows = self.point, mpq(0), {}
        if HUGE in map(point.gap.__getitem__, equation):
            return
        for j, a in equation.items():
            heading, bound = self.origin(j)
            if bound:
                demand -= a * bound
            if j not in point.fixed:
                flows[j] = heading * a
                self.distances[j] = point.above[j] if heading > 0 else point.below[j]
        self._rows[row] = Balance(flows, demand, {row: 1})

    def _differences(self) -> dict[int, Balance]:
        """Each row that is another and one more term, less that other.

        Such rows say that production so far covers demand so far. Their slacks are the stocks.
        """
        terms = self.point.rows
        hashes = {row: sum(map(hash, terms[row].items())) for row in self._rows}
        by_hash = {total: row for row, total in hashes.items()}
        return {
            row: self._rows[row].plus(-1, self._rows[shorter])
            for row, total in hashes.items()
            for term in terms[row].items()
            if (shorter := by_hash.get(total - hash(term)))
        }

    def origin(self, flow: int) -> tuple[int, mpq]:
        """Which way a flow's distance grows, and from which bound."""
        point, switch = self.point, self.switches.get(flow)
        if switch.side == LOWER if switch else flow in point.at_upper:
            return -1, point.bounds.upper[flow]
        return 1, point.bounds.lower[flow]

    def in_full(self, balance: Balance) -> Balance:
        """A sum of nodes, with the flows that they leave out."""
        flows: dict[int, Any] = defaultdict(int)
        for row, factor in balance.rows.items():
            for j, g in self._rows[row].flows.items():
                flows[j] += factor * g
        return balance._replace(flows={j: g for j, g in flows.items() if g})
