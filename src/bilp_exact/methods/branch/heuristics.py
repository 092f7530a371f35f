"""Primal heuristics. Each looks for a better point below a root, and leaves the root as it is."""

from gmpy2 import mpq

from bilp_exact.lp.bounds import is_fixed
from bilp_exact.methods.branch.completion import fixed_at
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.tree import Tree


def dive(context: Context, root: Node) -> None:
    """Round one integer after another: up if possible, since a 1 settles more than a 0 does."""
    node = root.scratch()
    is_open = context.settings.diving and context.solve(node)
    for _ in range(2 * len(context.formulation.integers)):
        if not is_open:
            return
        context.limits.check()
        values = node.lp.values
        _, variable = max([(values[j] % 1, j) for j in node.lp.fractional])
        above = node.split(variable, {variable: 1}, mpq(int(values[variable] // 1)))
        if is_open := context.solve(above):
            node = above
        else:
            is_open = context.solve(node)


def rins(context: Context, root: Node, nodes: int) -> None:
    """Search with the integers fixed where the LP agrees with the incumbent, or else is integral.

    It is from Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve
    MIP solutions".
    """
    lp, best = root.lp, context.incumbent.values
    integral = context.formulation.integers.difference(lp.fractional)
    point = {j: round(lp.values[j]) for j in integral if not is_fixed(lp, j)}
    agreed = {j: x for j, x in point.items() if best is None or best[j] == x}
    if context.settings.rins and (node := fixed_at(root, agreed)):
        Tree(context, node).search(nodes)
