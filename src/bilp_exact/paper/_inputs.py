"""Checking what callers hand to this package."""

from fractions import Fraction

from bilp_exact.logic.lowering import lower
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.model import Model, ModelError
from bilp_exact.model.numbers import Number, exact_bound


def require_model(model: Model) -> None:
    """Refuse anything but a `Model`."""
    if not isinstance(model, Model):
        raise ModelError(f"expected a Model, found {type(model).__name__}; `read` reads a file")


def form_of(model: Model, order: Order = None) -> BooleanForm:
    """The 0-1 form of a lowered copy, since a caller may change the model between two steps."""
    require_model(model)
    return BooleanForm(lower(model.copy()).model, order)


def threshold_of(model: Model, threshold: Number | None) -> Fraction | None:
    """The exact t, or None if every point reaches it."""
    try:
        return exact_bound(threshold, -1 if model.sense == "max" else 1, model.floats)
    except ModelError as error:
        raise ModelError(f"the threshold: {error}") from None
