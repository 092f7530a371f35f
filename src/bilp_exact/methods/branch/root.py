"""The root node, which presolve, reduced-cost fixing and cuts make ever tighter."""

from gmpy2 import mpq

from bilp_exact.lp.bounds import is_fixed
from bilp_exact.lp.choice import Engines
from bilp_exact.lp.interface import LP, Basis, LpStatus
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.cuts import CutPool
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.presolve import presolve

_RESTART_SHARE = 0.2  # Of the integers. Once so many are fixed, presolve pays again.
_STALL = 50  # A round stalls if it closes no more than one part in so many of the gap.
_MOST_STALLS = 2
_TAIL = 10  # The gap counts as no less than one part in so many of what cuts have closed.


class Finished(Exception):
    """Every node is closed, so the run is over."""


class Root:
    """The root node, and the best dual bound that any search from it has proved.

    `restart`, `fix` and `cut` spoil any tree below it, and raise `Finished` if they close it.
    """

    def __init__(self, context: Context, engines: Engines, basis: Basis | None = None) -> None:
        """A model with no integers is never presolved, and so can start from a `basis`."""
        self._context, self._engines, self._basis = context, engines, basis
        self.lp: LP | None = None  # The last one made, even if it has closed the root.
        self._node: Node | None = None
        self._pool: CutPool | None = None
        self._integers_at_start = 0
        self._uncut_gain: mpq | None = None
        self.dual_bound: mpq | None = None  # On the model's gain in all that is still open.
        self.ray: dict[int, mpq] | None = None  # If the relaxation is unbounded.

    @property
    def node(self) -> Node:
        """The root's node, whose LP is solved and fractional."""
        return self._node or self._plant(None)

    def restart(self, *, with_cuts: bool = True) -> None:
        """Presolve with all that is known, and make a new LP."""
        context, old = self._context, self._node
        self.checkpoint()
        bounds = old.lp if old else context.formulation
        formulation = context.formulation.within(bounds, with_cuts=with_cuts)
        settings = context.settings
        if self._integers_at_start:  # Probing again costs more than it finds.
            settings = settings._replace(probing=False)
        formulation = presolve(formulation, settings, context.limits.check)
        self._node = self._pool = None
        context.reformulate(formulation)
        node = self._plant(old)
        context.start_propagating(node)
        self._integers_at_start = self._free_integers(node)

    def _plant(self, old: Node | None) -> Node:
        context, formulation = self._context, self._context.formulation
        self.lp = self._engines.make(formulation, self._basis)
        node = Node(self.lp, formulation.proof)
        node.case = old.case if old else None
        status = node.lp.solve(context.incumbent.cutoff)
        if status is LpStatus.UNBOUNDED:
            # The data are rational, so the model is unbounded if it has any point at all.
            self.ray = node.lp.ray
            formulation.forget_costs()
            context.reformulate(formulation)
            return self._plant(old)
        if not context.settle(node, status):
            raise Finished
        self._node = node
        return node

    def fix(self, share: float = _RESTART_SHARE) -> None:
        """Fix integers by reduced costs, and restart for as long as that fixes this share."""
        while True:
            self._solve()
            if self._context.fix(self.node):
                self._solve()
            if not self._has_shrunk(self.node, share):
                return
            self.restart()

    def is_worth_fixing(self) -> bool:
        """Whether `fix` would gain enough to drop a tree for."""
        trial = self.node.scratch()
        if not self._context.solve(trial):
            return True
        self._context.fix(trial)
        return self._has_shrunk(trial, 2 * _RESTART_SHARE)

    def cut_if_loose(self) -> None:
        """Add cuts before any search, if the formulation is so loose that none would end."""
        gain = self._gain()
        if self.pool().separate(only_if_loose=True):
            self._uncut_gain = gain
            self._add_rounds()

    def cut(self) -> None:
        """Add rounds of cuts until the dual bound stalls."""
        context, by_branching, is_first = self._context, self.dual_bound, self._uncut_gain is None
        self._add_rounds()
        is_weak = context.formulation.model_gain(self.node.bound) > by_branching
        if is_first and is_weak and context.formulation.cuts and not self.node.lp.is_guided:
            self.restart(with_cuts=False)  # They would slow each exact pivot, for too little.

    def _add_rounds(self) -> None:
        context = self._context
        self.fix()
        last, stalls = self._gain(), 0
        self._uncut_gain = first = last if self._uncut_gain is None else self._uncut_gain
        for _ in range(context.settings.cut_rounds):
            pool = self.pool()
            if stalls == _MOST_STALLS or not pool.separate(has_stalled=stalls > 0):
                break
            self._solve()
            pool.drop_slack_cuts()
            self.fix(2 * _RESTART_SHARE)
            gain, best = self._gain(), context.incumbent.gain
            closed = max(first - gain, 0)
            gap = max(closed / _TAIL, 0 if best is None else min(closed, last - best))
            last, stalls = gain, stalls + 1 if _STALL * (last - gain) <= gap else 0
        if self._has_shrunk(self.node, _RESTART_SHARE):
            self.restart()

    def pool(self) -> CutPool:
        """The pool of the root's present LP."""
        context, lp = self._context, self.node.lp
        if self._pool is None:
            self._pool = CutPool(context.formulation, lp, context.settings, context.limits.check)
        return self._pool

    def best_bound(self, bound: mpq | None = None) -> mpq | None:
        """The best dual bound on the model's gain, given one more on the formulation's."""
        gains = [
            self._context.formulation.model_gain(each)
            for each in (bound, self._node and self._node.bound)
            if each is not None
        ]
        return min(gains if self.dual_bound is None else [*gains, self.dual_bound], default=None)

    def checkpoint(self, bound: mpq | None = None) -> None:
        """Keep the dual bound, in the proof too, in case a limit comes before a better one."""
        self.dual_bound = self.best_bound(bound)
        if self._node:
            self._node.close(self._node.closure)

    def _solve(self) -> None:
        if not self._context.solve(self.node):
            raise Finished

    def _gain(self) -> mpq:
        formulation = self._context.formulation
        return formulation.offset + formulation.unit * self.node.bound

    def _free_integers(self, node: Node) -> int:
        return sum([not is_fixed(node.lp, j) for j in self._context.formulation.integers])

    def _has_shrunk(self, node: Node, share: float) -> bool:
        return self._free_integers(node) < (1 - share) * self._integers_at_start
