"""An LP in floating point: the border between the guide and the exact code.

On the way out, rows and costs are scaled by powers of two, and numbers that HiGHS cannot take are
left out. On the way in, multipliers become integers over a power of two. A reply that makes no
sense is no advice. HiGHS minimises, so costs, gains and multipliers change sign on their way.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, compress, count
from operator import is_not
from time import monotonic
from typing import Any, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bound, Bounds, is_fixed
from bilp_exact.lp.floats import HUGE, to_float
from bilp_exact.lp.guide.process import Guide
from bilp_exact.lp.guide.worker import AT_LOWER, AT_UPPER, IN_BASIS
from bilp_exact.lp.interface import BASIC, Basis, Cutoff, LinearProgram
from bilp_exact.lp.revised.lu import Lines

_PRECISION = 48  # Bits of a multiplier after the binary point.
_MOST_BITS = 30  # Of a scaled coefficient.
_NEGLIGIBLE = 1e-12  # A scaled coefficient that is no larger is left out,
_INFINITE = 1e15  # and so is a bound that is no smaller.
_COST_SHIFT = 1e-8
_CUTOFF_MARGIN = 1e-7
_NONSENSE = ArithmeticError, LookupError, TypeError, ValueError

_STATUSES = {"kOptimal": "optimal", "kObjectiveBound": "cut off", "kInfeasible": "infeasible"}
_CODES = {LOWER: AT_LOWER, BASIC: IN_BASIS, UPPER: AT_UPPER}
_PLACES = {code: place for place, code in _CODES.items()}


class KeptBasis:
    """A basis that the guide's process keeps for as long as this object lives."""

    __slots__ = ("number", "process", "variables")

    def __init__(self, process: Any, number: int, variables: list[int]) -> None:
        self.process, self.number, self.variables = process, number, variables

    def __del__(self) -> None:
        self.process.needless_bases.append(self.number)


class Advice(NamedTuple):
    """What the guide says of an LP. If that is infeasible, the `multipliers` are a Farkas ray."""

    status: str  # "optimal", "cut off", "infeasible" or "unknown".
    estimate: float
    values: dict[int, float]
    multipliers: dict[int, int]  # Positive on upper sides.
    denominator: int
    start: KeptBasis | None


class _Row(NamedTuple):
    """A row over 2 ** `exponent`, in the guide's columns."""

    exponent: int
    columns: list[int]
    coefficients: list[float]


_basis_numbers = count()


