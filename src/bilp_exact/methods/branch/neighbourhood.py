"""A small search near the best point: fix the integers on which it agrees with the root's LP.

This is Danna, Rothberg and Le Pape's RINS. With no point yet, it fixes those that are whole.
"""

from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.tree import Tree
from bilp_exact.simplex import LOWER, UPPER


def search_nearby(context: Context, root: Node, nodes: int) -> None:
    """Look for a better point below `root`, which is left as it is."""
    node, best = root.scratch(), context.incumbent.values
    tableau = node.tableau
    for j in context.program.integers:
        value = tableau.values[j]
        if value.denominator == 1 and (best is None or best[j] == value):
            for side, bound in (LOWER, tableau.lower[j]), (UPPER, tableau.upper[j]):
                if bound != value:
                    node.tighten(j, side, value)
    Tree(context, node).search(nodes)
