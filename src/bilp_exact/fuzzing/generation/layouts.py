"""Three ways to put families together into a model."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from bilp_exact.fuzzing.generation import (
    column_twists,
    endings,
    model_twists,
    row_twists,
    structures,
)
from bilp_exact.fuzzing.generation.builder import NoRoom, SketchBuilder, Style
from bilp_exact.fuzzing.generation.choices import Choices, Draw
from bilp_exact.fuzzing.generation.options import KINDS, ModelOptions
from bilp_exact.fuzzing.generation.palettes import DIGITS, PALETTES

Family: TypeAlias = Callable[[SketchBuilder], None]

_LOCAL_TWISTS = (*row_twists.FAMILIES, *column_twists.FAMILIES)
STRUCTURES = tuple(family.__name__ for family in structures.FAMILIES)
MODEL_TWISTS = tuple(family.__name__ for family in model_twists.FAMILIES)
FAMILIES = (*STRUCTURES, *(family.__name__ for family in _LOCAL_TWISTS), *MODEL_TWISTS)

_MOST_PARTS = 6
_MIXES = (*[KINDS] * 16, *[KINDS[:1]] * 2, *[KINDS[:2]] * 3, KINDS[2:])
_SWARM_MIXES = (KINDS, KINDS, KINDS[1:], KINDS[1:], KINDS[:2], KINDS[1:2])

# In how many swarms of ten a family takes part, where that is not one. The frequent ones led to the
# most wrong answers of HiGHS and SCIP. Those with 0 would bury them under mere rounding errors.
_SWARM_SHARES: dict[Family, int] = {
    row_twists.chains: 4,
    row_twists.equalities: 3,
    row_twists.ranges: 3,
    row_twists.integer_equations: 3,
    row_twists.sparse_rows: 3,
    row_twists.dependent_rows: 3,
    row_twists.similar_rows: 3,
    row_twists.forcing_rows: 2,
    row_twists.scaled_rows: 0,
    row_twists.large_coefficients: 0,
    column_twists.implied_integers: 3,
    column_twists.implied_bounds: 2,
    column_twists.parallel_columns: 2,
    column_twists.singleton_columns: 2,
    column_twists.tiny_coefficients: 0,
    model_twists.zero_costs: 3,
    model_twists.dual_costs: 3,
    model_twists.symmetry: 3,
}
MILD_TWISTS = tuple(family for family in _LOCAL_TWISTS if _SWARM_SHARES.get(family) != 0)


def textbook(draw: Draw, options: ModelOptions) -> SketchBuilder:
    """One structure, and nothing else."""
    b = SketchBuilder(draw, options, _plain_style(Choices(draw), options))
    _attempt(b.pick(_allowed(structures.FAMILIES, options)), b)
    return b


def in_parts(draw: Draw, options: ModelOptions) -> SketchBuilder:
    """A few parts, so small that each wrong reduction in them changes the answer."""
    choose = Choices(draw)
    if options.families == FAMILIES:  # Solvers take other paths on pure models.
        options = _with_kinds(options, choose.pick(_MIXES))
    b = SketchBuilder(draw, options, _plain_style(choose, options))
    is_unbounded = not options.bounded and b.one_in(6)
    is_infeasible = not options.feasible and b.one_in(4 if is_unbounded else 8)
    for turn in range(_MOST_PARTS):
        if turn and not b.integer(0, 4 if turn == 1 else 20):
            break
        variables = options.max_variables - len(b.columns)
        rows = options.max_rows - len(b.lines) - is_infeasible
        if not turn or (variables > 0 and rows > 0):
            part = b.part(max_variables=max(1, variables), max_rows=max(0, rows))
            b.absorb(_part(part, is_first=not turn).sketch)
    twists = _allowed(_LOCAL_TWISTS, options)
    if twists and b.one_in(4):
        _attempt(b.pick(twists), b)  # This one may tie the parts together.
    for family in _allowed(model_twists.FAMILIES, options):
        if b.one_in(12):
            _attempt(family, b)
    chosen = [endings.unbounded] * is_unbounded + [endings.infeasible] * is_infeasible
    if options.families == FAMILIES:
        for ending in chosen:
            _attempt(ending, b)
    elif chosen and len(b.columns) < options.max_variables:
        # In a part of its own, an ending spares what was asked for by name.
        variables, rows = options.max_variables - len(b.columns), options.max_rows - len(b.lines)
        part = b.part(max_variables=variables, max_rows=rows)
        for family in (structures.small, *chosen):
            _attempt(family, part)
        b.absorb(part.sketch)
    return b


def _part(b: SketchBuilder, *, is_first: bool) -> SketchBuilder:
    """One structure, with its twists."""
    bases = _allowed(structures.FAMILIES, b.options)
    twists = _allowed(_LOCAL_TWISTS, b.options)
    is_small = not bases or (
        structures.general in bases
        and twists
        and not b.one_in(2 if is_first or b.options.kinds == KINDS[:1] else 8)
    )
    _attempt(structures.small if is_small else b.pick(bases), b)
    for _ in b.repeat(int(bool(is_small)), 3 if twists else 0):
        _attempt(b.pick(twists), b)
    return b


def swarm(draw: Draw, options: ModelOptions) -> SketchBuilder:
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
    b = SketchBuilder(draw, options, style)
    twists = _some_of(_LOCAL_TWISTS, b)
    last = _some_of(model_twists.FAMILIES, b)
    copies = 2 if model_twists.symmetry in last else 1
    variables = max(1, b.integer(min(8, options.max_variables), options.max_variables) // copies)
    rows = min(
        max(0, options.max_rows - copies + 1) // copies, variables * b.pick((5, 8, 12, 16)) // 10
    )
    core = b.part(max_variables=variables, max_rows=rows)
    core.variables(None, *[math.ceil(variables * 2 / 3)] * 2)
    for _ in range(2 * rows):
        if len(core.lines) < rows:
            _attempt(b.pick(twists) if twists and not b.one_in(6) else _plain_row, core)
    _loosen(core)
    b.absorb(core.sketch)
    for family in last:
        _attempt(family, b)
    return b


def _some_of(families: Sequence[Family], b: SketchBuilder) -> Sequence[Family]:
    """Those that the options name, or else a few by chance."""
    if b.options.families != FAMILIES:
        return _allowed(families, b.options)
    return [family for family in families if b.tenths(_SWARM_SHARES.get(family, 1))]


def _plain_row(b: SketchBuilder) -> None:
    b.fit(b.terms())


def _loosen(b: SketchBuilder) -> None:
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


def _attempt(family: Family, b: SketchBuilder) -> None:
    with suppress(NoRoom):
        family(b)
