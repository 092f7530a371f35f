"""What the paper does before its algorithm starts: the 0-1 form, m and M, and the Remark's ε."""

import math
from collections.abc import Mapping
from fractions import Fraction

from bilp_exact.logic.lowering import lower
from bilp_exact.lp.tableau import Relaxation, maximize
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.model import Model, ModelError, require_model
from bilp_exact.model.numbers import Number, exact, quoted


def form_of(model: Model, order: Order = None) -> BooleanForm:
    """The 0-1 form of a lowered copy, since a caller may change the model between two steps."""
    require_model(model)
    return BooleanForm(lower(model.copy()).model, order)


class BooleanModel:
    """A `model` whose only integers are the Booleans in `order`. `boolean_form` makes these."""

    def __init__(self, form: BooleanForm, original: Model) -> None:
        self._form = form
        self._names = [x.name for x in form.model.variables]
        self._original_names = [x.name for x in original.variables]
        self.model = form.model
        self.order = tuple(self._names[j] for j in form.booleans)

    def restore(self, values: Mapping[str, Number]) -> dict[str, Fraction]:
        """A point of `model` in the variables of the model that it was made from."""
        for name in self._names:
            if name not in values:
                raise ModelError(f"the point has no value for {quoted(name)}")
        point = [exact(values[name], self._form.original.floats) for name in self._names]
        # The Booleans that lowering has added come last, and are left out.
        return dict(zip(self._original_names, self._form.restore(point), strict=False))


def boolean_form(model: Model, *, order: Order = None) -> BooleanModel:
    """A new model with each bounded integer in binary digits, as in the paper's first footnote.

    >>> model = Model()
    >>> count = model.integer("count", 3, 5)
    >>> form = boolean_form(model)
    >>> form.order, form.restore({"count#1": 1, "count#0": 0})
    (('count#1', 'count#0'), {'count': Fraction(5, 1)})
    """
    return BooleanModel(form_of(model, order), model)


def objective_range(model: Model) -> tuple[Fraction | None, Fraction | None] | None:
    """The least and the greatest objective once integrality is dropped: m and M, (6)-(7).

    An infinite one is None. If even that set is empty, None stands for the pair.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.continuous("y")
    >>> row = model.add(2 * x + y >= 1)
    >>> model.minimize(x + y)
    >>> objective_range(model)
    (Fraction(1, 2), None)
    """
    require_model(model)
    relaxation = Relaxation(lower(model).model)
    tableau, gain = relaxation.tableau(), relaxation.objective
    upward = 1 if model.sense == "max" else -1
    ends = []
    for direction in -upward, upward:
        obstacle = maximize(tableau, gain, direction)
        if obstacle.conflict is not None:
            return None
        ends.append(relaxation.value_of(tableau.values[gain]) if obstacle.ray is None else None)
    return ends[0], ends[1]


def exact_epsilon(model: Model) -> Fraction:
    """An ε for which every ε-optimal point is optimal: the Remark's 1/q.

    >>> model = Model()
    >>> model.maximize(model.binary("x") / 4 + model.binary("y") / 6)
    >>> exact_epsilon(model)
    Fraction(1, 12)
    """
    require_model(model)
    costs = model.objective.terms
    for j in costs:
        if not (x := model.variables[j]).is_integer:
            raise ModelError(
                f"the continuous variable {quoted(x.name)} has a cost, so the Remark gives no "
                "epsilon; `solve` without one finds the exact optimum all the same"
            )
    return Fraction(1, math.lcm(*[cost.denominator for cost in costs.values()]))
