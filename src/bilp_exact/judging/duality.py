"""The parts of a claim that prove the rest: a dual bound, duals, a Farkas vector and a ray.

A model has many valid certificates, so none is compared with ours. Each is checked for what it
proves: first allowing only for the rounding of its numbers, and then for the tolerances too.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from bilp_exact.formats.solutions.claim import Rounded
from bilp_exact.judging import questions
from bilp_exact.judging.claim_check import ClaimCheck
from bilp_exact.judging.judgement import Judgement, Verdict
from bilp_exact.judging.optimality import is_excused_by_optimality
from bilp_exact.judging.points import PrintedPoint, size_of
from bilp_exact.judging.tolerances import NO_TOLERANCES, Tolerances
from bilp_exact.judging.witness import beyond, strongest, witness_near
from bilp_exact.model import SOS, Indicator, Model, Row, Status
from bilp_exact.model.checks import dot, objective_value
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.limits import Stopped
from bilp_exact.model.numbers import decimal_text, quoted

_INFINITY = 10**20  # A solver with no bound yet may report its own infinity.


def judge_bound(check: ClaimCheck) -> Judgement | None:
    """Judge a dual bound, which no feasible point may beat by more than the gap."""
    model, sign, bound = check.model, check.sign, check.claim._number("bound")
    if bound is None or abs(bound.value) >= _INFINITY:
        return None
    score = sign * bound.value + bound.margin

    def is_past(value: Fraction, size: Fraction = ZERO) -> bool:
        noise = check.tolerances._slack(bound.value, size)
        return sign * value - score > check.gap(bound.value, value) + noise

    def is_settled(incumbent: Fraction | None, ours: Fraction | None) -> bool:
        is_beaten = incumbent is not None and is_past(incumbent)
        return is_beaten or (ours is not None and sign * ours <= score)

    if check.point and is_past(check.point.objective):
        check.exact = strongest(
            model, check.exact, witness_near(model, check.point.values, check.oracle)
        )
    known = check.search(is_settled)
    if known.status == Status.INFEASIBLE:
        return Judgement(Verdict.EXACT, "the model has no point, so every bound holds")
    if known.values:
        point = beyond(model, known, bound.value)
        value = objective_value(model, point)
        if known.ray or is_past(value, size_of(model.objective.terms, point)):
            if is_excused_by_optimality(check, bound.value, score):
                reason = "the bound is beaten, but by gains below the optimality tolerance"
                return Judgement(Verdict.WITHIN_TOLERANCE, reason, known.values)
            miss, shown = abs(value - bound.value), decimal_text(bound.value)
            reason = f"a feasible point beats the bound {shown} by {decimal_text(miss)}"
            values = dict(zip(known.values, point, strict=True))
            return Judgement(Verdict.WRONG_BOUND, reason, values, error=miss)
    if known.status == Status.LIMIT and (known.bound is None or is_past(known.bound)):
        raise Stopped
    best = known.objective if known.status == Status.OPTIMAL else known.bound
    if best is not None and sign * (best - bound.value) <= bound.fine_margin:
        return Judgement(Verdict.EXACT, "the bound holds")
    return Judgement(Verdict.WITHIN_TOLERANCE, "the bound holds only within the gap")


class _Rate(NamedTuple):
    """The multiplier of a row, or the reduced cost of a variable, whose bounds then make the `row`.

    It is signed for a maximum, so a positive one uses the upper side. `margin` is how far rounding
    may have moved it, and `scale` is the size of the numbers that it is measured against.
    """

    row: Row
    is_variable: bool
    value: Fraction
    margin: Fraction
    scale: Fraction

    def noise(self, tolerances: Tolerances) -> Fraction:
        """The size up to which it may be taken for 0."""
        return self.margin + tolerances.optimality * self.scale

    @property
    def side(self) -> Fraction | None:
        return self.row.upper if self.value > 0 else self.row.lower

    @property
    def side_in_words(self) -> str:
        side, name = "upper" if self.value > 0 else "lower", quoted(self.row.name)
        return f"{side} bound of {name}" if self.is_variable else f"{side} side of row {name}"


def _rates(
    rows: Sequence[Row],
    multipliers: Sequence[Rounded],
    bounds: Sequence[Row],
    costs: Mapping[int, Fraction],
    unit: Fraction,
    is_relative: bool,
) -> list[_Rate]:
    """The multipliers, and what they leave of each variable's cost, but for those that are 0."""
    rest = [costs.get(j, ZERO) for j in range(len(bounds))]
    margins, sizes = [ZERO] * len(bounds), list(map(abs, rest))
    used = [(row, y) for row, y in zip(rows, multipliers, strict=True) if y.value or y.margin]
    for row, (y, margin) in used:
        for j, a in row.terms.items():
            margins[j] += margin * abs(a)
            if y:
                rest[j] -= (part := y * a)
                sizes[j] += abs(part)
    scales = [max(unit, size) if is_relative else unit for size in sizes]
    rates = [_Rate(row, True, rest[j], margins[j], scales[j]) for j, row in enumerate(bounds)]
    for row, (y, margin) in used:
        # A multiplier is also negligible if it is so to each reduced cost that it enters.
        shares = (scales[j] / abs(a) for j, a in row.terms.items() if y and is_relative)
        rates.append(_Rate(row, False, y, margin, max(unit, min(shares, default=unit))))
    return [rate for rate in rates if rate.value]


