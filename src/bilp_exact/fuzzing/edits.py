"""The steps by which a failing model may get smaller. None has to keep the answer.

A pass lists edits for a model, the boldest first. It is also given the points that matter to
the failure, the witness and the solver's, since an edit that spares those often keeps it.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations
from typing import TypeAlias

from bilp_exact.fuzzing.generation.choices import Choices, seeded
from bilp_exact.model.checks import dot
from bilp_exact.model.editable import Column, EditableModel, Span
from bilp_exact.model.expression import ONE, ZERO

Edit: TypeAlias = Callable[[EditableModel], object]
Points: TypeAlias = Sequence[Sequence[Fraction]]
Pass: TypeAlias = Callable[[EditableModel, Points], Iterator[Edit]]

# Passes over pairs take quadratic time, so they wait until the model is this small.
_FEW = 12
_MANY = 100
_LEAPS = 200


def drop_rows(batch: int, model: EditableModel, points: Points) -> Iterator[Edit]:
    for start in range(0, len(model.rows), batch):
        yield partial(_drop_rows, range(start, start + batch))


def fix_variables(batch: int, model: EditableModel, points: Points) -> Iterator[Edit]:
    """Take variables out at the witness, so that it stays feasible, or else at other values."""
    columns = model.columns
    origin = [ZERO] * len(columns)
    corners = [[(x.ends or origin)[end] for x in columns] for end in (0, -1)]
    rounded = _coarse(points)
    others = [*rounded, origin, *(corners if batch == 1 else ())]
    for start in range(0, len(columns), batch):
        chunk = range(start, min(start + batch, len(columns)))
        for point in points[:1]:
            plain = [j for j in chunk if point[j] == others[0][j]]
            # Where the solver's point agrees, both stay feasible, and so the failure likely stays.
            agreed = [j for j in chunk if all(each[j] == others[0][j] for each in rounded)]
            for fixed in (agreed, sorted({*agreed} & {*plain}), chunk, plain):
                yield partial(_fix, {j: point[j] for j in fixed})
        for point in others if batch == 1 or len(columns) <= _MANY else others[:1]:
            yield partial(_fix, {j: point[j] for j in chunk})
        if batch == 1 and any(len(row.terms) == 1 for row in model.rows):
            yield partial(EditableModel.substitute, values={start: others[0][start]})


def drop_twins(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Take out look-alikes together, for a failure that needs a symmetry."""
    if len(model.columns) > _MANY:
        return
    looks = [(x.lower, x.upper, x.is_integer, x.cost) for x in model.columns]
    for twins in _alike(looks):
        x = model.columns[twins[0]]
        values = [*(point[twins[0]] for point in _coarse(points)), ZERO, *x.ends]
        yield from (partial(_fix, dict.fromkeys(twins, each)) for each in dict.fromkeys(values))
    for twins in _alike(frozenset(looks[j] for j in row.terms) for row in model.rows):
        yield partial(_drop_rows, twins)


