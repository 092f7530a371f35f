"""An LP in floating point: the border between the guide and the exact code.

On the way out, numbers are scaled, and those that HiGHS cannot take are left out. On the way in,
multipliers become integers over a power of two. A reply that makes no sense is no advice. HiGHS
minimises, so costs, gains and multipliers change sign on their way.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import accumulate, chain, compress, count
from math import inf
from operator import is_not
from typing import Any, NamedTuple

from bilp_exact.lp.bounds import LOWER, UPPER, Bound, Bounds, is_fixed
from bilp_exact.lp.floats import HUGE, to_float
from bilp_exact.lp.guide import scaling
from bilp_exact.lp.guide.process import NONSENSE, Guide
from bilp_exact.lp.guide.search import Search
from bilp_exact.lp.guide.worker import AT_LOWER, AT_UPPER, IN_BASIS
from bilp_exact.lp.interface import BASIC, Basis, Cutoff, LinearProgram
from bilp_exact.lp.revised.lu import Lines

_PRECISION = 48  # Bits of a multiplier after the binary point.
_COST_SHIFT = 1e-8
_STATUSES = {"kOptimal": "optimal", "kObjectiveBound": "cut off", "kInfeasible": "infeasible"}
_CODES = {LOWER: AT_LOWER, BASIC: IN_BASIS, UPPER: AT_UPPER}
_PLACES = {code: place for place, code in _CODES.items()}

_basis_numbers = count()


class KeptBasis:
    """A basis that the guide's process keeps for as long as this object lives."""

    __slots__ = ("number", "process", "variables")

    def __init__(self, guide: Guide, variables: list[int]) -> None:
        self.process, self.number, self.variables = guide.process, next(_basis_numbers), variables

    def __del__(self) -> None:
        if self.process:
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
    """A row over 2 ** `shift`, in the guide's columns."""

    shift: int
    columns: list[int]
    coefficients: list[float]