def _graded(
    check: ClaimCheck, wrong: Verdict, right: str, fault: Callable[[Tolerances], str | None]
) -> Judgement:
    """The verdict on a certificate, given what its `fault` is under some tolerances."""
    if fault(NO_TOLERANCES) is None:
        return Judgement(Verdict.EXACT, right)
    if reason := fault(check.tolerances):
        return Judgement(wrong, reason)
    return Judgement(Verdict.WITHIN_TOLERANCE, f"{right} only within the tolerances")


def judge_duals(check: ClaimCheck) -> Judgement | None:
    """Judge duals by complementary slackness, at the claimed point or else at our optimum.

    They are those of the LP that is left once the point's integers and logical cases are fixed.
    """
    model, claim = check.model, check.claim
    if fault := _non_finite(check, "duals", Verdict.WRONG_DUALS):
        return fault
    indicators = [each for each in model.logical_constraints if isinstance(each, Indicator)]
    if isinstance(claim.duals, list) and len(claim.duals) == len(model.rows):
        indicators = []
    duals = claim._vector(
        "duals", [row.name for row in (*model.rows, *(x.row for x in indicators))]
    )
    if duals is None:
        return None
    is_lp = questions.is_linear_program(model)
    if check.point is None and check.search().status == Status.LIMIT:
        raise Stopped
    points = [check.point] if check.point else []
    if (is_lp or not points) and check.exact.status == Status.OPTIMAL:
        ours = list(map(Rounded, check.exact.values.values()))
        points.append(PrintedPoint(model, ours, check.tolerances))
    if not points:
        return None

    @cache
    def rates(sign: int) -> list[_Rate]:
        point = points[0].values
        rows = [*model.rows, *(_switched(each, point) for each in indicators)]
        multipliers = [Rounded(sign * y, margin) for y, margin in duals]
        costs = {j: check.sign * c for j, c in model.objective.terms.items()}
        bounds = _bounds_with_choices_fixed(model, point)
        return _rates(rows, multipliers, bounds, costs, ONE, check.tolerances.relative)

    def unslack(tolerances: Tolerances, sign: int = check.sign) -> str | None:
        faults = (_slackness_fault(model, rates(sign), point, tolerances) for point in points)
        first = next(faults)
        return first if first and all(faults) else None

    judgement = _graded(check, Verdict.WRONG_DUALS, "the duals prove the optimum", unslack)
    if not judgement.failed:
        return judgement
    if not is_lp and check.point is None:
        return None  # They may belong to another optimum's integers.
    if is_lp and check.exact.status == Status.LIMIT and check.search().status == Status.OPTIMAL:
        return judge_duals(check)  # It may be the claimed point that falls short.
    hint = "" if unslack(check.tolerances, -check.sign) else ", as if all of them were negated"
    return Judgement(judgement.verdict, judgement.reason + hint)


def _switched(indicator: Indicator, point: Sequence[Fraction]) -> Row:
    is_on = round(point[indicator.variable]) == indicator.value
    return indicator.row if is_on else indicator.row._replace(lower=None, upper=None)


def _bounds_with_choices_fixed(model: Model, point: Sequence[Fraction]) -> list[Row]:
    """Each variable's bounds as a row, once integers and logical cases are those of `point`."""
    ranges = [(x.lower, x.upper) for x in model.variables]
    for kind, row in questions.nearest_cases(model, point):
        if kind != "indicator":
            (j,) = row.terms
            ranges[j] = questions.meet(ranges[j], row[2:])
    # A member at 0 is outside some window, and which one the solver chose is not known.
    sets = (each.weights for each in model.logical_constraints if isinstance(each, SOS))
    idle = {j for members in sets for j in members if not point[j]}
    return [
        Row(x.name, {j: ONE}, *((point[j], point[j]) if x.is_integer or j in idle else ranges[j]))
        for j, x in enumerate(model.variables)
    ]


