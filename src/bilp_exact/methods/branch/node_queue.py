"""The open nodes: best bound first while memory allows, and depth first beyond that."""

from heapq import heappop, heappush

from gmpy2 import mpq

from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.settings import Settings

_BYTES_OF_CHANGES = 2_000


class NodeQueue:
    """The open nodes of one tree. Only the newest keep their LPs, and the others are shelved."""

    def __init__(self, variables: int, settings: Settings) -> None:
        self._bytes_for_lps = settings.bytes_for_lps
        self._most_in_heap = settings.bytes_for_nodes // (_BYTES_OF_CHANGES + variables)
        self._heap: list[tuple[mpq, int, Node]] = []
        self._stack: list[Node] = []
        self._with_lps: dict[Node, None] = {}  # Oldest first.
        self._most_with_lps = min(8, settings.bytes_for_lps)  # Measuring an LP takes time.
        self._pushed = 0

    def __bool__(self) -> bool:
        return bool(self._heap or self._stack)

    def push(self, node: Node, *, is_next: bool = False, is_last: bool = False) -> None:
        """Keep a node. Among equal bounds the newest comes first, unless it `is_last`."""
        self._enter(node, is_next, is_last)
        self._with_lps[node] = None
        if len(self._with_lps) > self._most_with_lps:
            self._most_with_lps = self._bytes_for_lps // node.bytes()
            self.shelve(keep=self._most_with_lps)

    def sort(self) -> None:
        """Let the nodes that were to come next wait for their turn by bound, if memory allows."""
        nodes, self._stack = self._stack, []
        for node in nodes:
            self._enter(node, False, False)

    def _enter(self, node: Node, is_next: bool, is_last: bool) -> None:
        if is_next or len(self._heap) > self._most_in_heap:
            self._stack.append(node)
        else:
            self._pushed += 1
            heappush(self._heap, (-node.bound, self._pushed if is_last else -self._pushed, node))

    def shelve(self, keep: int = 0) -> None:
        """Shelve all nodes but so many of the newest."""
        while len(self._with_lps) > keep:
            oldest = next(iter(self._with_lps))
            del self._with_lps[oldest]
            oldest.shelve()

    def pop(self) -> Node:
        """The node to take up next. It may be shelved."""
        node = self._stack.pop() if self._stack else heappop(self._heap)[2]
        self._with_lps.pop(node, None)
        return node

    def bound(self) -> mpq | None:
        """The greatest dual bound of an open node."""
        nodes = self._stack + [entry[2] for entry in self._heap[:1]]
        return max([node.bound for node in nodes], default=None)
