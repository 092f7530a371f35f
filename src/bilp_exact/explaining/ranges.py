"""How far a row's side or a variable's cost may move before the explanation of an optimum changes.

A textbook reads both off the optimal basis, and at a degenerate optimum its ranges end too soon,
where only the basis changes. Here each end is the optimum of an LP of its own, which starts from
that basis and mostly needs one pivot (Jansen, de Jong, Roos and Terlaky, "Sensitivity analysis in
linear programming: just be careful!").
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bound
from bilp_exact.lp.interface import Basis
from bilp_exact.lp.revised.lu import Factors
from bilp_exact.lp.revised.simplex import Matrix, RevisedSimplex
from bilp_exact.lp.tableau import Relaxation, to_fraction, to_mpq
from bilp_exact.model import InternalError, Row
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ZERO
from bilp_exact.model.limits import Limits
from bilp_exact.solving.duals import DualSolution

Range: TypeAlias = tuple[Fraction | None, Fraction | None]


class Ranges(NamedTuple):
    """The ranges of the rows' sides and of the continuous variables' costs, by name."""

    sides: dict[str, Range]
    costs: dict[str, Range]


def ranges(solution: DualSolution, limits: Limits) -> Ranges:
    """The ranges at the optimum that has this dual `solution`."""
    (lp, _, rows), prices = solution.program, solution.duals.rows
    optimum, sides = _Optimum(solution, limits), dict[str, Range]()
    for i, (row, own) in enumerate(zip(lp.rows, rows, strict=True)):
        if own.name in prices:  # The other rows are cases of logical constraints.
            low, high = optimum.side_range(i, prices[own.name])
            # The LP's row has lost the terms of the integers.
            pairs = (own.lower, row.lower), (own.upper, row.upper)
            shift = next((a - b for a, b in pairs if a is not None and b is not None), ZERO)
            sides[own.name] = _shifted(low, shift), _shifted(high, shift)
    costs = {x.name: optimum.cost_range(x.index) for x in lp.variables}
    return Ranges({name: sides.get(name, (None, None)) for name in prices}, costs)


def _shifted(end: Fraction | None, shift: Fraction) -> Fraction | None:
    return None if end is None else end + shift


class _Optimum:
    """An optimum of an LP, whose rows count as variables too, and the LPs that start from it."""

    def __init__(self, solution: DualSolution, limits: Limits) -> None:
        program = solution.program
        self._program, self._limits, self._point = program.lp, limits, program.point
        self._lp = lp = Relaxation(program.lp, check=limits.check)
        size = len(program.point)
        self._matrix = Matrix(size, dict(enumerate(lp.rows, size)))
        self._factors: Factors | None = None
        self._start = self._solved(lp.costs, lp.lower, lp.upper, solution.basis)
        self._basis, self._factors = self._start.basis, self._start.factors
        values = list(map(to_mpq, program.point))
        values += [sum([a * values[j] for j, a in row.items()], mpq(0)) for row in lp.rows]
        # The points that these duals prove optimal, and the directions that leave our point.
        self._face = lp.lower.copy(), lp.upper.copy()
        for j in solution.pressed:
            self._face[0][j] = self._face[1][j] = values[j]
        self._cone = [
            [mpq(0) if side == value else None for side, value in zip(sides, values, strict=True)]
            for sides in (lp.lower, lp.upper)
        ]

    def side_range(self, index: int, dual: Fraction) -> Range:
        """The sides of a row for which some point is complementary to the duals."""
        row, lp = self._program.rows[index], self._lp
        side = _moving_side(row, dual * to_fraction(lp.scale), self._point)
        if side is None:
            return None, None
        i, ends = len(self._point) + index, list[Fraction | None]()
        value = self._start.values[i]
        for heading, other in (LOWER, lp.lower[i]), (UPPER, lp.upper[i]):
            if side == heading and not dual:
                ends.append(None)  # A side with no price stays so as it moves out.
                continue
            stop = other if side == -heading else None  # It may not cross the row's other side.
            end = self._start
            if row.terms:
                lower, upper = self._face[0].copy(), self._face[1].copy()
                lower[i], upper[i] = (value, stop) if heading == UPPER else (stop, value)
                basis = self._basis | ({i: -heading} if i in self._basis else {})
                end = self._solved({i: heading}, lower, upper, basis)
            ends.append(None if end.ray else to_fraction(end.values[i] / lp.scales[index]))
        return ends[0], ends[1]

    def cost_range(self, j: int) -> Range:
        """The costs of a variable at which no direction from the point gains."""
        lp, cost, ends = self._lp, self._program.objective.terms.get(j, ZERO), {}
        for step in -1, 1:
            lower, upper = self._cone[0].copy(), self._cone[1].copy()
            if (upper if step > 0 else lower)[j] is None:
                lower[j] = upper[j] = mpq(step)
                best = self._solved(lp.costs, lower, upper, self._basis)
                if best.ray:
                    raise InternalError("a direction improves on the optimum")
                if best.farkas is None:
                    ends[step * lp.scale > 0] = cost - to_fraction(best.gain / (step * lp.scale))
        return ends.get(False), ends.get(True)

    def _solved(
        self,
        costs: Mapping[int, int],
        lower: Sequence[Bound],
        upper: Sequence[Bound],
        basis: Basis,
    ) -> RevisedSimplex:
        limits, factors = self._limits, self._factors and self._factors.copy()
        limits.check()
        simplex = RevisedSimplex(
            self._matrix, costs, lower, upper, basis, limits.count_pivot, limits.check, factors
        )
        simplex.solve()
        return simplex


def _moving_side(row: Row, rate: Fraction, point: Sequence[Fraction]) -> int | None:
    """The side that has the dual value, or else the nearer one. It is 0 for both of an equation."""
    if row.lower is None or row.upper is None:
        return LOWER if row.lower is not None else UPPER if row.upper is not None else None
    if row.lower == row.upper:
        return 0
    leaning = rate or 2 * dot(row.terms, point) - row.lower - row.upper
    return LOWER if leaning < 0 else UPPER
