"""The paper's parts as functions of a model: what comes before a run, the run, and its bounds."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from fractions import Fraction

from bilp_exact.logic.lowering import lower
from bilp_exact.lp.tableau import Relaxation, maximize
from bilp_exact.methods.b_algorithm import canonical, theorems
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.methods.b_algorithm.theorems import Group
from bilp_exact.methods.options import positive_epsilon, threshold_of
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import Model, ModelError, Status, TooLargeError, require_model
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import Number, exact, fraction_text, quoted

MOST_BOOLEANS_FOR_LEAST_K = 20


def _form_of(model: Model, order: Order = None) -> BooleanForm:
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
    return BooleanModel(_form_of(model, order), model)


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


def steps(model: Model, *, order: Order = None, threshold: Number | None = None) -> Iterator[Step]:
    """The iterations that solve problem (9)-(10), each computed when it is asked for.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(2 * x + 2 * y <= 3)
    >>> for step in steps(model):
    ...     print(*step.values.values(), step.alpha, step.cut)
    1 1/2 2 Cut(number=1, terms={'x': 1, 'y': 1}, upper=1)
    1 0 None None
    """
    return _steps(_form_of(model, order), threshold_of(model, threshold))


def _steps(form: BooleanForm, threshold: Fraction | None) -> Iterator[Step]:
    described: list[Step] = []
    problems = canonical.CanonicalProblems(form, Limits(), described.append)
    descent = problems.begin(None if threshold is None else problems.relaxation.gain_of(threshold))
    while True:
        problems.recorder.observe(descent, iterate := descent.step())
        if iterate.cut is None:
            break
        yield described.pop()
    if iterate.point is not None:
        Outcome(Status.OPTIMAL, problems.point(iterate.point), {}).check(form.original, threshold)
    yield described.pop()


def canonical_problem(
    model: Model, threshold: Number | None, *, order: Order = None
) -> dict[str, Fraction] | None:
    """Solve E_t: return the lexicographically greatest point of G(t), or None if it has none.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(2 * x + 2 * y <= 3)
    >>> model.maximize(x + 2 * y)
    >>> canonical_problem(model, 2), canonical_problem(model, "5/2")
    ({'x': Fraction(0, 1), 'y': Fraction(1, 1)}, None)
    """
    form = _form_of(model, order)
    (last,) = deque(_steps(form, threshold_of(model, threshold)), maxlen=1)
    if last.values is None:
        return None
    point = form.restore([*last.values.values()])[: len(model.variables)]
    Outcome(Status.OPTIMAL, point, {}).check(model)  # The run has seen only the lowered model.
    return {x.name: value for x, value in zip(model.variables, point, strict=True)}


def theorem_1(minimum: Number | None, maximum: Number | None, epsilon: Number) -> int:
    """How many problems E_t are enough for an ε-optimal point, given m and M.

    >>> theorem_1(0, 100, 1), theorem_1(5, 5, "1/1000")
    (8, 1)
    """
    if minimum is None or maximum is None:
        raise ModelError("Theorem 1 needs an objective that is bounded on both sides")
    width = exact(maximum) - exact(minimum)
    if width < 0:
        raise ModelError(f"the minimum is above the maximum, by {fraction_text(-width)}")
    return theorems.problems_bound(width, positive_epsilon(epsilon))


def theorem_3(model: Model) -> int:
    """The bound (14) on the iterations of one run: 2 to the number of Booleans."""
    return 1 << len(_form_of(model).booleans)


def groups(model: Model) -> list[Group]:
    """A partition of the Booleans into groups (15) and (16), read greedily from the rows.

    >>> model = Model()
    >>> a, b, c = map(model.binary, "abc")
    >>> row = model.add(a + c == 1)
    >>> groups(model)
    [Group(names=('a', 'c'), is_equation=True), Group(names=('b',), is_equation=False)]
    """
    return theorems.groups(_form_of(model).model)


def theorem_4(model: Model) -> int:
    """The bound (17) on the iterations of one run, for `groups(model)` and any numbering."""
    return theorems.groups_bound(groups(model))


def least_k(model: Model, *, order: Order = None, threshold: Number | None = None) -> int | None:
    """The least k that meets the assumptions of Theorem 5, or None if none does.

    That is, G(t) has a point, 1 <= k < n, and each point of R(t) that lies lexicographically
    above all of G(t) has a fraction among its first k Booleans.

    >>> model = Model()
    >>> a, b, c = map(model.binary, "abc")
    >>> row = model.add(2 * a <= 1)
    >>> least_k(model), least_k(model, order=[b, a]), least_k(model, order=[b, c])
    (1, 2, None)
    """
    booleans = len(_form_of(model, order).booleans)
    if booleans > MOST_BOOLEANS_FOR_LEAST_K:
        raise TooLargeError(
            f"the least k is found for at most {MOST_BOOLEANS_FOR_LEAST_K} Booleans, and the "
            f"model has {booleans:,}; `lexmax` takes a time limit and shows 2^k in its stats"
        )
    k = 1
    for step in steps(model, order=order, threshold=threshold):
        k = max(k, step.alpha or 1)  # Why: "The least k" in proofs/counting.md.
    return k if step.values is not None and k < booleans else None


def theorem_5(model: Model, *, order: Order = None, threshold: Number | None = None) -> int | None:
    """The bound (18) on the iterations of one run: 2 to the `least_k`, if there is one."""
    k = least_k(model, order=order, threshold=threshold)
    return None if k is None else 1 << k
