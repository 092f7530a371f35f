"""The tree that splits on the thinnest direction that is fractional.

Splits on an unbounded direction could go on for ever. But if only those are fractional, the
polyhedron opens out along a ray in just those directions, and far enough out any point can be
rounded: see "Rounding along a ray" in proofs/branching.md.
"""

from collections.abc import Callable
from operator import mul
from typing import NamedTuple, cast

from gmpy2 import mpq

from bilp_exact.lp.bounds import is_fixed
from bilp_exact.lp.interface import Cutoff
from bilp_exact.lp.tableau.engine import DenseLP
from bilp_exact.methods.branch.completion import complete
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.lattice.directions import Directions, WidthEstimator
from bilp_exact.methods.branch.lattice.lll import LatticeBasis
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.tree import Tree

_FEW_INTEGERS = 8  # With so few, the search is left to run to its end.
_FEW_LOG_NODES = 12  # And so it is if it expects no more nodes than this.
_MOST_SIZE_WITH_FEW = 200  # Variables and rows.
_MOST_SIZE_WITH_MORE = 70
_REDUCTIONS = 10  # In a typical search.
_SHRINKING = 8  # A gap that has shrunk so many times calls for new directions.


def _is_small(formulation: Formulation) -> bool:
    """Whether a formulation is small enough for basis reduction, which is worse than cubic."""
    free = [j for j in range(formulation.size) if not is_fixed(formulation, j)]
    size = len(free) + len(formulation.rows) - len(formulation.cuts)
    is_few = len(formulation.integers.intersection(free)) <= _FEW_INTEGERS
    return size <= (_MOST_SIZE_WITH_FEW if is_few else _MOST_SIZE_WITH_MORE)


def search_along_lattice(
    context: Context, root: Node, nodes: int, gives_way: Callable[[int], bool]
) -> bool:
    """Take a turn after the ordinary tree's `nodes`. Returns whether that closes `root`.

    A turn that does not is lost, but for the points that it finds. Before a turn that runs to
    its end, `gives_way` hears how many nodes that may cost, and may call it off.
    """
    formulation, incumbent = context.formulation.within(root.lp, with_cuts=False), context.incumbent
    if not (context.settings.lattice_branching and _is_small(formulation)):
        return False
    estimator = WidthEstimator(formulation, context.limits.check)
    count, reduction = len(estimator.integers), estimator.cost
    # It pays soonest where points are hard to find, and next where the numbers are long.
    if count <= _FEW_INTEGERS or incumbent.cutoff is None:
        least_nodes = reduction // 25
    else:
        least_nodes = reduction // 2 if 2 * estimator.row_bits > count else 10 * reduction
    if nodes < least_nodes or (count <= _FEW_INTEGERS and gives_way(_REDUCTIONS * reduction)):
        return False
    top = Node(DenseLP(formulation, context.limits.count_pivot), root.proof)
    top.case = root.case
    while context.solve(top):
        tree, first = _LatticeTree(context, top, estimator), incumbent.cutoff
        budget = nodes // (4 if first else 1) + reduction * (estimator.reductions + 1)
        while not (4 * tree.nodes > reduction and _has_shrunk(top, first, incumbent.cutoff)):
            if tree.search(1):
                return True
            is_committed = count <= _FEW_INTEGERS or tree.is_small
            if not is_committed and tree.nodes + reduction * estimator.reductions > budget:
                return False
    return True


def _has_shrunk(top: Node, before: Cutoff | None, now: Cutoff | None) -> bool:
    if before is None or now is None:
        return now is not None
    return bool(_SHRINKING * (top.bound - now.gain) < top.bound - before.gain)


class _Frame(NamedTuple):
    """A node's directions, and the rows that its LP has for the forms split on so far."""

    directions: Directions
    rows: dict[tuple[int, ...], int]


class _LatticeTree(Tree):
    def __init__(self, context: Context, root: Node, estimator: WidthEstimator) -> None:
        super().__init__(context, root)
        self._estimator, self._integers = estimator, estimator.integers
        self.nodes = 0
        self.is_small = False

    def _branch(self, node: Node) -> Node | None:
        self.nodes += 1
        directions, rows = self._frame(node)
        forms, point = directions.basis.forms, [node.lp.values[j] for j in self._integers]
        for place in reversed(range(len(forms))):
            if (value := sum(map(mul, forms[place], point))).denominator != 1:
                break
        if place < directions.unbounded and self._round_along_ray(node, directions):
            self._context.prune(node)
            return None
        form = tuple(forms[place])
        if form not in rows:
            rows = rows | {form: node.add_row(self._terms(form))}
        above = node.split(rows[form], self._terms(form), mpq(value // 1))
        node.frame = above.frame = _Frame(directions, rows)
        near, far = (above, node) if 2 * (value % 1) > 1 else (node, above)
        is_diving = directions.floor is None
        self._queue.push(far, is_next=is_diving)
        self._queue.push(near, is_next=is_diving)
        return None

    def _terms(self, form: tuple[int, ...]) -> dict[int, int]:
        return {j: a for j, a in zip(self._integers, form, strict=True) if a}

    def _frame(self, node: Node) -> _Frame:
        """The node's frame, made anew if its dual bound has left the slice that was measured."""
        frame: _Frame | None = node.frame
        if frame and (frame.directions.floor is None or node.bound >= frame.directions.floor):
            return frame
        rows = frame.rows if frame else {}
        start = frame.directions.basis if frame else LatticeBasis.standard(len(self._integers))
        cutoff = self._context.incumbent.cutoff
        floor = cutoff.gain if cutoff else None
        terms = {row: self._terms(form) for form, row in rows.items()}
        directions = self._estimator.directions(cast(DenseLP, node.lp), terms, start, floor)
        if frame is None:
            self.is_small = directions.floor == floor and directions.log_nodes < _FEW_LOG_NODES
        return _Frame(directions, rows)

    def _round_along_ray(self, node: Node, directions: Directions) -> bool:
        """Round points ever further out. Returns whether one reaches the node's dual bound."""
        context, (vectors, forms), values = self._context, directions.basis, node.lp.values
        for step in [0, *[2**2**k for k in range(self._estimator.minor_bits.bit_length() + 4)]]:
            if directions.floor is None and context.incumbent.cutoff:
                return False  # This ray may lose gain, so it was good for a first point alone.
            point = [values[j] + step * directions.ray.get(j, 0) for j in self._integers]
            rounded = [round(sum(map(mul, form, point))) for form in forms]
            integers = [sum(map(mul, row, rounded)) for row in zip(*vectors, strict=True)]
            complete(context, node, dict(zip(self._integers, integers, strict=True)))
            if context.is_cut_off(node):
                return True
        return False
