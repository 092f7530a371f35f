"""Floats, for ranking choices. Whichever choice is made, the answer is the same."""

from gmpy2 import mpq

HUGE = 1e100


def rough(value: mpq) -> float:
    """About `value`, and never infinite."""
    try:
        return float(value)
    except OverflowError:
        return HUGE if value > 0 else -HUGE
