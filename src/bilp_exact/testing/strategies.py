"""The Hypothesis strategy for models."""

from collections.abc import Iterable

from hypothesis import note
from hypothesis import strategies as st

from bilp_exact.fuzzing.generation import FAMILIES, MAX_ROWS, MAX_VARIABLES, build, checked_options
from bilp_exact.fuzzing.generation.choices import Draw
from bilp_exact.fuzzing.generation.options import ModelOptions
from bilp_exact.model import Model
from bilp_exact.model.editable import EditableModel

_ODDS_OF_KEEPING = 200


def models(
    *,
    max_variables: int = MAX_VARIABLES,
    max_rows: int = MAX_ROWS,
    kinds: str | Iterable[str] | None = None,
    numbers: str = "double",
    families: str | Iterable[str] | None = None,
    bounded: bool = False,
    feasible: bool = False,
) -> st.SearchStrategy[Model]:
    """Small models, feasible, infeasible and unbounded, that shrink to readable ones.

    `kinds` are among "binary", "integer" and "continuous". `numbers` is "integer", "double"
    (what a double holds exactly), "decimal" or "rational". `families` names the structures,
    features and shapes to draw on; the default is all but the shapes. With `bounded`, every
    variable has both bounds. With `feasible`, every model has a point, and with both an optimum.
    """
    return _models(
        checked_options(max_variables, max_rows, kinds, numbers, families, bounded, feasible)
    )


@st.composite
def _models(draw: st.DrawFn, options: ModelOptions) -> Model:
    # Hypothesis shrinks these draws like any others. With a strategy for each, it would spend most
    # examples on swapping one draw for another, which seldom changes the model.
    random = draw(st.randoms(use_true_random=False))
    drawn = build(random.randrange, options)
    if options.families == FAMILIES:  # A family that was asked for must stay whole.
        _prune(drawn, random.randrange)
    note(str(model := drawn.to_model()))
    return model


def _prune(model: EditableModel, draw: Draw) -> None:
    """Seldom drop anything, but give shrinking one draw to lower for each row and variable."""
    for i in reversed(range(len(model.rows))):
        if not draw(_ODDS_OF_KEEPING):
            row = model.rows.pop(i)
            if len(model.loose_integers()) > 1:
                model.rows.insert(i, row)
    for j in reversed(range(len(model.columns))):
        if not draw(_ODDS_OF_KEEPING) and len(model.columns) > 1:
            model.substitute({j: model.point[j]})
