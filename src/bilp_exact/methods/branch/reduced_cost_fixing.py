"""Reduced-cost fixing: an integer stays at its bound if one step alone loses to the incumbent.

The proof is one split, on the sum of their distances from those bounds. Its far side is cut off.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.interface import Cutoff
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.node import Node

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Fact, Proof


def fix_by_reduced_costs(formulation: Formulation, node: Node, cutoff: Cutoff) -> int:
    """Fix integers at an LP that `cutoff` does not prune. Returns how many."""
    lp, bound = node.lp, node.lp.bound
    costs = {
        j: cost
        for j, cost in lp.reduced_costs(bound - cutoff.gain).items()
        if j in formulation.integers and cutoff.prunes(bound - abs(cost))
    }
    fixed = {j: (UPPER, lp.lower[j]) if costs[j] < 0 else (LOWER, lp.upper[j]) for j in costs}
    reasons = {}
    if fixed and node.proof:
        reasons = _prove(node, node.proof, fixed, min(map(abs, costs.values())))
    for j, (side, value) in fixed.items():
        node.tighten(j, side, value, reasons.get(j))
    return len(fixed)


def _prove(
    node: Node, proof: Proof, fixed: dict[int, tuple[int, mpq]], least_loss: mpq
) -> dict[int, Fact]:
    """The reason for each new (side, bound)."""
    terms = {j: side for j, (side, _) in fixed.items()}
    rhs = sum([side * value for side, value in fixed.values()])
    near = proof.keep(node.lp, terms)
    kept, beyond = proof.split(terms, rhs)
    use = proof.derive_later(near, terms, rhs, [(kept, 1)])
    node.assume(kept, use, proof.bound(node.lp, [*node.premises(), (beyond, least_loss)]), beyond)
    return proof.each_fixed(near, terms, use)
