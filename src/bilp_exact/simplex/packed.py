"""The tableau's coefficients, one big integer to a row.

A row is integers over a denominator of its own. Its integers stand side by side in one
`mpz`, so a row operation is a few GMP calls and not a Python loop.

An entry that outgrew its slot would corrupt its neighbour silently, so the width is proved.
Between operations every entry and denominator lies in [-2^bits, 2^bits), and a slot has
w = 2 bits + 3 places. A row operation makes entries of at most 2^(2 bits + 1), which still fit and
can be read. If one of them stays out of the invariant's range, a guard bit shows it, and all rows
move to wider slots at once.

At first a row is cancelled by Cramer's rule: the basis's determinant is a denominator of every row.
Once a row overflows, the determinant is usually far larger than most rows need. From then on a
row is divided as one number by its gcd g with the old denominator. That g can divide the whole by
chance, and not each entry. But if the quotient passes the guard, then g times its entries is below
2^(2 bits), and a number has only one expansion in digits below 2^(w - 1).
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from gmpy2 import divexact, gcd, lcm, mpq, mpz, pack, unpack

Rows: TypeAlias = dict[int, tuple[mpz, mpz]]
Column: TypeAlias = list[tuple[int, mpz, mpz]]

_FREE_BITS = 700  # A row of twice this length costs no more than a shorter one.


class _Layout(NamedTuple):
    bits: int
    width: int
    zero: mpz  # A slot holds its entry plus this, so that it is never negative.
    slot: mpz  # The lowest slot, all ones.
    bias: mpz  # The row of zeros. A last slot holds 1, so that no row unpacks short.
    guard: mpz  # The places that are clear in every row that keeps the invariant.
    middle: mpz  # With this for `zero`, the entries of a row operation can be read.
    middles: mpz


@lru_cache(maxsize=256)
def _layout(columns: int, bits: int) -> _Layout:
    width, zero = 2 * bits + 3, mpz(1) << bits
    slot, middle = (mpz(1) << width) - 1, mpz(1) << width - 1
    bias, middles = (pack([each] * columns + [1], width) for each in (zero, middle))
    guard = pack([slot + 1 - 2 * zero] * columns, width)
    return _Layout(bits, width, zero, slot, bias, guard, middle, middles)


def _layout_for(columns: int, largest: int) -> _Layout:
    """Slots for entries up to `largest`, with room to grow."""
    bits = largest.bit_length()
    return _layout(columns, max(bits + bits // 4 + 12, _FREE_BITS // (columns + 1)))


class PackedRows:
    """For each basic variable, the row `denominator * variable = sum of entry * column`."""

    __slots__ = ("_columns", "_determinant", "_layout", "rows")

    def __init__(self, columns: int, rows: Mapping[int, Mapping[int, int]]) -> None:
        """Start at the basis of the rows' own variables. `rows` are sparse, by column."""
        largest = max([max(map(abs, row.values())) for row in rows.values() if row], default=0)
        self._columns, self._layout = columns, _layout_for(columns, largest)
        self._determinant: mpz | None = mpz(1)  # Kept only until a row first overflows.
        self.rows: Rows = {}
        width, zero = self._layout.width, self._layout.zero
        zeros, one = [zero] * columns + [mpz(1)], mpz(1)
        for variable, row in rows.items():
            slots = zeros.copy()
            for column, entry in row.items():
                slots[column] = zero + entry
            self.rows[variable] = pack(slots, width), one

    def copy(self) -> PackedRows:
        """An independent copy. The big integers are immutable, and so are shared."""
        twin = PackedRows.__new__(PackedRows)
        twin._columns, twin._layout, twin.rows = self._columns, self._layout, self.rows.copy()
        twin._determinant = self._determinant
        return twin

    def bytes(self) -> int:
        """Roughly the memory of the rows."""
        return len(self.rows) * (self._columns * self._layout.width // 8 + 200)

    def slots(self, variable: int) -> tuple[list[mpz], mpz]:
        """A row's slots, and the `zero` to subtract from a slot to get its entry."""
        layout = self._layout
        return unpack(self.rows[variable][0], layout.width), layout.zero

    def row(self, variable: int) -> dict[int, mpq]:
        """A row's non-zero coefficients, by column."""
        slots, zero = self.slots(variable)
        below = self.rows[variable][1]
        return {k: mpq(slot - zero, below) for k, slot in enumerate(slots[:-1]) if slot != zero}

    def column(self, column: int) -> Column:
        """A column's non-zero entries, each with its basic variable and its denominator."""
        layout = self._layout
        shift, slot, zero = layout.width * column, layout.slot, layout.zero
        if_zero = shift + layout.bits  # The lowest bit that is set, found with no copy of the row.
        return [
            (variable, (row >> shift & slot) - zero, below)
            for variable, (row, below) in self.rows.items()
            if row.bit_scan1(shift) != if_zero
        ]

    def add(self, variable: int, rows: Mapping[int, int], columns: Mapping[int, int]) -> None:
        """Add the row of `variable`: an integer combination of other rows and of columns."""
        common = lcm(*[self.rows[basic][1] for basic in rows])
        factors = [factor * (common // self.rows[basic][1]) for basic, factor in rows.items()]
        # No entry will be above `weight` times 2^bits, and the denominator is at most `weight`.
        weight = sum(map(abs, factors), common * max(map(abs, columns.values()), default=1))
        if weight >= self._layout.zero:
            self._widen(weight)
        width, bias = self._layout.width, self._layout.bias
        total = mpz(0)
        for basic, factor in zip(rows, factors, strict=True):
            total += (self.rows[basic][0] - bias) * factor
        for column, factor in columns.items():
            total += common * factor << width * column
        divisor = gcd(common, total)
        row, divisor = self._cancel(total, divisor, divexact(total, divisor) + bias)
        if divisor:
            self.rows[variable] = row, common // divisor
        else:
            self._store({variable: (total, common)})

    def pivot(self, leaving: int, entering: int, column: int) -> Column:
        """Solve the row of `leaving` for `column`, and substitute that in the other rows.

        Returns the column as it was before, in those other rows.
        """
        _, width, zero, slot, bias, guard, _, _ = self._layout
        row, below = self.rows.pop(leaving)
        shift = width * column
        pivot = (row >> shift & slot) - zero
        solved = bias - row + (pivot + below << shift)
        if pivot < 0:
            solved, pivot = -solved, -pivot
        before, change = self.column(column), solved - (pivot << shift)
        if self._determinant:
            self._determinant = divexact(self._determinant * pivot, below)
            large = self._substitute_by_cramer(before, change, pivot)
        else:
            large = self._substitute_by_gcd(before, change, pivot, below)
        self.rows[entering] = solved + bias, pivot
        if pivot == zero or (solved + bias) & guard:
            large[entering] = solved, pivot
        if large:
            self._store(large)
        return before

    def _substitute_by_cramer(self, column: Column, change: mpz, pivot: mpz) -> Rows:
        """The basis's determinant is a denominator of each row. Returns the rows too large."""
        rows, determinant, large = self.rows, self._determinant, {}
        _, _, zero, _, bias, guard, _, _ = self._layout
        for variable, entry, below in column:
            product = below * pivot
            reduced = gcd(product, determinant)
            total = divexact(
                (rows[variable][0] - bias) * pivot + change * entry, product // reduced
            )
            row = total + bias
            rows[variable] = row, reduced
            if row & guard or reduced >= zero:
                large[variable] = total, reduced
        return large

    def _substitute_by_gcd(self, column: Column, change: mpz, pivot: mpz, exchanged: mpz) -> Rows:
        """The same for a determinant that is far larger than most rows need."""
        rows, large = self.rows, {}
        _, _, zero, _, bias, guard, _, _ = self._layout
        for variable, entry, below in column:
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
        _, width, _, slot, bias, guard, middle, middles = self._layout
        readable = total + middles
        while failed := row & guard:
            place = failed.bit_scan1() // width
            rest = readable >> place * width
            smaller = gcd(divisor, (rest & slot) - middle)
            if smaller == divisor and place + 1 < self._columns:
                smaller = gcd(divisor, (rest >> width & slot) - middle)
            if smaller == divisor:
                return row, mpz(0)
            divisor, row = smaller, divexact(total, smaller) + bias
        return row, divisor

    def _store(self, large: Rows) -> None:
        """Cancel the results of row operations entry by entry, and keep them in slots that fit."""
        self._determinant = None
        layout, reduced, largest = self._layout, {}, mpz(0)
        for variable, (total, below) in large.items():
            slots = unpack(total + layout.middles, layout.width)[:-1]
            entries = [slot - layout.middle for slot in slots]
            divisor = gcd(below, *entries)
            reduced[variable] = [entry // divisor for entry in entries], below // divisor
            largest = max(largest, max([below, *map(abs, entries)]) // divisor)
            self.rows[variable] = layout.bias, below
        if largest >= layout.zero:
            self._widen(largest)
        width, zero = self._layout.width, self._layout.zero
        for variable, (entries, below) in reduced.items():
            self.rows[variable] = pack([entry + zero for entry in entries] + [1], width), below

    def _widen(self, largest: mpz) -> None:
        old = self._layout
        new = self._layout = _layout_for(self._columns, largest)
        recentre = new.bias - pack([old.zero] * self._columns + [1], new.width)
        for variable, (row, below) in self.rows.items():
            self.rows[variable] = pack(unpack(row, old.width), new.width) + recentre, below

    def keep(self, columns: list[int]) -> None:
        """Forget all other columns, and fit the slots to what is left."""
        width, zero = self._layout.width, self._layout.zero
        kept, largest = {}, mpz(0)
        for variable, (row, below) in self.rows.items():
            slots = unpack(row, width)
            entries = [slots[k] - zero for k in columns]
            if (divisor := gcd(below, *entries)) > 1:
                entries, below = [entry // divisor for entry in entries], below // divisor
            kept[variable] = entries, below
            largest = max(largest, below, max(entries, default=0), -min(entries, default=0))
        self._columns, self._layout = len(columns), _layout_for(len(columns), largest)
        width, zero = self._layout.width, self._layout.zero
        for variable, (entries, below) in kept.items():
            self.rows[variable] = pack([entry + zero for entry in entries] + [1], width), below
