"""A basis of an LP with bounded variables, and the point that it stands for.

Variables 0 to n - 1 are the model's. Each row brings one more, which equals the row's left side
and has the row's sides as its bounds. So the equations are homogeneous, and every inequality is
a bound. A nonbasic variable owns a column and sits at a bound, or at 0 if it has none.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Mapping, Sequence
from typing import Any

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, Bound
from bilp_exact.lp.tableau.packed import PackedRows
from bilp_exact.lp.tableau.slots import ColumnSet

_ZERO, _ONE = mpq(0), mpq(1)
_LEAST_ENTRIES_TO_CHECK = 5_000  # No operation on a smaller tableau takes long.


class Tableau:
    """An LP at one basis, for the primal and the dual simplex. A bound of None is infinite."""

    __slots__ = (
        "_spare",
        "basic",
        "column_of",
        "crossed",
        "lower",
        "matrix",
        "nonbasic",
        "on_pivot",
        "reasons",
        "sizes",
        "upper",
        "values",
    )

    def __init__(
        self,
        rows: Sequence[Mapping[int, int]],
        lower: list[Bound],
        upper: list[Bound],
        at_upper: Container[int] = (),
        on_pivot: Callable[[], None] = lambda: None,
        check: Callable[[], None] | None = None,
    ) -> None:
        """`lower` and `upper` bound the model's variables, and then the integer `rows`.

        The model's variables start nonbasic: at the lower bound, unless they are in `at_upper`.
        `on_pivot` is called before each pivot, and may raise. So may `check`, which is called
        within long operations, but the tableau is then of no more use.
        """
        count = len(lower) - len(rows)
        self.lower: list[Bound] = lower
        self.upper: list[Bound] = upper
        self.on_pivot = on_pivot
        # A row's size makes its violation comparable with those of others.
        self.sizes = [1] * count + [max(map(abs, row.values())) if row else 1 for row in rows]
        if count * len(rows) < _LEAST_ENTRIES_TO_CHECK:
            check = None
        self.matrix = PackedRows(
            count, dict(enumerate(rows, count)), check, largest=max(self.sizes, default=1)
        )
        self.basic = self.matrix.rows.keys()
        self.nonbasic = list(range(count))
        self.column_of = dict(zip(self.nonbasic, self.nonbasic, strict=True))
        self.reasons: dict[tuple[int, int], Any] = {}  # Why (variable, side) holds, for proofs.
        self.crossed: int | None = None  # A variable whose bounds contradict each other.
        self._spare: list[int] = []
        self.values: list[mpq] = [_ZERO] * len(lower)
        shifted = self._seat_columns(at_upper)
        for variable, row in enumerate(rows, count):
            total = 0
            for j in shifted.keys() & row.keys():
                total += shifted[j] * row[j]
            self.values[variable] += total
            low, high = lower[variable], upper[variable]
            if low is not None and high is not None and low > high:
                self.crossed = variable

    def _seat_columns(self, at_upper: Container[int]) -> dict[int, mpq]:
        """Put the model's variables at their first values, and return those that are not 0."""
        rising, falling, shifted = [], [], {}
        for j in self.nonbasic:
            low, high = self.lower[j], self.upper[j]
            is_up = high is not None and (low is None or j in at_upper)
            if low is None or high is None or low < high:
                if not is_up:
                    rising.append(j)
                if is_up or low is None:
                    falling.append(j)
            elif low > high:
                self.crossed = j
            if value := high if is_up else low:
                self.values[j] = value
                shifted[j] = 1 if value == _ONE else value  # Python's integers are faster.
        layout = self.matrix.layout
        self.matrix.can_rise, self.matrix.can_fall = layout.set_of(rising), layout.set_of(falling)
        return shifted

    def copy(self) -> Tableau:
        """An independent copy."""
        twin = Tableau.__new__(Tableau)
        twin.lower, twin.upper = self.lower.copy(), self.upper.copy()
        twin.values, twin.reasons = self.values.copy(), self.reasons.copy()
        twin.nonbasic, twin.column_of = self.nonbasic.copy(), self.column_of.copy()
        twin.on_pivot, twin.crossed, twin._spare = self.on_pivot, self.crossed, self._spare.copy()
        twin.sizes = self.sizes.copy()
        twin.matrix = self.matrix.copy()
        twin.basic = twin.matrix.rows.keys()
        return twin

    def detached(self, size: int) -> Tableau:
        """A copy with the rows of the first `size` variables alone, and no clock or proof."""
        twin = self.copy()
        twin.on_pivot, twin.matrix.check, twin.reasons = lambda: None, None, {}
        for row in [j for j in twin.basic if j >= size]:
            del twin.matrix.rows[row]
        return twin

    def replace_bounds(
        self, lower: list[Bound], upper: list[Bound], at_upper: Container[int]
    ) -> None:
        """Take up any new bounds, also for a new number of rows, and move the columns to them."""
        self.lower, self.upper, self.crossed, count = lower, upper, None, len(lower)
        self.values = (self.values + [_ZERO] * count)[:count]
        self.sizes = (self.sizes + [1] * count)[:count]
        for j, (low, high) in enumerate(zip(lower, upper, strict=True)):
            if low is not None and high is not None and low > high:
                self.crossed = j
        for column, j in enumerate(self.nonbasic):
            is_up = upper[j] is not None and (j in at_upper or lower[j] is None)
            self.move(column, (upper[j] if is_up else lower[j]) or _ZERO)

    # Changing the LP. None of these changes a reduced cost, so the dual simplex can go on.

    def add_row(self, terms: Mapping[int, int], upper: mpq, reason: Any = None) -> int:
        """Add `terms <= upper`. Returns the row's variable, which is basic."""
        if not self._spare:
            self._spare.append(len(self.values))
            self.values.append(_ZERO)
            self.lower.append(None)
            self.upper.append(None)
            self.sizes.append(1)
        variable = self._spare.pop()
        self.set_row(variable, terms)
        self.lower[variable], self.upper[variable] = None, upper
        if reason is not None:
            self.reasons[variable, UPPER] = reason
        return variable

    def set_row(self, variable: int, terms: Mapping[int, int]) -> None:
        """Make `variable`, which has neither a row nor a column, basic and equal to `terms`."""
        values, column_of = self.values, self.column_of
        rows, columns, value = {}, {}, _ZERO
        for j, factor in terms.items():
            value += factor * values[j]
            if j in column_of:
                columns[column_of[j]] = factor
            else:
                rows[j] = factor
        self.matrix.add(variable, rows, columns)
        values[variable], self.sizes[variable] = value, max(map(abs, terms.values()), default=1)

    def drop_row(self, variable: int) -> None:
        """Forget a row. Its variable must be basic."""
        del self.matrix.rows[variable]
        self._spare.append(variable)

    def keep_columns(self, columns: list[int]) -> None:
        """Forget the other columns. Their variables must be fixed, and no new row may hold them."""
        self.matrix.keep(columns)
        self.nonbasic = [self.nonbasic[k] for k in columns]
        self.column_of = {variable: k for k, variable in enumerate(self.nonbasic)}

    def tighten(self, variable: int, side: int, bound: mpq, reason: Any = None) -> None:
        """Replace a bound by one that is at least as tight."""
        (self.upper if side == UPPER else self.lower)[variable] = bound
        if reason is not None:
            self.reasons[variable, side] = reason
        low, high = self.lower[variable], self.upper[variable]
        if low is not None and high is not None and low > high:
            self.crossed = variable
        elif (column := self.column_of.get(variable)) is not None:
            value = self.values[variable]
            if value in (low, high):
                self._classify(variable, column)
            else:
                self.move(column, bound)

    def fix(self, variables: Sequence[int], values: Sequence[mpq]) -> None:
        """Hold variables at their `values`, whatever their bounds were."""
        lower, upper = self.lower, self.upper
        for j in variables:
            if not lower[j] == upper[j] == values[j]:
                lower[j] = upper[j] = values[j]
                if (column := self.column_of.get(j)) is not None:
                    self.move(column, values[j])

    # The two steps of the simplex method.

    def move(self, column: int, value: mpq) -> None:
        """Put a nonbasic variable at the bound `value`. The basic variables follow."""
        variable, values = self.nonbasic[column], self.values
        if step := value - values[variable]:
            self.matrix.move(column, values, step)
        values[variable] = value
        self._classify(variable, column)

    def pivot(self, leaving: int, column: int, value: mpq, step: mpq) -> None:
        """Take `leaving` to its bound `value` by a `step` of `column`, and exchange the two."""
        entering, values = self.nonbasic[column], self.values
        self.matrix.pivot(leaving, entering, column, values, step)
        values[entering] += step
        values[leaving] = value
        self.nonbasic[column] = leaving
        self.column_of[leaving] = self.column_of.pop(entering)
        self._classify(leaving, column)

    def make_nonbasic(self, variables: Collection[int]) -> None:
        """Pivot these variables out of the basis, as far as they are independent. None moves."""
        for j in [j for j in variables if j in self.basic]:
            row = self.matrix.row(j)
            column = next((k for k in row if self.nonbasic[k] not in variables), None)
            if column is not None:
                self.on_pivot()
                self.pivot(j, column, self.values[j], _ZERO)

    def _classify(self, variable: int, column: int) -> None:
        value, low, high = self.values[variable], self.lower[variable], self.upper[variable]
        matrix = self.matrix
        flag = matrix.layout.width * (column + 1) - 1
        if high is None or value < high:
            matrix.can_rise = matrix.can_rise.bit_set(flag)
        else:
            matrix.can_rise = matrix.can_rise.bit_clear(flag)
        if low is None or value > low:
            matrix.can_fall = matrix.can_fall.bit_set(flag)
        else:
            matrix.can_fall = matrix.can_fall.bit_clear(flag)

    # Reading the tableau.

    def is_fixed(self, variable: int) -> bool:
        """Whether the variable's bounds meet."""
        return (low := self.lower[variable]) is not None and low == self.upper[variable]

    @property
    def can_rise(self) -> set[int]:
        """The columns whose variable is below its upper bound."""
        return set(self.matrix.layout.members(self.matrix.can_rise))

    def movers(self, basic: int, direction: int) -> tuple[ColumnSet, ColumnSet]:
        """The columns that can move `basic` in `direction`: by rising, and by falling."""
        matrix, layout = self.matrix, self.matrix.layout
        row = matrix.rows[basic][0]
        rates = row - layout.bias if direction > 0 else layout.bias - row
        return layout.brim + rates & matrix.can_rise, layout.brim - rates & matrix.can_fall

    def steepest(self, basic: int, columns: ColumnSet) -> int:
        """The first of `columns` whose entry in the row is largest in size, positive if can be."""
        layout, row = self.matrix.layout, self.matrix.rows[basic][0]
        best, largest = 0, 0
        for column in layout.members(columns):
            entry = (row >> layout.width * column & layout.mask) - layout.zero
            if abs(entry) > abs(largest) or entry == -largest > 0:
                best, largest = column, entry
        return best

    def losses(self, basic: int, least: mpq) -> dict[int, mpq]:
        """What `basic` loses for each unit that a column moves, where that is `least` or more."""
        slots, zero = self.matrix.slots(basic)
        below = self.matrix.rows[basic][1]
        entry, (rising, falling) = least * below // 1, self.movers(basic, -1)
        return {
            k: mpq(size, below)
            for k in self.matrix.layout.members(rising | falling)
            if (size := abs(slots[k] - zero)) >= entry
        }

    def bytes(self) -> int:
        """Roughly the memory that a copy comes to hold as it goes its own way."""
        return self.matrix.bytes() + 150 * len(self.values)

    def multipliers(self, terms: Mapping[int, mpq]) -> dict[int, mpq]:
        """The same linear form in the nonbasic variables.

        For an objective at its optimum these are the dual multipliers: a positive one belongs
        to its variable's upper bound, a negative one to the lower.
        """
        form: dict[int, mpq] = {}
        for variable, factor in terms.items():
            column = self.column_of.get(variable)
            row = self.matrix.row(variable) if column is None else {column: mpq(1)}
            for k, rate in row.items():
                form[k] = form.get(k, _ZERO) + factor * rate
        return {self.nonbasic[k]: rate for k, rate in form.items() if rate}

    def refutation(self, variable: int) -> dict[tuple[int, int], mpq]:
        """Positive weights on bounds (variable, side) that add up to a contradiction.

        `variable` is what the dual simplex returned on finding the LP infeasible.
        """
        if variable == self.crossed:
            return {(variable, LOWER): mpq(1), (variable, UPPER): mpq(1)}
        low = self.lower[variable]
        side = LOWER if low is not None and self.values[variable] < low else UPPER
        return {(variable, side): mpq(1)} | bound_weights(self.multipliers({variable: -side}))


def bound_weights(multipliers: Mapping[int, mpq]) -> dict[tuple[int, int], mpq]:
    """Signed multipliers as positive weights on the bounds that they belong to."""
    return {(j, UPPER if rate > 0 else LOWER): abs(rate) for j, rate in multipliers.items()}
