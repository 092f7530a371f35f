"""Listing points in lexicographically descending order, by splitting the integers' box.

A stack holds disjoint boxes, the greatest on top, each with the points that are known in it.
A `walk` lists a box for as long as it comes upon points quickly. What is left is split with the
solver as an oracle. That is Lawler's partition ("A procedure for computing the K best solutions to
discrete optimization problems"), but one solve fixes all the variables on which a box's points
agree. So the solves grow in number with the points, and hardly with the variables.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import takewhile
from typing import TypeAlias

from bilp_exact.model import Builder, InternalError, Model, Status
from bilp_exact.model.checks import holds
from bilp_exact.model.expression import ONE, Expression
from bilp_exact.model.limits import Limits
from bilp_exact.solving.listing.ranges import Box, integer_box
from bilp_exact.solving.listing.walk import TooSparse, Walk
from bilp_exact.solving.subproblems import Point, fresh_variable, point_of, solved, within

Stack: TypeAlias = list[tuple[Box, list[Point]]]

MANY_POINTS = 8  # A box with so many is split without a search for more.
_MOST_WEIGHT = 2**16  # In a lexicographic objective. Larger ones would blind a floating guide.


def points(model: Model, integers: list[int], first: Point, limits: Limits) -> Iterator[Point]:
    """One point for each integer part, the greatest first. `first` is any point of the model."""
    walk = Walk(model, integers, limits)
    stack = [(integer_box(model, integers, limits), [first])]
    while stack:
        box, known = stack.pop()
        is_done, last = yield from _walk(model, walk, box, limits)
        if is_done:
            continue
        if last is not None:
            stack += _below(box, last, integers, known)
        elif known := known or _find(within(model, box), limits):
            box, places = _narrowed(model, box, known, limits)
            if not places:
                yield known[0]
                continue
            places, top = _greatest(model, box, places, known, limits)
            stack += _below(box, top, places, known)
            top_box = _fixed(box, top, places)
            stack.append((top_box, _inside(top_box, known) or [top]))


def _walk(
    model: Model, walk: Walk, box: Box, limits: Limits
) -> Generator[Point, None, tuple[bool, Point | None]]:
    """The first points of `box`. Returns whether those were all, and the last of them."""
    last = None
    others = [x.index for x in model.variables if x.is_integer and x.index not in box]
    with suppress(TooSparse):
        for point in walk.points(box):
            is_whole = len(point) == len(model.variables)
            if not (
                is_whole
                and all(point[j].denominator == 1 for j in others)
                and all(holds(each, point) for each in model.logical_constraints)
            ):
                values = [point[j] for j in box] if is_whole else point
                fixed = {j: (value, value) for j, value in zip(box, values, strict=True)}
                if not (found := _find(within(model, fixed), limits)):
                    return False, last
                point = found[0]
            yield (last := point)
        return True, last
    return False, last


def _narrowed(model: Model, box: Box, known: list[Point], limits: Limits) -> tuple[Box, list[int]]:
    """`box` fixed where all its points begin alike, and the places at which to split it.

    The points that are found on the way join `known`.
    """
    free = [j for j, (lower, upper) in box.items() if lower < upper]
    while len(known) < MANY_POINTS:
        shared = _shared(known, free)
        if (other := another(within(model, box), known[0], shared, limits)) is None:
            return _fixed(box, known[0], shared), free[len(shared) :][:1]
        known.append(other)
    return box, free


def _below(box: Box, point: Point, places: list[int], known: list[Point]) -> Stack:
    """The part of `box` that is lexicographically less than `point` on its first `places`."""
    boxes, box = [], box.copy()
    for j in places:
        if (lower := box[j][0]) < point[j]:
            boxes.append(box | {j: (lower, point[j] - 1)})
        box[j] = point[j], point[j]
    return [(box, _inside(box, known)) for box in boxes]


def another(model: Model, point: Point, places: list[int], limits: Limits) -> Point | None:
    """The best point of `model` that differs from `point` at one of `places`, if there is one."""
    if not places:
        return None
    other = model.copy()
    moves: list[Expression] = []
    for j in places:
        x, value = other.variables[j], point[j]
        can_fall = x.lower is None or x.lower <= value - 1
        can_rise = x.upper is None or x.upper >= value + 1
        if can_fall and can_rise:
            rises, falls = fresh_variable(other, ONE, True), fresh_variable(other, ONE, True)
            other.add_indicator(rises, x >= value + 1)
            other.add_indicator(falls, x <= value - 1)
            moves.append(rises + falls)
        else:
            moves.append(x - value if can_rise else value - x)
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