def rows_to_bounds(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Keep of a row only what it says about one variable, while the others stay at a point."""
    points = _coarse(points)
    for i, row in enumerate(model.rows):
        if len(row.terms) == 1 or len(model.columns) <= _FEW:
            for j in row.terms:
                for point in points or [[ZERO] * len(model.columns)]:
                    yield partial(_row_to_bound, i, j, point)


def eliminate(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Solve a row for one of its variables, and be rid of both."""
    if len(model.columns) <= _FEW:
        for i, row in enumerate(model.rows):
            for j in row.terms:
                for side in dict.fromkeys(row.ends):
                    yield partial(_eliminate, i, j, side)


def merge(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Make one variable of two, or one row of two."""
    if len(model.columns) <= _FEW and len(model.rows) <= _FEW:
        for j, k in permutations(range(len(model.columns)), 2):
            yield partial(_merge_columns, j, k)
        for i, k in combinations(range(len(model.rows)), 2):
            yield from (partial(_merge_rows, i, k, sign) for sign in (ONE, -ONE))


def drop_terms(model: EditableModel, points: Points) -> Iterator[Edit]:
    points = _coarse(points)
    for chunk in _chunks(len(model.columns)):
        yield partial(_drop_costs, chunk)
    for i, row in enumerate(model.rows):
        for j in row.terms:
            yield from _coefficient_edits(i, j, ZERO, points)


def normalise(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Restate the model in a plainer way."""
    points = _coarse(points)
    yield lambda s: setattr(s, "constant", ZERO)
    yield EditableModel.flip_sense
    yield partial(
        EditableModel.scale_objective, factor=1 / _divisor([x.cost for x in model.columns])
    )
    for i, row in enumerate(model.rows):
        for divisor in (_divisor([*row.terms.values(), *row.ends]), -ONE):
            yield partial(_scale_rows, [i], 1 / divisor)
        yield from (partial(_set, "rows", i, end, None) for end in ("lower", "upper"))
    for j, x in enumerate(model.columns):
        yield partial(_set, "columns", j, "is_integer", False)
        for anchor in (*x.ends, *(point[j] for point in points)):
            yield partial(EditableModel.shift_column, j=j, step=Fraction(-math.floor(anchor)))
        entries = [row.terms[j] for row in model.rows if j in row.terms]
        for factor in (-ONE, *(() if x.is_integer else (_divisor(entries),))):
            yield partial(EditableModel.stretch_column, j=j, factor=factor)
        yield partial(_scale_entries, j, 1 / _divisor(entries))


def simplify_numbers(model: EditableModel, points: Points) -> Iterator[Edit]:
    points = _coarse(points)
    for j, x in enumerate(model.columns):
        yield from (partial(_set, "columns", j, "cost", cost) for cost in _simpler(x.cost))
        yield from _end_edits("columns", j, x, [point[j] for point in points])
    for i, row in enumerate(model.rows):
        for j, a in row.terms.items():
            for simpler in _simpler(a):
                yield from _coefficient_edits(i, j, simpler, points[:1])
        yield from _end_edits("rows", i, row, [])


def leap(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Out of a dead end: take out a row or a variable, and shake the rest to see if it fails."""
    points = _coarse(points)
    if len(model.rows) > 2 or len(model.columns) > 3:
        for edit in (_leap, _leap_further):
            yield from (partial(edit, seed, points) for seed in range(_LEAPS))


def firm_up(model: EditableModel, points: Points) -> Iterator[Edit]:
    """Move a failure away from the tolerances, and from what the rounding to doubles decides.

    These edits need not make the model smaller.
    """
    single_rows = [[i] for i in range(len(model.rows))] if len(model.rows) <= _FEW else []
    for grid in (2**4, 2**10, 2**16):
        yield from (partial(_round_to_grid, grid, point) for point in (*points[:1], None))
    for rows in (*single_rows, range(len(model.rows))):
        yield from (partial(_loosen, rows, places) for places in (0, 2, 4, 7))
        yield from (partial(_scale_rows, rows, Fraction(factor)) for factor in (10, 1000))
    yield from (partial(EditableModel.scale_objective, factor=factor) for factor in (10, 1000))


POLISHES: tuple[Pass, ...] = (normalise, drop_terms, eliminate, merge, simplify_numbers)


def _chunks(count: int) -> Iterator[range]:
    """All of so many places, then halves, then quarters, down to single ones."""
    size = count
    while size:
        yield from (range(start, min(start + size, count)) for start in range(0, count, size))
        size //= 2


def _alike(looks: Iterable[Hashable]) -> list[list[int]]:
    """The places of each look that occurs more than once."""
    places = defaultdict(list)
    for place, look in enumerate(looks):
        places[look].append(place)
    return [each for each in places.values() if len(each) > 1]


def _divisor(numbers: Sequence[Fraction]) -> Fraction:
    above = math.gcd(*(a.numerator for a in numbers))
    return Fraction(above or 1, math.lcm(*(a.denominator for a in numbers)))


def _simpler(number: Fraction) -> list[Fraction]:
    size, sign = abs(number), -1 if number < 0 else 1
    whole = math.floor(size)
    sizes: list[Fraction | int] = [0, 1, 2, whole // 16, whole // 2, whole * 3 // 4]
    if size.denominator > 1:
        sizes += [whole, whole + 1, Fraction(1, 2), whole + Fraction(1, 2)]
        sizes += [Fraction(1, size.denominator), size * 2]
        sizes += [
            round(size, places) for places in range(1, 7) if 10**places < size.denominator * 8
        ]
    elif size <= 10:
        sizes.append(abs(whole - 1))
    return list(dict.fromkeys([*(Fraction(sign * each) for each in sizes), size]))


def _coefficient_edits(i: int, j: int, value: Fraction, points: Points) -> Iterator[Edit]:
    for anchor in dict.fromkeys([*(point[j] for point in points), ZERO]):
        yield partial(_set_coefficient, i, j, value, anchor)


def _end_edits(part: str, k: int, span: Span, hints: list[Fraction]) -> Iterator[Edit]:
    if span.is_point:
        yield from (partial(_set_ends, part, k, value) for value in _simpler(span.ends[0]))
    for end, outward in (("lower", math.floor), ("upper", math.ceil)):
        old = getattr(span, end)
        values = [ZERO, ONE] if old is None else _simpler(old)
        for value in (*values, *(Fraction(outward(hint)) for hint in hints), None):
            yield partial(_set, part, k, end, value)


def _set(part: str, k: int, field: str, value: object, model: EditableModel) -> None:
    setattr(getattr(model, part)[k], field, value)


def _set_ends(part: str, k: int, value: Fraction, model: EditableModel) -> None:
    span = getattr(model, part)[k]
    span.lower = span.upper = value


def _set_coefficient(
    i: int, j: int, value: Fraction, anchor: Fraction, model: EditableModel
) -> None:
    """Change a coefficient, so that its row keeps its slack where the variable is at `anchor`."""
    row = model.rows[i]
    row.shift((value - row.terms[j]) * anchor)
    row.terms[j] = value


def _fix(values: dict[int, Fraction], model: EditableModel) -> None:
    """Take these variables out, and the rows that have no other."""
    fixed = values.keys()
    model.rows = [row for row in model.rows if not (row.terms and row.terms.keys() <= fixed)]
    model.substitute(values)


def _drop_rows(dropped: Container[int], model: EditableModel) -> None:
    model.rows = [row for i, row in enumerate(model.rows) if i not in dropped]


def _drop_costs(chunk: range, model: EditableModel) -> None:
    for j in chunk:
        model.columns[j].cost = ZERO


def _scale_entries(j: int, factor: Fraction, model: EditableModel) -> None:
    for row in model.rows:
        if j in row.terms:
            row.terms[j] *= factor


def _scale_rows(rows: Iterable[int], factor: Fraction, model: EditableModel) -> None:
    for i in rows:
        model.rows[i].scale(factor)


def _loosen(rows: Iterable[int], places: int, model: EditableModel) -> None:
    """Move the sides out to the next number with so many decimal places."""
    unit = Fraction(1, 10**places)
    for row in (model.rows[i] for i in rows):
        row.lower = None if row.lower is None else (math.ceil(row.lower / unit) - 1) * unit
        row.upper = None if row.upper is None else (math.floor(row.upper / unit) + 1) * unit


def _round_to_grid(grid: int, point: Sequence[Fraction] | None, model: EditableModel) -> None:
    """Make all numbers multiples of 1/`grid`. At the `point`, each row keeps about its slack."""
    if point:
        for row in model.rows:
            row.shift(dot({j: _rounded(a, grid) - a for j, a in row.terms.items()}, point))
    model.map_numbers(partial(_rounded, grid=grid))


def _row_to_bound(i: int, j: int, point: Sequence[Fraction], model: EditableModel) -> None:
    row, x = model.rows.pop(i), model.columns[j]
    row.shift(-sum((a * point[k] for k, a in row.terms.items() if k != j), ZERO))
    row.stretch(1 / row.terms[j])
    if x.is_integer:
        row.round_inward()
    row.map_ends(_rounded)
    x.lower = max((end for end in (x.lower, row.lower) if end is not None), default=None)
    x.upper = min((end for end in (x.upper, row.upper) if end is not None), default=None)


def _rounded(number: Fraction, grid: int = 16) -> Fraction:
    """The nearest multiple of 1/`grid`, which keeps thirds and a solver's noise out of a model."""
    return Fraction(round(number * grid), grid)


def _coarse(points: Points) -> Points:
    return [[_rounded(x) for x in point] for point in points]


def _eliminate(i: int, j: int, side: Fraction, model: EditableModel) -> None:
    """Substitute for variable j from row i. The rest is multiplied up, to stay whole."""
    pivot = model.rows.pop(i)
    size, sign = abs(pivot.terms[j]), 1 if pivot.terms[j] > 0 else -1
    for row in model.rows:
        if factor := sign * row.terms.get(j, ZERO):
            row.scale(size)
            row.shift(-factor * side)
            for k, a in pivot.terms.items():
                row.terms[k] = row.terms.get(k, ZERO) - factor * a
    if factor := sign * model.columns[j].cost:
        for k, x in enumerate(model.columns):
            x.cost = x.cost * size - factor * pivot.terms.get(k, ZERO)
    model.substitute({j: ZERO})


def _merge_columns(j: int, k: int, model: EditableModel) -> None:
    model.columns[j].cost += model.columns[k].cost
    for row in model.rows:
        row.terms[j] = row.terms.get(j, ZERO) + row.terms.get(k, ZERO)
    model.substitute({k: ZERO})


def _merge_rows(i: int, k: int, sign: Fraction, model: EditableModel) -> None:
    row, other = model.rows[i], model.rows.pop(k)
    other.scale(sign)
    for j, a in other.terms.items():
        row.terms[j] = row.terms.get(j, ZERO) + a
    row.lower = None if row.lower is None or other.lower is None else row.lower + other.lower
    row.upper = None if row.upper is None or other.upper is None else row.upper + other.upper


def _leap(seed: int, points: Points, model: EditableModel) -> None:
    choose = Choices(seeded(seed))
    if len(model.rows) > 2 and (len(model.columns) <= 3 or not choose.one_in(3)):
        del model.rows[choose.integer(0, len(model.rows) - 1)]
    else:
        j = choose.integer(0, len(model.columns) - 1)
        model.substitute({j: choose.pick([*(point[j] for point in points), ZERO])})
    for _ in choose.repeat(1, 4):
        span = choose.pick([*model.columns, *model.rows])
        if isinstance(span, Column) and choose.one_in(2):
            span.cost = Fraction(choose.integer(-3, 3))
        elif choose.one_in(2):
            span.shift(Fraction(choose.integer(-3, 3)))
        elif span.upper is not None:
            span.upper += choose.integer(-2, 4)


def _leap_further(seed: int, points: Points, model: EditableModel) -> None:
    """Change a coefficient too, for a failure that hangs on the matrix itself."""
    _leap(seed, points, model)
    choose = Choices(seeded(_LEAPS + seed))
    if entries := [(row, j) for row in model.rows for j in row.terms]:
        row, j = choose.pick(entries)
        row.terms[j] += choose.integer(-9, 9)
