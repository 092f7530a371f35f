"""A model with two variables, drawn: one frame for each iteration, and one for the answer."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import ceil, floor, hypot, log10

from bilp_exact.methods.b_algorithm.steps import Cut, Step
from bilp_exact.model import Result, Status
from bilp_exact.model.checks import violations
from bilp_exact.model.display import Content, Html, number, shown, tag
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.report.log import RunLog, value_of
from bilp_exact.report.parts import Pixel, cut_text, demand, dot, key, label, section, shape, svg
from bilp_exact.report.polygon import HalfPlane, Point, box, clip, relaxation, sides, window

_MOST_FRAMES = 14
_MOST_LINES = 12
_MOST_INTEGERS = 16  # on one axis
_SIDE, _LEFT, _TOP = 160, 34, 4


def render(log: RunLog, result: Result) -> Html | None:
    if len(log.original.variables) != 2 or len(log.model.variables) != 2:
        return None
    steps = log.first[:_MOST_FRAMES] if log.first and log.first[0].order else []
    plane = _Plane(log, [*map(log.point, steps), [*result.values.values()]])
    frames = [*(plane.iteration(step, step._cuts) for step in steps), plane.answer(result)]
    meanings = {"region": "what is left" if steps else "the relaxation"}
    if any(step.cut for step in steps):
        meanings |= {
            "removed": "removed by the cut",
            "old": "cut kept",
            "iterate": "fractional iterate",
        }
    if any(step.threshold is not None for step in steps):
        meanings["level"] = "threshold"
    lead = [] if len(steps) in (0, log.steps) else [f"The first {len(steps)} iterations. "]
    if any(step.cut and plane.half_plane(step.cut) is None for step in steps):
        lead.append(
            "A cut on binary digits is no line here, so it shows as the box that it rules out."
        )
    legend = key(**meanings, found="feasible point")
    gallery = tag("div", frames, class_="frames" if steps else "frames single")
    return section("plane", "In the plane", lead, gallery, legend, wide=len(frames) > 2)


class _Plane:
    """Draws on a view that holds the relaxation and `points`, of which some may be empty."""

    def __init__(self, log: RunLog, points: Sequence[Sequence[Fraction]]) -> None:
        self._log, self._model = log, log.model
        self._spans = window(log.model, [(point[0], point[1]) for point in points if point])
        self._view = box(*self._spans)
        self._region = clip(self._view, relaxation(log.model))
        self._backdrop, self._lattice = list(self._draw_backdrop()), list(self._draw_lattice())

    def iteration(self, step: Step, kept: list[Cut]) -> Html:
        """What is left after the `kept` cuts, the iterate there, and the cut that it gives."""
        level = [] if step.threshold is None else [self._reaching(step.threshold)]
        halves = [half for cut in kept if (half := self.half_plane(cut))]
        left = clip(self._region, level + halves)
        drawing: list[Content] = [self._shape(left, "region")]
        drawing += [self._line(half, "level") for half in level]
        drawing += [self._line(half, "old") for half in halves]
        drawing += [self._shape(self._box(cut), "old") for cut in kept if not self.half_plane(cut)]
        if step.cut and (half := self.half_plane(step.cut)):
            drawing += (
                self._shape(clip(left, [half.opposite()]), "removed"),
                self._line(half, "cut"),
            )
        elif step.cut:
            drawing.append(self._shape(self._box(step.cut), "removed cut"))
        drawing.append(self._lattice)
        if point := self._log.point(step):
            drawing.append(
                dot(self._at((point[0], point[1])), 5, "iterate" if step.cut else "found")
            )
        value = value_of(step)
        outcome: Content = "empty" if value is None else f"feasible, objective {number(value, 12)}"
        if step.cut:
            formula = [": ", cut_text(step.cut)] if self.half_plane(step.cut) else None
            outcome = [f"cut {step.cut.number}", formula]
        run = f"Run {step.run}, iteration" if step.run else "Iteration"
        asked = None if step.threshold is None else demand(self._model, step.threshold)
        return self._frame(f"{run} {step.iteration}", [asked, outcome], drawing)

    def answer(self, result: Result) -> Html:
        drawing: list[Content] = [self._shape(self._region, "region"), self._lattice]
        if not result.values:
            return self._frame("The relaxation", ["empty" if not self._region else None], drawing)
        x, y = result.values.values()
        if result.ray:
            dx, dy = result.ray.values()
            pairs = zip((dx, dy), self._spans, strict=True)
            reach = min((high - low) / abs(step) for step, (low, high) in pairs if step)
            ahead = self._at((x + reach * dx, y + reach * dy))
            drawing.append(_arrow(self._at((x, y)), ahead))
        drawing += dot(self._at((x, y)), 9, "halo"), dot(self._at((x, y)), 5, "found")
        title = {Status.LIMIT: "Best so far", Status.UNBOUNDED: "Point and ray"}.get(result.status)
        return self._frame(title or "Answer", [f"({number(x, 12)}, {number(y, 12)})"], drawing)

    def half_plane(self, cut: Cut) -> HalfPlane | None:
        """`cut` in the user's variables, unless it speaks of a digit of a longer integer."""
        slopes, upper = [ZERO, ZERO], Fraction(cut.upper)
        for axis in 0, 1:
            offset, digits = self._digits(axis)
            for name in digits.keys() & cut.terms.keys():
                if len(digits) > 1:
                    return None
                slopes[axis] = Fraction(cut.terms[name], digits[name])
                upper += slopes[axis] * offset
        return HalfPlane(slopes[0], slopes[1], upper)

    def _box(self, cut: Cut) -> list[Point]:
        """A box round the integer points whose digits begin with the prefix that `cut` removes."""
        halves = []
        for axis in 0, 1:
            offset, digits = self._digits(axis)
            free = [w for name, w in digits.items() if name not in cut.terms]
            if len(free) < len(digits):
                start = offset + sum(w for name, w in digits.items() if cut.terms.get(name) == 1)
                ends = start - Fraction(2, 5), start + sum(free) + Fraction(2, 5)
                halves += sides({axis: ONE}, *ends)
        return clip(self._view, halves)

    def _digits(self, axis: int) -> tuple[int, dict[str, int]]:
        """A variable as an offset and the weights of variables of the 0-1 form."""
        form = self._log.form
        offset, weights = form.parts[axis] if form.parts else (0, {axis: 1})
        return offset, {form.model.variables[j].name: w for j, w in weights.items()}

    def _reaching(self, threshold: Fraction) -> HalfPlane:
        objective, side = self._model.objective, threshold - self._model.objective.constant
        limits = (side, None) if self._model.sense == "max" else (None, side)
        return sides(objective.terms, *limits)[0]

    def _draw_backdrop(self) -> Iterator[Content]:
        yield self._shape(self._view, "paper")
        for row in self._model.rows[:_MOST_LINES]:
            for half in sides(*row[1:]):
                yield self._line(half, "row", tag("title", shown(row.name)))
        yield self._shape(self._region, "outline")
        (left, _), (bottom, _) = self._spans
        for value in self._ticks(0):
            yield label((self._at((value, bottom))[0], _TOP + _SIDE + 11), number(value, 7))
        for value in self._ticks(1):
            text, at = number(value, 7), (_LEFT - 5, self._at((left, value))[1])
            yield label(at, text, "end") if len(text) < 5 else self._upright(at[1], text, None)
        across, up = (shown(x.name, 10) for x in self._model.variables)
        yield label((_LEFT + _SIDE / 2, _TOP + _SIDE + 11), across, "name")
        yield self._upright(_TOP + _SIDE / 2, up, "name")

    def _draw_lattice(self) -> Iterator[Content]:
        """The integer points, or with one integer variable the lines on which it is whole."""
        wholes = {
            x.index: [Fraction(k) for k in range(ceil(low), floor(high) + 1)]
            for x, (low, high) in zip(self._model.variables, self._spans, strict=True)
            if x.is_integer and high - low <= _MOST_INTEGERS
        }
        if len(wholes) == 2:
            for x, y in product(wholes[0], wholes[1]):
                is_feasible = next(violations(self._model, [x, y]), None) is None
                yield dot(
                    self._at((x, y)),
                    2.5 if is_feasible else 1.5,
                    "found" if is_feasible else "node",
                )
        elif not all(x.is_integer for x in self._model.variables):
            for axis, values in wholes.items():
                for value in values:
                    cross_section = clip(self._region, sides({axis: ONE}, value, value))
                    yield self._shape(cross_section, "slice")

    def _ticks(self, axis: int) -> list[Fraction]:
        """Two round values, one near each end of an axis."""
        low, high = self._spans[axis]
        width, is_integer = high - low, self._model.variables[axis].is_integer
        unit = Fraction(10) ** ceil(log10(width.numerator) - log10(width.denominator))
        while True:
            first, last = ceil((low + width / 20) / unit), floor((high - width / 20) / unit)
            is_near = max(first * unit - low, high - last * unit) < width / 4
            if is_near or (is_integer and unit <= 1):
                return sorted({first * unit, last * unit})
            unit /= 10

    def _upright(self, y: float, text: str, style: str | None) -> Html:
        return tag(
            "g",
            label((0, 0), text, style),
            transform=f"translate({_LEFT - 12} {y:.1f}) rotate(-90)",
        )

    def _at(self, point: Point) -> Pixel:
        across, up = (
            float((v - low) / (high - low))
            for v, (low, high) in zip(point, self._spans, strict=True)
        )
        return _LEFT + _SIDE * across, _TOP + _SIDE * (1 - up)

    def _shape(self, corners: Sequence[Point], style: str, *content: Content) -> Html | None:
        pixels = [self._at(corner) for corner in corners]
        return (
            shape("polygon", pixels * (2 if len(pixels) == 1 else 1), style, *content)
            if pixels
            else None
        )

    def _line(self, half: HalfPlane, style: str, *content: Content) -> Html | None:
        ends = clip(self._view, [half, half.opposite()]) if half.a or half.b else []
        return shape("polyline", map(self._at, ends), style, *content) if ends else None

    def _frame(self, title: str, notes: list[Content], drawing: Content) -> Html:
        edge = self._shape(self._view, "edge")  # It hides the border where a region goes on.
        picture = svg(_LEFT + _SIDE + 6, _TOP + _SIDE + 20, title, self._backdrop, drawing, edge)
        lines = (tag("div", note) for note in notes if note)
        return tag("figure", picture, tag("figcaption", tag("b", title), lines))


def _arrow(start: Pixel, towards: Pixel) -> Html:
    (x, y), length = start, hypot(towards[0] - start[0], towards[1] - start[1])
    dx, dy = (towards[0] - x) / length, (towards[1] - y) / length
    outline = [(0, 0), (30, 0), (23, 4), (30, 0), (23, -4)]  # along and across the direction
    return shape(
        "polyline", [(x + a * dx - b * dy, y + a * dy + b * dx) for a, b in outline], "ray"
    )
