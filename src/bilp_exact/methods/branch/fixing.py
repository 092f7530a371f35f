"""Reduced-cost fixing: an integer cannot move so far that its cost alone loses to the incumbent."""

from gmpy2 import mpq

from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.program import Program
from bilp_exact.simplex import LOWER, UPPER


def fix_by_reduced_costs(program: Program, node: Node, incumbent: Incumbent) -> bool:
    """Tighten bounds at an LP optimum that beats the incumbent. Returns whether any changed."""
    if incumbent.gain is None:
        return False
    tableau, proof, objective = node.tableau, node.proof, program.objective
    gain, has_changed, rows = tableau.values[objective], False, None
    margin = incumbent.margin(gain)
    for column, loss in tableau.losses(objective, least=margin).items():
        j = tableau.nonbasic[column]
        if j not in program.integers:
            continue
        side, far = (
            (UPPER, tableau.upper[j]) if column in tableau.can_rise else (LOWER, tableau.lower[j])
        )
        bound = tableau.values[j] + side * incumbent.steps_within(gain, loss)
        if far is not None and side * bound >= side * far:
            continue
        kept = None
        if proof:
            rows = rows or proof.rows_behind(tableau, {objective: 1})
            kept, beyond = proof.split({j: side}, mpq(side * bound))
            node.assume(kept, proof.bound(tableau, [*rows, (beyond, loss)]), beyond)
        node.tighten(j, side, bound, kept)
        has_changed = True
    return has_changed
