"""Listing points from the best down, at two solves for each.

Each box of a partition knows its best point, which has been listed, and its second best. The best
of the second ones comes next, and its box is split so that the two fall apart (Hamacher and
Queyranne, "K best solutions to combinatorial optimization problems").
"""

from collections.abc import Iterator
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count

from bilp_exact.model import Model
from bilp_exact.model.checks import objective_value
from bilp_exact.model.limits import Limits
from bilp_exact.solving.listing.lexicographic import another
from bilp_exact.solving.subproblems import Point, within

_Bounds = dict[int, tuple[Fraction | None, Fraction | None]]


def points(model: Model, integers: list[int], optimum: Point, limits: Limits) -> Iterator[Point]:
    """The best point for each integer part, from `optimum` on. There may be no end to them."""
    sign, ties = 1 if model.sense == "min" else -1, count()
    heap: list[tuple[Fraction, int, _Bounds, Point, Point]] = []

    def look_past(best: Point, box: _Bounds) -> None:
        if second := another(within(model, box), best, integers, limits):
            heappush(heap, (sign * objective_value(model, second), next(ties), box, best, second))

    yield optimum
    look_past(optimum, {})
    while heap:
        _, _, box, best, second = heappop(heap)
        yield second
        j = next(j for j in integers if best[j] != second[j])
        lower, upper = box.get(j, (model.variables[j].lower, model.variables[j].upper))
        less, more = (best, second) if best[j] < second[j] else (second, best)
        look_past(less, box | {j: (lower, less[j])})
        look_past(more, box | {j: (less[j] + 1, upper)})
