"""The LP engine for small models: the packed tableau, which is exact throughout."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, redundant_sides
from bilp_exact.lp.floats import to_float
from bilp_exact.lp.interface import BASIC, Basis, Cutoff, LinearProgram, LpStatus
from bilp_exact.lp.tableau import Tableau, maximize, reoptimize
from bilp_exact.lp.tableau.primal import climb
from bilp_exact.lp.tableau.relaxation import over_one_denominator
from bilp_exact.lp.tableau.tableau import bound_weights

_PROBE_PIVOTS = 10


class DenseLP:
    """An `LP` on a dense tableau. Once solved it stays dual feasible, so its gain is a bound."""

    __slots__ = (
        "_conflict",
        "_is_dual_feasible",
        "_objective",
        "_program",
        "_tableau",
        "fractional",
        "lower",
        "ray",
        "reasons",
        "start",
        "upper",
        "values",
    )
    is_guided = False
    fractional: list[int]
    ray: dict[int, mpq]

    def __init__(self, program: LinearProgram, on_pivot: Callable[[], None]) -> None:
        costs = program.costs
        tableau = Tableau(
            [*program.rows.values(), costs],
            [*program.lower, None],
            [*program.upper, None],
            {j for j, a in costs.items() if a > 0},
            on_pivot,
        )
        tableau.reasons |= program.reasons
        self._hold(tableau, program, len(program.lower), False)

    def _hold(
        self, tableau: Tableau, program: LinearProgram, objective: int, is_dual_feasible: bool
    ) -> None:
        self._tableau, self._program, self._objective = tableau, program, objective
        self.lower, self.upper, self.reasons = tableau.lower, tableau.upper, tableau.reasons
        self.values, self._is_dual_feasible = tableau.values, is_dual_feasible
        self._conflict: int | None = None
        self.start: Any = None

    def forget_unused_columns(self) -> None:
        """Narrow the tableau by the fixed variables that presolve has taken out of the rows."""
        tableau = self._tableau
        used = set(self._program.costs).union(*self._program.rows.values())
        kept = [k for k, j in enumerate(tableau.nonbasic) if j in used or not tableau.is_fixed(j)]
        if len(kept) < len(tableau.nonbasic):
            tableau.keep_columns(kept)

    @property
    def bound(self) -> mpq:
        return self.values[self._objective]

    @property
    def estimate(self) -> float:
        return to_float(self.values[self._objective])

    def copy(self) -> DenseLP:
        twin = DenseLP.__new__(DenseLP)
        twin._hold(self._tableau.copy(), self._program, self._objective, self._is_dual_feasible)
        return twin

    def bytes(self) -> int:
        return self._tableau.bytes()

    def tighten(self, variable: int, side: int, bound: mpq, reason: Any = None) -> None:
        self._tableau.tighten(variable, side, bound, reason)

    def add_row(self, terms: dict[int, int], upper: mpq, reason: Any = None) -> int:
        return self._tableau.add_row(terms, upper, reason)

    def drop_slack_rows(self, rows: Collection[int]) -> list[int]:
        slack = [row for row in rows if row in self._tableau.basic]
        for row in slack:
            self._tableau.drop_row(row)
        return slack

    def shrink(self) -> None:
        tableau, rows = self._tableau, self._program.rows
        for row in tableau.basic & rows.keys():
            if len(redundant_sides(self, row, rows[row])) == 2:
                tableau.drop_row(row)
        # The columns of rows stay, since their multipliers are the proof.
        kept = [k for k, j in enumerate(tableau.nonbasic) if j in rows or not tableau.is_fixed(j)]
        if 3 * len(kept) + 60 < 2 * len(tableau.nonbasic):
            tableau.keep_columns(kept)

    def solve(self, cutoff: Cutoff | None) -> LpStatus:
        tableau, values, objective = self._tableau, self.values, self._objective
        if not self._is_dual_feasible:
            self._conflict, ray = maximize(tableau, objective)
            if ray is not None:
                self.ray = ray
                return LpStatus.UNBOUNDED
            self._is_dual_feasible = True
        elif cutoff is None:
            self._conflict = reoptimize(tableau, [objective])
        elif not cutoff.prunes(values[objective]):
            self._conflict = reoptimize(
                tableau, [objective], lambda: cutoff.prunes(values[objective])
            )
        if self._conflict is not None:
            return LpStatus.INFEASIBLE
        if cutoff and cutoff.prunes(values[objective]):
            return LpStatus.CUT_OFF
        basic = tableau.basic & self._program.integers
        self.fractional = [j for j in basic if values[j].denominator != 1]
        return LpStatus.OPEN

    def probe(self, cutoff: Cutoff | None) -> float | None:
        def is_cut_off() -> bool:
            return cutoff is not None and cutoff.prunes(self.bound)

        pivots = iter(reversed(range(_PROBE_PIVOTS)))
        conflict = reoptimize(
            self._tableau, [self._objective], lambda: not next(pivots) or is_cut_off()
        )
        return None if conflict is not None or is_cut_off() else self.estimate

    def multipliers(self) -> dict[tuple[int, int], mpq]:
        if self._conflict is not None:
            return self._tableau.refutation(self._conflict)
        return bound_weights(self._on_rows(self._objective))

    def reduced_costs(self, least: mpq) -> dict[int, mpq]:
        tableau, can_rise = self._tableau, self._tableau.can_rise
        return {
            tableau.nonbasic[column]: -loss if column in can_rise else loss
            for column, loss in tableau.losses(self._objective, least).items()
        }

    def tableau_rows(self, variables: Sequence[int]) -> list[tuple[dict[int, int], int]]:
        return [over_one_denominator(self._on_rows(j)) for j in variables]

    def basis(self) -> Basis:
        tableau, size = self._tableau, self._program.size
        sides = {j: UPPER if self.values[j] == self.upper[j] else LOWER for j in tableau.nonbasic}
        return sides | {j: BASIC for j in tableau.basic if j < size}

    def widths(
        self, variables: Iterable[int], floor: mpq | None
    ) -> tuple[dict[int, mpq], dict[int, mpq]]:
        """How far each variable ranges where the gain is at least `floor`. The LP must be solved.

        Those that range without end are left out. The second result is the sum of their rays.
        """
        tableau = self._tableau.copy()
        if floor is not None:
            tableau.tighten(self._objective, LOWER, floor)
        widths: dict[int, mpq] = {}
        total: dict[int, mpq] = defaultdict(mpq)
        for j in variables:
            ends = []
            for side in LOWER, UPPER:
                if (ray := climb(tableau, j, side)) is None:
                    ends.append(tableau.values[j])
                for k, step in (ray or {}).items():
                    total[k] += step
            if len(ends) == 2:
                widths[j] = ends[1] - ends[0]
        return widths, dict(total)

    def _on_rows(self, variable: int) -> dict[int, mpq]:
        form = self._tableau.multipliers({variable: 1})
        return {row: y for row, y in form.items() if row >= self._program.size}
