"""A run of branch and cut from start to end.

Every technique costs time that an easy model never repays, so they come in one after another, with
a short search in between. A search that does not finish leaves its incumbent and its dual bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.lp.choice import FEW_INTEGERS, Engines, has_guide
from bilp_exact.lp.tableau import Relaxation, to_mpq
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.cutoff_rows import add_cutoff_rows, bounding_rows
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.guidance import Guidance
from bilp_exact.methods.branch.heuristics import dive, rins
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.lattice import search_along_lattice
from bilp_exact.methods.branch.learning import Learning
from bilp_exact.methods.branch.root import Finished, Root
from bilp_exact.methods.branch.settings import Settings
from bilp_exact.methods.branch.symmetry import Symmetry
from bilp_exact.methods.branch.tree import PlainTree, Tree
from bilp_exact.methods.outcome import Outcome
from bilp_exact.methods.warm_start import WarmStart
from bilp_exact.model import Model, Status
from bilp_exact.model.limits import Limits, Stopped

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Proof

_NODES_BETWEEN_CONSULTATIONS = 10
_WORK_OF_A_PIVOT = 60  # An exact one.
_MANY_PIVOTS = 1_000


def solve(
    model: Model,
    limits: Limits,
    settings: Settings = Settings(),  # noqa: B008
    *,
    epsilon: Fraction | None = None,
    to_beat: Fraction | None = None,
    start: list[Fraction] | None = None,
    warm: WarmStart | None = None,
    proof: Proof | None = None,
) -> Outcome:
    """Optimise by branch and cut. With `to_beat`, only better points count as feasible.

    `start` is a feasible point, which becomes the first incumbent. An LP can use a `warm` start.
    """
    try:
        relaxation = Relaxation(model, check=limits.check)
    except Stopped:
        return Outcome(Status.LIMIT, start, {"nodes": 0, "solutions": 0})
    formulation = Formulation(relaxation, proof)
    incumbent = Incumbent(
        formulation,
        None if epsilon is None else to_mpq(epsilon) * abs(relaxation.scale),
        None if to_beat is None else relaxation.gain_of(to_beat),
    )
    if start is not None:
        values = [to_mpq(x) for x in start]
        incumbent.accept(values, sum([a * values[j] for j, a in relaxation.costs.items()], mpq(0)))
    engines = Engines(settings.guide, formulation, limits.count_pivot, limits.check)
    context = Context(formulation, incumbent, limits, settings)
    root = Root(context, engines, warm.basis(model) if warm and not formulation.integers else None)
    search = _BranchAndCut(relaxation, context, engines, root)
    limits.snapshot = search.snapshot
    try:
        search.run()
    except Finished:
        pass
    except Stopped:
        return search.outcome(is_finished=False)
    finally:
        engines.close()
    kept = WarmStart(model, root.lp.basis()) if root.lp and not formulation.integers else None
    return search.outcome(is_finished=True)._replace(warm=kept)


class _BranchAndCut:
    """One run: the root, and the searches below it that take turns."""

    def __init__(
        self, relaxation: Relaxation, context: Context, engines: Engines, root: Root
    ) -> None:
        self._relaxation, self._context, self._engines = relaxation, context, engines
        self._root = root
        self._tree: Tree | None = None
        self._guidance = Guidance(context, engines)
        self._learning = Learning(context, self._work)
        self._symmetry = Symmetry(relaxation, context)

    def run(self) -> None:
        """Search until every node is closed, and then raise `Finished`."""
        context, root, guidance = self._context, self._root, self._guidance
        integers = len(context.formulation.integers)
        is_plain = self._engines.is_tiny and context.settings.symmetry != "on"
        if not integers or (integers <= FEW_INTEGERS and is_plain):
            self._tree = PlainTree(context, root.node)
            if self._tree.search(context.settings.plain_nodes):
                raise Finished
            self._drop_tree()
        root.restart()
        self._learn()
        root.cut_if_loose()
        self._consult_guide()
        self._learn()
        if context.incumbent.values is None:
            dive(context, root.node)
        nodes = context.settings.first_nodes
        if not guidance.is_incumbent_best:
            root.fix()
            self._take_turns(nodes, first_work=context.settings.first_work)
            if self._symmetry.is_rich:  # Such a tree often ends sooner than the cuts would.
                self._take_turns(5 * nodes, first_work=30 * context.settings.first_work)
        self._cut()
        if not guidance.is_incumbent_best:
            dive(context, root.node)
        while True:
            nodes, solutions = 3 * nodes, context.incumbent.solutions
            self._take_turns(nodes)
            if context.incumbent.solutions > solutions and self._is_worth_cutting():
                self._cut()

    def _is_worth_cutting(self) -> bool:
        """Whether a new incumbent tightens the root enough to drop the tree for."""
        return bool(bounding_rows(self._context)) or self._root.is_worth_fixing()

    def _cut(self) -> None:
        self._drop_tree()
        if add_cutoff_rows(self._context, self._root.node):
            self._root.restart()
        self._root.cut()

    def _work(self) -> int:
        """The work so far, in about microseconds. It is counted, so that a run can be repeated."""
        return (
            self._context.work + self._engines.work + _WORK_OF_A_PIVOT * self._context.limits.pivots
        )

    def _learn(self) -> None:
        if self._learning.take_turn(self._root.node):
            raise Finished

    def _consult_guide(self) -> None:
        if self._guidance.calls_in_guide():
            self._drop_tree()
            self._root.restart()
        if self._context.settings.guide_search:
            self._guidance.take_turn(self._root.node)

    def _take_turns(self, nodes: int, *, first_work: float = inf) -> None:
        """Go on with the tree, or start one. Then let the other searches have their turns.

        A tree before the cuts gets no more than `first_work`, and adds no cuts of its own.
        """
        context, root, guidance = self._context, self._root, self._guidance
        work_left, is_first = first_work, first_work < inf
        for done in range(0, nodes, _NODES_BETWEEN_CONSULTATIONS):
            solutions = context.incumbent.solutions
            self._consult_guide()
            if context.incumbent.solutions > solutions and self._is_worth_cutting():
                return
            self._learn()
            if self._symmetry.starts():
                self._drop_tree()
            if self._tree is None:
                self._tree = self._symmetry.tree(root.node, None if is_first else root.pool())
            is_symmetric = is_first and self._symmetry.is_rich
            self._tree.is_depth_first = guidance.is_incumbent_best or is_symmetric
            work_left += self._work()
            if self._tree.search(min(nodes - done, _NODES_BETWEEN_CONSULTATIONS)):
                raise Finished
            if (work_left := work_left - self._work()) < 0:
                return
        solutions = -1
        while not guidance.is_incumbent_best and solutions != context.incumbent.solutions:
            solutions = context.incumbent.solutions
            rins(context, root.node, nodes // 3)
        if search_along_lattice(context, root.node, nodes, guidance.is_guide_due):
            raise Finished

    def _drop_tree(self) -> None:
        tree, self._tree = self._tree, None
        self._root.checkpoint(tree and tree.bound())
        if tree and self._context.formulation.proof:
            tree.give_up()

    def snapshot(self) -> tuple[int, Fraction | None, Fraction | None]:
        """The nodes so far, the best objective and the dual bound."""
        incumbent, value_of = self._context.incumbent, self._relaxation.value_of
        bound = self._root.best_bound(self._tree and self._tree.bound())
        if bound is None or self._root.ray is not None:
            return self._context.nodes, None, None
        if incumbent.dual_bound is not None:
            bound = max(bound, incumbent.dual_bound)
        best = None if incumbent.values is None else value_of(incumbent.gain)
        return self._context.nodes, best, value_of(bound)

    def _hints(self) -> Iterator[str]:
        """What would have helped a run that was stopped."""
        context, model = self._context, self._relaxation.model
        if context.limits.pivots >= _MANY_PIVOTS and not self._engines.guide:
            step = "leave out guide 'none'" if has_guide() else "pip install 'bilp-exact[highs]'"
            yield f"the extra 'highs' would speed up a large model: {step}"
        if self._symmetry.hint:
            yield self._symmetry.hint
        lower, upper = context.formulation.lower, context.formulation.upper
        endless = [j for j in context.formulation.integers if None in (lower[j], upper[j])]
        if endless and context.nodes > context.settings.first_nodes:
            yield f"bounds on integers such as {model.variables[min(endless)].name!r} may help"

    def outcome(self, *, is_finished: bool) -> Outcome:
        """What is known now."""
        incumbent, relaxation, ray = self._context.incumbent, self._relaxation, self._root.ray
        stats = {
            "nodes": max(1, self._context.nodes),
            "solutions": incumbent.solutions,
            "guide": self._engines.guide,
        }
        point = None if incumbent.values is None else relaxation.point(incumbent.values)
        if point is not None and ray is not None:
            return Outcome(Status.UNBOUNDED, point, stats, ray=relaxation.ray(ray))
        if not is_finished:
            bound = self.snapshot()[2]
            self._drop_tree()
            if hints := "; ".join(self._hints()):
                stats["hint"] = hints
            return Outcome(Status.LIMIT, point, stats, bound)
        if point is None:
            return Outcome(Status.INFEASIBLE, None, stats)
        if incumbent.dual_bound == incumbent.gain:
            return Outcome(Status.OPTIMAL, point, stats)
        bound = relaxation.value_of(incumbent.dual_bound)
        return Outcome(Status.EPSILON_OPTIMAL, point, stats, bound)
