"""The Hypothesis strategy for models."""

from collections.abc import Iterable

from hypothesis import strategies as st

from bilp_exact.model import Model
from bilp_exact.testing.generation import MAX_ROWS, MAX_VARIABLES, build, checked_options
from bilp_exact.testing.generation.options import Options


def models(
    *,
    max_variables: int = MAX_VARIABLES,
    max_rows: int = MAX_ROWS,
    kinds: str | Iterable[str] | None = None,
    numbers: str = "double",
    families: str | Iterable[str] | None = None,
    bounded: bool = False,
) -> st.SearchStrategy[Model]:
    """Small models, feasible, infeasible and unbounded, that shrink to readable ones.

    `kinds` are among "binary", "integer" and "continuous". `numbers` is "integer", "double"
    (what a double holds exactly), "decimal" or "rational". `families` names the structures and
    twists to draw on, which are all by default. With `bounded`, every variable has both bounds.
    """
    return _models(checked_options(max_variables, max_rows, kinds, numbers, families, bounded))


@st.composite
def _models(draw: st.DrawFn, options: Options) -> Model:
    return build(lambda count: draw(st.integers(0, count - 1)), options)
