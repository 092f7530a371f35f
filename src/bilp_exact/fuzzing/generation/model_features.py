"""The families that change the whole model at once, and so come last."""

from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.model.expression import ONE, ZERO


def zero_costs(b: ModelBuilder) -> None:
    for j in b.indices if b.one_in(4) else b.some(b.indices, 1, 3):
        b.columns[j].cost = ZERO
        if b.is_pliable(j) and b.one_in(3):
            b.shift(j, b.pick((1, -2, 3)))


def near_ties(b: ModelBuilder) -> None:
    """Costs that differ by little next to their size, so that a poor point is nearly as good."""
    base = b.pick((100, 20, 1000, 400))
    row = b.old_row()
    way = 1 if row.upper is None else -1
    for j, x in enumerate(b.columns):
        if b.has_fractions and base == 20:
            x.cost = way * row.terms.get(j, ONE) + Fraction(b.integer(0, 8), 64)
        else:
            x.cost = way * row.terms.get(j, ONE) * base + b.integer(0, 8)


def small_costs(b: ModelBuilder) -> None:
    """Objective values less than 1 apart, which must not be pruned as if they were whole."""
    if b.has_fractions:
        divisor = b.pick((4, 16, 64))
        for x in b.columns:
            x.cost /= divisor


def dual_costs(b: ModelBuilder) -> None:
    """Costs that are a combination of rows, so that whole faces are optimal."""
    b.old_row()
    if b.one_in(2):
        for x in b.columns:
            x.cost = ZERO
    for row in b.some(b.rows, 1, len(b.rows)):
        way = 1 if row.upper is None else -1 if row.lower is None else b.sign()
        for j, a in row.terms.items():
            b.columns[j].cost += way * a


def symmetry(b: ModelBuilder) -> None:
    """Copies of the whole model, tied by rows that treat all copies alike."""
    for j in b.model.loose_integers():
        b.close(j)
    size, block = len(b.columns), b.model.copy()
    copies = min(
        b.pick((2, 2, 3)),
        b.options.max_variables // size,
        (b.options.max_rows - 1) // max(1, len(b.rows)),
    )
    for _ in range(1, copies):
        b.absorb(block.copy())
    for _ in b.repeat(1, 3 if copies > 1 else 0):
        terms = {j: b.coefficient() for j in b.some(range(size), 1, 3)}
        b.fit({j + k * size: a for j, a in terms.items() for k in range(copies)})


FAMILIES = (
    zero_costs,
    near_ties,
    small_costs,
    dual_costs,
    symmetry,
)
