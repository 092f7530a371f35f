"""RINS: a small search in which the integers are fixed where the LP agrees with the incumbent.

It is from Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP
solutions". With no incumbent, it fixes all those that the LP leaves integral.
"""

from bilp_exact.lp.bounds import is_fixed
from bilp_exact.methods.branch.completion import fixed_at
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.tree import Tree


def rins(context: Context, root: Node, nodes: int) -> None:
    """Look for a better point below `root`, which is solved, and is left as it is."""
    if not context.settings.rins:
        return
    lp, best = root.lp, context.incumbent.values
    integral = context.formulation.integers.difference(lp.fractional)
    point = {j: round(lp.values[j]) for j in integral if not is_fixed(lp, j)}
    if node := fixed_at(root, {j: x for j, x in point.items() if best is None or best[j] == x}):
        Tree(context, node).search(nodes)
