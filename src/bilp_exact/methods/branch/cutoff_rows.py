"""Cutoff rows: what an incumbent says of the rows that bound a continuous objective.

To maximise the least of some sums, people maximise z subject to z <= each sum. The LP sees no
knapsack in such a row. But a better point has z above the incumbent's gain, so each sum is above it
too, and a sum of integers can be rounded. Presolve and the cuts then work on that row as on any.

The proof is a split on the sum, whose far side is cut off.
"""

from math import gcd

from gmpy2 import mpq

from bilp_exact.lp.bounds import UPPER, activity, sides_of
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.node import Node

_LEAST_INTEGERS = 3  # Propagation finds all that a shorter row says.


def has_cutoff_rows(formulation: Formulation) -> bool:
    """Whether a better incumbent would give new rows."""
    return bool(_bounding_rows(formulation))


def _bounding_rows(formulation: Formulation) -> list[int]:
    """The rows that hold only integers and the one continuous variable that is the objective."""
    costs, integers = formulation.costs.keys(), formulation.integers
    if len(costs) != 1 or formulation.gain_is_integer:
        return []
    return [
        row
        for row, terms in formulation.rows.items()
        if len(terms) > _LEAST_INTEGERS
        and terms.keys() - integers == costs
        and row not in formulation.cuts
    ]


def add_cutoff_rows(formulation: Formulation, root: Node, gain: mpq) -> int:
    """Add the rows that hold where the costs exceed `gain`. If there are any, restart the root."""
    lp, added = root.lp, 0
    for row in _bounding_rows(formulation):
        terms, ((z, cost),) = formulation.rows[row], formulation.costs.items()
        for side, rhs in sides_of(lp, row):
            if (weight := mpq(side * terms[z], cost)) < 0:
                continue
            divisor = gcd(*[a for j, a in terms.items() if j != z])
            form = {j: side * a // divisor for j, a in terms.items() if j != z}
            most = mpq(-((weight * gain - rhs) / divisor // 1) - 1)
            if (highest := activity(lp, form, UPPER)) is not None and highest <= most:
                continue
            use = None
            if proof := root.proof:
                kept, beyond = proof.split(form, most)
                premises = [(lp.reasons[row, side], 1 / weight), (beyond, divisor / weight)]
                use = proof.derive_later(lp, form, most, [(kept, mpq(1))])
                root.assume(kept, use, proof.bound(lp, premises), beyond)
            new = lp.add_row(form, most, use)
            formulation.add_row(new, form)
            formulation.cuts.remove(new)
            added += 1
    return added
