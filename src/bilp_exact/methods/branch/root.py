"""A run of branch and cut from start to end.

Every technique costs time that an easy model never repays. So the search comes first, in phases
of growing length, and the root is strengthened between them. The search starts anew only when the
root alone has a better bound than the whole tree.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.dive import dive
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.neighbourhood import search_nearby
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.propagation import Activities
from bilp_exact.methods.branch.strengthening import strengthen
from bilp_exact.methods.branch.tree import Tree
from bilp_exact.methods.run import Limits, Outcome, Stopped
from bilp_exact.model import Model, Status
from bilp_exact.simplex import Relaxation, maximize, to_mpq

if TYPE_CHECKING:
    from bilp_exact.methods.proof import Proof

_FEW_INTEGERS = 16
_PLAIN_NODES = 200
_FIRST_PHASE = 100  # Nodes
_ROUNDS_OF_CUTS = 8


def solve(
    model: Model,
    limits: Limits,
    *,
    epsilon: Fraction | None = None,
    conceded: Fraction | None = None,
    proof: Proof | None = None,
) -> Outcome:
    """Optimise by branch and cut. With `conceded`, only better points count as feasible."""
    relaxation = Relaxation(model, limits.count_pivot)
    incumbent = Incumbent(
        is_integer=relaxation.gain_is_integer,
        epsilon=None if epsilon is None else to_mpq(epsilon) * abs(relaxation.scale),
        conceded=None if conceded is None else relaxation.gain_of(conceded),
    )
    run = _Run(Context(Program(relaxation, proof), incumbent, limits))
    limits.snapshot = run.snapshot
    try:
        run.run()
    except Stopped:
        return run.outcome(is_finished=False)
    return run.outcome(is_finished=True)


class _Run:
    def __init__(self, context: Context) -> None:
        self._context, self._program = context, context.program
        self._tree: Tree | None = None  # Whenever the run is stopped, this covers all that is left.
        self._ray: dict[int, mpq] | None = None

    def run(self) -> None:
        """Search until every case is closed."""
        context, program = self._context, self._program
        root = Node(program.start(), program.proof)
        ending = maximize(root.tableau, program.objective)
        if ending.conflict is not None:
            if root.proof:
                root.close(root.proof.refute_lp(root.tableau, ending.conflict))
            return
        if ending.ray is not None:
            # The data are rational, so the model is unbounded if it has any point at all.
            self._ray = ending.ray
            program.relaxation.forget_objective()
            root = Node(program.start(), program.proof)
        self._tree = Tree(context, root.copy(), is_plain=True)
        if len(program.integers) <= _FEW_INTEGERS and self._tree.search(_PLAIN_NODES):
            return
        if strengthen(context, root, rounds=0):
            self._search_in_phases(root)

    def _search_in_phases(self, root: Node) -> None:
        context, values, objective = self._context, root.tableau.values, self._program.objective
        self._tree = Tree(context, self._planted(root))
        dive(context, self._planted(root))
        nodes, rounds, start = _FIRST_PHASE, _ROUNDS_OF_CUTS, values[objective]
        searched_near = None
        while not self._tree.search(nodes):
            while searched_near != context.incumbent.solutions:
                searched_near = context.incumbent.solutions
                search_nearby(context, self._planted(root), nodes // 3)
            if not strengthen(context, root, rounds):
                return
            by_cutting, by_branching = start - values[objective], start - self._tree.bound()
            if by_cutting > 0 and by_cutting >= by_branching:
                self._tree = Tree(context, self._planted(root))
                start, searched_near = values[objective], None
            elif 2 * by_cutting <= by_branching:
                rounds = 0
            nodes *= 3

    def _planted(self, root: Node) -> Node:
        node = root.copy()
        node.activities = Activities(self._program, node.tableau)
        return node

    def snapshot(self) -> tuple[int, Fraction | None, Fraction | None]:
        """The nodes so far, the best objective and the bound."""
        incumbent, value_of = self._context.incumbent, self._program.relaxation.value_of
        if self._tree is None or self._ray is not None:
            return self._context.nodes, None, None
        gains = [gain for gain in (self._tree.bound(), incumbent.ceiling) if gain is not None]
        best = None if incumbent.values is None else value_of(incumbent.gain)
        return self._context.nodes, best, value_of(incumbent.rounded(max(gains))) if gains else None

    def outcome(self, *, is_finished: bool) -> Outcome:
        """What is known now."""
        incumbent, relaxation = self._context.incumbent, self._program.relaxation
        stats = {"nodes": self._context.nodes, "solutions": incumbent.solutions}
        point = None if incumbent.values is None else relaxation.point(incumbent.values)
        if point is not None and self._ray is not None:
            return Outcome(Status.UNBOUNDED, point, stats, ray=relaxation.ray(self._ray))
        if not is_finished:
            bound = self.snapshot()[2]
            if self._tree and self._program.proof and bound is not None:
                self._tree.give_up()
            return Outcome(Status.LIMIT, point, stats, bound)
        if point is None:
            return Outcome(Status.INFEASIBLE, None, stats)
        if incumbent.ceiling == incumbent.gain:
            return Outcome(Status.OPTIMAL, point, stats)
        return Outcome(Status.EPSILON_OPTIMAL, point, stats, relaxation.value_of(incumbent.ceiling))
