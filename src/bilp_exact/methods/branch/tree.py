"""Branch and bound: split on a fractional integer until every node is closed."""

from __future__ import annotations

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.cuts import CutPool
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.node_queue import NodeQueue
from bilp_exact.model.limits import Stopped

_NODES_AFTER_RESTORING = 20  # That takes many pivots, so the search then stays in the subtree.


class Tree:
    """The search below one root. Whenever it is stopped, its open nodes cover all that is left."""

    def __init__(self, context: Context, root: Node, separator: CutPool | None = None) -> None:
        """`root` has a dual bound. Nothing but the `separator` may change it."""
        self._context, self._root, self._separator = context, root, separator
        self._queue = NodeQueue(len(root.lp.lower), context.settings)
        self._current: Node | None = root.copy()
        self._endless_branches = self._nodes_to_stay = 0
        self.is_depth_first = False  # Which is best if the incumbent is optimal.

    def search(self, nodes: int) -> bool:
        """Go on for at most so many nodes. Returns whether every node is closed."""
        context = self._context
        for _ in range(nodes):
            if self._current is None:
                if not self._queue:
                    break
                self._current = self._queue.pop()
            node = self._current
            context.count_node()
            if context.is_cut_off(node):
                context.prune(node)
                self._current = None
                continue
            if node.is_shelved:
                node.restore(self._root)
                self._nodes_to_stay = _NODES_AFTER_RESTORING
            self._current = self._branch(node) if context.solve(node) else None
        return self._current is None and not self._queue

    def bound(self) -> mpq | None:
        """The greatest dual bound of an open node."""
        bounds = [self._queue.bound(), self._current.bound if self._current else None]
        return max([bound for bound in bounds if bound is not None], default=None)

    def give_up(self) -> None:
        """Close every open node in the proof, with the dual bound that it has."""
        if self._current:
            self._current.close(self._current.closure)
        self._current = None
        while self._queue:
            node = self._queue.pop()
            node.close(node.closure)

    def _branch(self, node: Node) -> Node | None:
        """Split the node. Returns the child to plunge into, if any."""
        context, lp = self._context, node.lp
        if self._separator and self._separator.cuts_off(lp):
            self._queue.shelve()  # Each is then restored from the root, with its new cuts.
            node.shelve()
            return node
        variable = self._choose(node)
        floor, part = divmod(lp.values[variable], 1)
        estimate = lp.estimate
        context.fix(node)
        low, high = lp.lower[variable], lp.upper[variable]
        if (low is not None and floor < low) or (high is not None and floor >= high):
            return node  # An inexact dual solution has fixed it.
        if is_endless := low is None or high is None:
            self._count_endless_branch()
        lp.shrink()
        below, above = self._split(node, variable, mpq(int(floor)))
        below.origin = variable, UPPER, float(part), estimate
        above.origin = variable, LOWER, float(1 - part), estimate
        if is_endless:  # A plunge along an integer that lacks a bound might never end.
            self._queue.push(below, is_last=True)
            self._queue.push(above, is_last=True)
            return None
        self._nodes_to_stay -= 1
        if self._nodes_to_stay == 0 and not self.is_depth_first:
            self._queue.sort()
        is_staying = self.is_depth_first or self._nodes_to_stay > 0
        self._queue.push(below, is_next=is_staying)
        if is_staying or self._is_promising(above):
            return above
        self._queue.push(above)
        return None

    def _choose(self, node: Node) -> int:
        """The fractional integer to branch on."""
        context = self._context
        if node.conflicts and not context.formulation.costs:  # No branch can lose any gain.
            return max(node.lp.fractional, key=node.conflicts.activity.__getitem__)
        if not context.settings.reliability_branching:
            return min(node.lp.fractional)
        return context.pseudo_costs.choose(node.lp, context.incumbent.cutoff)

    def _split(self, node: Node, variable: int, floor: mpq) -> tuple[Node, Node]:
        """The children with `variable <= floor` and with `variable > floor`."""
        return node, node.split(variable, {variable: 1}, floor)

    def _count_endless_branch(self) -> None:
        self._endless_branches += 1
        context = self._context
        if (
            self._endless_branches > context.settings.endless_branches
            and not context.limits.is_timed
        ):
            raise Stopped

    def _is_promising(self, node: Node) -> bool:
        cutoff = self._context.incumbent.cutoff
        return cutoff is None or 2 * node.bound >= self._queue.bound() + cutoff.gain


class PlainTree(Tree):
    """A depth-first tree that branches on the dearest integer, which is best for a tiny search."""

    def _branch(self, node: Node) -> Node:
        costs, (variable, *others) = self._context.formulation.costs, node.lp.fractional
        for j in others:
            if abs(costs.get(j, 0)) > abs(costs.get(variable, 0)):
                variable = j
        numerator, denominator = node.lp.values[variable].as_integer_ratio()
        floor, left = divmod(numerator, denominator)
        above = node.split(variable, {variable: 1}, mpq(floor))
        first, second = (above, node) if 2 * left > denominator else (node, above)
        self._queue.push(second, is_next=True)
        return first
