"""What the adapters share: their options, their errors, and the way back to floats."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bilp_exact.model import Model, ModelError, Result, Status
from bilp_exact.model.limits import Stopped
from bilp_exact.model.numbers import exact_bound, quoted, readable_text
from bilp_exact.solving import solve, start_limits

if TYPE_CHECKING:
    from bilp_exact.solving.duals import Duals

_SOLVE_KEYWORDS = frozenset(solve.__kwdefaults__ or ())


def solve_keywords(options: Mapping[str, Any], others: Collection[str]) -> dict[str, Any]:
    """The `options` that are for `solve`. The rest must be among `others`."""
    for key in options:
        if key not in _SOLVE_KEYWORDS and key not in others:
            known = ", ".join(sorted({*_SOLVE_KEYWORDS, *others}))
            raise ModelError(f"there is no option {quoted(str(key))}; the options are {known}")
    return {key: value for key, value in options.items() if key in _SOLVE_KEYWORDS}


def duals_in_time(model: Model, result: Result, keywords: Mapping[str, Any]) -> Duals | None:
    """The duals at an optimum, if they are found in the time that `solve` has left over."""
    if result.status is not Status.OPTIMAL:
        return None
    from bilp_exact.solving.duals import duals

    seconds = exact_bound(keywords.get("time_limit"), 1)
    left = (
        None if seconds is None else max(seconds - Fraction(result.stats["seconds"]), Fraction(0))
    )
    try:
        return duals(model, result, start_limits(model, left, None), keywords.get("guide", "auto"))
    except Stopped:
        return None


def located(error: ModelError, place: str) -> ModelError:
    """`error`, with the place in the user's input where it arose."""
    return type(error)(f"{place}: {error}")


def missing_library(library: str) -> ImportError:
    """The error for an adapter whose library is not installed."""
    name = library.lower()
    return ImportError(f"bilp_exact.interop.{name} needs {library}: run `pip install {name}`")


def with_point(result: Result | None) -> Result:
    """A solver object's last result, which must have a point."""
    if result is None:
        raise ModelError("there are no values yet: solve a model first")
    if result.objective is None:
        raise ModelError(f"there are no values: the status is {result.status}")
    return result


def summary(result: Result) -> str:
    """One line, for a tool that was asked to show the solver's log."""
    value = "" if result.objective is None else f", objective {readable_text(result.objective)}"
    return f"bilp-exact: {result.status}{value}, by method {result.method}"
