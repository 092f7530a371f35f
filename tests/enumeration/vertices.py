"""A third opinion, too slow for anything but tests: solve every square subsystem."""

from fractions import Fraction
from itertools import combinations, product
from math import ceil, floor

from bilp_exact.model.checks import objective_value, violations


def best_vertex(model, far):
    """The first best point, with `far` in place of each missing bound of a continuous variable."""
    size = len(model.variables)
    unit = [[Fraction(j == k) for k in range(size)] for j in range(size)]
    integers = [x for x in model.variables if x.is_integer]
    planes = [
        [*(row.terms.get(j, Fraction(0)) for j in range(size)), side]
        for row in model.rows
        for side in {row.lower, row.upper} - {None}
    ]
    planes += [
        [*unit[x.index], side]
        for x in model.variables
        if not x.is_integer
        for side in (-far if x.lower is None else x.lower, far if x.upper is None else x.upper)
    ]
    candidates = []
    for values in product(*(range(floor(x.upper), ceil(x.lower) - 1, -1) for x in integers)):
        fixed = [[*unit[x.index], Fraction(v)] for x, v in zip(integers, values, strict=True)]
        for chosen in combinations(planes, size - len(integers)):
            point = _meet([*fixed, *chosen])
            if point is None or any(abs(v) > far for v in point):
                continue
            if not any(violations(model, point)):
                candidates.append(point)
    best = max if model.sense == "max" else min
    return best(candidates, key=lambda point: objective_value(model, point), default=None)


def _meet(planes):
    for k in range(len(planes)):
        pivot = next((i for i in range(k, len(planes)) if planes[i][k]), None)
        if pivot is None:
            return None
        planes[k], planes[pivot] = planes[pivot], planes[k]
        top = planes[k] = [a / planes[k][k] for a in planes[k]]
        for i, plane in enumerate(planes):
            if i != k and plane[k]:
                planes[i] = [a - plane[k] * b for a, b in zip(plane, top, strict=True)]
    return [plane[-1] for plane in planes]
