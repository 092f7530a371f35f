"""What all trees of one run share, and the work on a single node."""

from __future__ import annotations

from bilp_exact.lp.floats import to_float
from bilp_exact.lp.interface import LpStatus
from bilp_exact.methods.branch.conflicts import ConflictPool, NogoodPropagator, dual_conflict
from bilp_exact.methods.branch.domain import Conflict, Domain
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.propagation import (
    CutoffPropagator,
    RowPropagator,
    moving_part,
    moving_variables,
)
from bilp_exact.methods.branch.reduced_cost_fixing import fix_by_reduced_costs
from bilp_exact.methods.branch.reliability_branching import PseudoCosts
from bilp_exact.methods.branch.settings import Settings
from bilp_exact.model import InternalError
from bilp_exact.model.limits import Limits, Stopped

_WORK_OF_A_NODE = 120


class Context:
    """The formulation, the incumbent, the history of branching, and the count of nodes."""

    def __init__(
        self, formulation: Formulation, incumbent: Incumbent, limits: Limits, settings: Settings
    ) -> None:
        self.settings = settings
        self.formulation, self.incumbent, self.limits = formulation, incumbent, limits
        self.pseudo_costs = PseudoCosts()
        self.nodes = 0
        self.work = 0  # Outside the LPs, in about microseconds. It is the same in every run.

    def reformulate(self, formulation: Formulation) -> None:
        """Go on with a new formulation, which has no node yet."""
        self.formulation, self.pseudo_costs = formulation, PseudoCosts()
        self.incumbent.follow(formulation)

    def start_propagating(self, node: Node, *, with_continuous: bool = False) -> None:
        """Give a node a domain. What is learned below it holds only within its bounds.

        Continuous bounds pay only in a search with no LP, which would imply them anyway.
        """
        formulation, settings, lp = self.formulation, self.settings, node.lp
        if not settings.propagation:
            return
        domain = node.domain = Domain(formulation, lp)
        moves = moving_variables(lp, domain, with_continuous=with_continuous)
        rows = RowPropagator.of_rows(formulation, lp, domain, moves, self.limits.check)
        domain.propagators.append(rows)
        if settings.cutoff_propagation and (gain := moving_part(formulation.costs, -1, lp, moves)):
            domain.propagators.append(CutoffPropagator(*gain, self.incumbent, domain))
        if settings.conflict_analysis:
            node.conflicts = ConflictPool(formulation.size)
            domain.propagators.append(NogoodPropagator(node.conflicts))

    def count_node(self) -> None:
        """Count a node that is about to be solved, unless a limit stops the run."""
        self.limits.check()
        if self.nodes == self.settings.node_limit:
            raise Stopped
        self.nodes += 1
        self.work += _WORK_OF_A_NODE

    def solve(self, node: Node) -> bool:
        """Propagate, and solve the node's LP. Returns True if it is fractional, or closes it."""
        conflict = node.propagate()
        status = None if conflict else node.lp.solve(self.incumbent.cutoff)
        if status is not LpStatus.OPEN:
            self._learn(node, conflict, status)
        if origin := node.origin:
            variable, side, distance, before = origin
            node.origin, loss = None, None
            if status is LpStatus.OPEN:
                loss = before - node.lp.estimate
            elif status is LpStatus.CUT_OFF:
                loss = before - to_float(node.lp.bound)
            self.pseudo_costs.learn(variable, side, distance, loss)
        return status is not None and self.settle(node, status)

    def _learn(self, node: Node, conflict: Conflict | None, status: LpStatus | None) -> None:
        """Analyse the conflict that has closed a node, or else the status of its LP."""
        pool, domain = node.conflicts, node.domain
        if not (pool and domain and domain.depth and pool.is_worth_a_try()):
            return
        if not conflict and self.settings.dual_proofs:
            cutoff = None if status is LpStatus.INFEASIBLE else self.incumbent.exact_cutoff
            conflict = dual_conflict(self.formulation, node.lp, domain, cutoff)
        if conflict:
            pool.learn(domain, conflict, self.settings.nogood_size)

    def settle(self, node: Node, status: LpStatus) -> bool:
        """Act on how the node's LP has ended. Returns True if it is fractional, or closes it."""
        lp = node.lp
        if status is LpStatus.INFEASIBLE:
            if node.proof:
                node.close(node.proof.refute(lp, node.premises()))
            return False
        if status is LpStatus.UNBOUNDED:
            raise InternalError("a part of a bounded relaxation is unbounded")
        node.adopt_bound()
        if status is LpStatus.OPEN:
            if lp.fractional:
                return True
            self.incumbent.accept(lp.values.copy(), lp.bound)
        self.prune(node)
        return False

    def fix(self, node: Node) -> int:
        """Tighten the bounds of a fractional node by reduced costs. Returns how many."""
        cutoff = self.incumbent.exact_cutoff if self.settings.reduced_cost_fixing else None
        return fix_by_reduced_costs(self.formulation, node, cutoff) if cutoff else 0

    def is_cut_off(self, node: Node) -> bool:
        """Whether the node's dual bound leaves no point that is worth finding."""
        cutoff = self.incumbent.cutoff
        return cutoff is not None and cutoff.prunes(node.bound)

    def prune(self, node: Node) -> None:
        """Close a node that is cut off."""
        if not self.is_cut_off(node):
            raise InternalError("a node was about to be pruned that may hold a better point")
        if node.is_real:
            self.incumbent.note_pruned(node.bound)
            node.close(node.closure)
