"""Cutoff rows: what an incumbent says of the rows that bound a continuous objective.

To maximise the least of some sums, people maximise z subject to z <= each sum. The LP sees no
knapsack in such a row. But a better point has z above the incumbent's gain, so each sum is above it
too, and a sum of integers can be rounded. Presolve and the cuts then work on that row as on any.

The proof is a split on the sum, whose far side is cut off.
"""

from math import gcd

from gmpy2 import mpq

from bilp_exact.lp.bounds import UPPER, activity, sides_of
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.node import Node

_LEAST_INTEGERS = 3  # Propagation finds all that a shorter row says.


def bounding_rows(context: Context) -> list[int]:
    """The rows that hold only integers and the one continuous variable that is the objective."""
    formulation = context.formulation
    costs, integers = formulation.costs.keys(), formulation.integers
    if len(costs) != 1 or formulation.gain_is_integer or not context.settings.cutoff_rows:
        return []
    return [
        row
        for row, terms in formulation.rows.items()
        if len(terms) > _LEAST_INTEGERS
        and terms.keys() - integers == costs
        and row not in formulation.cuts
    ]


def add_cutoff_rows(context: Context, root: Node) -> int:
    """Add the rows that every better point obeys. Returns how many; the root must then restart."""
    if not (cutoff := context.incumbent.exact_cutoff):
        return 0
    formulation, lp, added = context.formulation, root.lp, 0
    for row in bounding_rows(context):
        terms, ((z, cost),) = formulation.rows[row], formulation.costs.items()
        for side, rhs in sides_of(lp, row):
            if (weight := mpq(side * terms[z], cost)) < 0:
                continue
            divisor = gcd(*[a for j, a in terms.items() if j != z])
            form = {j: side * a // divisor for j, a in terms.items() if j != z}
            most = mpq(-((weight * cutoff.gain - rhs) / divisor // 1) - 1)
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
