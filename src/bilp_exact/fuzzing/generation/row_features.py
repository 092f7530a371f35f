"""The families that add rows to a model, each to set off some reduction of a presolver.

Each also makes the near misses, on which that reduction would be wrong. The reductions are those
of Achterberg, Bixby, Gu, Rothberg and Weninger, *Presolve reductions in mixed integer programming*.
"""

from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.model.checks import dot
from bilp_exact.model.editable import EditableRow, Span
from bilp_exact.model.expression import ONE, ZERO


def equalities(b: ModelBuilder) -> None:
    """Equations, often on two variables, of which presolve will substitute one."""
    j = b.variable(b.pick(("continuous", None))) if b.one_in(2) else b.pick(b.indices)
    b.press(b.fit(b.terms(1, b.pick((1, 2, 4))) | {j: b.coefficient()}, "="))


def ranges(b: ModelBuilder) -> None:
    b.press(b.fit(b.terms(), "range"))


def chains(b: ModelBuilder) -> None:
    """Equations that hand one variable on to the next, so that substitutions pile up."""
    j = b.pick(b.indices)
    for _ in b.repeat(2, 4):
        is_new = len(b.columns) < b.options.max_variables and (len(b.columns) < 3 or b.one_in(3))
        k = b.variable() if is_new else b.pick(b.indices)
        others = b.terms(1, 2) if j == k or b.one_in(4) else {}
        b.fit(others | {j: b.coefficient(), k: b.coefficient()}, "=")
        j = k


def integer_equations(b: ModelBuilder) -> None:
    """An equation or a narrow range in integers, on which solvers reason with divisors."""
    terms = {j: b.coefficient() for j in b.integers(2, b.pick((2, 3, 5)))}
    row = b.fit(terms, "=")
    if b.one_in(3):
        _widen(row, b.fraction() * b.magnitude())


def sparse_rows(b: ModelBuilder) -> None:
    """Inequalities on two or three variables, which solvers turn into implications."""
    b.fit(b.terms(2, 3), b.pick(("<=", ">=")))


def dense_rows(b: ModelBuilder) -> None:
    b.press(b.fit(b.terms(min(4, len(b.columns)), 12), b.pick(("<=", ">="))))


def knapsack_rows(b: ModelBuilder) -> None:
    """A row of positive weights on integers, from which come covers and lifting."""
    b.press(b.fit({j: b.magnitude() + b.integer(0, 4) for j in b.integers(3, 9)}, "<="))


def parallel_rows(b: ModelBuilder) -> None:
    """A multiple of a row, with sides of its own."""
    row = b.old_row()
    _restate(b, row).scale(Fraction(b.pick((-1, 2, -2, -1, 3, -3))))


def duplicate_rows(b: ModelBuilder) -> None:
    row = b.old_row()
    b.press(b.row(row.terms, row.lower, row.upper) if b.one_in(4) else _restate(b, row))


def similar_rows(b: ModelBuilder) -> None:
    """Rows that a careless comparison takes for the same: one coefficient differs, or all do."""
    row = b.old_row()
    j = b.pick(list(row.terms))
    if b.one_in(2):
        if max(map(abs, row.terms.values())) < 100:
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


def dependent_rows(b: ModelBuilder) -> None:
    """The sum or difference of two rows."""
    terms = dict(b.old_row().terms)
    sign = b.sign()
    for j, a in b.fit(b.terms(), b.pick(("", "="))).terms.items():
        terms[j] = terms.get(j, ZERO) + sign * a
    b.press(b.fit(terms, b.pick(("", "="))))


def set_rows(b: ModelBuilder) -> None:
    """A row that takes exactly, at most or at least one of some Booleans. These look alike."""
    members = b.variables("binary", 3, 4)
    b.plant_one(members)
    b.align_costs(members)
    b.row(dict.fromkeys(members, 1), *b.pick(((None, 1), (1, None), (1, 1))))