class FloatLP:
    """The guide's picture of an LP, with no fixed variable that no row holds.

    Each call says which bounds and which basis it is about, so all copies of an LP share one.
    """

    def __init__(self, program: LinearProgram, rows: Lines, guide: Guide) -> None:
        """`rows` may change later, if `note_new_rows` is then called."""
        self.guide, self._terms, self._size = guide, rows, program.size
        lower, upper, costs = program.lower, program.upper, program.costs
        used = set(costs).union(*rows.values())
        self.columns = [j for j in range(program.size) if j in used or not is_fixed(program, j)]
        self._place = {j: k for k, j in enumerate(self.columns)}
        self._unit = 1 << _exponent(costs)
        self._true_costs = self._costs = [-costs.get(j, 0) / self._unit for j in self.columns]
        if program.integers:
            # A basic variable's reduced cost should be 0, and a safe bound is infinite if it errs
            # towards a missing bound. This shift makes it err the other way.
            self._costs = [
                cost + _COST_SHIFT * ((lower[j] is None) - (upper[j] is None))
                for j, cost in zip(self.columns, self._costs, strict=True)
            ]
        self._rows: dict[int, _Row] = {}
        self._variables: list[int] = []  # The guide's columns and then its rows, as it has them.
        self._lower: list[Bound] = []  # The bounds that it has.
        self._upper: list[Bound] = []
        self.entries = self._most_exponent = 0

    def note_new_rows(self) -> None:
        """Take note that rows have been added or dropped."""
        if self.guide.loaded is self:
            self.guide.loaded = None

    def solve(self, bounds: Bounds, start: Any, cutoff: Cutoff | None) -> Advice | None:
        """Ask the guide for the optimum, unless that is past `cutoff`."""
        number = next(_basis_numbers)
        reply = self._ask_at("solve", bounds, start, self._objective_limit(cutoff), number)
        with suppress(*_NONSENSE):
            name, objective, point, duals, pivots, has_basis = reply
            kept = KeptBasis(self.guide.process, number, self._variables) if has_basis else None
            self._count_work(pivots)
            status = _STATUSES.get(name, "unknown")
            values = {}
            if status == "optimal":
                values = dict(zip(self.columns, map(float, point), strict=True))
            multipliers = self._exact(duals, -1 if status == "infeasible" else -self._unit)
            return Advice(status, self._estimate(objective), values, *multipliers, kept)
        return None

    def probe(self, bounds: Bounds, start: Any, cutoff: Cutoff | None) -> float | None:
        """The guide's estimate after a few pivots, if the LP then seems open."""
        objective = self._ask_at("probe", bounds, start, self._objective_limit(cutoff))
        self._count_work(0)
        return self._estimate(objective) if isinstance(objective, float) else None

    def inverse_rows(
        self, bounds: Bounds, start: Any, variables: Sequence[int]
    ) -> list[tuple[dict[int, int], int]]:
        """The rows of the inverse of the basis `start`, for those `variables` that it holds."""
        rows = self._ask_at("inverse_rows", bounds, start, [self._place[j] for j in variables])
        with suppress(*_NONSENSE):
            return [self._exact(row, 1) for row in rows]
        return []

    def basis(self, start: Any) -> Basis | None:
        """The `start` of an LP as a plain basis, unless it was lost with the guide's process."""
        if not isinstance(start, KeptBasis):
            return start  # type: ignore[no-any-return]
        if start.process is not self.guide.process:
            return None
        codes, size = self._ask("statuses", start.number), self._size
        with suppress(*_NONSENSE):
            return {
                j: _PLACES.get(code, LOWER)
                for j, code in zip(start.variables, codes, strict=True)
                if code != (AT_LOWER if j < size else IN_BASIS)
            }
        return None

    def search(self, bounds: Bounds, integers: Collection[int], cutoff: Cutoff | None) -> Search:
        """Set up the guide's own search for the best integer point."""
        places = {j: k for k, j in enumerate(self.columns) if j in integers}
        arguments = self._true_costs, [*places.values()], self._objective_limit(cutoff)
        self._ask("begin_search", self._changes(bounds), *arguments)
        return Search(self.guide, places, self._unit, self.entries)

    # On the way out.

    def _ask(self, name: str, *arguments: Any) -> Any:
        return self.guide.ask(name, *arguments, patience=_patience(self.entries))

    def _ask_at(self, name: str, bounds: Bounds, start: Any, *arguments: Any) -> Any:
        changes = self._changes(bounds)
        if isinstance(start, KeptBasis) and start.variables is self._variables:
            return self._ask(name, changes, start.number, *arguments)
        codes = None
        if (basis := self.basis(start)) is not None:
            size = self._size
            codes = bytes(
                [_CODES[basis.get(j, LOWER if j < size else BASIC)] for j in self._variables]
            )
        return self._ask(name, changes, codes, *arguments)

    def _changes(self, bounds: Bounds) -> list[tuple[int, float, float]]:
        """Load the LP if the guide lacks it, and list the bounds that the guide has wrong."""
        if self.guide.loaded is not self:
            self._load(bounds)
            return []
        lower, upper, place = bounds.lower, bounds.upper, self._place
        changed = {
            *compress(count(), map(is_not, lower, self._lower)),
            *compress(count(), map(is_not, upper, self._upper)),
        }
        for j in changed:
            self._lower[j], self._upper[j] = lower[j], upper[j]
        return [(place[j], *self._float_bounds(j)) for j in sorted(changed) if j in place]

    def _load(self, bounds: Bounds) -> None:
        if not self.guide.is_ready():
            return
        known = self._rows
        self._rows = {i: known.get(i) or self._scaled(terms) for i, terms in self._terms.items()}
        rows = self._rows.values()
        self._variables = [*self.columns, *self._rows]
        self._place = {j: k for k, j in enumerate(self._variables)}
        self._lower, self._upper = bounds.lower.copy(), bounds.upper.copy()
        self._most_exponent = max([row.exponent for row in rows], default=0)
        pairs = [*map(self._float_bounds, self._variables)]
        starts = [*accumulate([len(row.columns) for row in rows], initial=0)]
        self.entries, self.guide.loaded = starts[-1], self
        self.guide.work += 10 * self.entries  # With the presolve or the cuts that led to it.
        self._ask(
            "load",
            self._costs,
            [low for low, _ in pairs],
            [high for _, high in pairs],
            starts,
            [k for row in rows for k in row.columns],
            [a for row in rows for a in row.coefficients],
        )

    def _scaled(self, terms: Mapping[int, int]) -> _Row:
        self.guide.check()
        scale, place = 1 << (exponent := _exponent(terms)), self._place
        kept = {place[j]: x for j, a in terms.items() if abs(x := a / scale) > _NEGLIGIBLE}
        return _Row(exponent, [*kept], [*kept.values()])

    def _float_bounds(self, variable: int) -> tuple[float, float]:
        low, high = self._lower[variable], self._upper[variable]
        if variable >= self._size and (scale := 1 << self._rows[variable].exponent) > 1:
            low, high = low and low / scale, high and high / scale
        return _float_bound(low, LOWER), _float_bound(high, UPPER)

    def _objective_limit(self, cutoff: Cutoff | None) -> float:
        gain = _float_bound(cutoff and cutoff.gain / self._unit, LOWER)
        return _CUTOFF_MARGIN * (1 + abs(gain)) - gain

    # On the way in.

    def _exact(self, multipliers: Sequence[float], unit: int) -> tuple[dict[int, int], int]:
        """Multipliers of the scaled rows, times `unit`, as ones of our rows over a denominator."""
        most, scale = self._most_exponent, 2.0**_PRECISION
        numerators = {
            i: round(y * scale) * unit << most - row.exponent
            for (i, row), y in zip(self._rows.items(), multipliers, strict=False)
            if y
        }
        return numerators, 1 << _PRECISION + most

    def _estimate(self, objective: float) -> float:
        estimate = -objective * to_float(self._unit)
        return estimate if -HUGE < estimate < HUGE else 0.0

    def _count_work(self, pivots: int) -> None:
        size = len(self._variables)
        self.guide.work += 200 + size + self.entries // 10 + int(pivots) * (5 + size // 50)


