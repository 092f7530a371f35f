"""Exact geometry in the plane, for models with two variables."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from bilp_exact.model import Model
from bilp_exact.model.expression import ONE, ZERO

Point = tuple[Fraction, Fraction]
Span = tuple[Fraction, Fraction]


class HalfPlane(NamedTuple):
    """The points of the plane with `a x + b y <= c`."""

    a: Fraction
    b: Fraction
    c: Fraction

    def excess(self, point: Point) -> Fraction:
        return self.a * point[0] + self.b * point[1] - self.c

    def opposite(self) -> "HalfPlane":
        return HalfPlane(-self.a, -self.b, -self.c)


def sides(
    terms: Mapping[int, Fraction], lower: Fraction | None, upper: Fraction | None
) -> list[HalfPlane]:
    a, b = terms.get(0, ZERO), terms.get(1, ZERO)
    below = [] if upper is None else [HalfPlane(a, b, upper)]
    return below if lower is None else [*below, HalfPlane(-a, -b, -lower)]


def relaxation(model: Model) -> list[HalfPlane]:
    ranges = [({x.index: ONE}, x.lower, x.upper) for x in model.variables]
    return [
        half for limits in (*ranges, *(row[1:] for row in model.rows)) for half in sides(*limits)
    ]


def box(across: Span, up: Span) -> list[Point]:
    (left, right), (bottom, top) = across, up
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def clip(polygon: Sequence[Point], halves: Iterable[HalfPlane]) -> list[Point]:
    """The part of a convex `polygon` within `halves`. It may be a segment, a point or nothing."""
    corners = list(polygon)
    for half in halves:
        kept = []
        for p, q in zip(corners, corners[1:] + corners[:1], strict=True):
            over_p, over_q = half.excess(p), half.excess(q)
            if over_p <= 0:
                kept.append(p)
            if over_p * over_q < 0:
                share = over_p / (over_p - over_q)
                kept.append((p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])))
        corners = list(dict.fromkeys(kept))
    return corners


def window(model: Model, points: Sequence[Point]) -> tuple[Span, Span]:
    """A view of every vertex of the relaxation and of `points`, with more room on open sides."""
    halves = relaxation(model)
    # By Cramer's rule no vertex is this far out, so a corner that is stands for infinity.
    far = 4 * max(map(_height, halves), default=ONE) ** 2 + 1
    corners = clip(box((-far, far), (-far, far)), halves)
    vertices = [corner for corner in corners if max(map(abs, corner)) < far]

    def span(axis: int) -> Span:
        x = model.variables[axis]
        seen = [point[axis] for point in (*vertices, *points)]
        if x.is_boolean or not corners:
            seen += [side for side in (x.lower, x.upper) if side is not None]
        low, high = min(seen, default=ZERO), max(seen, default=ZERO)
        width = high - low or ONE
        reach = [corner[axis] for corner in corners]
        opening = max(width / 2, 2 * ONE) if x.is_integer else width / 2
        low -= opening if min(reach, default=low) < low else 0
        high += opening if max(reach, default=high) > high else 0
        margin = (high - low or 4 * ONE) / 7
        return low - margin, high + margin

    return span(0), span(1)


def _height(half: HalfPlane) -> Fraction:
    """The largest coefficient, once all are integers."""
    return max(map(abs, half)) * lcm(*(value.denominator for value in half))
