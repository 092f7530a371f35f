"""Listing points with branch and cut as an oracle, by splitting the integers' box.

A stack holds disjoint boxes, the lexicographically greatest on top, each with the points that are
known in it. This is Lawler's partition ("A procedure for computing the K best solutions to discrete
optimization problems"), but one solve fixes all the variables on which a box's points agree. So the
solves grow in number with the points, and hardly with the variables.
"""

from collections.abc import Iterator
from itertools import takewhile
from typing import TypeAlias

from bilp_exact.model import Builder, InternalError, Model, Status
from bilp_exact.model.expression import ONE
from bilp_exact.model.limits import Limits
from bilp_exact.solving.listing.ranges import Box
from bilp_exact.solving.subproblems import Point, fresh_variable, point_of, solved, within

Stack: TypeAlias = list[tuple[Box, list[Point]]]

MANY_POINTS = 8  # A box with so many is split without a search for more.
_MOST_WEIGHT = 2**16  # In a lexicographic objective. Larger ones would blind a floating guide.


def points(model: Model, stack: Stack, limits: Limits) -> Iterator[Point]:
    """One point for each integer part in the boxes of `stack`, the greatest first."""
    while stack:
        box, known = stack.pop()
        known = known or _find(within(model, box), limits)
        if not known:
            continue
        free = [j for j, (lower, upper) in box.items() if lower < upper]
        while len(known) < MANY_POINTS:
            shared = _shared(known, free)
            if (other := another(model, box, known[0], shared, limits)) is None:
                box = _fixed(box, known[0], shared)
                places = free[len(shared) :][:1]
                break
            known.append(other)
        else:
            places = free
        if not places:
            yield known[0]
            continue
        places, top = _greatest(model, box, places, known, limits)
        stack += below(box, top, places, known)
        top_box = _fixed(box, top, places)
        stack.append((top_box, _inside(top_box, known) or [top]))


def below(box: Box, point: Point, places: list[int], known: list[Point]) -> Stack:
    """The part of `box` that is lexicographically less than `point` on its first `places`."""
    boxes, box = [], box.copy()
    for j in places:
        if (lower := box[j][0]) < point[j]:
            boxes.append(box | {j: (lower, point[j] - 1)})
        box[j] = point[j], point[j]
    return [(box, _inside(box, known)) for box in boxes]


def another(
    model: Model, box: Box, point: Point, places: list[int], limits: Limits
) -> Point | None:
    """A point in `box` that differs from `point` at one of `places`, if there is one."""
    if not places:
        return None
    other, moves = within(model, box), []
    for j in places:
        x, (lower, upper), value = other.variables[j], box[j], point[j]
        if value in (lower, upper):
            moves.append(x - lower if value == lower else upper - x)
        else:
            rises, falls = fresh_variable(other, ONE, True), fresh_variable(other, ONE, True)
            other.add(x >= lower + (value + 1 - lower) * rises)
            other.add(x <= upper - (upper - value + 1) * falls)
            moves.append(rises + falls)
    other.add(sum(moves), lower=1)
    found = _find(other, limits)
    return found[0][: len(model.variables)] if found else None


def _find(model: Model, limits: Limits) -> list[Point]:
    result = solved(model, limits)
    return [] if result.status is Status.INFEASIBLE else [point_of(result)]


def _greatest(
    model: Model, box: Box, places: list[int], known: list[Point], limits: Limits
) -> tuple[list[int], Point]:
    """The first few of `places`, and the point in `box` that is greatest on them."""
    weights = {places[0]: ONE}
    for j in places[1:]:
        size = box[j][1] - box[j][0] + 1
        if weights[places[0]] * size > _MOST_WEIGHT:
            break
        weights = {k: weight * size for k, weight in weights.items()} | {j: ONE}
    for point in known:
        if all(point[j] == box[j][1] for j in weights):
            return list(weights), point
    ranked = within(model, box)
    Builder(ranked).objective("max", weights)
    found = _find(ranked, limits)
    if not found:
        raise InternalError("a box that holds a known point was found empty")
    return list(weights), found[0]


def _shared(known: list[Point], places: list[int]) -> list[int]:
    """The first `places`, up to one at which two of the `known` points differ."""
    return list(takewhile(lambda j: all(point[j] == known[0][j] for point in known), places))


def _fixed(box: Box, point: Point, places: list[int]) -> Box:
    return box | {j: (point[j], point[j]) for j in places}


def _inside(box: Box, known: list[Point]) -> list[Point]:
    return [p for p in known if all(lower <= p[j] <= upper for j, (lower, upper) in box.items())]
