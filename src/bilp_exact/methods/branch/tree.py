"""Branch and bound: split on a fractional integer until every case is closed."""

from __future__ import annotations

from gmpy2 import mpq

from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.frontier import Frontier
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.run import Stopped
from bilp_exact.simplex import LOWER, UPPER

MOST_ENDLESS_BRANCHES = 50_000


class Tree:
    """The search below one root. Whenever it is stopped, its open nodes cover all that is left."""

    def __init__(self, context: Context, root: Node, *, is_plain: bool = False) -> None:
        """A plain tree goes depth first and learns nothing, which is best while it stays small."""
        self._context, self._is_plain = context, is_plain
        self._objective = context.program.objective
        self._frontier = Frontier(self._objective)
        self._current: Node | None = root
        self._endless_branches = 0

    def search(self, nodes: int) -> bool:
        """Go on for at most so many nodes. Returns whether every case is closed."""
        context = self._context
        for _ in range(nodes):
            if self._current is None:
                if not self._frontier:
                    break
                self._current = self._frontier.pop()
            node = self._current
            context.limits.check()
            context.nodes += 1
            if not (fractional := context.settle(node, may_fix=not self._is_plain)):
                self._current = None
            elif self._is_plain:
                self._current = self._branch_plainly(node, fractional)
            else:
                node.forget_fixed_columns(context.program.size)
                self._current = self._branch(node, context.costs.choose(node, fractional))
        return self._current is None and not self._frontier

    def _branch_plainly(self, node: Node, fractional: list[int]) -> Node:
        costs, variable = self._context.program.costs, fractional[0]
        for j in fractional[1:]:
            if abs(costs.get(j, 0)) > abs(costs.get(variable, 0)):
                variable = j
        above, below = node.tableau.values[variable].as_integer_ratio()
        floor, left = divmod(above, below)
        up = node.split(variable, mpq(floor))
        first, second = (up, node) if 2 * left > below else (node, up)
        self._frontier.push(second, is_next=True)
        return first

    def _branch(self, node: Node, variable: int) -> Node | None:
        """Split the node. Returns the child to plunge into, if any."""
        values = node.tableau.values
        if node.tableau.lower[variable] is None or node.tableau.upper[variable] is None:
            self._branch_in_breadth(node, variable)
            return None
        value, gain = values[variable], values[self._objective]
        floor, part = divmod(value, 1)
        below, above = node, node.split(variable, mpq(floor))
        below.origin = variable, UPPER, part, gain
        above.origin = variable, LOWER, 1 - part, gain
        self._frontier.push(below)
        if self._is_promising(gain):
            return above
        self._frontier.push(above)
        return None

    def _branch_in_breadth(self, node: Node, variable: int) -> None:
        """A plunge along an integer that lacks a bound might never end. Nor might the search."""
        self._endless_branches += 1
        if self._endless_branches > MOST_ENDLESS_BRANCHES and not self._context.limits.is_timed:
            raise Stopped
        above = node.split(variable, mpq(node.tableau.values[variable] // 1))
        self._frontier.push(node, is_patient=True)
        self._frontier.push(above, is_patient=True)

    def _is_promising(self, gain: mpq) -> bool:
        best = self._context.incumbent.gain
        return best is None or 2 * (gain - best) >= self._frontier.bound() - best

    def bound(self) -> mpq | None:
        """The greatest gain of an open node."""
        current = self._current.tableau.values[self._objective] if self._current else None
        gains = [gain for gain in (current, self._frontier.bound()) if gain is not None]
        return max(gains, default=None)

    def give_up(self) -> None:
        """Close every open node with the bound that it has."""
        if self._current:
            self._context.close_by_bound(self._current)
        self._current = None
        while self._frontier:
            self._context.close_by_bound(self._frontier.pop())
