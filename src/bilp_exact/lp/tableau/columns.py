"""The lexicographic dual simplex on packed columns, for the B-algorithm on a small model.

This is the tableau of Gomory (*An algorithm for integer solutions to linear programs*). The column
of a nonbasic variable says what every variable loses as that one leaves its bound. A column is one
integer, with a slot for each variable and x_1 in the highest, so the lexicographic order of columns
is the order of integers. The point is packed in the same way.

Pivots are fraction-free, so each entry is a minor of the rows, and `column_slots` knows the width
of a slot in advance. The rules of pivoting are those of `dual`, so both reach the same iterates.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from gmpy2 import divexact, lcm, mpq, mpz, unpack

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau.column_slots import Magnitudes, column_slots
from bilp_exact.lp.tableau.dual import patience
from bilp_exact.lp.tableau.relaxation import Relaxation
from bilp_exact.lp.tableau.tableau import Tableau

# Past this size, packed rows are faster, since their slots are only as wide as their entries.
MOST_BITS = 120_000
_ZERO, _ONE = mpz(0), mpz(1)

_Violation: TypeAlias = tuple[int, int, mpz]  # A basic variable, the side, and how far it is past.


def column_tableau(
    relaxation: Relaxation, start: Tableau, booleans: Sequence[int]
) -> ColumnTableau | None:
    """`start` in columns, if it is small, is at its first basis and has no free variable."""
    count = len(relaxation.model.variables)
    entries = count * len(start.values)
    if (
        not booleans
        or entries > MOST_BITS
        or start.crossed is not None
        or start.nonbasic != list(range(count))
        or start.matrix.can_rise & start.matrix.can_fall
    ):
        return None
    magnitudes = Magnitudes(relaxation, start, len(booleans))
    if entries * magnitudes.width(magnitudes.unit) > MOST_BITS:
        return None
    return ColumnTableau(relaxation, start, booleans, magnitudes)


class ColumnTableau:
    """An LP whose objective is the lexicographic order of its Booleans, with cuts on those.

    Columns are whole numbers over `_determinant`, bounds over `_unit`, and the point over both.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        start: Tableau,
        booleans: Sequence[int],
        magnitudes: Magnitudes,
    ) -> None:
        self._objective, self._on_pivot = relaxation.objective, start.on_pivot
        self._magnitudes, self._unit, self._sizes = magnitudes, magnitudes.unit, start.sizes.copy()
        self.threshold: mpq | None = None
        self.basic: set[int] = set()  # Only the slacks of cuts: the others need no list.
        self._cuts: dict[int, tuple[mpz, int]] = {}
        self._spare: list[int] = []

        # The variable in each slot, from the lowest, and the slot of each variable.
        variables = range(len(start.values))
        self._variables = [*sorted(set(variables) - set(booleans)), *reversed(booleans)]
        self._places = sorted(variables, key=self._variables.__getitem__)
        self._others = len(variables) - len(booleans)
        self._layout = column_slots(len(variables), magnitudes.width(self._unit))
        units = [self._layout.units[place] for place in self._places]
        self._pack_bounds(start, units)

        gains, rising = units[: len(start.nonbasic)], start.can_rise
        for variable, row in enumerate([*relaxation.rows, relaxation.costs], len(gains)):
            for j, a in row.items():
                gains[j] += units[variable] * a
        self._determinant, self._point = _ONE, _ZERO
        for j, gain in enumerate(gains):
            self._point += gain * mpz(start.values[j] * self._unit)
        self._nonbasic = [j for j in start.nonbasic if j not in self._fixed]
        self._sides = [LOWER if j in rising else UPPER for j in self._nonbasic]
        self._columns = [-gains[j] if j in rising else gains[j] for j in self._nonbasic]

    def _pack_bounds(self, start: Tableau, units: list[mpz]) -> None:
        self._lower = self._upper = has_lower = has_upper = _ZERO
        self._ranges: list[mpz | None] = []
        for own, low, high in zip(units, start.lower, start.upper, strict=True):
            if low is not None:
                has_lower += own
                self._lower += own * (low := mpz(low * self._unit))
            if high is not None:
                has_upper += own
                self._upper += own * (high := mpz(high * self._unit))
            self._ranges.append(None if low is None or high is None else high - low)
        self._has_lower = has_lower * self._layout.zero  # The top bits of their slots.
        self._has_upper = has_upper * self._layout.zero
        # These never leave their bound, so they get no column.
        self._fixed = {j for j, room in enumerate(self._ranges) if room is not None and not room}

    # The dual simplex.

    def maximize(self) -> bool:
        """Move to a point with the lexicographically greatest Booleans. False if there is none."""
        ranges, nonbasic, sides = self._ranges, self._nonbasic, self._sides
        greedy_pivots = patience(len(ranges))
        while violated := self._violated():
            is_greedy = (greedy_pivots := greedy_pivots - 1) >= 0
            if len(violated) == 1:
                leaving, side, excess = violated[0]
            else:
                leaving, side, excess = self._worst(violated) if is_greedy else min(violated)
            rates, columns = self._rates(leaving, side), self._columns
            while (k := self._cheapest(rates, side, is_greedy)) >= 0:
                room = ranges[nonbasic[k]]
                if room is None or not is_greedy or (rest := excess - room * rates[k]) <= _ZERO:
                    break
                self._point -= columns[k] * room  # A long step: flip to the other bound.
                excess, rates[k], columns[k], sides[k] = rest, -rates[k], -columns[k], -sides[k]
            else:
                return False
            self._on_pivot()
            self._pivot(leaving, side, excess, rates, k)
        return True

    def _violated(self) -> list[_Violation]:
        """Each basic variable that is past a bound. All slots are compared at once."""
        layout, point, determinant = self._layout, self._point, self._determinant
        violated: list[_Violation] = []
        over = layout.brim + point - self._upper * determinant
        if flags := over & self._has_upper:
            self._collect(violated, flags, over, UPPER)
        under = layout.brim - point + self._lower * determinant
        if flags := under & self._has_lower:
            self._collect(violated, flags, under, LOWER)
        for slack in self.basic:
            form, rhs = self._cuts[slack]
            left = (layout.bias + point * form >> layout.top & layout.mask) - layout.zero
            if (excess := left - self._unit * determinant * rhs) > _ZERO:
                violated.append((slack, UPPER, excess))
        return violated

    def _collect(self, violated: list[_Violation], flags: mpz, excesses: mpz, side: int) -> None:
        layout, flag = self._layout, 0
        while flag := flags.bit_scan1(flag + 1):
            excess = (excesses >> flag + 1 - layout.width & layout.mask) - layout.full
            violated.append((self._variables[flag // layout.width], side, excess))

    def _worst(self, violated: list[_Violation]) -> _Violation:
        """The greatest violation for the size of its row, and of those the last variable's."""
        worst, most, its_size = violated[0], _ZERO, _ONE
        for violation in violated:
            variable, _, excess = violation
            lead = excess * its_size - most * (size := self._sizes[variable])
            if lead > _ZERO or (not lead and variable > worst[0]):
                worst, most, its_size = violation, excess, size
        return worst

    def _rates(self, basic: int, side: int) -> list[mpz]:
        """How fast each column brings `basic` back from beyond its bound on this `side`."""
        layout = self._layout
        bias, mask, zero = layout.bias, layout.mask, layout.zero
        if basic in self.basic:
            form, shift = self._cuts[basic][0], layout.top
            return [(bias + column * form >> shift & mask) - zero for column in self._columns]
        shift = layout.width * self._places[basic]
        if side == UPPER:
            return [(bias + column >> shift & mask) - zero for column in self._columns]
        return [(bias - column >> shift & mask) - zero for column in self._columns]

    def _cheapest(self, rates: list[mpz], side: int, is_greedy: bool) -> int:
        """The ratio test: the least column / rate among the positive rates, or -1 with none."""
        columns, k, column, pivot = self._columns, -1, _ZERO, _ZERO
        tie = self._determinant << self._layout.width * self._others - 1  # Below every Boolean.
        least = -tie
        for i, rate in enumerate(rates):
            if rate > _ZERO and (
                k < 0
                or (
                    (saving := column * rate - columns[i] * pivot) > least
                    and (saving > tie or self._wins_tie(i, k, rates, side, is_greedy))
                )
            ):
                k, column, pivot = i, columns[i], rate
        return k

    def _wins_tie(self, i: int, k: int, rates: list[mpz], side: int, is_greedy: bool) -> bool:
        if is_greedy:
            return (rates[i], self._sides[i] == side) > (rates[k], self._sides[k] == side)
        return self._nonbasic[i] < self._nonbasic[k]

    def _pivot(self, leaving: int, side: int, excess: mpz, rates: list[mpz], k: int) -> None:
        """Bareiss's step. Each division is exact in every slot."""
        column, pivot, determinant = self._columns[k], rates[k], self._determinant
        self._columns = columns = [
            divexact(other * pivot - column * rates[i], determinant)
            for i, other in enumerate(self._columns)
        ]
        self._point = divexact(self._point * pivot - column * excess, determinant)
        self._determinant = pivot
        self.basic.discard(leaving)
        if self._nonbasic[k] in self._cuts:
            self.basic.add(self._nonbasic[k])
        if leaving in self._fixed:
            del columns[k], self._nonbasic[k], self._sides[k]
        else:
            columns[k], self._nonbasic[k], self._sides[k] = column, leaving, side

    # Reading the point.

    def values(self) -> list[mpq]:
        """The point, by the variables of a `Tableau`."""
        layout, below = self._layout, self._determinant * self._unit
        slots, zero = unpack(self._point + layout.bias, layout.width), layout.zero
        return [mpq(slots[place] - zero, below) for place in self._places]

    def integral_prefix(self) -> list[bool]:
        """x_1, x_2 and so on, up to the first that is fractional."""
        layout, prefix = self._layout, []
        zero, one = layout.zero, layout.zero + self._determinant * self._unit
        booleans = self._point + layout.bias >> layout.width * self._others
        for slot in reversed(unpack(booleans, layout.width)):
            if zero < slot < one:
                break
            prefix.append(slot == one)
        return prefix

    # Changing the LP.

    def add_cut(self, terms: Mapping[int, int], rhs: int) -> int:
        """Add `terms <= rhs`, with 1 or -1 for each of x_1 to x_α in turn. Returns its slack.

        A cut has no slot. Its *form* has the terms in the opposite order, so that the product
        with a column or the point shows the cut's left side in the slot of x_1.
        """
        if not self._spare:
            self._spare.append(len(self._sizes))
            self._sizes.append(1)
            self._ranges.append(None)
        slack, form, width = self._spare.pop(), 0, self._layout.width
        for sign in reversed([*terms.values()]):
            form = (form << width) + sign
        self._cuts[slack] = mpz(form), rhs
        self.basic.add(slack)
        return slack

    def drop_cut(self, slack: int) -> None:
        """Forget a cut whose slack is basic."""
        self.basic.remove(slack)
        del self._cuts[slack]
        self._spare.append(slack)

    def raise_threshold(self, gain: mpq) -> None:
        """Make `gain` the lower bound of the objective's variable."""
        before, unit = self._unit, lcm(self._magnitudes.unit, gain.denominator)
        if (width := self._magnitudes.width(unit, gain)) > self._layout.width:
            self._widen(width + 8)  # The next threshold will be much like this one.
        own, column = self._layout.units[self._places[self._objective]], _ZERO
        if self._objective in self._nonbasic:
            column = self._columns[self._nonbasic.index(self._objective)]

        # Take the old threshold out, change the unit, and put the new one in.
        old, new = mpz((self.threshold or 0) * before), mpz(gain * unit)
        self._point = divexact((self._point + column * old) * unit, before) - column * new
        self._lower = divexact((self._lower - own * old) * unit, before) + own * new
        if unit != before:
            self._upper = divexact(self._upper * unit, before)
            self._ranges = [room and room * unit // before for room in self._ranges]
        self._has_lower |= own * self._layout.zero
        self._unit, self.threshold = unit, gain

    def _widen(self, width: int) -> None:
        old, self._layout = self._layout, column_slots(len(self._places), width)
        bounds = [
            self._lower,
            self._upper,
            self._has_lower // old.zero,
            self._has_upper // old.zero,
        ]
        self._lower, self._upper, has_lower, has_upper, self._point, *self._columns = old.widened(
            [*bounds, self._point, *self._columns], width
        )
        self._has_lower = has_lower * self._layout.zero
        self._has_upper = has_upper * self._layout.zero
        for slack, (form, rhs) in self._cuts.items():
            self._cuts[slack] = old.widened([form], width)[0], rhs