def _slackness_fault(
    model: Model, rates: list[_Rate], point: PrintedPoint, tolerances: Tolerances
) -> str | None:
    """Why the rates do not prove `point` optimal. The duality gap sums rate times slack."""
    gaps = []
    for rate in rates:
        if (excess := abs(rate.value) - rate.noise(tolerances)) <= 0:
            continue
        if rate.side is None:
            size = decimal_text(abs(rate.value))
            return f"the duals put a weight of {size} on the {rate.side_in_words}, which has none"
        terms = rate.row.terms
        slack = (rate.side - dot(terms, point.values)) * (1 if rate.value > 0 else -1)
        if slack > 0:
            noise = point.margin(terms) + tolerances._slack(rate.side, size_of(terms, point.values))
            gaps.append((excess * max(slack - noise, ZERO), rate))
    total = sum((gap for gap, _ in gaps), ZERO)
    if total <= tolerances._gap(point.objective, point.objective, model.objective.constant):
        return None
    _, worst = max(gaps, key=lambda each: each[0])
    return (
        f"the duals leave a duality gap of {decimal_text(total, 3)}, "
        f"mostly by a weight on the {worst.side_in_words}, which is not tight"
    )


def judge_farkas(check: ClaimCheck) -> Judgement | None:
    """Judge multipliers whose sum of the rows must contradict the bounds, with either sign."""
    model = check.model
    farkas = check.claim._vector("farkas", [row.name for row in model.rows])
    if farkas is None:
        return _non_finite(check, "farkas", Verdict.WRONG_FARKAS)
    bounds = []
    for x in model.variables:
        lower, upper = x.lower, x.upper
        if x.is_integer:
            lower = lower and Fraction(math.ceil(lower))
            upper = upper and Fraction(math.floor(upper))
        bounds.append(Row(x.name, {x.index: ONE}, lower, upper))
    sides = ((row.lower, row.upper) for row in (*bounds, *model.rows))
    if any(lower is not None and upper is not None and lower > upper for lower, upper in sides):
        return Judgement(Verdict.EXACT, "two sides cross, which needs no Farkas vector")
    unit = max((abs(y.value) for y in farkas), default=ZERO)
    rates = _rates(model.rows, farkas, bounds, {}, unit, check.tolerances.relative)
    both = [rates, [rate._replace(value=-rate.value) for rate in rates]]
    # The fault is told for the sign that suits the rows' sides best.
    both.sort(key=lambda rates: sum(r.side is None for r in rates if not r.is_variable))

    def fault(tolerances: Tolerances) -> str | None:
        first, second = (_contradiction_fault(each, tolerances) for each in both)
        return second and first

    return _graded(check, Verdict.WRONG_FARKAS, "the Farkas vector proves infeasibility", fault)


def _contradiction_fault(rates: list[_Rate], tolerances: Tolerances) -> str | None:
    """Why the rates, which add the rows and bounds up to 0 <= total, are no contradiction."""
    total = ZERO
    for rate in rates:
        choices = [ZERO] if abs(rate.value) <= rate.noise(tolerances) else []
        for value in rate.value - rate.margin, rate.value + rate.margin:
            if (side := rate._replace(value=value).side) is not None:
                choices.append(value * side)
        if not choices:
            return f"the Farkas vector needs the {rate.side_in_words}, which has none"
        total += min(choices)
    if total < 0:
        return None
    return f"the Farkas vector adds up to 0 <= {decimal_text(total)}, which is no contradiction"


def judge_ray(check: ClaimCheck) -> Judgement | None:
    """Judge a direction, which must improve the objective and lead towards no side."""
    model = check.model
    ray = check.claim._vector("ray", [x.name for x in model.variables])
    if ray is None:
        return _non_finite(check, "ray", Verdict.WRONG_RAY)
    steps, margins = [step.value for step in ray], [step.margin for step in ray]
    unit = max(map(abs, steps), default=ZERO)

    def margin(terms: Mapping[int, Fraction]) -> Fraction:
        return dot({j: abs(a) for j, a in terms.items()}, margins)

    def blocks(row: Row, tolerances: Tolerances) -> bool:
        rate = dot(row.terms, steps)
        if not rate or (row.upper if rate > 0 else row.lower) is None:
            return False
        noise = unit * tolerances._slack(size_of(row.terms, steps) / unit)
        return abs(rate) > margin(row.terms) + noise

    def faults(tolerances: Tolerances) -> Iterator[str]:
        costs = model.objective.terms
        if not unit or check.sign * dot(costs, steps) + margin(costs) <= 0:
            yield "the ray does not improve the objective"
        for x in model.variables:
            if blocks(Row(x.name, {x.index: ONE}, x.lower, x.upper), tolerances):
                yield f"the ray runs into a bound of {quoted(x.name)}"
        for row in model.rows:
            if blocks(row, tolerances):
                yield f"the ray runs into row {quoted(row.name)}"
        for each in model.logical_constraints:
            if all(any(blocks(row, tolerances) for row in case) for case in each.cases()):
                yield f"the ray leaves every case of {quoted(each.name)}"

    right = "the ray improves without end"
    return _graded(check, Verdict.WRONG_RAY, right, lambda each: next(faults(each), None))


def _non_finite(check: ClaimCheck, part: str, wrong: Verdict) -> Judgement | None:
    found = check.claim._non_finite(part)
    return found and Judgement(wrong, f"{part}[{found[0]!r}] is {found[1]}")
