"""Some solution files list only the integer variables. The rest is then ours to fill in."""

from collections.abc import Iterator
from fractions import Fraction

from bilp_exact.formats.solutions import Claim
from bilp_exact.formats.solutions.claim import Rounded
from bilp_exact.judging import questions
from bilp_exact.judging.oracle import Oracle
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.model import Builder, Model, Status
from bilp_exact.model.expression import ONE


def filled_in(model: Model, claim: Claim, tolerances: Tolerances, oracle: Oracle) -> Claim:
    """`claim`, with the values for its unlisted variables that speak best for it.

    They are the best values that give the claimed objective, or else the best that are feasible.
    """
    point, objective = claim._point(model), claim._number("objective")
    if point is None or not claim._unlisted:
        return claim
    unlisted = {
        key if isinstance(key, int) else model.variable(key).index for key in claim._unlisted
    }
    listed = {j: number for j, number in enumerate(point) if j not in unlisted}
    window = None
    if objective:
        slack = objective.margin + tolerances._slack(objective.value) / 2
        side = objective.value - model.objective.constant
        window = side - slack, side + slack
    for question in _questions(model, listed, tolerances, window):
        result = oracle.attempt(question)
        if result.status == Status.LIMIT:
            return Claim(claim.status or "feasible", objective)  # What is left to judge.
        if result.values:
            values = list(result.values.values())
            numbers = [point[j] if j in listed else values[j] for j in range(len(point))]
            return claim._replace(values=numbers)._amended(_unlisted=frozenset())
    return claim


def _questions(
    model: Model,
    listed: dict[int, Rounded],
    tolerances: Tolerances,
    window: tuple[Fraction, Fraction] | None,
) -> Iterator[Model]:
    """Models whose first variables are those of `model`, the most telling first."""
    for sides in [window, None] if window else [None]:
        for is_exact in True, False:
            build = Builder(model.copy() if is_exact else questions.widened(model, tolerances))
            for j, (value, margin) in listed.items():
                build.row(None, {j: ONE}, value - margin, value + margin)
            if sides:
                build.row(None, model.objective.terms, *sides)
            yield build.model
