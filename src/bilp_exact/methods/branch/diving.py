"""Fractional diving: round one integer after another, and never come back up.

It rounds up first, since in most models a 1 settles far more than a 0 does.
"""

from gmpy2 import mpq

from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node


def dive(context: Context, root: Node) -> None:
    """Look for a better point below `root`, which is left as it is."""
    if not context.settings.diving:
        return
    node = root.scratch()
    is_open = context.solve(node)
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
