"""The families that change a model, each to set off some reduction of a presolver.

Each also makes the near misses, on which that reduction would be wrong.
"""

from collections.abc import Callable
from fractions import Fraction

from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.testing.generation.builder import Builder
from bilp_exact.testing.sketch import Line, Span


def equalities(b: Builder) -> None:
    """Often on two variables, of which presolve will substitute one."""
    j = b.variable(b.pick(("continuous", None))) if b.one_in(2) else b.pick(b.indices)
    b.press(b.fit(b.terms(1, b.pick((1, 2, 4))) | {j: b.coefficient()}, "="))


def ranges(b: Builder) -> None:
    b.press(b.fit(b.terms(), "range"))


def parallel_rows(b: Builder) -> None:
    """A multiple of a row, with sides of its own."""
    row = b.old_row()
    _restate(b, row).scale(Fraction(b.pick((-1, 2, -2, -1, 3, -3))))


def duplicate_rows(b: Builder) -> None:
    row = b.old_row()
    b.press(b.row(row.terms, row.lower, row.upper) if b.one_in(4) else _restate(b, row))


def similar_rows(b: Builder) -> None:
    """Rows that a careless comparison takes for the same: one coefficient differs, or all do."""
    row = b.old_row()
    j = b.pick(list(row.terms))
    if b.one_in(2):
        row.scale(Fraction(b.pick((100, 128, 1000))))
        b.press(row)
        b.fit(row.terms | {j: row.terms[j] + b.sign()}, _relation(row), tight=True)
        return
    terms = {k: b.coefficient() if k == j or b.one_in(2) else a for k, a in row.terms.items()}
    twin = b.fit(terms, _relation(row))
    if not row.is_point:
        row.lower = twin.lower = min(row.ends[0], twin.ends[0]) if row.lower is not None else None
        row.upper = twin.upper = max(row.ends[-1], twin.ends[-1]) if row.upper is not None else None
    b.press(b.pick((twin, row)))


def _relation(row: Line) -> str:
    if len(row.ends) == 2:
        return "=" if row.is_point else "range"
    return "<=" if row.lower is None else ">="


def _restate(b: Builder, row: Line) -> Line:
    """A row with the same terms. Mostly it faces the same way, and one of the two is slacker."""
    twin = b.fit(row.terms, b.pick((_relation(row), _relation(row), "")))
    slacker, tighter = b.some((row, twin), 2, 2)
    if not slacker.is_point:
        _widen(slacker, b.slack() + b.pick((1, 4, 10)))
    b.press(tighter)
    return twin


def _widen(span: Span, step: Fraction) -> None:
    span.lower = None if span.lower is None else span.lower - step
    span.upper = None if span.upper is None else span.upper + step


def dependent_rows(b: Builder) -> None:
    """The sum or difference of two rows."""
    terms = dict(b.old_row().terms)
    sign = b.sign()
    for j, a in b.fit(b.terms(), b.pick(("", "="))).terms.items():
        terms[j] = terms.get(j, ZERO) + sign * a
    b.press(b.fit(terms, b.pick(("", "="))))


def set_rows(b: Builder) -> None:
    """Exactly one, at most one or at least one of some Booleans: three kinds that look alike."""
    members = b.variables("binary", 3, 4)
    b.plant_one(members)
    b.align_costs(members)
    b.row(dict.fromkeys(members, 1), *b.pick(((None, 1), (1, None), (1, 1))))


def singleton_rows(b: Builder) -> None:
    """A bound that is written as a row, inside the variable's own or outside it."""
    for _ in b.repeat(1, 2):
        j, a = b.pick(b.indices), b.coefficient()
        if b.is_pliable(j) and b.one_in(2):
            b.shift(j, -b.pick((5, 12, 25)))
        if b.one_in(5):
            b.lean(j, b.sign())
            _widen(b.fit({j: a}, b.pick(("<=", ">=", "range"))), abs(a) * b.integer(1, 3))
        else:
            b.press(row := b.fit({j: a}))
            if not row.is_point and b.one_in(2):  # A side that the coefficient does not divide.
                _widen(row, b.fraction() if abs(a) <= 1 else ONE)


def empty_rows(b: Builder) -> None:
    b.fit({})


def forcing_rows(b: Builder) -> None:
    """A side at, or a step from, the very end of what the bounds allow."""
    terms, way = b.terms(2, 3), b.sign()
    if b.one_in(2):
        side = b.reach(terms, way) - way * b.slack()
        b.press(b.row(terms, *((None, side) if way > 0 else (side, None))))
        return
    for j, a in terms.items():
        x = b.columns[j]
        end = x.upper if a * way > 0 else x.lower
        if end is not None and (end.denominator == 1 or not x.is_integer):
            b.move(j, end)
    b.press(b.fit(terms, ">=" if way > 0 else "<="))


