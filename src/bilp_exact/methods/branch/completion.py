"""Completing a point that the guide has found: fix its integers, and solve the rest exactly."""

from collections.abc import Mapping

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node


def complete(context: Context, root: Node, integers: Mapping[int, int]) -> None:
    """Make the best point with these `integers` the incumbent, if there is one and it is better."""
    if node := fixed_at(root, integers):
        context.solve(node)


def fixed_at(root: Node, integers: Mapping[int, int]) -> Node | None:
    """A scratch copy of `root` with these values, unless its bounds rule one out."""
    node = root.scratch()
    for j, value in integers.items():
        for side, bound in (LOWER, node.lp.lower[j]), (UPPER, node.lp.upper[j]):
            if bound is not None and side * value > side * bound:
                return None
        for side, bound in (LOWER, node.lp.lower[j]), (UPPER, node.lp.upper[j]):
            if bound != value:
                node.tighten(j, side, mpq(value))
    return node
