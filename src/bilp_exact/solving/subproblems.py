"""Solving variants of a model, one after another, on the clock of one run."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from bilp_exact.model import Builder, Model, Result, Status, Variable
from bilp_exact.model.expression import ZERO
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.solving.job import solve_within

Point: TypeAlias = list[Fraction]


def solved(
    model: Model, limits: Limits, *, is_patient: bool = False, verify: bool = False
) -> Result:
    """`solve_within`, if that decides the model. Raises `Stopped` if it does not."""
    limits.check()
    result = solve_within(model, limits, is_patient=is_patient, verify=verify)
    if result.status is Status.LIMIT:
        raise Stopped
    return result


def point_of(result: Result) -> Point:
    """The values of `result` in the model's order."""
    return list(result.values.values())


def within(model: Model, bounds: Mapping[int, tuple[Fraction | None, Fraction | None]]) -> Model:
    """A copy of `model` in which the variables with these indices have these bounds."""
    copy = model.copy()
    for j, (lower, upper) in bounds.items():
        copy.variables[j].lower, copy.variables[j].upper = lower, upper
    return copy


def fresh_variable(model: Model, upper: Fraction | None, is_integer: bool) -> Variable:
    """Add a variable from 0 to `upper`, under a name that is not taken."""
    build = Builder(model)
    return build.variable(build.unused_name(f"#{len(model.variables)}"), ZERO, upper, is_integer)
