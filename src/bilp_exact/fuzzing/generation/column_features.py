"""The families that add a variable to a model, or change the bounds or the units of one."""

import math
from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.model.expression import ONE, ZERO


def implied_bounds(b: ModelBuilder) -> None:
    """A row that implies one bound of a new variable, or nearly does, while the other matters."""
    others, way = b.terms(1, 3), b.sign()
    j = b.variable("continuous")
    if b.is_pliable(j):
        row = b.fit(others | {j: ONE}, b.pick(("=", "=", "")), tight=True)
        implied = row.ends[0] - b.reach(others, -way)
        bound = implied + way * b.pick((0, 0, 1, -1))
        x = b.columns[j]
        x.lower, x.upper = sorted((b.point[j], bound))
        x.cost = way * b.magnitude() * b.pick((1, 5, -1))
        row.scale(b.coefficient())


def implied_integers(b: ModelBuilder) -> None:
    """A continuous variable that a row ties to integers, so that it is whole, or nearly so."""
    terms = {j: b.coefficient() for j in b.integers(1, 3)}
    j = b.newcomer("continuous") if b.one_in(2) else b.variable("continuous")
    terms[j] = Fraction(b.pick((1, -1, 1, 2)))
    b.fit(terms, b.pick(("=", "=", "=", "")), tight=True)


def tiny_coefficients(b: ModelBuilder) -> None:
    """A coefficient that looks negligible, on a variable so wide that it is not."""
    if b.has_fractions and "continuous" in b.options.kinds:
        j, row = b.pliable("continuous"), b.old_row()
        b.enter(row, j, Fraction(b.sign()))
        b.press(row)
        cost = b.columns[j].cost
        b.stretch(j, 2 ** b.pick((7, 10, 14, 17, 20, 20)))
        # A cost as tiny would lie within the dual tolerance of a floating-point solver.
        b.columns[j].cost = cost if b.one_in(6) else ZERO


def scaled_columns(b: ModelBuilder) -> None:
    """A continuous variable in other units."""
    if b.has_fractions and "continuous" in b.options.kinds:
        unit = Fraction(b.pick((2, 4, 16) if b.options.numbers == "double" else (2, 5, 10, 100)))
        b.stretch(b.pliable("continuous"), b.pick((unit, 1 / unit)))


def singleton_columns(b: ModelBuilder) -> None:
    """A variable in one row only, like a slack."""
    row = b.fit(b.terms(), "=") if b.one_in(2) else b.old_row()
    j = b.variable(b.pick(("continuous", None)), b.pick((None, 1, 2)))
    b.enter(row, j, b.coefficient())
    b.press(row)
    if b.one_in(2):
        b.columns[j].cost = ZERO
    if b.one_in(4) and b.is_pliable(j):
        b.columns[j].upper = None


def empty_columns(b: ModelBuilder) -> None:
    """A variable in no row, whose cost and bounds alone decide its value."""
    j = b.variable()
    x = b.columns[j]
    if b.one_in(2):
        x.cost = ZERO
    if b.is_pliable(j):
        b.shift(j, b.pick((0, -1, 2, -25, 1)))
        if b.one_in(3):
            x.lower, x.upper = (x.lower, None) if x.cost >= 0 else (None, x.upper)


def parallel_columns(b: ModelBuilder) -> None:
    """A multiple of a column, with the matching cost or another, and of any kind."""
    original, factor = b.pick(list(b.old_row().terms)), b.pick((1, 1, 1, -1, 2, -2))
    j = b.variable()
    for row in b.rows:
        b.enter(row, j, row.terms.get(original, ZERO) * factor)
    b.columns[j].cost = b.columns[original].cost * factor + b.pick((0, 0, 1, -1))


def dominated_columns(b: ModelBuilder) -> None:
    """A column no better than another in any row, and needed once the other is at its bound."""
    original = b.pick(list(b.old_row().terms))
    j = b.variable()
    for row in b.rows:
        worse = (row.upper is not None) - (row.lower is not None)
        b.enter(row, j, row.terms.get(original, ZERO) + worse * b.integer(0, 2))
    b.columns[j].cost = b.columns[original].cost + b.integer(0, 2)


def fixed_variables(b: ModelBuilder) -> None:
    kind = b.pick((None, "binary"))
    j = b.newcomer(kind) if b.one_in(2) else b.pick(b.indices)
    if b.is_pliable(j) and not kind:
        b.shift(j, b.pick((1, 0, -3, 2, 100)))
    b.columns[j].lower = b.columns[j].upper = b.point[j]


def free_variables(b: ModelBuilder) -> None:
    """A variable with no bounds, which a row mostly holds instead."""
    freed: dict[int, Fraction] = {}
    for _ in b.repeat(1, 2):
        j = b.pliable()
        b.shift(j, -b.pick((0, 3, 8, 25)))
        x = b.columns[j]
        halves = ((None, x.upper), (x.lower, None)) if freed else ()
        x.lower, x.upper = b.pick(((None, None), *halves))
        freed[j] = b.magnitude()
        if b.integer(0, 3):
            b.fit(b.terms(1, 2) | freed, b.pick(("range", "=", ">=" if x.cost > 0 else "<=")))


def unbounded_above(b: ModelBuilder) -> None:
    """A variable with the default bounds of most formats, and a row as its only cap."""
    members = [j for j in b.some(b.indices, 1, 4) if b.is_pliable(j)] or [b.pliable()]
    b.press(b.fit({j: b.magnitude() for j in members}, "<="))
    for j in members:
        b.columns[j].upper = None


def negative_bounds(b: ModelBuilder) -> None:
    """Ranges below zero, up to it, and evenly around it."""
    for _ in b.repeat(1, 2):
        j = b.pliable()
        x = b.columns[j]
        if b.one_in(3):
            radius = Fraction(b.pick((1, 1, 2, 5)))
            b.move(j, ZERO)
            x.lower, x.upper = -radius, radius
        else:
            b.stretch(j, b.sign())
            lowest = math.ceil(x.lower or 0)
            b.shift(j, -b.pick((1, 2, 3, 5, 12) if lowest >= 0 else (0, 1, 3)) - max(0, lowest))
        if b.one_in(2):
            b.lean(j, b.pick((-1, -1, 1)))


def fractional_bounds(b: ModelBuilder) -> None:
    """Bounds that must be rounded inward on an integer, and left alone on the others."""
    for _ in b.repeat(1, 2):
        j = b.pliable(b.pick(("integer", "integer", "continuous")))
        b.shift(j, b.pick((0, -1, -3, -12, -25, 2)))
        x = b.columns[j]
        x.lower = None if x.lower is None else x.lower - b.fraction()
        x.upper = None if x.upper is None else x.upper + b.fraction()
        b.lean(j, b.sign())


def general_integers(b: ModelBuilder) -> None:
    """An integer far from 0, or with a long way to go."""
    j = b.pliable("integer")
    if b.one_in(2):
        b.shift(j, b.pick((1, 2, 10, 300, -300, 1, 40_000)))
    else:
        b.columns[j].upper = b.point[j] + b.pick((2, 10, 150, 300, 2000))
        if b.one_in(2):
            b.lean(j, 1)


FAMILIES = (
    implied_bounds,
    implied_integers,
    tiny_coefficients,
    scaled_columns,
    singleton_columns,
    empty_columns,
    parallel_columns,
    dominated_columns,
    fixed_variables,
    free_variables,
    unbounded_above,
    negative_bounds,
    fractional_bounds,
    general_integers,
)
