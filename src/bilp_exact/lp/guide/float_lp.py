"""The image of an LP in floating point, and the border between a guide and the exact code.

On the way out, rows and costs are scaled by powers of two so that a double can hold them. On the
way in, multipliers become integers over a power of two. A guide that raises an exception or answers
with nonsense is taken to have no advice.
"""

import math
from array import array
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bound, is_fixed
from bilp_exact.lp.floats import HUGE, to_float
from bilp_exact.lp.guide.interface import FloatRow, GuideFactory
from bilp_exact.lp.interface import Cutoff, LinearProgram, Suggestions
from bilp_exact.lp.revised.simplex import Basis

_PRECISION = 48  # Bits of a multiplier after the binary point.
_MOST_BITS = 30  # Of a scaled coefficient.
_INFINITE = 1e19
_COST_SHIFT = 1e-8
_CUTOFF_MARGIN = 1e-7

_Answer = TypeVar("_Answer")


class Suggestion(NamedTuple):
    """A guide's `Advice` in our own variables and units."""

    status: str
    estimate: float
    values: dict[int, float]
    multipliers: dict[int, int]
    denominator: int
    start: Any


class _Interruption(BaseException):
    """Carries a limit, or an error in the user's callback, past the net for the guide's errors."""


class FloatImage:
    """Fixed variables that no row holds are left out."""

    def __init__(
        self, program: LinearProgram, factory: GuideFactory, check: Callable[[], None]
    ) -> None:
        lower, upper, costs = program.lower, program.upper, program.costs
        used = set(costs).union(*program.rows.values())
        self._columns = [j for j in range(program.size) if j in used or not is_fixed(program, j)]
        self.place = {j: k for k, j in enumerate(self._columns)}
        self.lower = array("d", [float_bound(lower[j], LOWER) for j in self._columns])
        self.upper = array("d", [float_bound(upper[j], UPPER) for j in self._columns])
        self._unit = 1 << _exponent(costs)
        scaled = [costs.get(j, 0) / self._unit for j in self._columns]
        if program.integers:
            # A basic variable's reduced cost should be 0, and a safe bound is infinite if it errs
            # towards a missing bound. This shift makes it err the other way.
            for k, j in enumerate(self._columns):
                scaled[k] += _COST_SHIFT * ((upper[j] is None) - (lower[j] is None))

        def interrupt() -> None:
            try:
                check()
            except Exception as error:
                raise _Interruption from error

        self._guide: Any = None
        self._guide = self._ask(lambda: factory(scaled, self.lower, self.upper, interrupt))
        self._rows: list[tuple[int, int]] = []  # Each row, and the exponent of its scale.
        self._unsent: list[FloatRow] = []
        self._most_exponent = 0
        for row, terms in program.rows.items():
            check()
            self.add_row(row, terms, lower[row], upper[row])

    def add_row(self, row: int, terms: Mapping[int, int], lower: Bound, upper: Bound) -> None:
        """Add a row. A `start` from before is of no more use."""
        exponent, place = _exponent(terms), self.place
        self._rows.append((row, exponent))
        self._most_exponent = max(self._most_exponent, exponent)
        scale = 1 << exponent
        self._unsent.append(
            FloatRow(
                [place[j] for j in terms],
                [a / scale for a in terms.values()],
                float_bound(lower and lower / scale, LOWER),
                float_bound(upper and upper / scale, UPPER),
            )
        )

    def drop_rows(self, rows: Collection[int]) -> None:
        """Drop rows that the last solve had. A `start` from before is of no more use."""
        places = [k for k, (row, _) in enumerate(self._rows) if row in rows]
        self._rows = [entry for entry in self._rows if entry[0] not in rows]
        self._ask(lambda: self._guide.drop_rows(places))

    def solve(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: Cutoff | None
    ) -> Suggestion | None:
        """What the guide says of the LP with these bounds on its columns."""

        def call() -> Suggestion:
            if self._unsent:
                rows, self._unsent = self._unsent, []
                self._guide.add_rows(rows)
            advice = self._guide.solve(lower, upper, start, self._float_cutoff(cutoff))
            values: dict[int, float] = {}
            if advice.status == "optimal":
                values = dict(zip(self._columns, map(float, advice.values), strict=True))
            unit = 1 if advice.status == "infeasible" else self._unit
            multipliers, denominator = self._exact(advice.multipliers, unit)
            estimate = self._estimate(advice.gain)
            return Suggestion(
                advice.status, estimate, values, multipliers, denominator, advice.start
            )

        return self._ask(call)

    def probe(
        self, lower: Sequence[float], upper: Sequence[float], start: Any, cutoff: Cutoff | None
    ) -> float | None:
        """The guide's estimate after a few pivots, if the LP then seems open."""

        def call() -> float | None:
            gain = self._guide.probe(lower, upper, start, self._float_cutoff(cutoff))
            return None if gain is None else self._estimate(gain)

        return self._ask(call)

    def basis(self, start: Any) -> Basis | None:
        """The guide's basis `start`."""

        def call() -> Basis:
            variables = [*self._columns, *(row for row, _ in self._rows)]
            pairs = list(zip(variables, self._guide.statuses(start), strict=True))
            return Basis(*({j for j, its in pairs if its == kind} for kind in ("basic", "upper")))

        return None if start is None else self._ask(call)

    def inverse_rows(self, variables: Sequence[int]) -> list[tuple[dict[int, int], int]]:
        """Rows of the inverse of the last solve's basis."""
        columns = [self.place[j] for j in variables]
        rows = self._ask(lambda: [self._exact(y, 1) for y in self._guide.inverse_rows(columns)])
        return rows or []

    def search(self, integers: set[int], seconds: float) -> Suggestions:
        """Values for the `integers` from the guide's own search, and whether it calls them best."""
        place = self.place
        integers = integers & place.keys()

        def rounded() -> Any:
            with closing(self._guide.search(sorted(place[j] for j in integers), seconds)) as found:
                for values, is_optimal in found:
                    yield {j: round(values[place[j]]) for j in integers}, is_optimal

        with closing(rounded()) as points:
            while point := self._ask(lambda: next(points, None)):
                yield point

    def _ask(self, call: Callable[[], _Answer]) -> _Answer | None:
        try:
            return call()
        except _Interruption as interruption:
            raise interruption.__cause__ or interruption from None
        except TimeoutError:
            self._guide = None  # It is still running, so it must not be called again.
        except Exception:
            pass
        return None

    def _exact(self, multipliers: Sequence[float], unit: int) -> tuple[dict[int, int], int]:
        """Multipliers of the scaled rows, times `unit`, as ones of our rows over a denominator."""
        most, scale = self._most_exponent, 2.0**_PRECISION
        numerators = {
            row: round(y * scale) * unit << most - exponent
            for (row, exponent), y in zip(self._rows, multipliers, strict=False)
            if y
        }
        return numerators, 1 << _PRECISION + most

    def _estimate(self, gain: float) -> float:
        estimate = gain * to_float(self._unit)
        return estimate if -HUGE < estimate < HUGE else 0.0

    def _float_cutoff(self, cutoff: Cutoff | None) -> float:
        if cutoff is None:
            return -math.inf
        gain = float_bound(cutoff.gain / self._unit, LOWER)
        return gain - _CUTOFF_MARGIN * (1 + abs(gain))


def float_bound(bound: mpq | None, side: int) -> float:
    """About `bound`, or infinity where a solver would take it for that."""
    number = math.inf if bound is None else to_float(bound)
    return number if abs(number) < _INFINITE else side * math.inf


def _exponent(terms: Mapping[int, int]) -> int:
    """The power of two that brings the largest and the smallest coefficient equally near to 1."""
    sizes = list(map(abs, terms.values())) or [1]
    least, most = min(sizes).bit_length(), max(sizes).bit_length()
    return max((least + most) // 2 - 1, most - _MOST_BITS)
