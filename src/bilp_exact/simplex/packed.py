"""The tableau's coefficients, one big integer to a row.

A row is integers over a denominator of its own. Its integers stand side by side in one `mpz`,
so a row operation is a few GMP calls and not a Python loop.

An entry that outgrew its slot would corrupt its neighbour silently, so the width is proved.
Between operations every entry lies in [-2^bits, 2^bits), and a slot has 2 bits + 3 places. A
pivot makes entries of at most 2^(2 bits + 1), which still fit and can be read. If one of them has
left the invariant's range, a guard bit shows it, and all rows move to wider slots at once.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import divexact, gcd, lcm, mpq, mpz, pack, unpack

_LEAST_BITS = 14


class _Layout(NamedTuple):
    bits: int
    width: int
    zero: mpz  # A slot holds its entry plus this, so that it is never negative.
    slot: mpz  # The lowest slot, all ones.
    bias: mpz  # The row of zeros. A last slot holds 1, so that no row unpacks short.
    guard: mpz  # The places that are clear in every row that keeps the invariant.


@lru_cache(maxsize=256)
def _layout(columns: int, bits: int) -> _Layout:
    width, zero = 2 * bits + 3, mpz(1) << bits
    slot = (mpz(1) << width) - 1
    bias = pack([zero] * columns + [1], width)
    return _Layout(bits, width, zero, slot, bias, pack([slot + 1 - 2 * zero] * columns, width))


class PackedRows:
    """For each basic variable, the row `denominator * variable = sum of entry * column`."""

    __slots__ = ("_columns", "_determinant", "_layout", "rows")

    def __init__(self, columns: int, rows: Mapping[int, Mapping[int, int]]) -> None:
        """Start at the basis of the rows' own variables. `rows` are sparse, by column."""
        self._columns = columns
        self._determinant = mpz(1)
        self.rows: dict[int, tuple[mpz, mpz]] = {}
        self._lay_out(max((max(map(abs, row.values())) for row in rows.values() if row), default=0))
        _, width, zero, *_ = self._layout
        zeros, one = [zero] * columns + [1], mpz(1)
        for variable, row in rows.items():
            slots = zeros.copy()
            for column, entry in row.items():
                slots[column] = zero + entry
            self.rows[variable] = pack(slots, width), one

    def copy(self) -> PackedRows:
        """An independent copy. The big integers are immutable, and so are shared."""
        twin = PackedRows.__new__(PackedRows)
        twin._columns, twin._determinant = self._columns, self._determinant
        twin._layout, twin.rows = self._layout, self.rows.copy()
        return twin

    def slots(self, variable: int) -> tuple[list[mpz], mpz]:
        """A row's slots, and the `zero` to subtract from a slot to get its entry."""
        layout = self._layout
        return unpack(self.rows[variable][0], layout.width), layout.zero

    def row(self, variable: int) -> dict[int, mpq]:
        """A row's non-zero coefficients, by column."""
        slots, zero = self.slots(variable)
        below = self.rows[variable][1]
        return {k: mpq(slot - zero, below) for k, slot in enumerate(slots[:-1]) if slot != zero}

    def column(self, column: int) -> list[tuple[int, mpq]]:
        """A column's non-zero coefficients, each with its basic variable."""
        _, width, zero, slot, *_ = self._layout
        shift = width * column
        return [
            (variable, mpq(entry, below))
            for variable, (row, below) in self.rows.items()
            if (entry := (row >> shift & slot) - zero)
        ]

    def add(self, variable: int, rows: Mapping[int, int], columns: Mapping[int, int]) -> None:
        """Add the row of `variable`: an integer combination of other rows and of columns."""
        while True:
            parts = [(factor, *self.rows[basic]) for basic, factor in rows.items()]
            common = lcm(*[below for _, _, below in parts])
            parts = [(factor * (common // below), row, below) for factor, row, below in parts]
            bits, width, _, _, bias, guard = self._layout
            largest = sum([abs(factor) for factor, _, _ in parts]) << bits
            largest += common * max(map(abs, columns.values()), default=0)
            if largest.bit_length() <= 2 * bits + 1:
                break
            self._repack(largest >> bits)
        total = bias
        for factor, row, _ in parts:
            total += (row - bias) * factor
        for column, factor in columns.items():
            total += common * factor << width * column
        self.rows[variable] = total, common
        if total & guard:
            self._repack()

    def pivot(self, leaving: int, entering: int, column: int) -> list[tuple[int, mpq]]:
        """Solve the row of `leaving` for `column`, and substitute that in the other rows.

        Returns the column as it was before, in those other rows.
        """
        rows = self.rows
        if rows[leaving][1] >= self._layout.zero:  # The denominator is about to be an entry.
            self._repack(rows[leaving][1])
        _, width, zero, slot, bias, guard = self._layout
        shift = width * column
        row, below = rows.pop(leaving)
        pivot = (row >> shift & slot) - zero
        solved = bias - row + (pivot + below << shift)
        if pivot < 0:
            solved, pivot = -solved, -pivot
        # By Cramer's rule, the basis's determinant is a denominator of every row.
        determinant = self._determinant = divexact(self._determinant * pivot, below)
        change = solved - (pivot << shift)
        seen = solved = solved + bias
        before = []
        for variable, (row, below) in rows.items():
            if entry := (row >> shift & slot) - zero:
                product = below * pivot
                reduced = gcd(product, determinant)
                row = divexact((row - bias) * pivot + change * entry, product // reduced) + bias
                rows[variable] = row, reduced
                seen |= row
                before.append((variable, mpq(entry, below)))
        rows[entering] = solved, pivot
        if seen & guard:
            self._repack()
        return before

    def _repack(self, room: mpz = 0) -> None:
        """Reduce each row to lowest terms, in slots that suit the rows and hold `room`."""
        _, width, _, _, bias, _ = self._layout
        middle = mpz(1) << width - 1
        recentre = pack([middle] * self._columns + [1], width) - bias
        reduced = {}
        for variable, (row, below) in self.rows.items():
            entries = [slot - middle for slot in unpack(row + recentre, width)[:-1]]
            if (divisor := gcd(below, *entries)) > 1:
                entries, below = [entry // divisor for entry in entries], below // divisor
            reduced[variable] = entries, below
            room = max(room, below, max(entries, default=0), -min(entries, default=0))
        self._lay_out(room)
        _, width, zero, *_ = self._layout
        for variable, (entries, below) in reduced.items():
            self.rows[variable] = pack([entry + zero for entry in entries] + [1], width), below

    def _lay_out(self, largest: int) -> None:
        """Choose slots for entries up to `largest`, with room to grow."""
        bits = largest.bit_length()
        self._layout = _layout(self._columns, max(_LEAST_BITS, bits + bits // 4 + 12))
