"""Dual values and reduced costs of an optimum, in the LP that is left once its choices are fixed.

Those choices are the values of the integer variables, and the case of each logical constraint.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bilp_exact.model import Builder, Indicator, InternalError, Model, Result, Row, Variable
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ZERO
from bilp_exact.model.limits import Limits

if TYPE_CHECKING:
    from bilp_exact.lp.interface import Basis


class Duals(NamedTuple):
    """What the objective changes by for each unit that a row's side, or a variable, rises."""

    rows: dict[str, Fraction]  # An indicator counts as the row that it switches.
    reduced_costs: dict[str, Fraction]


class FixedProgram(NamedTuple):
    """The LP in a model's continuous variables, with its part of the point.

    `rows` are the model's own for those of the LP: first its rows, then those of the cases.
    """

    lp: Model
    point: list[Fraction]
    rows: list[Row]

    @staticmethod
    def at(model: Model, point: Sequence[Fraction]) -> FixedProgram:
        """The LP that is left once the integers and the cases are those of `point`."""
        rows = list(model.rows)
        for each in model.logical_constraints:
            if not isinstance(each, Indicator) or point[each.variable] == each.value:
                rows += each.nearest_case(point)
        build, free = Builder(), [x for x in model.variables if not x.is_integer]
        column = {x.index: build.variable(x.name, x.lower, x.upper, False).index for x in free}
        costs = model.objective.terms
        build.objective(model.sense, {column[j]: a for j, a in costs.items() if j in column})
        for row in rows:
            fixed = dot({j: a for j, a in row.terms.items() if j not in column}, point)
            sides = (None if side is None else side - fixed for side in row[2:])
            build.row(None, {column[j]: a for j, a in row.terms.items() if j in column}, *sides)
        return FixedProgram(build.model, [point[j] for j in column], rows)


class DualSolution(NamedTuple):
    """The duals at an optimum, with the LP that they come from and an optimal basis of it."""

    duals: Duals
    program: FixedProgram
    basis: Basis
    pressed: list[int]  # The LP's variables, and its rows after them, whose price is not 0.


def duals(model: Model, result: Result, limits: Limits, guide: str = "auto") -> Duals:
    """The duals at the optimal `result`."""
    return dual_solution(model, list(result.values.values()), limits, guide).duals


def dual_solution(
    model: Model, point: Sequence[Fraction], limits: Limits, guide: str = "auto"
) -> DualSolution:
    """Find the duals at an optimal `point`, and check them by complementary slackness."""
    from bilp_exact.solving.relaxation import solve_relaxation

    program, multipliers, basis = (
        FixedProgram.at(model, point),
        dict[int, Fraction](),
        dict[int, int](),
    )
    if program.lp.objective.terms:
        _, multipliers, basis, *_ = solve_relaxation(program.lp, limits, guide)
    pressed = _pressed(program, multipliers)
    indicators = [each.row for each in model.logical_constraints if isinstance(each, Indicator)]
    prices = {each.name: ZERO for each in (*model.rows, *indicators)}
    # The cases of the other logical constraints are bounds, and a bound has a reduced cost.
    weighted = [(row, y) for i, y in multipliers.items() if (row := program.rows[i]).name in prices]
    prices |= {row.name: y for row, y in weighted}
    costs = _reduced_costs(model, weighted)
    found = Duals(prices, {x.name: costs[x.index] for x in model.variables})
    return DualSolution(found, program, basis, pressed)


def _reduced_costs(model: Model, weighted: list[tuple[Row, Fraction]]) -> list[Fraction]:
    costs, paid = model.objective.terms, combination(weighted)
    return [costs.get(j, ZERO) - paid.get(j, ZERO) for j in range(len(model.variables))]


def _pressed(program: FixedProgram, multipliers: Mapping[int, Fraction]) -> list[int]:
    """The variables and rows with a price, each of which must be at the side that has it."""
    lp, point, rows = program
    costs = _reduced_costs(lp, [(lp.rows[i], y) for i, y in multipliers.items()])
    priced: dict[int, tuple[str, Row | Variable, Fraction, Fraction]]
    priced = {j: (x.name, x, costs[j], point[j]) for j, x in enumerate(lp.variables) if costs[j]}
    for i, y in multipliers.items():
        priced[len(point) + i] = rows[i].name, lp.rows[i], y, dot(lp.rows[i].terms, point)
    for name, owner, price, value in priced.values():
        if value != side_for(owner, price if lp.sense == "max" else -price):
            raise InternalError(f"{name!r} has a dual value, but is not tight")
    return list(priced)


def combination(weighted: list[tuple[Row, Fraction]]) -> dict[int, Fraction]:
    """The sum of the rows' terms, each row times its weight."""
    total: defaultdict[int, Fraction] = defaultdict(lambda: ZERO)
    for row, weight in weighted:
        for j, a in row.terms.items():
            total[j] += weight * a
    return {j: a for j, a in total.items() if a}


def side_for(owner: Row | Variable, weight: Fraction) -> Fraction:
    """The side that a multiplier uses: the upper one if it is positive, and else the lower."""
    side = owner.upper if weight > 0 else owner.lower
    if side is None:
        raise InternalError(f"a multiplier uses a side that {owner.name!r} does not have")
    return side


class LazyDuals:
    """Finds a result's duals when it is first called, for the model as it was when solved.

    Rows never change, so it is enough to keep the list of them.
    """

    def __init__(self, model: Model, values: Mapping[str, Fraction], guide: str) -> None:
        self._variables = [(x.name, x.lower, x.upper, x.is_integer) for x in model.variables]
        self._constraints = *model.rows, *model.logical_constraints
        self._objective = model.sense, model.objective.terms.copy()
        self._point, self._guide = list(values.values()), guide
        self._found: Duals | None = None

    def __call__(self) -> Duals:
        if self._found is None:
            build = Builder()
            for variable in self._variables:
                build.variable(*variable)
            for constraint in self._constraints:
                build.add(constraint)
            build.objective(*self._objective)
            self._found = dual_solution(build.model, self._point, Limits(), self._guide).duals
        return self._found
