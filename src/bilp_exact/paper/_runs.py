"""One run of the B-algorithm, an iteration at a time."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction

from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm, Order
from bilp_exact.methods.b_algorithm.canonical import CanonicalProblems
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import InternalError, Model
from bilp_exact.model.checks import objective_value, violations
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import Number
from bilp_exact.paper._inputs import form_of, threshold_of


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
    # A generator ends for good after Ctrl-C, which may leave half a pivot behind.
    return (step for step in Run(form_of(model, order), threshold))


def canonical_problem(
    model: Model, threshold: Number | None, *, order: Order = None
) -> dict[str, Fraction] | None:
    """Problem E_t: the lexicographically greatest point of G(t), or None if G(t) is empty.

    >>> model = Model()
    >>> x, y = model.binary("x"), model.binary("y")
    >>> row = model.add(2 * x + 2 * y <= 3)
    >>> model.maximize(x + 2 * y)
    >>> canonical_problem(model, 2), canonical_problem(model, "5/2")
    ({'x': Fraction(0, 1), 'y': Fraction(1, 1)}, None)
    """
    run = Run(form_of(model, order), threshold)
    deque(run, maxlen=0)
    if run.answer is None:
        return None
    point = [run.answer[x.name] for x in model.variables]
    _check_feasible(model, point)  # The run has seen only the lowered model.
    return {x.name: value for x, value in zip(model.variables, point, strict=True)}


def _check_feasible(model: Model, point: list[Fraction]) -> None:
    for violation in violations(model, point):
        raise InternalError(f"the point found breaks the {violation.kind} {violation.name!r}")


class Run(Iterator[Step]):
    """The steps of one run. After the last, `answer` is its point, before the 0-1 form."""

    def __init__(self, form: BooleanForm, threshold: Number | None) -> None:
        self._form, self._threshold = form, threshold_of(form.original, threshold)
        self._described: list[Step] = []
        self._problems = CanonicalProblems(form, Limits(), self._described.append)
        self.relaxation = self._problems.relaxation
        gain = None if self._threshold is None else self.relaxation.gain_of(self._threshold)
        current = self._problems.on_rows()
        self._descent, self.tableau = self._problems.begin(gain, current), current.tableau
        self.answer: dict[str, Fraction] | None = None
        self._has_ended = False

    def __next__(self) -> Step:
        if self._has_ended:
            raise StopIteration
        iterate = self._descent.step()
        self._problems.recorder.observe(iterate)
        self._has_ended = iterate.cut is None
        if self._has_ended and iterate.values is not None:
            self.answer = self._checked(self._problems.point(iterate.values()))
        return self._described.pop()

    def _checked(self, point: list[Fraction]) -> dict[str, Fraction]:
        model, threshold = self._form.original, self._threshold
        _check_feasible(model, point)
        if threshold is not None:
            surplus = objective_value(model, point) - threshold
            if surplus < 0 if model.sense == "max" else surplus > 0:
                raise InternalError("the point found does not reach the threshold")
        return {x.name: value for x, value in zip(model.variables, point, strict=True)}
