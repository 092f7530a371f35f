"""A basis of an LP with bounded variables, and the point that it stands for.

Variables 0 to n - 1 are the model's. Each row brings one more, which equals the row's left side
and has the row's sides as its bounds. So the equations are homogeneous, and every inequality is
a bound. A nonbasic variable owns a column and sits at a bound, or at 0 if it has none.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

from bilp_exact.simplex.packed import PackedRows

LOWER, UPPER = -1, 1
_ZERO, _ONE = mpq(0), mpq(1)

Bound: TypeAlias = Any  # An mpq, or None. Which it is mostly follows from where the tableau is.


class Tableau:
    """The state that the primal and the dual simplex work on. A bound of None is infinite."""

    __slots__ = (
        "_spare",
        "basic",
        "can_fall",
        "can_rise",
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
    ) -> None:
        """`lower` and `upper` bound the model's variables, and then the integer `rows`.

        The model's variables start nonbasic: at the lower bound, unless they are in `at_upper`.
        """
        count = len(lower) - len(rows)
        self.lower: list[Bound] = lower
        self.upper: list[Bound] = upper
        self.on_pivot = on_pivot
        self.matrix = PackedRows(count, dict(enumerate(rows, count)))
        self.basic = self.matrix.rows.keys()
        self.nonbasic = list(range(count))
        self.column_of = {variable: variable for variable in self.nonbasic}
        self.can_rise: set[int] = set()  # Columns whose variable is below its upper bound.
        self.can_fall: set[int] = set()
        self.reasons: dict[tuple[int, int], Any] = {}  # Why (variable, side) holds, for proofs.
        self.crossed: int | None = None  # A variable whose bounds contradict each other.
        self._spare: list[int] = []
        values: list[mpq] = [_ZERO] * count
        for j, (low, high) in enumerate(zip(lower, upper, strict=True)):
            if low is not None and high is not None and low > high:
                self.crossed = j
            if j < count:
                is_up = high is not None and (low is None or j in at_upper)
                values[j] = value = high if is_up else low or _ZERO
                if high is None or value < high:
                    self.can_rise.add(j)
                if low is None or value > low:
                    self.can_fall.add(j)
        # A row's size makes its violation comparable with those of others.
        self.sizes = [1] * count + [max(map(abs, row.values()), default=1) for row in rows]
        shifted = [(j, 1 if value == _ONE else value) for j, value in enumerate(values) if value]
        for row in rows:
            total = 0
            for j, value in shifted:
                if j in row:
                    total += value * row[j]
            values.append(_ZERO + total)
        self.values = values

    def copy(self) -> Tableau:
        """An independent copy."""
        twin = Tableau.__new__(Tableau)
        twin.lower, twin.upper = self.lower.copy(), self.upper.copy()
        twin.values, twin.reasons = self.values.copy(), self.reasons.copy()
        twin.nonbasic, twin.column_of = self.nonbasic.copy(), self.column_of.copy()
        twin.can_rise, twin.can_fall = self.can_rise.copy(), self.can_fall.copy()
        twin.on_pivot, twin.crossed, twin._spare = self.on_pivot, self.crossed, self._spare.copy()
        twin.sizes = self.sizes.copy()
        twin.matrix = self.matrix.copy()
        twin.basic = twin.matrix.rows.keys()
        return twin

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
        values, column_of = self.values, self.column_of
        rows, columns, value = {}, {}, _ZERO
        for j, factor in terms.items():
            value += factor * values[j]
            if j in column_of:
                columns[column_of[j]] = factor
            else:
                rows[j] = factor
        self.matrix.add(variable, rows, columns)
        values[variable], self.lower[variable], self.upper[variable] = value, None, upper
        self.sizes[variable] = max(map(abs, terms.values()), default=1)
        if reason is not None:
            self.reasons[variable, UPPER] = reason
        return variable

    def drop_row(self, variable: int) -> None:
        """Forget a row. Its variable must be basic."""
        del self.matrix.rows[variable]
        self._spare.append(variable)

    def keep_columns(self, columns: list[int]) -> None:
        """Forget the other columns. Their variables must be fixed, and no new row may hold them."""
        self.matrix.keep(columns)
        self.nonbasic = [self.nonbasic[k] for k in columns]
        self.column_of = {variable: k for k, variable in enumerate(self.nonbasic)}
        self.can_rise = {new for new, old in enumerate(columns) if old in self.can_rise}
        self.can_fall = {new for new, old in enumerate(columns) if old in self.can_fall}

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

    # The two steps of the simplex method.

    def move(self, column: int, value: mpq) -> None:
        """Put a nonbasic variable at the bound `value`. The basic variables follow."""
        variable, values = self.nonbasic[column], self.values
        step = value - values[variable]
        for basic, entry, below in self.matrix.column(column):
            values[basic] += step * mpq(entry, below)
        values[variable] = value
        self._classify(variable, column)

    def flip_if_past(self, column: int, step: mpq) -> bool:
        """If `step` would take a column past its other bound, move it there and return True."""
        variable = self.nonbasic[column]
        value, low, high = self.values[variable] + step, self.lower[variable], self.upper[variable]
        if low is not None and value < low:
            self.move(column, low)
        elif high is not None and value > high:
            self.move(column, high)
        else:
            return False
        return True

    def pivot(self, leaving: int, column: int, value: mpq, step: mpq) -> None:
        """Take `leaving` to its bound `value` by a `step` of `column`, and exchange the two."""
        entering, values = self.nonbasic[column], self.values
        for basic, entry, below in self.matrix.pivot(leaving, entering, column):
            values[basic] += step * mpq(entry, below)
        values[entering] += step
        values[leaving] = value
        self.nonbasic[column] = leaving
        self.column_of[leaving] = self.column_of.pop(entering)
        self._classify(leaving, column)

    def _classify(self, variable: int, column: int) -> None:
        value, low, high = self.values[variable], self.lower[variable], self.upper[variable]
        if high is None or value < high:
            self.can_rise.add(column)
        else:
            self.can_rise.discard(column)
        if low is None or value > low:
            self.can_fall.add(column)
        else:
            self.can_fall.discard(column)

    # Reading the tableau.

    def is_fixed(self, variable: int) -> bool:
        """Whether the variable's bounds meet."""
        return (low := self.lower[variable]) is not None and low == self.upper[variable]

    def levers(self, basic: int, direction: int) -> dict[int, mpq]:
        """The columns that can move `basic` in `direction`, with their entries in its row."""
        slots, zero = self.matrix.slots(basic)
        along, against = self.can_rise, self.can_fall
        if direction < 0:
            along, against = against, along
        levers = {}
        for k in along:
            if (slot := slots[k]) > zero:
                levers[k] = slot - zero
        for k in against:
            if (slot := slots[k]) < zero:
                levers[k] = slot - zero
        return levers

    def losses(self, basic: int, least: mpq) -> dict[int, mpq]:
        """What `basic` loses for each unit that a column moves, where that is `least` or more."""
        slots, zero = self.matrix.slots(basic)
        below = self.matrix.rows[basic][1]
        entry = max(1, least * below // 1)
        low, high = zero - entry, zero + entry
        columns = [k for k in self.can_rise if slots[k] <= low]
        columns += [k for k in self.can_fall if slots[k] >= high]
        return {k: mpq(abs(slots[k] - zero), below) for k in columns}

    def bytes(self) -> int:
        """Roughly the memory that a copy comes to hold as it goes its own way."""
        return self.matrix.bytes() + 150 * len(self.values) + 40 * len(self.reasons)

    def step(self, basic: int, value: mpq, entry: int) -> mpq:
        """How far a column must move to take `basic` to `value`, given its entry in that row."""
        return (value - self.values[basic]) * mpq(self.matrix.rows[basic][1], entry)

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