def common_divisors(b: Builder) -> None:
    """Coefficients with a divisor that the sides lack, so only integers may round the sides."""
    divisor = b.pick((2, 3, 4, 5, 6))
    members = b.some(b.indices, 2, 3)
    row = b.fit({j: Fraction(divisor * b.integer(1, 4) * b.sign()) for j in members}, tight=True)
    if not row.is_point:
        _widen(row, Fraction(b.integer(1, divisor - 1)))
    b.press(row)


def large_coefficients(b: Builder) -> None:
    """A switch whose coefficient outweighs the rest of its row, and so invites tightening."""
    terms = b.terms(1, 3)
    switches = [j for j, x in enumerate(b.columns) if x.is_integer]
    j = b.pick(switches) if switches and b.one_in(3) else b.variable("binary", 1)
    extra = b.pick((1, 3, 10, 100, 5000, 100_000))
    terms[j] = b.sign() * (b.reach(terms, 1) - b.reach(terms, -1) + extra)
    row = b.fit(terms, b.pick(("<=", ">=", "range")))
    if len(row.ends) == 2:  # Wide enough that the switch may take either value.
        row.lower = min(row.ends[0], b.reach(terms, -1) + b.integer(1, 5))
    b.press(row)


def variable_bounds(b: Builder) -> None:
    """A bound that a switch turns on, near the variable's own, which need not start at 0."""
    j = b.pliable()
    b.shift(j, b.pick((0, 0, 1, 3, 10, -2)))
    b.lean(j, b.pick((1, 1, -1)))
    switch = b.variable("binary", 1)
    b.point[switch] = ONE
    for way in b.pick(((1,), (1,), (-1,), (1, -1))):
        limit = b.point[j] + way * b.pick((0, 1, 3, 50))
        b.row({j: way, switch: -way * limit}, None, 0).scale(Fraction(b.pick((1, 1, -1, 2))))


def implied_bounds(b: Builder) -> None:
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


def tiny_coefficients(b: Builder) -> None:
    """A coefficient that looks negligible, on a variable so wide that it is not."""
    if b.has_fractions and "continuous" in b.options.kinds:
        j, row = b.pliable("continuous"), b.old_row()
        b.enter(row, j, Fraction(b.sign()))
        b.press(row)
        cost = b.columns[j].cost
        b.stretch(j, 2 ** b.pick((7, 10, 14, 17, 20, 20)))
        # A cost as tiny would lie within the dual tolerance of a floating-point solver.
        b.columns[j].cost = cost if b.one_in(6) else ZERO


def scaled_rows(b: Builder) -> None:
    row = b.old_row()
    small = (Fraction(1, 16), Fraction(1, 256)) if b.has_fractions else ()
    row.scale(b.sign() * Fraction(b.pick((10, 1000, 4096, 100_000, *small))))
    b.press(row)


def degeneracy(b: Builder) -> None:
    """More rows through one point than it takes to fix it."""
    for _ in b.repeat(2, 4):
        b.press(b.fit(b.terms(), b.pick(("<=", ">=")), tight=True))


def singleton_columns(b: Builder) -> None:
    """A variable in one row only, like a slack."""
    row = b.fit(b.terms(), "=") if b.one_in(2) else b.old_row()
    j = b.variable(b.pick(("continuous", None)), b.pick((None, 1, 2)))
    b.enter(row, j, b.coefficient())
    b.press(row)
    if b.one_in(2):
        b.columns[j].cost = ZERO
    if b.one_in(4) and b.is_pliable(j):
        b.columns[j].upper = None


def empty_columns(b: Builder) -> None:
    """A variable in no row, whose cost and bounds alone decide its value."""
    j = b.variable()
    x = b.columns[j]
    if b.one_in(2):
        x.cost = ZERO
    if b.is_pliable(j):
        b.shift(j, b.pick((0, -1, 2, -25, 1)))
        if b.one_in(3):
            x.lower, x.upper = (x.lower, None) if x.cost >= 0 else (None, x.upper)


def parallel_columns(b: Builder) -> None:
    """A multiple of a column, with the matching cost or another, and of any kind."""
    original, factor = b.pick(list(b.old_row().terms)), b.pick((1, 1, 1, -1, 2, -2))
    j = b.variable()
    for row in b.lines:
        b.enter(row, j, row.terms.get(original, ZERO) * factor)
    b.columns[j].cost = b.columns[original].cost * factor + b.pick((0, 0, 1, -1))


