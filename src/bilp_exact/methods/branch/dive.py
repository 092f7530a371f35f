"""A dive for a first solution: round one integer after another, and never come back up.

It rounds up first, since in most models a 1 settles far more than a 0 does.
"""

from gmpy2 import mpq

from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node


def dive(context: Context, root: Node) -> None:
    """Look for a better point below `root`, which is left as it is."""
    below = root.scratch()
    fractional = context.settle(below)
    for _ in range(2 * len(context.program.integers)):
        if not fractional:
            return
        values = below.tableau.values
        _, variable = max([(values[j] % 1, j) for j in fractional])
        above = below.split(variable, mpq(values[variable] // 1))
        if fractional := context.settle(above):
            below = above
        else:
            fractional = context.settle(below)
