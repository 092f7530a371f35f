"""A dive for a first solution: round one integer after another, and never come back up."""

from gmpy2 import mpq

from bilp_exact.methods.branch import K
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node
from bilp_exact.simplex import LOWER, UPPER


def dive(context: Context, root: Node, kind: int) -> None:
    """Look for a better point below `root`, which is left as it is."""
    node = root.scratch()
    fractional = context.settle(node)
    for _ in range(2 * len(context.program.integers)):
        if not fractional:
            return
        values = node.tableau.values
        if kind == 0:
            variable = max(fractional, key=lambda j: abs(2 * (values[j] % 1) - 1))
            floor, part = divmod(values[variable], 1)
            up = 2 * part >= 1
        else:
            variable = max(fractional, key=lambda j: values[j] % 1)
            floor, part = divmod(values[variable], 1)
            up = True
        above = node.split(variable, mpq(floor))
        for child in (above, node) if up else (node, above):
            if fractional := context.settle(child):
                node = child
                break
