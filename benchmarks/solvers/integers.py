"""Rows with their denominators cleared, for the solvers that take only integers."""

from fractions import Fraction
from math import lcm


def cleared(
    terms: dict[int, Fraction], *sides: Fraction | None
) -> tuple[int, dict[int, int], list[int | None]]:
    """The least common denominator, and the terms and the sides multiplied by it."""
    scale = lcm(*(a.denominator for a in (*terms.values(), *sides) if a is not None))
    return (
        scale,
        {j: a.numerator * (scale // a.denominator) for j, a in terms.items()},
        [None if b is None else b.numerator * (scale // b.denominator) for b in sides],
    )
