"""Safe dual bounds, after Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer
programming".

Any multipliers prove a bound: combine the rows with them, and pay for what is left of each cost at
that variable's bound. Good multipliers prove a good one. All of it is exact.
"""

from collections.abc import Mapping

from gmpy2 import mpq

from bilp_exact.lp.bounds import Bounds
from bilp_exact.lp.revised.engine import DualSolution
from bilp_exact.lp.revised.lu import Lines


def safe_bound(
    rows: Lines,
    bounds: Bounds,
    costs: Mapping[int, int],
    multipliers: Mapping[int, int],
    denominator: int,
) -> DualSolution | None:
    """Bound `costs` by `multipliers` over `denominator`. None means that a bound is missing.

    With no costs, a bound below 0 proves that the LP is infeasible.
    """
    lower, upper = bounds.lower, bounds.upper
    left = {j: a * denominator for j, a in costs.items()}
    total, used, get = mpq(0), {}, left.get
    for row, y in multipliers.items():
        if y and (side := upper[row] if y > 0 else lower[row]) is not None:
            used[row] = y
            if side:
                total += side * y
            for j, a in rows[row].items():
                left[j] = get(j, 0) - y * a
    for j, cost in left.items():
        if bound := upper[j] if cost > 0 else lower[j]:
            total += bound * cost
        elif bound is None and cost:
            return None
    return DualSolution(total / denominator, used, left, denominator)
