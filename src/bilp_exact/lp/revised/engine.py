"""The LP engine for large models: the exact revised simplex, started anew from the last basis."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, Self

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.floats import to_float
from bilp_exact.lp.interface import BASIC, Basis, Cutoff, LinearProgram, LpStatus
from bilp_exact.lp.revised.simplex import Matrix, RevisedSimplex
from bilp_exact.lp.tableau.relaxation import over_one_denominator

_PROBE_PIVOTS = 10


class DualSolution(NamedTuple):
    """Multipliers of the rows and reduced costs, all over `denominator`, that prove `bound`."""

    bound: mpq
    multipliers: Mapping[int, mpq]
    reduced_costs: Mapping[int, mpq]
    denominator: int = 1


class _Rows:
    """The rows, which all copies of an LP share."""

    def __init__(self, program: LinearProgram) -> None:
        self.terms, self._size = dict(program.rows), program.size
        self._matrix: Matrix | None = None

    @property
    def matrix(self) -> Matrix:
        self._matrix = self._matrix or Matrix(self._size, self.terms)
        return self._matrix

    def change(self, added: dict[int, dict[int, int]], dropped: Collection[int]) -> None:
        self._matrix = None
        self.terms |= added
        for row in dropped:
            del self.terms[row]


class SparseLP:
    """An `LP` that is solved by the exact revised simplex. A copy costs only its bounds."""

    is_guided = False
    values: Any
    fractional: list[int]
    ray: dict[int, mpq]
    estimate: float

    def __init__(
        self,
        program: LinearProgram,
        on_pivot: Callable[[], None],
        check: Callable[[], None],
        basis: Basis | None = None,
    ) -> None:
        self._program, self._rows = program, _Rows(program)
        self._on_pivot, self._check = on_pivot, check
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        self.reasons = program.reasons.copy()
        self.start: Any = basis
        self._dual: DualSolution | None = None
        self._refutation: dict[tuple[int, int], mpq] | None = None
        for j, (low, high) in enumerate(zip(self.lower, self.upper, strict=True)):
            if low is not None and high is not None and low > high:
                self._refutation = {(j, LOWER): mpq(1), (j, UPPER): mpq(1)}

    @property
    def bound(self) -> mpq:
        return self._dual and self._dual.bound

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        twin.__dict__ = self.__dict__.copy()
        twin.lower, twin.upper = self.lower.copy(), self.upper.copy()
        twin.reasons = self.reasons.copy()
        return twin

    def bytes(self) -> int:
        return 200 * len(self.lower)

    def tighten(self, variable: int, side: int, bound: mpq, reason: Any = None) -> None:
        (self.upper if side == UPPER else self.lower)[variable] = bound
        if reason is not None:
            self.reasons[variable, side] = reason

    def add_row(self, terms: dict[int, int], upper: mpq, reason: Any = None) -> int:
        row = len(self.lower)
        self._rows.change({row: terms}, ())
        self.lower.append(None)
        self.upper.append(upper)
        if reason is not None:
            self.reasons[row, UPPER] = reason
        return row

    def drop_slack_rows(self, rows: Collection[int]) -> list[int]:
        used = self._dual.multipliers if self._dual else ()
        slack = [row for row in rows if row not in used]
        self._rows.change({}, slack)
        return slack

    def shrink(self) -> None:
        """The copies share their rows, so these stay."""

    def solve(self, cutoff: Cutoff | None) -> LpStatus:
        if self._refutation is not None:
            return LpStatus.INFEASIBLE
        simplex = self._optimise(cutoff)
        self._keep(simplex.basis)
        if simplex.farkas is not None:
            return self._refute(simplex.farkas)
        if simplex.ray is not None:
            self.values, self.ray = simplex.values, simplex.ray
            return LpStatus.UNBOUNDED
        costs, size, gain = simplex.reduced_costs, self._program.size, simplex.gain
        self._dual = DualSolution(gain, {j: y for j, y in costs.items() if j >= size}, costs)
        self.values, self.estimate = simplex.values, to_float(gain)
        if cutoff and cutoff.prunes(gain):
            return LpStatus.CUT_OFF
        self.fractional = [j for j in self._program.integers if self.values[j].denominator != 1]
        return LpStatus.OPEN

    def probe(self, cutoff: Cutoff | None) -> float | None:
        simplex = self._factorise(self.basis())
        simplex.solve(cutoff and cutoff.prunes, _PROBE_PIVOTS)
        gain = simplex.gain
        is_closed = simplex.farkas is not None or (cutoff and cutoff.prunes(gain))
        return None if is_closed else to_float(gain)

    def multipliers(self) -> dict[tuple[int, int], mpq]:
        if self._refutation is not None or self._dual is None:
            return self._refutation or {}
        return _on_sides(self._dual.multipliers, self._dual.denominator)

    def reduced_costs(self, least: mpq) -> dict[int, mpq]:
        if self._dual is None:
            return {}
        _, _, costs, denominator = self._dual
        lower, upper, size = self.lower, self.upper, int(least * denominator)
        return {
            j: mpq(cost) / denominator
            for j, cost in costs.items()
            if abs(cost) >= size and cost and (lower[j] != upper[j] or lower[j] is None)
        }

    def tableau_rows(self, variables: Sequence[int]) -> list[tuple[dict[int, int], int]]:
        simplex = self._factorise(self.basis())
        basis = simplex.basis
        return [
            over_one_denominator(simplex.tableau_row(j)) for j in variables if basis.get(j) == BASIC
        ]

    def basis(self) -> Basis:
        return self._first_basis() if self.start is None else self.start

    def _refute(self, farkas: Mapping[int, mpq], denominator: int = 1) -> LpStatus:
        self._refutation = _on_sides(farkas, denominator)
        return LpStatus.INFEASIBLE

    def _optimise(self, cutoff: Cutoff | None) -> RevisedSimplex:
        simplex = self._factorise(self.basis())
        simplex.solve(cutoff and cutoff.prunes)
        return simplex

    def _factorise(self, basis: Basis) -> RevisedSimplex:
        matrix, costs = self._rows.matrix, self._program.costs
        return RevisedSimplex(
            matrix, costs, self.lower, self.upper, basis, self._on_pivot, self._check
        )

    def _first_basis(self) -> Basis:
        return {j: UPPER for j, a in self._program.costs.items() if a > 0}

    def _keep(self, basis: Basis) -> None:
        self.start = basis


def _on_sides(multipliers: Mapping[int, mpq], denominator: int) -> dict[tuple[int, int], mpq]:
    return {
        (row, UPPER if y > 0 else LOWER): mpq(abs(y)) / denominator
        for row, y in multipliers.items()
    }
