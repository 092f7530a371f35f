"""The tableau's coefficients: integer rows, each over a denominator of its own and packed in slots.

An entry that outgrew its slot would corrupt its neighbour silently, so the width is proved, in
proofs/simplex.md. Between operations every entry and denominator lies in [-2^bits, 2^bits). A row
operation makes entries of at most 2^(2 bits + 1), which still fit and can be read. If one of them
stays out of the range, a guard bit shows it, and all rows move to wider slots at once.

At first pivots are fraction-free (Edmonds, *Systems of distinct representatives and linear
algebra*): the basis's determinant is a denominator of every row, so no gcd is needed. Once a row
overflows, the determinant is usually far larger than most rows need. From then on a row is divided
as one number by its gcd g with the old denominator. That g can divide the whole by chance, and not
each entry. But if the quotient passes the guard, then g times its entries is below 2^(2 bits), and
a number has only one expansion in such digits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeAlias, TypeVar

from gmpy2 import divexact, gcd, lcm, mpq, mpz

from bilp_exact.lp.tableau.slots import ColumnSet, Slots, slots_for

Rows: TypeAlias = dict[int, tuple[mpz, mpz]]
Column: TypeAlias = list[tuple[int, mpz, mpz]]
_Item = TypeVar("_Item")

_ZERO, _ONE = mpz(0), mpz(1)


class PackedRows:
    """A tableau's rows, each of which says `denominator * basic variable = sum of entry * column`.

    `can_rise` and `can_fall` are the tableau's. They are here to move with the rows to new slots.
    """

    __slots__ = ("_determinant", "can_fall", "can_rise", "check", "layout", "rows")

    def __init__(
        self,
        columns: int,
        rows: Mapping[int, Mapping[int, int]],
        check: Callable[[], None] | None = None,
        *,
        largest: int | None = None,
    ) -> None:
        """Start at the basis of the rows' own variables. `rows` are sparse, by column.

        `check` is called for each row of a slow pass. If it raises, the rows are of no more use.
        A caller that knows the size of the `largest` entry saves a pass.
        """
        if largest is None:
            largest = max([abs(a) for row in rows.values() for a in row.values()], default=0)
        self.layout = layout = slots_for(columns, largest)
        self.can_rise: ColumnSet = _ZERO
        self.can_fall: ColumnSet = _ZERO
        self.check = check
        self._determinant: mpz | None = _ONE  # Kept only until a row first overflows.
        self.rows: Rows = {}
        zero = layout.zero
        for variable, row in self._checked(rows.items()):
            slots = [zero] * columns
            for column, entry in row.items():
                slots[column] = zero + entry
            self.rows[variable] = layout.pack(slots), _ONE

    def copy(self) -> PackedRows:
        """An independent copy. The big integers are immutable, and so are shared."""
        twin = PackedRows.__new__(PackedRows)
        twin.layout, twin.rows, twin.check = self.layout, self.rows.copy(), self.check
        twin.can_rise, twin.can_fall = self.can_rise, self.can_fall
        twin._determinant = self._determinant
        return twin

    def bytes(self) -> int:
        """Roughly the memory of the rows."""
        return len(self.rows) * (self.layout.columns * self.layout.width // 8 + 200)

    def slots(self, variable: int) -> tuple[list[mpz], mpz]:
        """A row's slots, and the `zero` to subtract from a slot to get its entry."""
        return self.layout.unpack(self.rows[variable][0]), self.layout.zero

    def row(self, variable: int) -> dict[int, mpq]:
        """A row's non-zero coefficients, by column."""
        slots, zero = self.slots(variable)
        below = self.rows[variable][1]
        return {k: mpq(slot - zero, below) for k, slot in enumerate(slots) if slot != zero}

    def column(self, column: int) -> Column:
        """A column's non-zero entries, each with its basic variable and its denominator."""
        layout = self.layout
        shift, mask, zero = layout.width * column, layout.mask, layout.zero
        if_zero = shift + layout.bits  # The lowest bit that is set, found with no copy of the row.
        entries = []
        if self.check:
            self.check()
        for variable, (row, below) in self.rows.items():
            if row.bit_scan1(shift) != if_zero:
                entries.append((variable, (row >> shift & mask) - zero, below))
        return entries

    def move(self, column: int, values: list[mpq], step: mpq) -> None:
        """Let the `values` of the basic variables follow a `step` of a column."""
        layout = self.layout
        shift, mask, zero = layout.width * column, layout.mask, layout.zero
        if_zero = shift + layout.bits
        if self.check:
            self.check()
        for variable, (row, below) in self.rows.items():
            if row.bit_scan1(shift) != if_zero:
                values[variable] += step * ((row >> shift & mask) - zero) / below

    def add(self, variable: int, rows: Mapping[int, int], columns: Mapping[int, int]) -> None:
        """Add the row of `variable`: an integer combination of other rows and of columns."""
        layout, common, total, weight = self.layout, _ONE, 0, 1
        for basic in rows:
            common = lcm(common, self.rows[basic][1])
        for column, factor in columns.items():
            total += factor << layout.width * column
            weight += abs(factor)
        # No entry will be above `weight` times 2^bits, and the denominator is at most `weight`.
        total, weight = total * common, weight * common
        for basic, factor in rows.items():
            row, below = self.rows[basic]
            factor *= common // below
            total += (row - layout.bias) * factor
            weight += abs(factor)
        if weight >= layout.zero:
            self._widen(weight)
            self.add(variable, rows, columns)
            return
        divisor = _ONE if self._determinant else gcd(common, total)
        row = divexact(total, divisor) + layout.bias
        if row & layout.guard:
            row, divisor = self._cancel(total, divisor, row)
        if divisor:
            self.rows[variable] = row, common // divisor
        else:
            self._store({variable: (total, common)})

    def pivot(self, leaving: int, entering: int, column: int, values: list[mpq], step: mpq) -> None:
        """Solve the row of `leaving` for `column`, and substitute that in the other rows.

        On the way, the `values` of those rows follow a `step` of the column.
        """
        layout, rows, determinant = self.layout, self.rows, self._determinant
        bias, guard, zero = layout.bias, layout.guard, layout.zero
        row, below = rows.pop(leaving)
        if determinant and below != determinant:  # Over it, the pivot is the next determinant.
            scaled = divexact((row - bias) * determinant, below) + bias
            if scaled & guard:
                determinant = None
            else:
                row, below = scaled, determinant
        shift = layout.width * column
        pivot = (row >> shift & layout.mask) - zero
        # The other rows change by multiples of `change`: the solved row, less the column itself.
        if pivot > 0:
            change = bias - row + (below << shift)
        else:
            change, pivot = row - bias - (below << shift), -pivot
        if determinant and pivot < zero:
            self._determinant, large, unit = pivot, {}, step / determinant
            if_zero, mask = shift + layout.bits, layout.mask
            for variable, (row, below) in self._checked(rows.items()):
                if row.bit_scan1(shift) != if_zero:
                    entry = (row >> shift & mask) - zero
                    # Most rows were in the last pivot too, and so are over its determinant.
                    values[variable] += entry * (unit if below is determinant else step / below)
                    row = divexact((row - bias) * pivot + change * entry, below) + bias
                    rows[variable] = row, pivot
                    if row & guard:
                        large[variable] = row - bias, pivot
        else:
            self._determinant, entries = None, self.column(column)
            for variable, entry, denominator in self._checked(entries):
                values[variable] += step * entry / denominator
            large = self._substitute_by_gcd(entries, change, pivot, below)
        solved = change + (pivot << shift)
        rows[entering] = (row := solved + bias), pivot
        if row & guard or pivot == zero:
            large[entering] = solved, pivot
        if large:
            self._store(large)

    def _substitute_by_gcd(self, column: Column, change: mpz, pivot: mpz, exchanged: mpz) -> Rows:
        """The row operations of a pivot, with no determinant. Returns the rows too large."""
        rows, large = self.rows, {}
        zero, bias, guard = self.layout.zero, self.layout.bias, self.layout.guard
        for variable, entry, below in self._checked(column):
            shared = gcd(entry, pivot)
            factor, weight = pivot // shared, entry // shared
            total = (rows[variable][0] - bias) * factor + change * weight
            divisor = gcd(below, weight * exchanged)  # That is the row's new entry in the column.
            if divisor == 1 or (divisor := gcd(divisor, total)) == 1:
                row = total + bias
            else:
                row = divexact(total, divisor) + bias
            if row & guard:
                row, divisor = self._cancel(total, divisor, row)
            if divisor and (reduced := below // divisor * factor) < zero:
                rows[variable] = row, reduced
            else:
                large[variable] = total, below * factor
        return large

    def _cancel(self, total: mpz, divisor: mpz, row: mpz) -> tuple[mpz, mpz]:
        """Rid `divisor` of its chance factors. It becomes 0 if the row is too large all the same.

        The first slot of `row` that fails the guard is at or just before an entry that shows one.
        """
        layout = self.layout
        width, mask, offset = layout.width, layout.mask, layout.flag - 1
        readable = total + layout.brim
        while failed := row & layout.guard:
            place = failed.bit_scan1() // width
            rest = readable >> place * width
            smaller = gcd(divisor, (rest & mask) - offset)
            if smaller == divisor and place + 1 < layout.columns:
                smaller = gcd(divisor, (rest >> width & mask) - offset)
            if smaller == divisor:
                return row, _ZERO
            divisor, row = smaller, divexact(total, smaller) + layout.bias
        return row, divisor

    def _store(self, large: Rows) -> None:
        """Cancel the results of row operations entry by entry, and keep them in slots that fit."""
        self._determinant = None
        layout, reduced, offset = self.layout, {}, self.layout.flag - 1
        for variable, (total, below) in self._checked(large.items()):
            entries = [slot - offset for slot in layout.unpack(total + layout.brim)]
            reduced[variable] = _lowest_terms(entries, below)
            self.rows[variable] = layout.bias, below
        if (largest := _largest(reduced)) >= layout.zero:
            self._widen(largest)
        self._put(reduced)

    def _widen(self, largest: mpz) -> None:
        old = self.layout
        self._move_to(new := slots_for(old.columns, largest), range(old.columns))
        recentre = new.bias - new.pack([old.zero] * old.columns)
        for variable, (row, below) in self._checked(self.rows.items()):
            self.rows[variable] = new.pack(old.unpack(row)) + recentre, below

    def keep(self, columns: list[int]) -> None:
        """Forget all other columns, and fit the slots to what is left."""
        kept = {}
        for variable, (_, below) in self.rows.items():
            slots, zero = self.slots(variable)
            kept[variable] = _lowest_terms([slots[k] - zero for k in columns], below)
        self._move_to(slots_for(len(columns), _largest(kept)), columns)
        self._put(kept)
        if self._determinant and self._determinant >= self.layout.zero:
            self._determinant = None

    def _move_to(self, layout: Slots, columns: Iterable[int]) -> None:
        """Take up a `layout` whose slots are for these `columns` of the present one."""
        place = {old: new for new, old in enumerate(columns)}
        self.can_rise, self.can_fall = (
            layout.set_of(place[k] for k in self.layout.members(each) if k in place)
            for each in (self.can_rise, self.can_fall)
        )
        self.layout = layout

    def _put(self, rows: Mapping[int, tuple[list[mpz], mpz]]) -> None:
        zero = self.layout.zero
        for variable, (entries, below) in self._checked(rows.items()):
            self.rows[variable] = self.layout.pack([entry + zero for entry in entries]), below

    def _checked(self, items: Iterable[_Item]) -> Iterable[_Item]:
        return items if self.check is None else _calling(self.check, items)


def _calling(check: Callable[[], None], items: Iterable[_Item]) -> Iterator[_Item]:
    for item in items:
        check()
        yield item


def _lowest_terms(entries: list[mpz], below: mpz) -> tuple[list[mpz], mpz]:
    divisor = gcd(below, *entries)
    return (entries, below) if divisor == 1 else ([a // divisor for a in entries], below // divisor)


def _largest(rows: Mapping[int, tuple[list[mpz], mpz]]) -> mpz:
    return max((max([below, *map(abs, entries)]) for entries, below in rows.values()), default=_ONE)
