"""Rough sizes, for ranking choices. Whichever choice is made, the answer is the same."""

from gmpy2 import mpq

HUGE = 1e100


def rough(value: mpq) -> float:
    """About `value`, but at most `HUGE` in size."""
    try:
        number = float(value)
    except OverflowError:
        number = HUGE if value > 0 else -HUGE
    return number if -HUGE < number < HUGE else HUGE if number > 0 else -HUGE


def bits(number: mpq) -> int:
    """About the logarithm of `number`, to base 2."""
    return int(number.numerator.bit_length() - number.denominator.bit_length())
