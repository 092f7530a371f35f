"""Text to exact numbers and back.

Long integers go through `Decimal`, which converts exactly and is free of Python's limit on digits.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import TypeAlias

from bilp_exact.certificate.checker.outcome import Refused, Unreadable, clipped, quoted

MAX_DIGITS = 100_000
MAX_EXPONENT = 10_000
MAX_TOTAL_DIGITS = 200_000_000

# A numerator and a positive denominator, which need not be in lowest terms.
Ratio: TypeAlias = tuple[int, int]

_SHORT = re.compile(r"(-?[0-9]{1,600})(?:/([1-9][0-9]{0,599}))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]+))?")
_NATURAL = re.compile(r"[0-9]{1,18}")


@lru_cache(maxsize=1 << 14)
def natural(word: str) -> int:
    """A count or an index."""
    if not _NATURAL.fullmatch(word):
        raise Refused(f"expected a count or an index, found {quoted(word)}")
    return int(word)


@lru_cache(maxsize=1 << 12)
def ratio(word: str) -> Ratio:
    """An integer, a decimal with an optional exponent, or a quotient of two."""
    if short := _SHORT.fullmatch(word):
        return int(short[1]), int(short[2] or 1)
    above, slash, below = word.partition("/")
    divisor = _decimal(below, word) if slash else 1
    if not divisor:
        raise Refused(f"the number {quoted(word)} divides by zero")
    return (_decimal(above, word) / divisor).as_integer_ratio()


def fraction(word: str) -> Fraction:
    """`ratio`, as a `Fraction`."""
    return Fraction(*ratio(word))


def _decimal(part: str, word: str) -> Fraction:
    match = _DECIMAL.fullmatch(part)
    if not match:
        raise Refused(f"expected a number, found {quoted(word)}")
    sign, whole, decimals, exponent = match.groups("")
    if len(whole) + len(decimals) + len(exponent.lstrip("+-")) > MAX_DIGITS:
        raise Unreadable(f"a number has more than {MAX_DIGITS:,} digits, the limit")
    power = int(Decimal(exponent or 0))
    if abs(power) > MAX_EXPONENT:
        raise Unreadable(f"the exponent of {quoted(word)} is past the limit of {MAX_EXPONENT:,}")
    return int(Decimal(sign + whole + decimals)) * Fraction(10) ** (power - len(decimals))


def common_denominator(denominators: Iterable[int], count: int) -> int:
    """Their least common multiple, within the limits: each of `count` numbers grows that long."""
    common, most_digits = 1, min(2 * MAX_DIGITS, MAX_TOTAL_DIGITS // (count or 1))
    for denominator in denominators:
        common = lcm(common, denominator)
        if common.bit_length() * 3 > most_digits * 10:
            raise Unreadable(f"a common denominator is past the limit of {most_digits:,} digits")
    return common


def text(value: Fraction) -> str:
    """`str(value)`, for any number of digits."""
    above, below = map(Decimal, value.as_integer_ratio())
    return f"{above:f}" if below == 1 else f"{above:f}/{below:f}"


def brief(value: Fraction) -> str:
    """`value` for a message."""
    if max(part.bit_length() for part in value.as_integer_ratio()) > 4 * MAX_DIGITS:
        return "a very long number"
    return clipped(text(value))
