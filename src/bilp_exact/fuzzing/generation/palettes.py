"""The sizes that coefficients take. Each model draws on one palette.

Reductions that need small whole numbers and mistakes that need decimals of widely different size
exclude each other, so a mix of all sizes would reach neither.
"""

from fractions import Fraction
from typing import TypeAlias

Palette: TypeAlias = tuple[Fraction, ...]


def _palette(*sizes: int | str) -> Palette:
    return tuple(map(Fraction, sizes))


def _geometric(unit: int, ratio: Fraction, count: int) -> Palette:
    """So many multiples of 1/`unit` that grow by about `ratio`, after a plain 1."""
    return (Fraction(1), *(Fraction(round(ratio**k) + k, unit) for k in range(count)))


DIGITS = _palette(1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 9)
_SIGNS = _palette(1)
_UP_TO_3 = _palette(1, 1, 1, 2, 2, 3)
_UP_TO_99 = _palette(*range(1, 100))
_ROUND = _palette(1, 1, 1, 2, 4, 5, 10, 25, 40, 100, 500)
_UNEVEN = _palette(1, 1, 2, 3, 11, 17, 89, 360, 1023, 1729, 3001)
_EIGHTHS = _palette(1, 2, 3, "1/2", "1/2", "3/2", "5/2", "1/4", "3/4", "7/4", "9/2", "3/8")
_TENTHS = _palette(1, 2, "0.1", "0.2", "0.4", "0.5", "0.6", "0.9", "1.2", "1.5", "3.3", "7.8")
_CENTS = _geometric(100, Fraction(11, 10), 97)
_MEASURED = _geometric(10_000, Fraction(9, 8), 137)[40:]
_THIRDS = _palette(1, 2, 3, "1/3", "2/3", "5/3", "1/2", "3/7", "9/7", "5/6", "4/11", "13/3")

_WHOLE = (DIGITS, DIGITS, _UP_TO_3, _SIGNS, _UP_TO_99, _ROUND, _UNEVEN)

# For each kind of number: its palettes, and the denominators of its bounds and sides.
PALETTES: dict[str, tuple[Palette, ...]] = {
    "integer": _WHOLE,
    "double": (*_WHOLE, _EIGHTHS, _EIGHTHS),
    "decimal": (*_WHOLE, _EIGHTHS, _TENTHS, _CENTS, _CENTS, *[_MEASURED] * 3),
    "rational": (DIGITS, _THIRDS, _THIRDS),
}
DENOMINATORS = {
    "integer": (1,),
    "double": (2, 2, 4, 8),
    "decimal": (2, 4, 10, 5),
    "rational": (3, 2, 7, 6, 11),
}
