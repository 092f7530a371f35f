"""Approximate sizes of exact numbers, for ranking choices that cannot change an answer."""

from gmpy2 import mpq

HUGE = 1e100


def to_float(value: mpq) -> float:
    """Convert `value` to the nearest float that is at most `HUGE` in size."""
    try:
        number = float(value)
    except OverflowError:
        number = HUGE if value > 0 else -HUGE
    return number if -HUGE < number < HUGE else HUGE if number > 0 else -HUGE


def bits(number: mpq) -> int:
    """Estimate the logarithm of `number` to base 2."""
    return int(number.numerator.bit_length() - number.denominator.bit_length())
