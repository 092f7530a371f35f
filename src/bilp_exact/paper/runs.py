"""One run of the B-algorithm, an iteration at a time."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction

from bilp_exact.methods.b_algorithm import canonical
from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.methods.options import threshold_of
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import Model, Status
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import Number
from bilp_exact.paper.reductions import form_of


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
    return _steps(form_of(model, order), threshold_of(model, threshold))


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
    form = form_of(model, order)
    (last,) = deque(_steps(form, threshold_of(model, threshold)), maxlen=1)
    if last.values is None:
        return None
    point = form.restore([*last.values.values()])[: len(model.variables)]
    Outcome(Status.OPTIMAL, point, {}).check(model)  # The run has seen only the lowered model.
    return {x.name: value for x, value in zip(model.variables, point, strict=True)}
