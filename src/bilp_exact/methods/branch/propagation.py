"""Bound propagation: a row with little activity slack bounds its integers, with no pivot."""

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.methods.branch.activities import Activities
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.node import Node

_VISITS_PER_ROW = 3  # Wide integers can push each other's bounds for ever.


def propagate(formulation: Formulation, node: Node, activities: Activities) -> bool:
    """Tighten the node's bounds. If that leaves no point, close it and return False."""
    lp, proof, pending = node.lp, node.proof, activities.pending
    lower, upper = lp.lower, lp.upper
    visits = _VISITS_PER_ROW * len(activities.slacks)
    while pending and (visits := visits - 1) >= 0:
        k = pending.pop()
        (row, side, terms), slack, kept = activities.sides[k], activities.slacks[k], None
        if slack < 0:
            if proof:
                node.close(proof.refute(lp, [(lp.reasons[row, side], 1)]))
            return False
        for reach, j, a in terms:
            if reach <= slack:
                break
            near, far = (lower[j], upper[j]) if a > 0 else (upper[j], lower[j])
            if near == far:
                continue
            end, steps = UPPER if a > 0 else LOWER, slack // abs(a)
            if far is None or steps < end * (far - near):
                bound, reason = near + end * steps, None
                if proof:
                    kept = kept or proof.keep(lp, formulation.signed(row, side))
                    premise = lp.reasons[row, side], mpq(1, abs(a))
                    reason = proof.derive_later(kept, {j: end}, end * bound, [premise])
                node.tighten(j, end, bound, reason)
    return True
