"""A model's LP relaxation alone, with the multipliers that prove its answer."""

from contextlib import closing
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.lp.choice import Engines
from bilp_exact.lp.interface import Basis, LpStatus
from bilp_exact.lp.tableau import Relaxation, to_fraction
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.model import Model, Status
from bilp_exact.model.limits import Limits


class LpAnswer(NamedTuple):
    """An LP's status, its multipliers by the index of a row, and its basis if it has an optimum.

    At an optimum the multipliers are the dual values: the objective's change for each unit that a
    side rises. If the LP is infeasible they are a Farkas combination, positive on upper sides,
    which the variables' bounds contradict. Zeros are left out. Sides that cross need none.
    """

    status: Status
    multipliers: dict[int, Fraction]
    basis: Basis
    point: list[Fraction] | None = None
    ray: list[Fraction] | None = None


def solve_relaxation(model: Model, limits: Limits, guide: str = "auto") -> LpAnswer:
    """Solve the rows and bounds of `model` with no integrality. A limit raises `Stopped`."""
    relaxation = Relaxation(model, check=limits.check)
    program = Formulation(relaxation, None, is_relaxed=True)
    with closing(Engines(guide, program, limits.count_pivot, limits.check)) as engines:
        lp = engines.make(program)
        status = lp.solve(None)
    if status is LpStatus.UNBOUNDED:
        return LpAnswer(
            Status.UNBOUNDED, {}, {}, relaxation.point(lp.values), relaxation.ray(lp.ray)
        )
    unit = 1 if status is LpStatus.INFEASIBLE else relaxation.scale
    multipliers: dict[int, Fraction] = {}
    for (variable, side), weight in lp.multipliers().items():
        if (row := variable - program.size) >= 0:
            signed = to_fraction(side * weight * relaxation.scales[row] / unit)
            multipliers[row] = multipliers.get(row, 0) + signed
    multipliers = {row: y for row, y in multipliers.items() if y}
    if status is LpStatus.INFEASIBLE:
        return LpAnswer(Status.INFEASIBLE, multipliers, {})
    return LpAnswer(Status.OPTIMAL, multipliers, lp.basis(), relaxation.point(lp.values))
