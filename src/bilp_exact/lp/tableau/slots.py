"""Many small integers side by side in one large one, so that one call of GMP works on them all.

This is arithmetic "within a register" (Lamport, *Multiple byte processing with full-word
instructions*). Column k has the slot of `width` bits that begins at bit k * `width`. The *sum* of
a row is Σ entry_k 2^(k width). It is linear in the entries, so rows are added and scaled as sums.
A row is stored as its sum plus `bias`, which makes every slot readable on its own.

A set of columns is an integer too: it has the top bit of each of their slots, the *flag*. If all
entries of a sum s are below 2^(width - 1) in size, then `brim + s` flags the positive ones and
`brim - s` the negative ones.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias

from gmpy2 import mpz, pack, unpack

ColumnSet: TypeAlias = mpz

_ZERO, _ONE = mpz(0), mpz(1)
_FREE_BITS = 700  # A row of twice this length costs little more than a shorter one.


class Slots:
    """The layout of rows whose entries lie in [-2^bits, 2^bits)."""

    __slots__ = ("bias", "bits", "brim", "columns", "flag", "guard", "mask", "width", "zero")

    def __init__(self, columns: int, bits: int) -> None:
        self.columns, self.bits = columns, bits
        self.width = width = 2 * bits + 3  # Room for a difference of two products of entries.
        self.zero = mpz(1) << bits  # A stored slot holds its entry plus this.
        self.mask = (mpz(1) << width) - 1  # The lowest slot.
        self.flag = mpz(1) << width - 1  # The set that holds column 0.
        self.bias = self.pack([self.zero] * columns)  # The stored row of zeros.
        self.brim = self.pack([self.flag - 1] * columns)
        # The bits that are clear in a stored row whose entries are within the range.
        self.guard = self.pack([self.mask + 1 - 2 * self.zero] * columns) - self.pack([0] * columns)

    def pack(self, slots: Sequence[int]) -> mpz:
        """One integer from a value for each slot.

        A last slot holds 1, so that no row unpacks short, and because gmpy2 before 2.2.2 kills
        the process if it is asked to pack an empty list.
        """
        return pack([*slots, _ONE], self.width)

    def unpack(self, packed: mpz) -> list[mpz]:
        """The inverse of `pack`."""
        slots: list[mpz] = unpack(packed, self.width)
        slots.pop()
        return slots

    def set_of(self, columns: Iterable[int]) -> ColumnSet:
        """The set that holds these columns."""
        flags = [_ZERO] * (self.columns + 1)  # One more, so that the list is never empty.
        for column in columns:
            flags[column] = self.flag
        return pack(flags, self.width)

    def members(self, columns: ColumnSet) -> list[int]:
        """The columns in a set, in rising order."""
        found, width, place = [], self.width, 0
        while place := columns.bit_scan1(place + 1):
            found.append(place // width)
        return found


def slots_for(columns: int, largest: int) -> Slots:
    """Slots for entries up to `largest`, with room to grow."""
    bits = largest.bit_length()
    return _shared(columns, max(bits + bits // 4 + 12, _FREE_BITS // (columns + 1)))


_shared = lru_cache(maxsize=256)(Slots)
