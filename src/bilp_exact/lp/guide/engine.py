"""The LP engine in which floats suggest and fractions decide.

This is the hybrid of Cook, Koch, Steffy and Wolter, "A hybrid branch-and-bound approach for exact
rational mixed-integer programming". The guide does the pivoting. Its point serves only to choose a
split, which is valid wherever it falls, and its multipliers go through `safe_bound`. Whatever that
leaves in doubt, every integral point included, the exact simplex settles from the guide's basis.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any

from gmpy2 import mpq

from bilp_exact.lp.floats import to_float
from bilp_exact.lp.guide.float_lp import Advice, FloatLP, KeptBasis
from bilp_exact.lp.guide.process import Guide
from bilp_exact.lp.guide.refinement import refine
from bilp_exact.lp.guide.safe_bound import safe_bound
from bilp_exact.lp.guide.search import Search
from bilp_exact.lp.interface import BASIC, Basis, Cutoff, LinearProgram, LpStatus
from bilp_exact.lp.revised.engine import SparseLP
from bilp_exact.lp.revised.simplex import RevisedSimplex

_LEAST_FRACTION = 1e-8
_NEAR = 1e-9
_PIVOTS_BEFORE_REFINING = 10
_SOLVES_BETWEEN_AUDITS = 500


class GuidedLP(SparseLP):
    """An `LP` that the guide solves first, and the exact revised simplex only if it has to."""

    is_guided = True

    def __init__(
        self,
        program: LinearProgram,
        guide: Guide,
        on_pivot: Callable[[], None],
        basis: Basis | None = None,
    ) -> None:
        super().__init__(program, on_pivot, guide.check, basis)
        self._floats = FloatLP(program, self._rows.terms, guide)
        self._integers = [j for j in self._floats.columns if j in program.integers]

    def add_row(self, terms: dict[int, int], upper: mpq, reason: Any = None) -> int:
        self._floats.note_new_rows()
        return super().add_row(terms, upper, reason)

    def drop_slack_rows(self, rows: Collection[int]) -> list[int]:
        basis = self.basis()
        if slack := super().drop_slack_rows([i for i in rows if basis.get(i, BASIC) == BASIC]):
            self._floats.note_new_rows()
            self.start = basis
        return slack

    def solve(self, cutoff: Cutoff | None) -> LpStatus:
        if self._refutation is not None:
            return LpStatus.INFEASIBLE
        advice = self._floats.solve(self, self.start, cutoff)
        if advice and advice.start:
            self.start = advice.start
        status = self._prove(advice, cutoff) if advice and self._integers else None
        # A guide that called every LP open would keep a search going, so some are solved exactly.
        is_audited = status is LpStatus.OPEN and self._floats.solves >= _SOLVES_BETWEEN_AUDITS
        if status is None or is_audited:
            status = super().solve(cutoff)
        if is_audited and status is LpStatus.OPEN:
            self._floats.solves = 0
        return status

    def _prove(self, advice: Advice, cutoff: Cutoff | None) -> LpStatus | None:
        """Prove a status from `advice`, or return None if that takes the exact simplex."""
        status, estimate, values, multipliers, denominator, _ = advice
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
        return self._floats.probe(self, self.start, cutoff)

    def tableau_rows(self, variables: Sequence[int]) -> list[tuple[dict[int, int], int]]:
        return self._floats.inverse_rows(self, self.start, variables)

    def search(self, cutoff: Cutoff | None) -> Search:
        """Set up the guide's own search for the best integer point that `cutoff` leaves."""
        return self._floats.search(self, self._program.integers, cutoff)

    def basis(self) -> Basis:
        basis = self._floats.basis(self.start)
        return self._first_basis() if basis is None else basis

    def _optimise(self, cutoff: Cutoff | None) -> RevisedSimplex:
        simplex, enough = self._factorise(self.basis()), cutoff and cutoff.prunes
        if not simplex.solve(enough, _PIVOTS_BEFORE_REFINING):
            simplex = refine(self._floats, self, simplex.basis, self._factorise)
            simplex.solve(enough)
        return simplex

    def _keep(self, basis: Basis) -> None:
        """Start from `basis` next time, unless the guide has one, from which it is faster."""
        if not (self._integers and isinstance(self.start, KeptBasis)):
            self.start = basis


def _seems_cut_off(estimate: float, cutoff: Cutoff) -> bool:
    """Whether `estimate` ties with the cutoff, which is past the precision of a safe bound."""
    gain = to_float(cutoff.gain)
    return estimate < gain + (_NEAR if cutoff.is_included else -_NEAR) * (1 + abs(gain))
