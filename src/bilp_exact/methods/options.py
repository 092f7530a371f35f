"""Checks on the options that `solve`, `lexmax` and the functions of `paper` have in common."""

from fractions import Fraction

from bilp_exact.model import Model, ModelError
from bilp_exact.model.numbers import Number, exact, exact_bound

SEARCHES = ("sweep", "bisect")


def require_one_of(option: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse a `value` that is not among the `choices`."""
    if value not in choices:
        raise ModelError(f"{option} must be one of {', '.join(choices)}, not {value!r}")


def is_bisection(search: str | None, epsilon: Number | None) -> bool:
    """Whether the B-algorithm is to bisect, which by default it does only for an ε."""
    if search is None:
        return epsilon is not None
    require_one_of("search", search, SEARCHES)
    return search == "bisect"


def positive_epsilon(epsilon: Number) -> Fraction:
    """The exact ε."""
    try:
        value = exact(epsilon)
    except ModelError as error:
        raise ModelError(f"epsilon: {error}") from None
    if value <= 0:
        raise ModelError(f"epsilon must be positive, but it is {epsilon}")
    return value


def threshold_of(model: Model, threshold: Number | None) -> Fraction | None:
    """The exact t, or None if every point reaches it."""
    try:
        return exact_bound(threshold, -1 if model.sense == "max" else 1, model.floats)
    except ModelError as error:
        raise ModelError(f"the threshold: {error}") from None