def dominated_columns(b: Builder) -> None:
    """A column no better than another in any row, and needed once the other is at its bound."""
    original = b.pick(list(b.old_row().terms))
    j = b.variable()
    for row in b.lines:
        worse = (row.upper is not None) - (row.lower is not None)
        b.enter(row, j, row.terms.get(original, ZERO) + worse * b.integer(0, 2))
    b.columns[j].cost = b.columns[original].cost + b.integer(0, 2)


def zero_costs(b: Builder) -> None:
    for j in b.indices if b.one_in(4) else b.some(b.indices, 1, 3):
        b.columns[j].cost = ZERO
        if b.is_pliable(j) and b.one_in(3):
            b.shift(j, b.pick((1, -2, 3)))


def near_ties(b: Builder) -> None:
    """Costs that differ by little next to their size, so that a poor point is nearly as good."""
    base = b.pick((100, 20, 1000, 400))
    row = b.old_row()
    way = 1 if row.upper is None else -1
    for j, x in enumerate(b.columns):
        if b.has_fractions and base == 20:
            x.cost = way * row.terms.get(j, ONE) + Fraction(b.integer(0, 8), 64)
        else:
            x.cost = way * row.terms.get(j, ONE) * base + b.integer(0, 8)


def small_costs(b: Builder) -> None:
    """Objective values less than 1 apart, which must not be pruned as if they were whole."""
    if b.has_fractions:
        divisor = b.pick((4, 16, 64))
        for x in b.columns:
            x.cost /= divisor


def fixed_variables(b: Builder) -> None:
    kind = b.pick((None, "binary"))
    j = b.newcomer(kind) if b.one_in(2) else b.pick(b.indices)
    if b.is_pliable(j) and not kind:
        b.shift(j, b.pick((1, 0, -3, 2, 100)))
    b.columns[j].lower = b.columns[j].upper = b.point[j]


def free_variables(b: Builder) -> None:
    """Bounds taken away. A row mostly holds the variable instead."""
    freed: dict[int, Fraction] = {}
    for _ in b.repeat(1, 2):
        j = b.pliable()
        b.shift(j, -b.pick((0, 3, 8, 25)))
        x = b.columns[j]
        x.lower, x.upper = b.pick(((None, None), (None, None), (None, x.upper), (x.lower, None)))
        freed[j] = b.magnitude()
        if b.integer(0, 3):
            b.fit(b.terms(1, 2) | freed, b.pick(("range", "=", ">=" if x.cost > 0 else "<=")))


def unbounded_above(b: Builder) -> None:
    """The default bounds of most formats, with a row as the only cap."""
    members = [j for j in b.some(b.indices, 1, 4) if b.is_pliable(j)] or [b.pliable()]
    b.press(b.fit({j: b.magnitude() for j in members}, "<="))
    for j in members:
        b.columns[j].upper = None


def negative_bounds(b: Builder) -> None:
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
            b.shift(j, -b.pick((0, 1, 2, 3, 5, 12)))
        if b.one_in(2):
            b.lean(j, b.pick((-1, -1, 1)))


def fractional_bounds(b: Builder) -> None:
    """Bounds that must be rounded inward on an integer, and left alone on the others."""
    for _ in b.repeat(1, 2):
        j = b.pliable(b.pick(("integer", "integer", "continuous")))
        b.shift(j, b.pick((0, -1, -3, -12, -25, 2)))
        x = b.columns[j]
        x.lower = None if x.lower is None else x.lower - b.fraction()
        x.upper = None if x.upper is None else x.upper + b.fraction()
        b.lean(j, b.sign())


def general_integers(b: Builder) -> None:
    """An integer far from 0, or with a long way to go."""
    j = b.pliable("integer")
    if b.one_in(2):
        b.shift(j, b.pick((1, 2, 10, 300, -300, 1, 40_000)))
    else:
        b.columns[j].upper = b.point[j] + b.pick((2, 10, 150, 300, 2000))
        if b.one_in(2):
            b.lean(j, 1)


TWISTS: dict[str, Callable[[Builder], None]] = {
    family.__name__: family
    for family in (
        equalities,
        ranges,
        parallel_rows,
        duplicate_rows,
        similar_rows,
        dependent_rows,
        set_rows,
        singleton_rows,
        empty_rows,
        forcing_rows,
        common_divisors,
        large_coefficients,
        variable_bounds,
        implied_bounds,
        tiny_coefficients,
        scaled_rows,
        degeneracy,
        singleton_columns,
        empty_columns,
        parallel_columns,
        dominated_columns,
        zero_costs,
        near_ties,
        small_costs,
        fixed_variables,
        free_variables,
        unbounded_above,
        negative_bounds,
        fractional_bounds,
        general_integers,
    )
}

# These set the scale of the objective. In one part, they would drown the others or be drowned.
OF_THE_OBJECTIVE = ("near_ties", "small_costs")
