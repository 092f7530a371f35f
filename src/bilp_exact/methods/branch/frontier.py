"""The open nodes: best bound first while memory allows, and depth first beyond that."""

from heapq import heappop, heappush

from gmpy2 import mpq

from bilp_exact.methods.branch.node import Node

_MOST_BYTES = 500_000_000


class Frontier:
    """Each node keeps its whole tableau, so that taking it up again costs nothing."""

    def __init__(self, objective: int) -> None:
        self._objective = objective
        self._heap: list[tuple[mpq, int, int, Node]] = []
        self._stack: list[Node] = []
        self._bytes = self._pushed = 0

    def __bool__(self) -> bool:
        return bool(self._heap or self._stack)

    @property
    def is_full(self) -> bool:
        """Whether the search must go depth first."""
        return self._bytes > _MOST_BYTES

    def push(self, node: Node, *, is_next: bool = False, is_patient: bool = False) -> None:
        """Keep a node. Among equal bounds the newest comes first, unless it is patient."""
        if is_next or self.is_full:
            self._stack.append(node)
            return
        size = node.tableau.bytes()
        self._bytes += size
        self._pushed += 1
        turn = self._pushed if is_patient else -self._pushed
        heappush(self._heap, (-node.tableau.values[self._objective], turn, size, node))

    def pop(self) -> Node:
        """The node to take up next."""
        if self._stack:
            return self._stack.pop()
        _, _, size, node = heappop(self._heap)
        self._bytes -= size
        return node

    def bound(self) -> mpq | None:
        """The greatest gain of an open node."""
        gains = [node.tableau.values[self._objective] for node in self._stack]
        return max(gains + [-entry[0] for entry in self._heap[:1]], default=None)
