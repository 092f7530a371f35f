"""Each question about what a tolerance allows is a model, which is then solved exactly."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.model import Builder, Indicator, Model, Product, Row, Variable
from bilp_exact.model.checks import dot
from bilp_exact.model.constraints import KINDS, LogicalKind
from bilp_exact.model.expression import ONE, ZERO

Range: TypeAlias = tuple[Fraction | None, Fraction | None]


def is_linear_program(model: Model) -> bool:
    """Whether `model` has neither integers nor logical constraints."""
    return not (model.logical_constraints or any(x.is_integer for x in model.variables))


def with_whole_integers(model: Model, point: Sequence[Fraction]) -> list[Fraction]:
    """`point`, with the value of each integer variable rounded."""
    pairs = zip(model.variables, point, strict=True)
    return [Fraction(round(value)) if x.is_integer else value for x, value in pairs]


def nearest_cases(model: Model, point: Sequence[Fraction]) -> Iterator[tuple[LogicalKind, Row]]:
    """Rows that imply the logical constraints, once the integers are those nearest to `point`."""
    whole = with_whole_integers(model, point) if model.logical_constraints else point
    for each in model.logical_constraints:
        if not isinstance(each, Indicator) or whole[each.variable] == each.value:
            for row in each.nearest_case(whole):
                if not isinstance(each, Product) or each.variable in row.terms:
                    yield KINDS[type(each)], row


def fixed(model: Model, integers: Mapping[int, Fraction]) -> Model:
    """The LP relaxation, once each integer variable has its value, by index."""
    program = model.relaxed()
    for x, twin in zip(model.variables, program.variables, strict=True):
        if x.is_integer:
            twin.lower, twin.upper = meet((x.lower, x.upper), (integers[x.index],) * 2)
    return program


def completions(model: Model, point: Sequence[Fraction]) -> Model:
    """The LP that is left once the integers and the logical cases are those nearest to `point`."""
    integers = {x.index: Fraction(round(point[x.index])) for x in model.variables if x.is_integer}
    build = Builder(fixed(model, integers))
    for _, row in nearest_cases(model, point):
        build.row(None, row.terms, row.lower, row.upper)
    return build.model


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


def reaching(model: Model, value: Fraction | None) -> Model:
    """Turn `model`'s objective into the demand to be `value` or better, or drop it for None."""
    build = Builder(model)
    if value is not None:
        side = value - model.objective.constant
        sides = (side, None) if model.sense == "max" else (None, side)
        build.row(None, model.objective.terms, *sides)
    build.objective("min", {})
    return model


def box_program(box: Sequence[Range], rows: Iterable[Row], integers: Container[int] = ()) -> Model:
    """A model that is feasible if `rows` hold somewhere in a bounded `box`.

    The box may be 1e-15 wide, which is too fine for a floating-point guide to see. So the range of
    each continuous variable is stretched to [0, 1].
    """
    build, columns, lows, widths = Builder(), {}, [], {}
    for j, (lower, upper) in enumerate(box):
        low, high = lower or ZERO, upper or ZERO
        if j in integers or low > high:
            columns[j], widths[j] = build.variable(f"x{j}", low, high, j in integers).index, ONE
            low = ZERO
        elif low < high:
            columns[j], widths[j] = build.variable(f"x{j}", ZERO, ONE, False).index, high - low
        lows.append(low)
    for row in rows:
        terms = {columns[j]: a * widths[j] for j, a in row.terms.items() if j in columns}
        start = dot(row.terms, lows)
        build.row(None, terms, *(None if side is None else side - start for side in row[2:]))
    return build.model


def violating(
    model: Model, terms: Mapping[int, Fraction], side: Fraction, tolerances: Tolerances | None
) -> Model:
    """`model`, maximising how far `terms` exceed `side` and what `tolerances` allow there."""
    build, gains = Builder(model.copy()), dict(terms)

    def at_least(*floors: dict[int, Fraction]) -> int:
        top = build.variable(build.unused_name(f"#{len(build.model.variables)}"), ZERO, None, False)
        for floor in floors:
            build.row(None, {j: -a for j, a in floor.items()} | {top.index: ONE}, ZERO, None)
        return top.index

    build.row(None, dict(terms), side, None)
    if tolerances and tolerances.feasibility:
        scaling = terms if tolerances.relative else {}
        positive = {at_least({j: a}): ONE for j, a in scaling.items()}
        negative = positive | {j: -a for j, a in scaling.items()}
        scale = build.model.variables[at_least(positive, negative)]
        scale.lower = tolerances._slack(side) / tolerances.feasibility
        gains[scale.index] = -tolerances.feasibility
    build.objective("max", gains, -side)
    return build.model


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
    build, costs = Builder(model.copy()), dict(model.objective.terms)
    for j, value in enumerate(start):
        distance = build.variable(build.unused_name(f"distance{j}"), ZERO, None, False).index
        build.row(None, {distance: ONE, j: ONE}, value, None)
        build.row(None, {distance: ONE, j: -ONE}, -value, None)
        costs[distance] = -toll if model.sense == "max" else toll
    build.objective(model.sense, costs, model.objective.constant)
    return build.model
