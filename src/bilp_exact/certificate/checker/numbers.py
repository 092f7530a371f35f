"""Text to exact numbers and back, free of Python's limit on the digits of an `int` in text."""

import re
from collections.abc import Iterable, Sequence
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

_DIGITS_AT_ONCE = 600  # Python's limit cannot be set below 640.
_TERMS_AT_ONCE = 200
_SHORT = re.compile(r"(-?[0-9]{1,600})(?:/([1-9][0-9]{0,599}))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]+))?")
_NATURAL = re.compile(r"[0-9]{1,18}")


@lru_cache(maxsize=1 << 14)
def natural(word: str) -> int:
    """A count or an index."""
    if not _NATURAL.fullmatch(word):
        raise Refused(f"expected a count or an index, found {quoted(word)}")
    return int(word)


def ratio(word: str) -> Ratio:
    """An integer, a decimal with an optional exponent, or a quotient of two."""
    if short := _SHORT.fullmatch(word):
        return int(short[1]), int(short[2] or 1)
    above, slash, below = word.partition("/")
    (a, b), (c, d) = _decimal(above, word), _decimal(below, word) if slash else (1, 1)
    if not c:
        raise Refused(f"the number {quoted(word)} divides by zero")
    return (a * d, b * c) if c > 0 else (-a * d, -b * c)


def fraction(word: str) -> Fraction:
    """The number that `ratio` reads, as a `Fraction`."""
    return Fraction(*ratio(word))


def _decimal(part: str, word: str) -> Ratio:
    match = _DECIMAL.fullmatch(part)
    if not match:
        raise Refused(f"expected a number, found {quoted(word)}")
    sign, whole, decimals, exponent = match.groups("")
    if len(whole) + len(decimals) + len(exponent.lstrip("+-")) > MAX_DIGITS:
        raise Unreadable(f"a number has more than {MAX_DIGITS:,} digits, the limit")
    power = int(Decimal(exponent or 0))
    if abs(power) > MAX_EXPONENT:
        raise Unreadable(f"the exponent of {quoted(word)} is past the limit of {MAX_EXPONENT:,}")
    digits, shift = _whole(whole + decimals), power - len(decimals)
    return (-digits if sign == "-" else digits) * 10 ** max(shift, 0), 10 ** max(-shift, 0)


def _whole(digits: str) -> int:
    """`int(digits)` by halves, which takes less than quadratic time."""
    if len(digits) <= _DIGITS_AT_ONCE:
        return int(digits)
    half = len(digits) // 2
    high: int = _whole(digits[:-half]) * 10**half
    return high + _whole(digits[-half:])


def common_denominator(denominators: Iterable[int], count: int) -> int:
    """Their least common multiple, if the limits allow `count` numbers of that length."""
    common, most_digits = 1, min(2 * MAX_DIGITS, MAX_TOTAL_DIGITS // (count or 1))
    for denominator in denominators:
        if common % denominator:
            common = lcm(common, denominator)
        if common.bit_length() * 3 > most_digits * 10:
            raise Unreadable(f"a common denominator is past the limit of {most_digits:,} digits")
    return common


def total(ratios: Sequence[Ratio], count: int = 1) -> Fraction:
    """Their sum, found by halves, if the limits allow `count` numbers of its length."""
    if len(ratios) > _TERMS_AT_ONCE:
        half = len(ratios) // 2
        ratios = [total(part, count).as_integer_ratio() for part in (ratios[:half], ratios[half:])]
    common = common_denominator({below for _, below in ratios}, count)
    return Fraction(sum([above * (common // below) for above, below in ratios]), common)


def text(value: Fraction) -> str:
    """`str(value)`, for any number of digits."""
    above, below = map(Decimal, value.as_integer_ratio())
    return f"{above:f}" if below == 1 else f"{above:f}/{below:f}"


def brief(value: Fraction) -> str:
    """`value` for a message."""
    if max(part.bit_length() for part in value.as_integer_ratio()) > 4 * MAX_DIGITS:
        return "a very long number"
    return clipped(text(value))
