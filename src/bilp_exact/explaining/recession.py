"""Solving a model whose integers lack bounds, by a search that is sure to end.

Branching on variables may follow a ray for ever. Lattice branching ends that only for a few
integers, and an explanation drops the bounds of all. So first comes the double-bounded reduction
(Bromberger, "A reduction from unbounded linear mixed arithmetic problems into bounded problems"): a
side from which some ray leads away can be left out, since enough steps along that ray will meet it.
The rest of the model repeats itself along its lines, so it is enough to search one period of each.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from bilp_exact.explaining.echelon import reduced_echelon
from bilp_exact.logic.cases import solve_by_cases
from bilp_exact.model import Builder, InternalError, Model, Result, Row, Status, Variable
from bilp_exact.model.checks import dot, violations
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.solving.subproblems import Point, fresh_variable, point_of, solved

Solver: TypeAlias = Callable[[Model], Result]


def solved_finitely(model: Model, limits: Limits, solve: Solver | None = None) -> Result:
    """Solve a model whose objective has only bounded variables. A limit raises `Stopped`.

    `solve` is given the models with no logic that are left, in which a search is finite.
    """
    solve = solve or (lambda finite: solved(finite, limits, is_patient=True))
    if model.logical_constraints:
        # A big M comes from bounds and rows, and those are just what an explanation drops.
        result = solve_by_cases(
            model, limits.child(), lambda case: solved_finitely(case, limits, solve)
        )
        if result.status is Status.LIMIT:
            raise Stopped
        return result
    if all(_sides(x) == 2 for x in model.variables if x.is_integer):
        return solve(model)
    ray = _inner_ray(model, limits)
    core = Builder()
    for x in model.variables:
        bounds = (None, None) if ray[x.index] else (x.lower, x.upper)
        core.variable(x.name, *bounds, x.is_integer)
    for row in model.rows:
        if _sides(row) and not dot(row.terms, ray):
            core.add(row)
    core.objective(model.sense, model.objective.terms, model.objective.constant)
    for x, period in _periods(core.model).items():
        x.lower, x.upper = ZERO, Fraction(period - 1)
    result = solve(core.model)
    if not result.values:
        return result
    point = _stepped_inside(model, point_of(result), ray)
    return replace(result, values=dict(zip(result.values, point, strict=True)))


def _inner_ray(model: Model, limits: Limits) -> Point:
    """An integer ray of the relaxation, which leads away from every side that any ray does."""
    cone, gaps = Builder(), []
    free = [x for x in model.variables if _sides(x) < 2]
    column = {x.index: cone.variable(x.name, None, None, False).index for x in free}
    for row in [*model.rows, *(Row("", {x.index: ONE}, x.lower, x.upper) for x in free)]:
        terms = {column[j]: a for j, a in row.terms.items() if j in column}
        if terms and _sides(row) == 2:
            cone.row(None, terms, ZERO, ZERO)
        elif terms and _sides(row) == 1:
            gaps.append(gap := fresh_variable(cone.model, ONE, False).index)
            if row.upper is None:
                cone.row(None, terms | {gap: -ONE}, ZERO, None)
            else:
                cone.row(None, terms | {gap: ONE}, None, ZERO)
    cone.objective("max", dict.fromkeys(gaps, ONE))
    steps = point_of(solved(cone.model, limits))
    scale = math.lcm(*(step.denominator for step in steps))
    return [scale * steps[column[j]] if j in column else ZERO for j in range(len(model.variables))]


def _periods(core: Model) -> dict[Variable, int]:
    """Integer variables, each with a step that the others can make up for in every row.

    None of them moves in another's step, and once they are bounded, so is every integer.
    """
    # With the continuous variables first, a free column of an integer takes its pivots from all.
    free = sorted((x for x in core.variables if not _sides(x)), key=lambda x: x.is_integer)
    column = {x.index: k for k, x in enumerate(free)}
    forms = [{column[j]: a for j, a in row.terms.items() if j in column} for row in core.rows]
    echelon = reduced_echelon(forms)
    whole = [row for pivot, row in echelon.items() if free[pivot].is_integer]
    return {
        x: math.lcm(*(row[k].denominator for row in whole if k in row))
        for k, x in enumerate(free)
        if x.is_integer and k not in echelon
    }


def _stepped_inside(model: Model, point: Point, ray: Point) -> Point:
    """`point` after as many steps along `ray` as it takes to meet the sides that were left out."""
    rates = {("row", row.name): dot(row.terms, ray) for row in model.rows}
    rates |= {("bound", x.name): ray[x.index] for x in model.variables}
    misses = violations(model, point)
    steps = max((math.ceil((v.limit - v.value) / rates[v.kind, v.name]) for v in misses), default=0)
    point = [value + steps * step for value, step in zip(point, ray, strict=True)]
    for violation in violations(model, point):
        raise InternalError(f"the point found breaks the {violation.kind} {violation.name!r}")
    return point


def _sides(owner: Row | Variable) -> int:
    return (owner.lower is not None) + (owner.upper is not None)