class FloatLP:
    """The guide's picture of an LP, with no fixed variable that no row holds.

    Each call says which bounds and which basis it is about, so all copies of an LP share one. An
    LP with no integers needs only a basis of the guide, so its columns may be scaled too.
    """

    def __init__(self, program: LinearProgram, rows: Lines, guide: Guide) -> None:
        """`rows` may change later, if `note_new_rows` is then called."""
        self._guide, self._terms, self._size = guide, rows, program.size
        used = set(program.costs).union(*rows.values())
        self.columns = [j for j in range(program.size) if j in used or not is_fixed(program, j)]
        self._place = {j: k for k, j in enumerate(self.columns)}
        self._column_shifts = {} if program.integers else scaling.column_shifts(rows.values())
        costs = self._in_scaled_columns(program.costs)
        self._unit = 1 << scaling.row_shift(costs)
        self._true_costs = self._costs = [-costs.get(j, 0) / self._unit for j in self.columns]
        if program.integers:
            # A basic variable's reduced cost should be 0, and a safe bound is infinite if it errs
            # towards a missing bound. This shift makes it err the other way.
            self._costs = [
                cost + _COST_SHIFT * ((program.lower[j] is None) - (program.upper[j] is None))
                for j, cost in zip(self.columns, self._costs, strict=True)
            ]
        self._rows: dict[int, _Row] = {}
        self._variables: list[int] = []  # The guide's columns and then its rows.
        self._lower: list[Bound] = []  # The bounds that it has.
        self._upper: list[Bound] = []
        self._ends: dict[int, tuple[float, float]] = {}  # The same as floats.
        self._entries = self._most_shift = 0
        self.solves = 0  # Since the last audit.

    def note_new_rows(self) -> None:
        """Take note that rows have been added or dropped."""
        if self._guide.loaded is self:
            self._guide.loaded = None

    def solve(self, bounds: Bounds, start: Any, cutoff: Cutoff | None) -> Advice | None:
        """Ask the guide for the optimum, unless that is past `cutoff`."""
        self.solves += 1
        state = self._state(bounds, start)
        kept = KeptBasis(self._guide, self._variables)
        reply = self._guide.ask("solve", *state, self._objective_limit(cutoff), kept.number)
        with suppress(*NONSENSE):
            name, objective, point, duals, pivots, has_basis = reply
            self._count_work(pivots)
            status, values = _STATUSES.get(name, "unknown"), {}
            if status == "optimal":
                values = dict(zip(self.columns, map(float, point), strict=True))
            multipliers = self._exact(duals, -1 if status == "infeasible" else -self._unit)
            estimate = self._estimate(objective)
            return Advice(status, estimate, values, *multipliers, kept if has_basis else None)
        return None

    def probe(self, bounds: Bounds, start: Any, cutoff: Cutoff | None) -> float | None:
        """Ask for the estimate after a few pivots, which is None if the LP then seems closed."""
        state = self._state(bounds, start)
        objective = self._guide.ask("probe", *state, self._objective_limit(cutoff))
        self._count_work(0)
        return self._estimate(objective) if isinstance(objective, float) else None

    def inverse_rows(
        self, bounds: Bounds, start: Any, variables: Sequence[int]
    ) -> list[tuple[dict[int, int], int]]:
        """Ask for the rows of the inverse of the basis `start`, for those `variables` in it."""
        columns = [self._place[j] for j in variables]
        rows = self._guide.ask("inverse_rows", *self._state(bounds, start), columns)
        with suppress(*NONSENSE):
            return [self._exact(row, 1) for row in rows]
        return []

    def basis(self, start: KeptBasis | Basis | None) -> Basis | None:
        """Convert `start` to a plain basis, unless it was lost with the guide's process."""
        if not isinstance(start, KeptBasis):
            return start
        if start.process is self._guide.process:
            codes, size = self._guide.ask("statuses", start.number), self._size
            with suppress(*NONSENSE):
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
        self._guide.ask("begin_search", self._changes(bounds), *arguments)
        # HiGHS spends time on each value of an integer, up to about a thousand.
        values = sum([min(self._ends[j][1] - self._ends[j][0], 1_000) for j in places])
        return Search(self._guide, places, self._unit, 3_000 + 3 * self._entries + values)

    # For refinement.

    def shifts(self) -> dict[int, int]:
        """The guide's variables in order, each with the exponent of its unit there."""
        return {j: self._shift(j) for j in self._variables}

    def solve_in_equations(
        self, costs: list[float], lower: list[float], upper: list[float], start: Basis
    ) -> Basis | None:
        """Ask for the optimal basis with other costs and bounds, which are given as for `shifts`.

        The variable of each row becomes a column, so that it can have a cost.
        """
        guide, variables, zeros = self._guide, self._variables, [0.0] * len(self._rows)
        equations = [
            _Row(0, [*row.columns, self._place[i]], [*row.coefficients, -1.0])
            for i, row in self._rows.items()
        ]
        self._send([-cost for cost in costs], lower + zeros, upper + zeros, equations)
        guide.loaded, kept = None, KeptBasis(guide, variables)
        guide.ask("solve", [], self._codes(start) + bytes(len(zeros)), inf, kept.number)
        codes = guide.ask("statuses", kept.number)
        with suppress(*NONSENSE):
            basis = {j: _PLACES.get(code, LOWER) for j, code in zip(variables, codes, strict=False)}
            of_equations = zip(self._rows, codes[len(variables) :], strict=True)
            return basis | {i: BASIC for i, code in of_equations if code == IN_BASIS}
        return None

    # On the way out.

    def _state(self, bounds: Bounds, start: Any) -> tuple[Any, int | bytes | None]:
        """What the guide must be told to get to these bounds and this basis."""
        changes = self._changes(bounds)
        if isinstance(start, KeptBasis) and start.variables is self._variables:
            return changes, start.number
        basis = self.basis(start)
        return changes, None if basis is None else self._codes(basis)

    def _codes(self, basis: Basis) -> bytes:
        size = self._size
        return bytes([_CODES[basis.get(j, LOWER if j < size else BASIC)] for j in self._variables])

    def _changes(self, bounds: Bounds) -> list[tuple[int, float, float]]:
        """Load the LP if the guide lacks it, and list the bounds that the guide has wrong."""
        is_loaded = self._guide.loaded is self
        if not is_loaded:
            self._number_rows()
        lower, upper, place = bounds.lower, bounds.upper, self._place
        changed = {
            *compress(count(), map(is_not, lower, self._lower)),
            *compress(count(), map(is_not, upper, self._upper)),
            *range(len(self._lower), len(lower)),
        }
        self._lower, self._upper = lower.copy(), upper.copy()
        ends = {j: self._float_bounds(j) for j in sorted(changed) if j in place}
        self._ends |= ends
        if is_loaded:
            return [(place[j], *pair) for j, pair in ends.items()]
        if self._guide.is_ready():
            pairs = [self._ends[j] for j in self._variables]
            lows, highs = [low for low, _ in pairs], [high for _, high in pairs]
            self._guide.loaded = self
            self._guide.work += 10 * self._entries  # With the presolve or the cuts that led to it.
            self._send(self._costs, lows, highs, self._rows.values())
        return []

    def _number_rows(self) -> None:
        known = self._rows
        self._rows = {i: known.get(i) or self._scaled(terms) for i, terms in self._terms.items()}
        self._variables = [*self.columns, *self._rows]
        self._place = {j: k for k, j in enumerate(self._variables)}
        self._most_shift = max([row.shift for row in self._rows.values()], default=0)
        self._entries = sum([len(row.columns) for row in self._rows.values()])

    def _send(
        self, costs: list[float], lower: list[float], upper: list[float], rows: Collection[_Row]
    ) -> None:
        starts = [*accumulate([len(row.columns) for row in rows], initial=0)]
        columns = [*chain.from_iterable([row.columns for row in rows])]
        coefficients = [*chain.from_iterable([row.coefficients for row in rows])]
        self._guide.patience = 10 + len(columns) / 200
        self._guide.ask("load", costs, lower, upper, starts, columns, coefficients)

    def _in_scaled_columns(self, terms: Mapping[int, int]) -> Mapping[int, int]:
        shifts = self._column_shifts
        return {j: a << shifts.get(j, 0) for j, a in terms.items()} if shifts else terms

    def _scaled(self, terms: Mapping[int, int]) -> _Row:
        self._guide.check()
        terms, place, least = self._in_scaled_columns(terms), self._place, scaling.NEGLIGIBLE
        scale = 1 << (shift := scaling.row_shift(terms))
        kept = {place[j]: x for j, a in terms.items() if abs(x := a / scale) > least}
        return _Row(shift, [*kept], [*kept.values()])

    def _shift(self, j: int) -> int:
        return self._column_shifts.get(j, 0) if j < self._size else self._rows[j].shift

    def _float_bounds(self, variable: int) -> tuple[float, float]:
        low, high = self._lower[variable], self._upper[variable]
        if shift := self._shift(variable):
            low, high = low and low / (1 << shift), high and high / (1 << shift)
        return scaling.float_bound(low, LOWER), scaling.float_bound(high, UPPER)

    def _objective_limit(self, cutoff: Cutoff | None) -> float:
        return scaling.objective_limit(cutoff and cutoff.gain / self._unit)

    # On the way in.

    def _exact(self, multipliers: Sequence[float], unit: int) -> tuple[dict[int, int], int]:
        """Multipliers of the scaled rows, times `unit`, as ones of our rows over a denominator."""
        most, scale = self._most_shift, 2.0**_PRECISION
        numerators = {
            i: round(y * scale) * unit << most - row.shift
            for (i, row), y in zip(self._rows.items(), multipliers, strict=False)
            if y
        }
        return numerators, 1 << _PRECISION + most

    def _estimate(self, objective: float) -> float:
        estimate = -objective * to_float(self._unit)
        return estimate if -HUGE < estimate < HUGE else 0.0

    def _count_work(self, pivots: int) -> None:
        size = len(self._variables)
        self._guide.work += 200 + size + self._entries // 10 + int(pivots) * (5 + size // 50)
