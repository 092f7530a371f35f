"""Families that make a whole model with numbers of their own, which no feature then changes."""

from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.model.checks import dot

_SIZES = (1, 10, 1, 10**3, 10**5, 10**6, 10**7, 10**8)
_LARGEST_TERM = 10**15  # A few such terms still add up exactly in doubles.
_STEPS_PER_UNIT = {"integer": 1, "double": 16, "decimal": 100, "rational": 21}


def large_bounds(b: ModelBuilder) -> None:
    """A few variables with ranges of up to 1e8, at whose ends a relative tolerance spans units."""
    for j in b.variables(None, *[b.integer(2, 6)] * 2):
        x = b.columns[j]
        x.cost = Fraction(b.integer(0, 5) * b.sign())
        if b.is_pliable(j):
            upper = b.pick(_SIZES)
            lower = -upper if b.one_in(3) else 0
            x.lower, x.upper = Fraction(lower), Fraction(upper)
            b.point[j] = Fraction(b.pick((0, lower, upper, b.integer(lower, upper))))
    for _ in range(b.integer(1, 6)):
        terms = {}
        for j in (j for j in b.indices if b.one_in(2)):
            size = b.pick((1, 1, 1, 1, 2, 3, b.integer(1, 20), b.pick(_SIZES)))
            terms[j] = Fraction(min(size, _LARGEST_TERM // b.columns[j].ends[1]) * b.sign())
        value, slack = dot(terms, b.point), b.pick((0, 0, 1, 10))
        b.row(terms, *b.pick(((None, value + slack), (value - slack, None), (value, value))))


def tall_dense(b: ModelBuilder) -> None:
    """Two to five dense inequalities for each variable, so that presolve leaves the LP its work."""
    steps = _STEPS_PER_UNIT[b.options.numbers]

    def up_to(size: int) -> Fraction:
        return Fraction(b.integer(0, size * steps) * b.sign(), steps)

    count = b.integer(2, min(10, b.options.max_rows // 2))
    for j in b.variables(b.pick((None, None, "integer")), count, count):
        x = b.columns[j]
        x.cost = up_to(500)
        if b.is_pliable(j):
            x.lower, x.upper = Fraction(-100), Fraction(100)
            b.point[j] = Fraction(b.integer(0, 100) * b.sign())
    density, widest = b.integer(8, 10), b.integer(1, 2500)
    for _ in range(b.integer(2 * count, 5 * count)):
        terms, side = {j: up_to(100) for j in b.indices if b.tenths(density)}, up_to(widest)
        b.row(terms, *((None, side) if dot(terms, b.point) <= side else (side, None)))


FAMILIES = (large_bounds, tall_dense)
