"""Reduced-cost fixing: an integer cannot move so far that its cost alone loses to the incumbent.

The proof is a split whose far side is cut off. All integers that cannot move at all share one, on
the sum of their distances from their bounds.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from gmpy2 import mpq

from bilp_exact.lp.interface import Cutoff
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.node import Node
from bilp_exact.simplex import LOWER, UPPER

if TYPE_CHECKING:
    from bilp_exact.methods.proof import Fact, Proof


def fix_by_reduced_costs(formulation: Formulation, node: Node, cutoff: Cutoff) -> int:
    """Tighten bounds at an LP that `cutoff` does not prune. Returns how many."""
    lp, integers = node.lp, formulation.integers
    margin = lp.bound - cutoff.gain
    groups: dict[int | None, dict[int, tuple[int, mpq, mpq]]] = {}
    for j, cost in lp.reduced_costs(margin).items():
        if j in integers:
            side, near, far = (
                (UPPER, lp.lower[j], lp.upper[j]) if cost < 0 else (LOWER, lp.upper[j], lp.lower[j])
            )
            loss = abs(cost)
            steps = -(-margin // loss) - 1 if cutoff.is_included else margin // loss
            if far is None or steps < abs(far - near):
                groups.setdefault(j if steps else None, {})[j] = side, near + side * steps, loss
    for group in groups.values():
        reasons = _prove(node, node.proof, group) if node.proof else {}
        for j, (side, bound, _) in group.items():
            node.tighten(j, side, bound, reasons.get(j))
    return sum(map(len, groups.values()))


def _prove(node: Node, proof: Proof, group: dict[int, tuple[int, mpq, mpq]]) -> dict[int, Fact]:
    """The reason for each (side, bound, loss). A sum of distances is halved until one is left."""

    def total(variables: list[int]) -> tuple[dict[int, int], mpq]:
        terms = {j: group[j][0] for j in variables}
        return terms, sum([side * group[j][1] for j, side in terms.items()])

    def halve(variables: list[int], whole: Fact) -> dict[int, Fact]:
        if len(variables) == 1:
            return {variables[0]: whole}
        reasons: dict[int, Fact] = {}
        for half in variables[::2], variables[1::2]:
            reasons |= halve(half, proof.derive_later(near, *total(half), [(whole, 1)]))
        return reasons

    terms, rhs = total(list(group))
    near, least = proof.keep(node.lp, terms), min([loss for _, _, loss in group.values()])
    kept, beyond = proof.split(terms, rhs)
    use = proof.derive_later(near, terms, rhs, [(kept, 1)])
    node.assume(kept, use, proof.bound(node.lp, [*node.premises(), (beyond, least)]), beyond)
    return halve(list(group), use)
