"""The method "auto": the B-algorithm where the paper's theorems keep it short, else branching."""

from bilp_exact.lp.choice import is_small
from bilp_exact.methods.b_algorithm.boolean_form import (
    BooleanForm,
    UnboundedIntegerError,
    integer_ranges,
    is_plain_boolean,
)
from bilp_exact.methods.b_algorithm.theorems import groups, groups_bound
from bilp_exact.model import Model
from bilp_exact.model.limits import Limits

MOST_ITERATIONS = 4096


def choose(model: Model, limits: Limits, guide: str, symmetry: str) -> str:
    """The method for `model`: "b" if it is small, and Theorem 3 or 4 bounds a run well."""
    integers = [x for x in model.variables if x.is_integer]
    numbers = () if integers else (a.numerator for row in model.rows for a in row.terms.values())
    is_large = not is_small(len(model.rows), len(model.variables), numbers)
    if is_large or guide == "highs" or symmetry == "on":
        return "branch"
    if all(map(is_plain_boolean, integers)):
        if 2 ** len(integers) <= MOST_ITERATIONS:
            return "b"
        return _by_groups(model)
    try:
        # A missing bound costs an LP, so give up as soon as the digits alone are too many.
        digits = 0
        for _, (low, high) in integer_ranges(model, limits):
            digits += max(high - low, 0).bit_length() if high - low > 1 else 0
            if 2**digits > MOST_ITERATIONS:
                return "branch"
    except UnboundedIntegerError:
        return "branch"
    return _by_groups(BooleanForm(model, None, limits).model)


def _by_groups(model: Model) -> str:
    return "b" if groups_bound(groups(model)) <= MOST_ITERATIONS else "branch"
