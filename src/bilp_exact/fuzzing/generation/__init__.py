"""Models that reach solvers' weak spots.

A `ModelBuilder` grows a model around a planted point. A family is a function that adds to it: a
structure starts a model, a feature changes one, and a shape is a model by itself. A layout decides
which families take part.
Seeded campaigns and the Hypothesis strategy share all of this, and differ only in who draws.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from bilp_exact.fuzzing.generation import layouts
from bilp_exact.fuzzing.generation.builder import ModelBuilder
from bilp_exact.fuzzing.generation.choices import Choices, Draw, seeded
from bilp_exact.fuzzing.generation.layouts import FAMILIES, MODEL_FEATURES, SHAPES, STRUCTURES
from bilp_exact.fuzzing.generation.options import KINDS, ModelOptions, chosen
from bilp_exact.model import Model
from bilp_exact.model.editable import EditableModel, is_double

__all__ = [
    "FAMILIES",
    "MAX_ROWS",
    "MAX_VARIABLES",
    "SHAPES",
    "build",
    "checked_options",
    "random_model",
]

MAX_VARIABLES, MAX_ROWS = 12, 10


def random_model(
    seed: int | str,
    *,
    max_variables: int = MAX_VARIABLES,
    max_rows: int = MAX_ROWS,
    kinds: str | Iterable[str] | None = None,
    numbers: str = "double",
    families: str | Iterable[str] | None = None,
    bounded: bool = False,
    feasible: bool = False,
) -> Model:
    """The model that `seed` stands for. The options are those of the strategy `models`.

    >>> model = random_model(7, max_variables=3, kinds="binary")
    >>> all(x.is_boolean for x in model.variables), len(model.variables) <= 3
    (True, True)
    """
    options = checked_options(max_variables, max_rows, kinds, numbers, families, bounded, feasible)
    return build(seeded(seed), options).to_model()


def checked_options(
    max_variables: int = MAX_VARIABLES,
    max_rows: int = MAX_ROWS,
    kinds: str | Iterable[str] | None = None,
    numbers: str = "double",
    families: str | Iterable[str] | None = None,
    bounded: bool = False,
    feasible: bool = False,
) -> ModelOptions:
    """The options of `random_model` as one record, or `ModelError` if one is bad."""
    return ModelOptions(
        max_variables=max_variables,
        max_rows=max_rows,
        kinds=chosen("kinds", kinds, KINDS),
        numbers=numbers,
        families=FAMILIES if families is None else chosen("families", families, FAMILIES + SHAPES),
        bounded=bounded,
        feasible=feasible,
    )


def build(draw: Draw, options: ModelOptions) -> EditableModel:
    """The model that these draws lead to. It has no names, so it is renumbered as it shrinks."""
    while True:
        model = _draft(draw, options)
        if options.numbers == "double":
            model.map_numbers(_as_double)
        for row in model.rows:
            row.tidy()
        if not options.feasible or model.has_feasible_point():
            return model


def _draft(draw: Draw, options: ModelOptions) -> EditableModel:
    choose = Choices(draw)
    if shapes := [name for name in options.families if name in SHAPES]:
        if choose.pick(options.families) in shapes:
            return _restated(layouts.shape(draw, options))
        options = replace(options, families=options.families[: -len(shapes)])
    named, is_free = set(options.families), options.families == FAMILIES
    if named <= set(STRUCTURES) or (is_free and choose.one_in(20)):
        model = _closed(layouts.textbook(draw, options))
        if all(x.cost <= 0 for x in model.columns):
            model.flip_sense()
        return model
    has_room = options.max_variables > MAX_VARIABLES
    if named <= set(MODEL_FEATURES) or (is_free and choose.tenths(7 if has_room else 1)):
        return _restated(layouts.swarm(draw, options))
    if is_free:
        variables, rows = min(options.max_variables, MAX_VARIABLES), min(options.max_rows, MAX_ROWS)
        options = replace(options, max_variables=variables, max_rows=rows)
    return _restated(layouts.in_parts(draw, options))


def _closed(b: ModelBuilder) -> EditableModel:
    """The model, with the bounds that the options ask for or that branching needs to end."""
    loose = sorted(b.model.loose_integers(), key=lambda j: len(b.columns[j].ends))
    for j in b.indices if b.options.bounded else loose[1:]:
        b.close(j)
    return b.model


def _restated(b: ModelBuilder) -> EditableModel:
    """The model, perhaps in another order, with a constant, or to be maximised."""
    model = _closed(b)
    if b.one_in(2):
        model.rows = b.shuffled(b.rows)
        model.keep_columns(b.shuffled(b.indices))
    if b.one_in(5):
        model.constant = b.coefficient()
    if b.one_in(2):
        model.flip_sense()
    return model


def _as_double(number: Fraction) -> Fraction:
    """`number` without the digits that features have piled up past a double's."""
    while not is_double(number):
        half = number.denominator // 2
        number = Fraction(number.numerator // 2, half) if half else Fraction(number // 1024)
    return number
