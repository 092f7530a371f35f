"""The LP engine in which floats suggest and fractions decide.

This is the hybrid of Cook, Koch, Steffy and Wolter, "A hybrid branch-and-bound approach for exact
rational mixed-integer programming". The guide does the pivoting. Its point serves only to choose a
split, which is valid wherever it falls, and its multipliers go through `safe_bound`. Whatever that
leaves in doubt, every integral point included, the exact simplex settles from the guide's basis.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any, Self

from gmpy2 import mpq

from bilp_exact.lp.bounds import UPPER
from bilp_exact.lp.floats import to_float
from bilp_exact.lp.guide.float_lp import FloatImage, Suggestion, float_bound
from bilp_exact.lp.guide.interface import GuideFactory
from bilp_exact.lp.guide.safe_bound import safe_bound
from bilp_exact.lp.interface import Cutoff, LinearProgram, LpStatus, Suggestions
from bilp_exact.lp.revised.engine import SparseLP
from bilp_exact.lp.revised.simplex import Basis

_LEAST_FRACTION = 1e-8
_NEAR = 1e-9
_SOLVES_BETWEEN_AUDITS = 500


class _Audit:
    """A guide that calls every LP feasible would keep a search going, so some calls are checked."""

    def __init__(self) -> None:
        self._solves_left = _SOLVES_BETWEEN_AUDITS

    def is_due(self) -> bool:
        self._solves_left -= 1
        return self._solves_left < 0

    def confirm(self) -> None:
        self._solves_left = _SOLVES_BETWEEN_AUDITS


class GuidedLP(SparseLP):
    """An `LP` whose `start` is the guide's basis."""

    is_guided = True

    def __init__(
        self,
        program: LinearProgram,
        factory: GuideFactory,
        on_pivot: Callable[[], None],
        check: Callable[[], None],
    ) -> None:
        super().__init__(program, on_pivot, check)
        self._image, self._audit = FloatImage(program, factory, check), _Audit()
        self._float_lower, self._float_upper = self._image.lower[:], self._image.upper[:]
        self._integers = sorted(program.integers & self._image.place.keys())
        self._exact_start: Basis | None = None

    def copy(self) -> Self:
        twin = super().copy()
        twin._float_lower, twin._float_upper = self._float_lower[:], self._float_upper[:]
        return twin

    def tighten(self, variable: int, side: int, bound: mpq, reason: Any = None) -> None:
        super().tighten(variable, side, bound, reason)
        if (place := self._image.place.get(variable)) is not None:
            bounds = self._float_upper if side == UPPER else self._float_lower
            bounds[place] = float_bound(bound, side)

    def add_row(self, terms: dict[int, int], upper: mpq, reason: Any = None) -> int:
        row = super().add_row(terms, upper, reason)
        self._image.add_row(row, terms, None, upper)
        self.start = None
        return row

    def drop_slack_rows(self, rows: Collection[int]) -> list[int]:
        basic = self._basis().basic
        if slack := super().drop_slack_rows([row for row in rows if row in basic]):
            self._image.drop_rows(set(slack))
            self.start = None
        return slack

    def solve(self, cutoff: Cutoff | None) -> LpStatus:
        if self._refutation is not None:
            return LpStatus.INFEASIBLE
        suggestion = self._image.solve(self._float_lower, self._float_upper, self.start, cutoff)
        self.start = suggestion and suggestion.start
        status = self._prove(suggestion, cutoff) if suggestion and self._integers else None
        if status is None:
            return super().solve(cutoff)
        if status is LpStatus.OPEN and self._audit.is_due():
            status = super().solve(cutoff)
            if status is LpStatus.OPEN:
                self._audit.confirm()
        return status

    def _prove(self, suggestion: Suggestion, cutoff: Cutoff | None) -> LpStatus | None:
        """The status, if that needs no exact simplex."""
        status, estimate, values, multipliers, denominator, _ = suggestion
        costs = {} if status == "infeasible" else self._program.costs
        dual = safe_bound(self._rows.terms, self, costs, multipliers, denominator)
        if status == "infeasible":
            return self._refute(dual.multipliers, denominator) if dual and dual.bound < 0 else None
        if dual and (self._dual is None or dual.bound <= self._dual.bound):
            self._dual = dual
        if self._dual is None:
            return None
        if cutoff and cutoff.prunes(self._dual.bound):
            return LpStatus.CUT_OFF
        if status != "optimal" or (cutoff and _seems_cut_off(estimate, cutoff)):
            return None
        lower, upper = self.lower, self.upper
        self.values, self.estimate = values, estimate
        self.fractional = [
            j
            for j in self._integers
            if _LEAST_FRACTION < (x := values[j]) % 1 < 1 - _LEAST_FRACTION
            and (lower[j] is None or lower[j] < x)
            and (upper[j] is None or x < upper[j])
        ]
        return LpStatus.OPEN if self.fractional else None

    def probe(self, cutoff: Cutoff | None) -> float | None:
        return self._image.probe(self._float_lower, self._float_upper, self.start, cutoff)

    def tableau_rows(self, variables: Sequence[int]) -> list[tuple[dict[int, int], int]]:
        return self._image.inverse_rows(variables)

    def search(self, seconds: float) -> Suggestions:
        return self._image.search(self._program.integers, seconds)

    def _basis(self) -> Basis:
        return self._image.basis(self.start) or self._exact_start or self._first_basis()

    def _keep(self, basis: Basis) -> None:
        self._exact_start = basis


def _seems_cut_off(estimate: float, cutoff: Cutoff) -> bool:
    """A tie with the cutoff is past the precision of a safe bound."""
    gain = to_float(cutoff.gain)
    return estimate < gain + (_NEAR if cutoff.is_included else -_NEAR) * (1 + abs(gain))
