"""Each question about what a tolerance allows is a model, which is then solved exactly."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from bilp_exact.model import Model, Variable
from bilp_exact.testing.verdicts.tolerances import Tolerances

Range: TypeAlias = tuple[Fraction | None, Fraction | None]

_ZERO, _ONE = Fraction(0), Fraction(1)


def fixed(model: Model, integers: Mapping[int, Fraction]) -> Model:
    """The linear program that is left once each integer variable has its value, by index."""
    bounds = [(x.lower, x.upper) for x in model.variables]
    for x in model.variables:
        if x.is_integer:
            bounds[x.index] = meet(bounds[x.index], (integers[x.index], integers[x.index]))
    return model._with_bounds(bounds, is_relaxed=True)


def meet(*ranges: Range) -> Range:
    """What the ranges have in common. Its ends cross if that is nothing."""
    lowers = (lower for lower, _ in ranges if lower is not None)
    uppers = (upper for _, upper in ranges if upper is not None)
    return max(lowers, default=None), min(uppers, default=None)


def widened_bounds(x: Variable, tolerances: Tolerances) -> Range:
    """The bounds of `x`, moved out as far as the tolerances allow."""
    return (
        None if x.lower is None else x.lower - tolerances._bound_slack(x, x.lower),
        None if x.upper is None else x.upper + tolerances._bound_slack(x, x.upper),
    )


def relaxed(model: Model, tolerances: Tolerances) -> Model:
    """The points that a solver with these tolerances may take for feasible.

    An integer variable becomes a continuous one that stays close to a new integer.
    """
    wide = Model()
    near = tolerances.integrality
    for x in model.variables:
        wide._add_variable(f"x{x.index}", *widened_bounds(x, tolerances), False)
    for _, terms, lower, upper in model.rows:
        lower = None if lower is None else lower - tolerances._slack(lower)
        upper = None if upper is None else upper + tolerances._slack(upper)
        wide._add_row(None, terms, lower, upper)
    for x in model.variables:
        if x.is_integer:
            loose = wide.variables[x.index]
            lower = None if loose.lower is None else loose.lower - near
            upper = None if loose.upper is None else loose.upper + near
            whole = wide._add_variable(f"whole{x.index}", lower, upper, True)
            wide._add_row(None, {x.index: _ONE, whole.index: -_ONE}, -near, near)
    wide._set_objective(model.sense, model.objective.terms, model.objective.constant)
    return wide


def reaching(model: Model, value: Fraction) -> Model:
    """The points of `model` whose objective is `value` or better, with no objective."""
    copy = model._with_bounds((x.lower, x.upper) for x in model.variables)
    side = value - model.objective.constant
    sides = (side, None) if model.sense == "max" else (None, side)
    copy._add_row(None, model.objective.terms, *sides)
    copy._set_objective("min", {})
    return copy


def improving_rays(model: Model) -> Model:
    """A linear program that has a point if and only if `model` has an improving ray."""

    def cone(lower: Fraction | None, upper: Fraction | None) -> Range:
        return None if lower is None else _ZERO, None if upper is None else _ZERO

    rays = Model()
    for x in model.variables:
        rays._add_variable(x.name, *cone(x.lower, x.upper), False)
    for row in model.rows:
        rays._add_row(None, row.terms, *cone(row.lower, row.upper))
    rays._set_objective(model.sense, model.objective.terms)
    return reaching(rays, _ONE if model.sense == "max" else -_ONE)


def with_toll(model: Model, start: Sequence[Fraction], toll: Fraction) -> Model:
    """`model`, where each unit that a variable moves from `start` costs `toll`.

    What can still be gained here is what a solver cannot put down to tiny reduced costs.
    """
    tolled = Model()
    for x in model.variables:
        tolled._add_variable(f"x{x.index}", x.lower, x.upper, x.is_integer)
    for row in model.rows:
        tolled._add_row(None, row.terms, row.lower, row.upper)
    costs = dict(model.objective.terms)
    for j, value in enumerate(start):
        distance = tolled._add_variable(f"distance{j}", _ZERO, None, False).index
        tolled._add_row(None, {distance: _ONE, j: _ONE}, value, None)
        tolled._add_row(None, {distance: _ONE, j: -_ONE}, -value, None)
        costs[distance] = -toll if model.sense == "max" else toll
    tolled._set_objective(model.sense, costs, model.objective.constant)
    return tolled
