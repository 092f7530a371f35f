"""Neighbours of a given model. Where a solver has failed once, it often fails close by."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from bilp_exact.fuzzing.generation.builder import ModelBuilder, NoRoom, Style
from bilp_exact.fuzzing.generation.choices import Draw
from bilp_exact.fuzzing.generation.layouts import MILD_FEATURES
from bilp_exact.fuzzing.generation.options import KINDS, ModelOptions
from bilp_exact.model.checks import dot
from bilp_exact.model.editable import Column, EditableModel
from bilp_exact.model.expression import ONE, ZERO

_ROOM = 8


def mutant(draw: Draw, parent: EditableModel) -> EditableModel:
    """`parent` after a few changes, with the kinds of variable and of coefficient that it has."""
    b = _builder_of(draw, parent)
    for _ in range(b.pick((1, 1, 2, 3, 5, 8))):
        with suppress(NoRoom):
            b.pick(MILD_FEATURES if b.one_in(3) else _CHANGES)(b)
    for j in sorted(set(b.model.loose_integers()) - set(parent.loose_integers())):
        b.close(j)
    for row in b.rows:
        row.tidy()
    if parent.sense == "max":
        b.model.flip_sense()
    return b.model


def _builder_of(draw: Draw, parent: EditableModel) -> ModelBuilder:
    model = parent.copy()
    if model.sense == "max":
        model.flip_sense()
    model.rows = [row for row in model.rows if row.ends]
    for row in model.rows:
        row.name = ""
    for x in model.columns:
        x.name = ""
    model.point = model.point or [Fraction(round((x.ends or [ZERO])[0])) for x in model.columns]
    kinds = {_kind(x) for x in model.columns}
    options = ModelOptions(
        max_variables=len(model.columns) + _ROOM,
        max_rows=len(model.rows) + _ROOM,
        kinds=tuple(kind for kind in KINDS if kind in kinds),
        numbers="integer" if all(a.denominator == 1 for a in model.numbers()) else "double",
        families=(),
        bounded=False,
        feasible=False,
    )
    sizes = (abs(a) for row in model.rows for a in row.terms.values())
    b = ModelBuilder(draw, options, Style((ONE, *sizes)))
    b.absorb(model)
    b.model.constant = model.constant
    return b


def _kind(x: Column) -> str:
    return "binary" if x.is_binary else "integer" if x.is_integer else "continuous"


def _change_cost(b: ModelBuilder) -> None:
    x = b.pick(b.columns)
    x.cost = b.pick((-x.cost, ZERO, x.cost + b.sign(), 2 * x.cost, b.coefficient()))


def _change_coefficient(b: ModelBuilder) -> None:
    row = b.old_row()
    j = b.pick(b.indices) if b.one_in(3) else b.pick(list(row.terms))
    a = row.terms.get(j, ZERO)
    b.enter(row, j, b.pick((a + b.sign(), ZERO, -a, 2 * a, b.coefficient())))


def _change_sides(b: ModelBuilder) -> None:
    row = b.old_row()
    if b.one_in(2):
        row.shift(b.sign() * (b.fraction() or ONE))
    else:
        value = dot(row.terms, b.point)
        lower, upper = value - b.slack(), value + b.slack()
        row.lower, row.upper = b.pick(((lower, None), (None, upper), (lower, upper), (value,) * 2))


def _change_bound(b: ModelBuilder) -> None:
    j = b.pliable()
    x, step = b.columns[j], b.integer(0, 3)
    x.lower, x.upper = b.pick(
        (
            (round(b.point[j]) - ONE - step, x.upper),
            (x.lower, round(b.point[j]) + ONE + step),
            (None, x.upper),
            (x.lower, None),
        )
    )


def _change_kind(b: ModelBuilder) -> None:
    if {"integer", "continuous"} <= set(b.options.kinds):
        j = b.pick(b.indices)
        b.columns[j] = replace(b.columns[j], is_integer=not b.columns[j].is_integer)


def _drop_row(b: ModelBuilder) -> None:
    if b.rows:
        del b.rows[b.integer(0, len(b.rows) - 1)]


_CHANGES = (
    _change_cost,
    _change_coefficient,
    _change_coefficient,
    _change_sides,
    _change_bound,
    _change_kind,
    _drop_row,
)
