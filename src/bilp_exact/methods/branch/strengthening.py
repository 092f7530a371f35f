"""Work on the root that every node will profit from: tightening, and then rounds of cuts."""

from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.cuts import add_cuts, drop_loose_cuts
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.tightening import tighten_bounds, tighten_coefficients

_STALL = 50  # A round stalls if all rounds together have gained this many times as much.
_MOST_STALLS = 2


def strengthen(context: Context, root: Node, rounds: int) -> bool:
    """Lower the root's bound. Returns False if that closes it."""
    program, tableau = context.program, root.tableau
    if not context.settle(root):
        return False
    tighten_bounds(program, tableau)
    if tableau.crossed is None:
        tighten_coefficients(program, tableau)
    first = last = tableau.values[program.objective]
    stalls = 0
    while fractional := context.settle(root):
        drop_loose_cuts(program, tableau)
        gain = tableau.values[program.objective]
        stalls = stalls + 1 if _STALL * (last - gain) <= first - gain else 0
        if not rounds or stalls > _MOST_STALLS:
            return True
        if not add_cuts(program, tableau, fractional, context.limits):
            return True
        last, rounds = gain, rounds - 1
    return False