def clauses(b: ModelBuilder) -> None:
    """A row that takes at least or at most one of some literals, for probing and cliques."""
    for _ in b.repeat(1, 3):
        first, *others = b.binaries(2, 4)
        true = {j: ONE if b.point[j] else -ONE for j in (first, *others)}
        if b.one_in(2):
            literals = {j: a if j == first else b.sign() * a for j, a in true.items()}
            b.row(literals, 1 - sum(a < 0 for a in literals.values()), None)
        else:
            literals = {j: a if j == first else -a for j, a in true.items()}
            most = 1 - sum(a < 0 for a in literals.values())
            b.row(literals, b.pick((None, None, most)), most)


def singleton_rows(b: ModelBuilder) -> None:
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


def empty_rows(b: ModelBuilder) -> None:
    b.fit({})


def forcing_rows(b: ModelBuilder) -> None:
    """A side at, or a step from, the very end of what the bounds allow."""
    terms, way = b.terms(2, 3), b.sign()
    if b.one_in(2):
        side = way * max(way * b.reach(terms, way) - b.slack(), way * dot(terms, b.point))
        b.press(b.row(terms, *((None, side) if way > 0 else (side, None))))
        return
    for j, a in terms.items():
        x = b.columns[j]
        end = x.upper if a * way > 0 else x.lower
        if end is not None and (end.denominator == 1 or not x.is_integer):
            b.move(j, end)
    b.press(b.fit(terms, ">=" if way > 0 else "<="))


def common_divisors(b: ModelBuilder) -> None:
    """Coefficients with a divisor that the sides lack, so only integers may round the sides."""
    divisor = b.pick((2, 3, 4, 5, 6))
    members = b.some(b.indices, 2, 3)
    row = b.fit({j: Fraction(divisor * b.integer(1, 4) * b.sign()) for j in members}, tight=True)
    if not row.is_point:
        _widen(row, Fraction(b.integer(1, divisor - 1)))
    b.press(row)


def large_coefficients(b: ModelBuilder) -> None:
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


def variable_bounds(b: ModelBuilder) -> None:
    """A bound that a switch turns on, near the variable's own, which need not start at 0."""
    j = b.pliable()
    b.shift(j, b.pick((0, 0, 1, 3, 10, -2)))
    b.lean(j, b.pick((1, 1, -1)))
    switch = b.variable("binary", 1)
    b.point[switch] = ONE
    for way in b.pick(((1,), (1,), (-1,), (1, -1))):
        limit = b.point[j] + way * b.pick((0, 1, 3, 50))
        b.row({j: way, switch: -way * limit}, None, 0).scale(Fraction(b.pick((1, 1, -1, 2))))


def scaled_rows(b: ModelBuilder) -> None:
    row = b.old_row()
    small = (Fraction(1, 16), Fraction(1, 256)) if b.has_fractions else ()
    row.scale(b.sign() * Fraction(b.pick((10, 1000, 4096, 100_000, *small))))
    b.press(row)


def degeneracy(b: ModelBuilder) -> None:
    """More rows through one point than it takes to fix it."""
    for _ in b.repeat(2, 4):
        b.press(b.fit(b.terms(), b.pick(("<=", ">=")), tight=True))


def _relation(row: EditableRow) -> str:
    if len(row.ends) == 2:
        return "=" if row.is_point else "range"
    return "<=" if row.lower is None else ">="


def _restate(b: ModelBuilder, row: EditableRow) -> EditableRow:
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


FAMILIES = (
    equalities,
    ranges,
    chains,
    integer_equations,
    sparse_rows,
    dense_rows,
    knapsack_rows,
    parallel_rows,
    duplicate_rows,
    similar_rows,
    dependent_rows,
    set_rows,
    clauses,
    singleton_rows,
    empty_rows,
    forcing_rows,
    common_divisors,
    large_coefficients,
    variable_bounds,
    scaled_rows,
    degeneracy,
)
