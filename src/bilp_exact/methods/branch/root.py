"""A run of branch and cut from start to end.

Every technique costs time that an easy model never repays. So the search comes first, in phases
of growing length, and the root is strengthened between them. The search starts anew only when the
root alone has a better bound than the whole tree.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.methods.branch import K
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.cuts import add_cuts, drop_loose_cuts
from bilp_exact.methods.branch.dive import dive
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.neighbourhood import search_nearby
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.propagation import Activities
from bilp_exact.methods.branch.tightening import tighten_bounds, tighten_coefficients
from bilp_exact.methods.branch.tree import Tree
from bilp_exact.methods.run import Outcome, Stopped, Watch
from bilp_exact.model import Model, Status
from bilp_exact.simplex import Relaxation, maximize, to_mpq

if TYPE_CHECKING:
    from bilp_exact.methods.proof import Proof

_FEW_INTEGERS = 16
_PLAIN_NODES = 200


def solve(
    model: Model,
    watch: Watch,
    *,
    epsilon: Fraction | None = None,
    conceded: Fraction | None = None,
    proof: Proof | None = None,
) -> Outcome:
    """Optimise by branch and cut. With `conceded`, only better points count as feasible."""
    relaxation = Relaxation(model, watch.count_pivot)
    incumbent = Incumbent(
        is_integer=relaxation.gain_is_integer,
        epsilon=None if epsilon is None else to_mpq(epsilon) * abs(relaxation.scale),
        conceded=None if conceded is None else relaxation.gain_of(conceded),
    )
    run = _Run(Context(Program(relaxation, proof), incumbent, watch))
    watch.snapshot = run.snapshot
    try:
        run.run()
    except Stopped:
        return run.outcome(is_finished=False)
    return run.outcome(is_finished=True)


class _Run:
    def __init__(self, context: Context) -> None:
        self._context, self._program = context, context.program
        self._tree: Tree | None = None
        self._ray: dict[int, mpq] | None = None
        self._cuts = self._restarts = 0

    def log(self, *a):
        if K.log:
            c=self._context; r=self._program.relaxation; f=lambda g: g is not None and round(float(r.value_of(g)),2)
            t=self._root.tableau
            import time
            print(f"{time.process_time():.2f}", c.watch.pivots, c.nodes, 'root', f(t.values[r.objective]), 'tree', f(self._tree and self._tree.bound()), 'best', f(c.incumbent.gain), 'cuts', len(self._program.cuts), 'bits', t.matrix._layout.bits, 'free', len(t.can_rise|t.can_fall), *a)

    def run(self) -> None:
        """Search until every case is closed."""
        context, program = self._context, self._program
        root = self._root = Node(program.start(), program.proof)
        ending = maximize(root.tableau, program.objective)
        if ending.conflict is not None:
            if root.proof:
                root.close(root.proof.refute_lp(root.tableau, ending.conflict))
            return
        if ending.ray is not None:
            # The data are rational, so the model is unbounded if it has any point at all.
            self._ray = ending.ray
            program.relaxation.forget_objective()
            root = self._root = Node(program.start(), program.proof)
        if len(program.integers) <= _FEW_INTEGERS:
            self._tree = Tree(context, root.copy(), is_plain=True)
            if self._tree.search(_PLAIN_NODES):
                return
        self._tree = Tree(context, root.copy())
        if not self._strengthen(0):
            self._tree = None
            return
        self._tree = Tree(context, planted := self._planted())
        self.log()
        for kind in K.dives:
            dive(context, planted, kind)
            self.log('dive')
        nodes = K.first
        base = root.tableau.values[program.objective]
        rounds = K.rounds
        seen = None
        while not self._tree.search(nodes):
            self.log('searched')
            if K.rins and (state := (context.incumbent.solutions, self._restarts)) != seen:
                seen = state
                search_nearby(context, self._planted(), int(nodes * K.rins))
                self.log('nearby')
            if not self._strengthen(rounds):
                self._tree = None
                return
            gain = root.tableau.values[program.objective]
            bound = self._tree.bound()
            if gain < base and (base - gain) >= K.over * (base - bound):
                self._tree = Tree(context, self._planted())
                self._restarts += 1
                base = gain
                self.log('RESTART')
            elif (base - gain) < K.quit * (base - bound) or gain == base:
                rounds = 0
            nodes = int(nodes * K.grow)

    def _planted(self) -> Node:
        node = self._root.copy()
        node.activities = Activities(self._program, node.tableau)
        return node

    def _strengthen(self, rounds: int) -> bool:
        """Tighten and cut the root. Returns False if that closes it."""
        context, program, root = self._context, self._program, self._root
        tableau = root.tableau
        if not context.settle(root):
            return False
        tighten_bounds(program, tableau)
        if tableau.crossed is None:
            tighten_coefficients(program, tableau)
        first = last = tableau.values[program.objective]
        stalls = 0
        while fractional := context.settle(root):
            drop_loose_cuts(program, tableau)
            self.log()
            gain = tableau.values[program.objective]
            stalls = stalls + 1 if last - gain <= K.stall * (first - gain) else 0
            last = gain
            if not rounds or stalls > 2 or not add_cuts(program, tableau, fractional, context.watch):
                return True
            rounds -= 1
        return False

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
