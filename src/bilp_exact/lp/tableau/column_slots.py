"""The slots of a packed column: how wide they must be, and the constants for reading them.

proofs/simplex.md shows that the width is enough. As in `slots`, a packed number plus `bias` can be
read slot by slot, and plus `brim` it has the top bit of a slot set where the entry is positive.
"""

from functools import lru_cache
from math import prod

from gmpy2 import isqrt, lcm, mpq, mpz, pack, unpack

from bilp_exact.lp.tableau.relaxation import Relaxation
from bilp_exact.lp.tableau.tableau import Tableau

_ONE = mpz(1)


class Magnitudes:
    """How large the entries can become, at any basis and under any cuts on the Booleans."""

    def __init__(self, relaxation: Relaxation, start: Tableau, booleans: int) -> None:
        count, bounds = len(start.nonbasic), [b for b in start.lower + start.upper if b]
        self.unit = lcm(*{bound.denominator for bound in bounds})  # Makes every bound whole.
        self._reach = max(booleans, 1, *map(abs, bounds))  # The side of a cut is within it too.
        rows = [*relaxation.rows, relaxation.costs]
        squares = [sum([a * a for a in row.values()]) for row in rows] + [booleans] * count
        minors = isqrt(prod(sorted(squares)[-count:])) + 1  # Hadamard's inequality.
        self._growth = minors * count * (booleans + 1)

    def width(self, unit: mpz, threshold: mpq = 0) -> int:
        """The bits of a slot, if bounds are counted in `unit`s and one more is `threshold`."""
        return int(mpz(self._growth * unit * max(self._reach, abs(threshold))).bit_length() + 1)


class ColumnSlots:
    """The layout of columns whose entries are below 2^(width - 1) in size."""

    __slots__ = ("bias", "brim", "full", "mask", "top", "units", "width", "zero")

    def __init__(self, count: int, width: int) -> None:
        self.width, self.top = width, width * (count - 1)  # `top` is where the last slot begins.
        self.units = [_ONE << width * place for place in range(count)]
        self.mask = (_ONE << width) - 1
        self.zero = _ONE << width - 1  # A slot of `bias`.
        self.full = self.zero - 1  # A slot of `brim`.
        self.bias, self.brim = sum(self.units) * self.zero, sum(self.units) * self.full

    def widened(self, numbers: list[mpz], width: int) -> list[mpz]:
        """The same entries in slots of `width` bits."""
        bias, *biased = [
            pack(unpack(number + self.bias, self.width), width) for number in [0, *numbers]
        ]
        return [number - bias for number in biased]


column_slots = lru_cache(maxsize=512)(ColumnSlots)
