"""Each question about what a tolerance allows is a model, which is then solved exactly."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from bilp_exact.judging.logic import nearest_cases
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.model import Builder, Model, Row, Variable
from bilp_exact.model.data import fresh
from bilp_exact.model.expression import ONE, ZERO

Range: TypeAlias = tuple[Fraction | None, Fraction | None]


def fixed(model: Model, integers: Mapping[int, Fraction]) -> Model:
    """The LP relaxation, once each integer variable has its value, by index."""
    program = model.relaxed()
    for x, twin in zip(model.variables, program.variables, strict=True):
        if x.is_integer:
            restrict(twin, (integers[x.index], integers[x.index]))
    return program


def completions(model: Model, point: Sequence[Fraction]) -> Model:
    """The LP that is left once the integers and the logical cases are those nearest to `point`."""
    integers = {x.index: Fraction(round(point[x.index])) for x in model.variables if x.is_integer}
    build = Builder(fixed(model, integers))
    for _, row in nearest_cases(model, point):
        build.row(None, row.terms, row.lower, row.upper)
    return build.model


def restrict(x: Variable, limits: Range) -> None:
    x.lower, x.upper = meet((x.lower, x.upper), limits)


def meet(*ranges: Range) -> Range:
    """What the ranges have in common. Its ends cross if that is nothing."""
    lowers = (lower for lower, _ in ranges if lower is not None)
    uppers = (upper for _, upper in ranges if upper is not None)
    return max(lowers, default=None), min(uppers, default=None)


def widened_bounds(x: Variable, tolerances: Tolerances, bounds: Range | None = None) -> Range:
    """The bounds of `x`, or these `bounds` on it, moved out as far as the tolerances allow."""
    lower, upper = bounds or (x.lower, x.upper)
    return (
        None if lower is None else lower - tolerances._bound_slack(x, lower),
        None if upper is None else upper + tolerances._bound_slack(x, upper),
    )


def widened(model: Model, tolerances: Tolerances) -> Model:
    """The points that a solver with these tolerances may take for feasible.

    An integer variable becomes a continuous one that stays close to a new integer. Each case of a
    logical constraint gets a Boolean that enforces it.
    """

    def sides(row: Row) -> Range:
        return (
            None if row.lower is None else row.lower - tolerances._slack(row.lower),
            None if row.upper is None else row.upper + tolerances._slack(row.upper),
        )

    build, near = Builder(), tolerances.integrality
    for x in model.variables:
        build.variable(f"x{x.index}", *widened_bounds(x, tolerances), False)
    for row in model.rows:
        build.row(None, row.terms, *sides(row))
    for x in model.variables:
        if x.is_integer:
            loose = build.model.variables[x.index]
            lower = None if loose.lower is None else loose.lower - near
            upper = None if loose.upper is None else loose.upper + near
            whole = build.variable(f"whole{x.index}", lower, upper, True)
            build.row(None, {x.index: ONE, whole.index: -ONE}, -near, near)
    for constraint in model.logical_constraints:
        switches = {}
        for case in constraint.cases():
            switch = build.variable(f"case{len(build.model.variables)}", ZERO, ONE, True).index
            switches[switch] = ONE
            for row in case:
                limits = sides(row)
                if list(row.terms.values()) == [ONE]:
                    limits = widened_bounds(model.variables[min(row.terms)], tolerances, row[2:])
                build.indicator(None, switch, 1, row.terms, *limits)
        build.row(None, switches, ONE, ONE)
    build.objective(model.sense, model.objective.terms, model.objective.constant)
    return build.model


def without_costs(model: Model) -> Model:
    """Take the objective out of `model`, and return it."""
    Builder(model).objective("min", {})
    return model


def reaching(model: Model, value: Fraction) -> Model:
    """The points of `model` whose objective is `value` or better, with no objective."""
    build = Builder(model.copy())
    side = value - model.objective.constant
    sides = (side, None) if model.sense == "max" else (None, side)
    build.row(None, model.objective.terms, *sides)
    return without_costs(build.model)


def improving_rays(model: Model) -> Model:
    """An LP whose points are the improving rays of the LP relaxation of `model`."""

    def cone(lower: Fraction | None, upper: Fraction | None) -> Range:
        return None if lower is None else ZERO, None if upper is None else ZERO

    build = Builder()
    for x in model.variables:
        build.variable(x.name, *cone(x.lower, x.upper), False)
    for row in model.rows:
        build.row(None, row.terms, *cone(row.lower, row.upper))
    build.objective(model.sense, model.objective.terms)
    return reaching(build.model, ONE if model.sense == "max" else -ONE)


def with_toll(model: Model, start: Sequence[Fraction], toll: Fraction) -> Model:
    """`model`, where each unit that a variable moves from `start` costs `toll`.

    What can still be gained here is what a solver cannot put down to tiny reduced costs.
    """
    build, names = Builder(model.copy()), {x.name for x in model.variables}
    costs = dict(model.objective.terms)
    for j, value in enumerate(start):
        distance = build.variable(fresh(f"distance{j}", names), ZERO, None, False).index
        build.row(None, {distance: ONE, j: ONE}, value, None)
        build.row(None, {distance: ONE, j: -ONE}, -value, None)
        costs[distance] = -toll if model.sense == "max" else toll
    build.objective(model.sense, costs, model.objective.constant)
    return build.model