class Search:
    """The guide's own branch and cut, which sleeps between its turns."""

    def __init__(self, guide: Guide, places: dict[int, int], unit: int, entries: int) -> None:
        self._guide, self._places, self._unit, self._entries = guide, places, unit, entries
        self._process = guide.process
        self.work = 0  # In the units of `Guide.work`.
        self.is_over = False
        self.is_complete = False  # It says that no point is better than its last.

    def resume(self, work: int, target: mpq, seconds: float) -> list[tuple[mpq, dict[int, int]]]:
        """Search until it has done `work` in all, or finds a point with the gain `target`.

        The result has the gain and the integers of each new point, best first. If the turn takes
        more than `seconds`, the search is given up.
        """
        work_for_a_check = 3_000 + 3 * self._entries
        gain = to_float(target / self._unit)
        reply = self._guide.process is self._process and self._guide.ask(
            "search",
            work / work_for_a_check,
            _CUTOFF_MARGIN * (1 + abs(gain)) - gain,
            patience=_patience(self._entries) + (work - self.work) / 50_000,
            deadline=monotonic() + seconds,
        )
        self.is_over = True
        with suppress(*_NONSENSE):
            checks, found, status = reply
            points = [
                (
                    mpq(-objective) * self._unit,
                    {j: round(values[k]) for j, k in self._places.items()},
                )
                for objective, values in reversed(found)
            ]
            self.work = max(self.work + work_for_a_check, math.ceil(checks * work_for_a_check))
            self.is_over, self.is_complete = status is not None, status in _STATUSES
            return points
        return []


def _patience(entries: int) -> float:
    """The processor seconds after which the guide is taken to hang."""
    return 10 + entries / 200


def _float_bound(bound: Bound, side: int) -> float:
    number = math.inf if bound is None else to_float(bound)
    return number if -_INFINITE < number < _INFINITE else side * math.inf


def _exponent(terms: Mapping[int, int]) -> int:
    """The power of two that brings the largest and the smallest coefficient equally near to 1."""
    sizes = list(map(abs, terms.values())) or [1]
    least, most = min(sizes).bit_length(), max(sizes).bit_length()
    return max((least + most) // 2 - 1, most - _MOST_BITS)
