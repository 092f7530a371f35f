"""Completing a point that the guide has found: fix its integers, and solve the rest exactly."""

from collections.abc import Mapping

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node


def complete(context: Context, root: Node, integers: Mapping[int, int]) -> None:
    """Make the best point with these `integers` the incumbent, if there is one and it is better."""
    node = root.scratch()
    node.domain = None  # With every integer fixed, propagation has nothing to add to the LP.
    if _fix(node, integers):
        context.solve(node)


def fixed_at(root: Node, integers: Mapping[int, int]) -> Node | None:
    """A scratch copy of `root` with these values, unless its bounds rule one out."""
    node = root.scratch()
    return node if _fix(node, integers) else None


def _fix(node: Node, integers: Mapping[int, int]) -> bool:
    for j, value in integers.items():
        low, high = node.lp.lower[j], node.lp.upper[j]
        if (low is not None and value < low) or (high is not None and value > high):
            return False
        for side, bound in (LOWER, low), (UPPER, high):
            if bound != value:
                node.tighten(j, side, mpq(value))
    return True
