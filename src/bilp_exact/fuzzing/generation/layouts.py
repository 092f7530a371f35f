"""The ways to put families together into a model."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from bilp_exact.fuzzing.generation import (
    column_features,
    model_features,
    row_features,
    shapes,
    structures,
    variants,
)
from bilp_exact.fuzzing.generation.builder import ModelBuilder, NoRoom, Style
from bilp_exact.fuzzing.generation.choices import Choices, Draw
from bilp_exact.fuzzing.generation.options import KINDS, ModelOptions
from bilp_exact.fuzzing.generation.palettes import DIGITS, PALETTES

Family: TypeAlias = Callable[[ModelBuilder], None]

_LOCAL_FEATURES = (*row_features.FAMILIES, *column_features.FAMILIES)
STRUCTURES = tuple(family.__name__ for family in structures.FAMILIES)
MODEL_FEATURES = tuple(family.__name__ for family in model_features.FAMILIES)
FAMILIES = (*STRUCTURES, *(family.__name__ for family in _LOCAL_FEATURES), *MODEL_FEATURES)
# These are no part of the default mix, so that each seed keeps its model.
SHAPES = tuple(family.__name__ for family in shapes.FAMILIES)

_MOST_PARTS = 6
_MIXES = (*[KINDS] * 16, *[KINDS[:1]] * 2, *[KINDS[:2]] * 3, KINDS[2:])
_SWARM_MIXES = (KINDS, KINDS, KINDS[1:], KINDS[1:], KINDS[:2], KINDS[1:2])

# In how many swarms of ten a family takes part, where that is not one. The frequent ones led to the
# most wrong answers of HiGHS and SCIP. Those with 0 would bury them under mere rounding errors.
_SWARM_SHARES: dict[Family, int] = {
    row_features.chains: 4,
    row_features.equalities: 3,
    row_features.ranges: 3,
    row_features.integer_equations: 3,
    row_features.sparse_rows: 3,
    row_features.dependent_rows: 3,
    row_features.similar_rows: 3,
    row_features.forcing_rows: 2,
    row_features.scaled_rows: 0,
    row_features.large_coefficients: 0,
    column_features.implied_integers: 3,
    column_features.implied_bounds: 2,
    column_features.parallel_columns: 2,
    column_features.singleton_columns: 2,
    column_features.tiny_coefficients: 0,
    model_features.zero_costs: 3,
    model_features.dual_costs: 3,
    model_features.symmetry: 3,
}
MILD_FEATURES = tuple(family for family in _LOCAL_FEATURES if _SWARM_SHARES.get(family) != 0)


def textbook(draw: Draw, options: ModelOptions) -> ModelBuilder:
    """One structure, and nothing else."""
    b = ModelBuilder(draw, options, _plain_style(Choices(draw), options))
    _attempt(b.pick(_allowed(structures.FAMILIES, options)), b)
    return b


def shape(draw: Draw, options: ModelOptions) -> ModelBuilder:
    """One shape. A variable that could be a Boolean gets its range from the shape instead."""
    b = ModelBuilder(draw, _with_kinds(options, KINDS[1:]), Style(DIGITS))
    _attempt(b.pick(_allowed(shapes.FAMILIES, options)), b)
    return b


def in_parts(draw: Draw, options: ModelOptions) -> ModelBuilder:
    """A few parts, so small that each wrong reduction in them changes the answer."""
    choose = Choices(draw)
    if options.families == FAMILIES:  # Solvers take other paths on pure models.
        options = _with_kinds(options, choose.pick(_MIXES))
    b = ModelBuilder(draw, options, _plain_style(choose, options))
    is_unbounded = not options.bounded and b.one_in(6)
    is_infeasible = not options.feasible and b.one_in(4 if is_unbounded else 8)
    for turn in range(_MOST_PARTS):
        if turn and not b.integer(0, 4 if turn == 1 else 20):
            break
        variables = options.max_variables - len(b.columns)
        rows = options.max_rows - len(b.rows) - is_infeasible
        if not turn or (variables > 0 and rows > 0):
            part = b.part(max_variables=max(1, variables), max_rows=max(0, rows))
            b.absorb(_part(part, is_first=not turn).model)
    features = _allowed(_LOCAL_FEATURES, options)
    if features and b.one_in(4):
        _attempt(b.pick(features), b)  # This one may tie the parts together.
    for family in _allowed(model_features.FAMILIES, options):
        if b.one_in(12):
            _attempt(family, b)
    chosen = [variants.unbounded] * is_unbounded + [variants.infeasible] * is_infeasible
    if options.families == FAMILIES:
        for variant in chosen:
            _attempt(variant, b)
    elif chosen and len(b.columns) < options.max_variables:
        # In a part of its own, a variant spares what was asked for by name.
        variables, rows = options.max_variables - len(b.columns), options.max_rows - len(b.rows)
        part = b.part(max_variables=variables, max_rows=rows)
        for family in (structures.small, *chosen):
            _attempt(family, part)
        b.absorb(part.model)
    return b


def _part(b: ModelBuilder, *, is_first: bool) -> ModelBuilder:
    """One structure, with its features."""
    bases = _allowed(structures.FAMILIES, b.options)
    features = _allowed(_LOCAL_FEATURES, b.options)
    is_small = not bases or (
        structures.general in bases
        and features
        and not b.one_in(2 if is_first or b.options.kinds == KINDS[:1] else 8)
    )
    _attempt(structures.small if is_small else b.pick(bases), b)
    for _ in b.repeat(int(bool(is_small)), 3 if features else 0):
        _attempt(b.pick(features), b)
    return b


def swarm(draw: Draw, options: ModelOptions) -> ModelBuilder:
    """One connected model from a few families, each used again and again.

    This is swarm testing (Groce, Zhang, Eide, Chen and Regehr): a fault that needs one feature
    many times, or needs another to be absent, is seldom reached by a mix of them all.
    """
    choose = Choices(draw)
    style = Style(
        palette=choose.pick(PALETTES[options.numbers]),
        negative_share=choose.pick((5, 5, 1)),
        tight_share=choose.pick((4, 1, 8)),
        on_bound_share=choose.pick((5, 0, 9)),
    )
    options = _with_kinds(options, choose.pick(_SWARM_MIXES))
    b = ModelBuilder(draw, options, style)
    features = _some_of(_LOCAL_FEATURES, b)
    last = _some_of(model_features.FAMILIES, b)
    copies = 2 if model_features.symmetry in last else 1
    variables = max(1, b.integer(min(8, options.max_variables), options.max_variables) // copies)
    rows = min(
        max(0, options.max_rows - copies + 1) // copies, variables * b.pick((5, 8, 12, 16)) // 10
    )
    core = b.part(max_variables=variables, max_rows=rows)
    core.variables(None, *[math.ceil(variables * 2 / 3)] * 2)
    for _ in range(2 * rows):
        if len(core.rows) < rows:
            _attempt(b.pick(features) if features and not b.one_in(6) else _plain_row, core)
    _loosen(core)
    b.absorb(core.model)
    for family in last:
        _attempt(family, b)
    return b


def _some_of(families: Sequence[Family], b: ModelBuilder) -> Sequence[Family]:
    """Those that the options name, or else a few by chance."""
    if b.options.families != FAMILIES:
        return _allowed(families, b.options)
    return [family for family in families if b.tenths(_SWARM_SHARES.get(family, 1))]


def _plain_row(b: ModelBuilder) -> None:
    b.fit(b.terms())


def _loosen(b: ModelBuilder) -> None:
    """Move some ranges off 0, and take some bounds away or put them far off."""
    is_shifted, open_share = b.one_in(2), b.pick((0, 2, 5, 8))
    for j in filter(b.is_pliable, b.indices):
        x = b.columns[j]
        if x.is_integer and x.ends == [0, 1]:
            continue
        if is_shifted and b.one_in(2):
            b.shift(j, b.integer(-12, 3))
        if b.tenths(open_share):
            far = b.pick((None, None, 20, 50) if x.is_integer else (None, None, 100, 1000))
            x.upper = None if far is None or x.upper is None else x.upper + far
            if b.one_in(2):
                x.lower = None if far is None or x.lower is None else x.lower - far
            if far is None and not b.one_in(6):  # Or else most such models would be unbounded.
                x.cost = abs(x.cost) * (x.lower is not None)


def _plain_style(choose: Choices, options: ModelOptions) -> Style:
    """Many reductions apply only to small whole coefficients, so most models have no others."""
    return Style(choose.pick(PALETTES[options.numbers]) if choose.one_in(2) else DIGITS)


def _with_kinds(options: ModelOptions, kinds: Sequence[str]) -> ModelOptions:
    return replace(options, kinds=tuple(k for k in kinds if k in options.kinds) or options.kinds)


def _allowed(families: Sequence[Family], options: ModelOptions) -> Sequence[Family]:
    if options.families == FAMILIES:
        return families
    return [family for family in families if family.__name__ in options.families]


def _attempt(family: Family, b: ModelBuilder) -> None:
    with suppress(NoRoom):
        family(b)
