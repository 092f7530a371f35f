"""Finite bounds on the integer variables, or the reason why there are none.

The data are rational. So if a model has a point, and its relaxation has a ray that moves an integer
variable, then a multiple of that ray leads from point to point without end (Meyer, "On the
existence of optimal solutions to integer and mixed-integer programming problems").
"""

import math
from fractions import Fraction
from typing import TypeAlias

from bilp_exact.model import Builder, InternalError, Model, ModelError
from bilp_exact.model.expression import ONE
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import quoted
from bilp_exact.solving.subproblems import solved

Box: TypeAlias = dict[int, tuple[Fraction, Fraction]]  # Whole bounds, in the model's order.


def integer_box(model: Model, integers: list[int], limits: Limits) -> Box:
    """Bounds on `integers` that hold for every point of `model`, which must have one."""
    # Logical constraints may be all that bounds a variable, and no relaxation keeps them.
    relaxation, x = model.copy() if model.logical_constraints else model.relaxed(), model.variables

    def greatest(terms: dict[int, Fraction]) -> Fraction:
        Builder(relaxation).objective("max", terms)
        result = solved(relaxation, limits)
        if result.ray is not None:
            j = next(j for j, sign in terms.items() if sign * result.ray[x[j].name] > 0)
            raise ModelError(
                f"there are infinitely many solutions: the integer variable {quoted(x[j].name)} "
                f"can {'rise' if terms[j] > 0 else 'fall'} without end, so give it a bound"
            )
        if result.objective is None:
            raise InternalError("the relaxation of a feasible model has no point")
        return result.objective

    # Each variable starts at a bound, from which it can move one way.
    start, heading = {}, {}
    for j in integers:
        lower, upper = x[j].lower, x[j].upper
        if lower is None and upper is not None:
            start[j], heading[j] = upper, -ONE
        else:
            start[j] = -greatest({j: -ONE}) if lower is None else lower
            if upper is None:
                heading[j] = ONE
    # None moves further than all of them together, so one LP bounds them all.
    reach = greatest(heading) - sum(heading[j] * start[j] for j in heading) if heading else ONE
    box = {}
    for j in integers:
        lower = start[j] - reach if heading.get(j) == -1 else start[j]
        upper = x[j].upper
        box[j] = (
            Fraction(math.ceil(lower)),
            Fraction(math.floor(start[j] + reach if upper is None else upper)),
        )
    return box
