"""The method "reference": a model is put in the paper's form, and `reference` solves that."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from bilp_exact.methods.b_algorithm.boolean_form import BooleanForm
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import Model, Status, TooLargeError
from bilp_exact.model.checks import dot, objective_value
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.paper import reference
from bilp_exact.paper.reference import Problem, Vector

MAX_VARIABLES, MAX_INEQUALITIES = 64, 200


class PaperForm:
    """A 0-1 form as the `problem` (1)-(5): Booleans first, x >= 0, and a maximum.

    A continuous variable is measured from one of its bounds. A free one is a difference of two.
    """

    def __init__(self, form: BooleanForm) -> None:
        self._form, model = form, form.model
        self._origin = [ZERO] * len(model.variables)
        self._columns = [(j, 1) for j in form.booleans]  # A variable, and its direction.
        ranges = [(row.terms, row.lower, row.upper) for row in model.rows]
        for x in model.variables:
            lower, upper = x.lower, x.upper  # Those that (3) and (4) do not say become rows.
            if x.is_integer:
                lower, upper = lower or None, None if upper else upper
            elif lower is not None:
                self._columns.append((x.index, 1))
                self._origin[x.index], lower = lower, None
            elif upper is not None:
                self._columns.append((x.index, -1))
                self._origin[x.index], upper = upper, None
            else:
                self._columns += [(x.index, 1), (x.index, -1)]
            ranges.append(({x.index: ONE}, lower, upper))
        inequalities = [
            (terms, sign, side)
            for terms, lower, upper in ranges
            for sign, side in ((1, upper), (-1, lower))
            if side is not None
        ]
        if len(self._columns) > MAX_VARIABLES or len(inequalities) > MAX_INEQUALITIES:
            raise TooLargeError(
                f"the method 'reference' takes {MAX_VARIABLES} variables and {MAX_INEQUALITIES} "
                f"inequalities, and in the paper's form this model has {len(self._columns):,} and "
                f"{len(inequalities):,}: use another method"
            )
        self._sign = 1 if model.sense == "max" else -1
        self.problem = Problem(
            c=self._dense(model.objective.terms, self._sign),
            A=[self._dense(terms, sign) for terms, sign, _ in inequalities],
            b=[sign * (side - dot(terms, self._origin)) for terms, sign, side in inequalities],
            n1=len(form.booleans),
        )

    def _dense(self, terms: Mapping[int, Fraction], sign: int) -> Vector:
        return [sign * direction * terms.get(j, ZERO) for j, direction in self._columns]

    def restore(self, x: Vector, *, is_ray: bool = False) -> Vector:
        """A point or a ray of the problem in the user's variables."""
        values = [ZERO] * len(self._origin) if is_ray else self._origin.copy()
        for (j, direction), x_j in zip(self._columns, x, strict=True):
            values[j] += direction * x_j
        return self._form.restore(values, is_ray=is_ray)

    def value_of(self, f: Fraction) -> Fraction:
        """The model's objective where that of the problem is `f`."""
        return objective_value(self._form.model, self._origin) + self._sign * f


def solve(model: Model, limits: Limits, epsilon: Fraction | None) -> Outcome:
    """Solve `model` as `reference.maximize` would, but so that a limit keeps what is known."""
    form = PaperForm(BooleanForm(model, None, limits))
    counts: Counter[str] = Counter()

    def watch(event: str) -> None:
        counts[event] += 1
        (limits.count_pivot if event == "pivot" else limits.check)()

    problem, best, bound, ray = form.problem._replace(watch=watch), None, None, None
    exact_epsilon = reference.exact_epsilon(problem)
    accuracy = max(exact_epsilon, epsilon or ZERO)
    limits.snapshot = lambda: (
        counts["iteration"],
        None if best is None else form.value_of(problem.f(best)),
        bound,
    )
    try:
        status = Status.INFEASIBLE
        try:
            for best, most in reference.bisection(problem, accuracy):  # noqa: B007
                bound = form.value_of(most)
        except reference.Unbounded:
            best, ray = reference.canonical_problem(problem, None), _ray(problem)
            status = Status.UNBOUNDED
        if best is not None and ray is None:
            best = reference.best_with_booleans(problem, best)
            is_exact = accuracy == exact_epsilon or problem.f(best) == most
            status = Status.OPTIMAL if is_exact else Status.EPSILON_OPTIMAL
    except Stopped:
        status = Status.LIMIT
    stats = {"iterations": counts["iteration"]}
    point = None if best is None else form.restore(best)
    return Outcome(status, point, stats, bound, ray and form.restore(ray, is_ray=True))


def _ray(problem: Problem) -> Vector:
    """A direction in which f rises by 1, no row's left side rises, and no Boolean moves."""
    c, A, _, n1, watch = problem
    cone = reference.relaxation(Problem(c, A, [ZERO] * len(A), 0, watch))
    cone.add_inequality([1] * n1, 0)
    cone.add_inequality(c, 1)
    cone.primal_simplex(c)
    return cone.point()
