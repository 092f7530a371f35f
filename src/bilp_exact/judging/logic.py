"""At one point, each logical constraint comes down to a few rows: those of its nearest case."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Literal, TypeAlias

from bilp_exact.model import SOS, Indicator, Model, Product, Row, SemiContinuous
from bilp_exact.model.expression import ONE, ZERO

LogicalKind: TypeAlias = Literal["indicator", "sos", "semicontinuous", "product"]


def nearest_cases(model: Model, point: Sequence[Fraction]) -> Iterator[tuple[LogicalKind, Row]]:
    """Rows that imply the logical constraints, once the integers are those nearest to `point`.

    Each row has the name of its constraint.
    """
    for constraint in model.logical_constraints:
        match constraint:
            case Indicator(name, j, value, terms, lower, upper):
                if round(point[j]) == value:
                    yield "indicator", Row(name, terms, lower, upper)
            case Product(name, j, literals):
                product = Fraction(all(round(point[k]) == value for k, value in literals))
                yield "product", Row(name, {j: ONE}, product, product)
            case SemiContinuous(_, j, threshold):
                off, on = constraint.cases()
                yield "semicontinuous", (on if 2 * point[j] / threshold > 1 else off)[0]
            case SOS(name, width, weights):
                members, sizes = list(weights), [abs(point[j]) for j in weights]
                start = max(range(len(sizes)), key=lambda k: sum(sizes[k : k + width]), default=0)
                del members[start : start + width]
                yield from (("sos", Row(name, {j: ONE}, ZERO, ZERO)) for j in members)
