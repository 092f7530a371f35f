"""The LP relaxation with its multipliers, on the dense tableau."""

from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from bilp_exact.methods.run import Limits
from bilp_exact.model import Model, Status
from bilp_exact.simplex import Relaxation, maximize, to_fraction


class Relaxed(NamedTuple):
    status: Status
    multipliers: dict[int, Fraction]


def solve_relaxation(model: Model, limits: Limits) -> Relaxed:
    """Dual values at an optimum, or a Farkas combination that is positive on upper sides."""
    relaxation = Relaxation(model, limits.count_pivot)
    tableau, first = relaxation.tableau(), len(model.variables)
    ending = maximize(tableau, relaxation.objective)
    if ending.ray is not None:
        return Relaxed(Status.UNBOUNDED, {})
    if ending.conflict is not None:
        status, refutation = Status.INFEASIBLE, tableau.refutation(ending.conflict)
        rates = {j: side * weight for (j, side), weight in refutation.items()}
    else:
        status = Status.OPTIMAL
        rates = tableau.multipliers({relaxation.objective: mpq(1) / relaxation.scale})
    scales = dict(enumerate(relaxation.scales, first))
    return Relaxed(
        status, {j - first: to_fraction(y * scales[j]) for j, y in rates.items() if j in scales}
    )
