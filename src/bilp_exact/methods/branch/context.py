"""What all trees of one run share, and the work on a single node."""

from __future__ import annotations

from bilp_exact.methods.branch.fixing import fix_by_reduced_costs
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.pseudocosts import PseudoCosts
from bilp_exact.methods.run import Limits
from bilp_exact.simplex import reoptimize


class Context:
    """The rows, the best point, the history of branching, and the counts."""

    def __init__(self, program: Program, incumbent: Incumbent, limits: Limits) -> None:
        self.program, self.incumbent, self.limits = program, incumbent, limits
        self.costs = PseudoCosts(program.objective, incumbent)
        self.nodes = 0

    def settle(self, node: Node, *, may_fix: bool = True) -> list[int]:
        """Solve the node's LP, and return its fractional integers. If none, the node is closed."""
        program, incumbent, tableau = self.program, self.incumbent, node.tableau
        values, objective = tableau.values, program.objective

        def is_beaten() -> bool:
            return incumbent.beats(values[objective])

        while not is_beaten():
            if node.activities and not node.activities.propagate(node):
                self.costs.learn(node, None)
                return []
            conflict = reoptimize(tableau, [objective], is_beaten)
            if node.origin:
                self.costs.learn(node, values[objective] if conflict is None else None)
            if conflict is not None:
                if node.proof:
                    node.close(node.proof.refute_lp(tableau, conflict))
                return []
            if is_beaten():
                break
            fractional = [j for j in tableau.basic & program.integers if values[j].denominator != 1]
            if not fractional:
                incumbent.accept(values.copy(), values[objective])
                break
            if not may_fix or not fix_by_reduced_costs(program, node, incumbent):
                return fractional
            may_fix = False
        self.close_by_bound(node)
        return []

    def close_by_bound(self, node: Node) -> None:
        """Give up a node, with the bound that its basis shows."""
        if node.is_real:
            self.incumbent.pass_over(node.tableau.values[self.program.objective])
        if node.proof:
            node.close(node.proof.dual_bound(node.tableau))
