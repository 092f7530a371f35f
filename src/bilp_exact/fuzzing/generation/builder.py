"""A model under construction, grown around a planted point.

Rows pass through that point or close by. So the model stays feasible until a family means it
not to, and most rows matter to the answer, which is what lets a wrong reduction show.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.fuzzing.generation.choices import Choices, Draw
from bilp_exact.fuzzing.generation.options import ModelOptions
from bilp_exact.fuzzing.generation.palettes import DENOMINATORS, Palette
from bilp_exact.model.checks import dot
from bilp_exact.model.editable import Column, EditableModel, EditableRow
from bilp_exact.model.expression import ONE, ZERO

_WIDTHS = (2, 1, 3, 4, 5, 7, 10, 12, 20)
_STAND_INS = {
    "binary": ("binary", "integer", "continuous"),
    "integer": ("integer", "binary", "continuous"),
    "continuous": ("continuous", "integer", "binary"),
}


class NoRoom(Exception):
    """The options allow no more of what a family asked for. What it built so far stands."""


class Style(NamedTuple):
    """The habits of one model. Each share is in tenths."""

    palette: Palette
    negative_share: int = 5
    tight_share: int = 4
    on_bound_share: int = 0


class ModelBuilder(Choices):
    """A model under construction, with its choices. It minimises, and `point` is feasible."""

    def __init__(self, draw: Draw, options: ModelOptions, style: Style) -> None:
        super().__init__(draw)
        self.options, self.style = options, style
        self.model = EditableModel()
        self.columns, self.rows = self.model.columns, self.model.rows
        self.point = self.model.point
        self.has_fractions = options.numbers != "integer"

    def part(self, *, max_variables: int, max_rows: int) -> "ModelBuilder":
        """A builder for another model in the same style."""
        room = replace(self.options, max_variables=max_variables, max_rows=max_rows)
        return ModelBuilder(self._draw, room, self.style)

    def absorb(self, part: EditableModel) -> None:
        for row in part.rows:
            row.terms = {len(self.columns) + j: a for j, a in row.terms.items()}
        self.rows += part.rows
        self.columns += part.columns
        self.point += part.point

    def fraction(self) -> Fraction:
        """A number strictly between 0 and 1, or else 0 where all numbers are integers."""
        denominator = self.pick(DENOMINATORS[self.options.numbers])
        return Fraction(self.integer(1, denominator - 1), denominator) % 1

    def magnitude(self) -> Fraction:
        return self.pick(self.style.palette)

    def coefficient(self) -> Fraction:
        size = self.magnitude()
        return -size if self.tenths(self.style.negative_share) else size

    def slack(self) -> Fraction:
        """How far a side lies from the point, on the scale of the coefficients."""
        if not self.tenths(10 - self.style.tight_share):
            return ZERO
        whole = Fraction(self.integer(0, 2 * math.ceil(self.magnitude())))
        return whole + self.fraction() if self.one_in(4) or not whole else whole

    @property
    def indices(self) -> range:
        return range(len(self.columns))

    def variable(self, kind: str | None = None, width: int | None = None) -> int:
        """Add a variable from 0 to `width`, of this kind or of the nearest that is allowed."""
        if len(self.columns) >= self.options.max_variables:
            raise NoRoom
        kinds = self.options.kinds
        kind = next(k for k in _STAND_INS[kind or self.pick(kinds)] if k in kinds)
        width = 1 if kind == "binary" else width or self.pick(_WIDTHS)
        is_on_bound = self.tenths(self.style.on_bound_share)
        value = Fraction(self.pick((0, width)) if is_on_bound else self.integer(0, width))
        if kind == "continuous" and value and not is_on_bound and self.one_in(3):
            value -= self.fraction()
        self.columns.append(Column(ZERO, Fraction(width), kind != "continuous", self.coefficient()))
        self.point.append(value)
        return self.indices[-1]

    def variables(self, kind: str | None, low: int, high: int | None = None) -> list[int]:
        """Add `low` to `high` variables, or as many as there is room for."""
        room = self.options.max_variables - len(self.columns)
        if not room:
            raise NoRoom
        width = 1 if kind == "binary" else None
        return [self.variable(kind, width) for _ in self.repeat(low, min(room, high or room))]

    def newcomer(self, kind: str | None = None) -> int:
        """Add a variable, and enter it in some of the rows."""
        j = self.variable(kind)
        for row in self.some(self.rows, 1, 3):
            self.enter(row, j, self.coefficient())
        return j

    def is_pliable(self, j: int) -> bool:
        """Whether the options let variable j have other bounds than 0 and 1."""
        return not self.columns[j].is_integer or "integer" in self.options.kinds

    def pliable(self, kind: str | None = None) -> int:
        """A variable, old or new, whose bounds may be changed. It is of this kind if it can be."""
        kinds = [k for k in self.options.kinds if k != "binary"]
        if not kinds:
            raise NoRoom
        kind = kind if kind in kinds else self.pick(kinds)
        old = [j for j, x in enumerate(self.columns) if x.is_integer == (kind == "integer")]
        return self.pick(old) if old else self.newcomer(kind)

    def integers(self, low: int, high: int) -> list[int]:
        """From `low` to `high` of the integer variables, which are made if there are too few."""
        old = [j for j, x in enumerate(self.columns) if x.is_integer]
        new = [self.variable("integer") for _ in range(low - len(old))]
        return self.some(old + new, low, high)

    def binaries(self, low: int, high: int) -> list[int]:
        """From `low` to `high` of the Booleans, which are made if there are too few."""
        old = [j for j, x in enumerate(self.columns) if x.is_integer and x.ends == [0, 1]]
        new = [self.variable("binary", 1) for _ in range(low - len(old))]
        return self.some(old + new, low, high)

    def move(self, j: int, value: Fraction) -> None:
        """Move the point, and the rows along with it."""
        for row in self.rows:
            row.shift(row.terms.get(j, ZERO) * (value - self.point[j]))
        self.point[j] = value

    def shift(self, j: int, step: Fraction | int) -> None:
        self.model.shift_column(j, Fraction(step))

    def stretch(self, j: int, factor: Fraction | int) -> None:
        self.model.stretch_column(j, Fraction(factor))

    def terms(self, low: int = 2, high: int = 5) -> dict[int, Fraction]:
        return {j: self.coefficient() for j in self.some(self.indices, low, high)}

    def row(
        self,
        terms: Mapping[int, Fraction | int],
        lower: Fraction | int | None,
        upper: Fraction | int | None,
    ) -> EditableRow:
        """Add a row as given. The caller sees to it that the point stays feasible."""
        if len(self.rows) >= self.options.max_rows:
            raise NoRoom
        lower, upper = (None if side is None else Fraction(side) for side in (lower, upper))
        self.rows.append(EditableRow(lower, upper, {j: Fraction(a) for j, a in terms.items() if a}))
        return self.rows[-1]

    def fit(
        self, terms: Mapping[int, Fraction], relation: str = "", *, tight: bool = False
    ) -> EditableRow:
        """Add a row that holds at the point. The relation is <=, >=, = or range."""
        relation = relation or self.pick(("<=", ">=", "<=", ">=", "<=", ">=", "=", "range"))
        value = dot(terms, self.point)
        below, above = (0, 0) if tight or relation == "=" else (self.slack(), self.slack())
        if relation == "range" and below == above == 0:
            above = 1
        lower = None if relation == "<=" else value - below
        return self.row(terms, lower, None if relation == ">=" else value + above)

    def enter(self, row: EditableRow, j: int, coefficient: Fraction) -> None:
        """Set a coefficient, and move the sides so that the slack at the point stays."""
        row.shift((coefficient - row.terms.pop(j, ZERO)) * self.point[j])
        if coefficient:
            row.terms[j] = coefficient

    def press(self, row: EditableRow) -> None:
        """Most of the time, turn the costs so that the optimum leans on a side of `row`."""
        if not self.integer(0, 5):
            return
        way = 1 if row.upper is None else -1 if row.lower is None else self.sign()
        for j, a in row.terms.items():
            self.columns[j].cost = abs(self.columns[j].cost) * (way if a > 0 else -way)

    def lean(self, j: int, way: int) -> None:
        """Put the point on the upper (`way` 1) or lower (-1) bound, and push the optimum there."""
        x = self.columns[j]
        end = x.upper if way > 0 else x.lower
        if end is not None:
            whole = math.floor(end) if way > 0 else math.ceil(end)
            self.move(j, Fraction(whole) if x.is_integer else end)
            x.cost = -way * self.magnitude() * self.pick((1, 3, 5))

    def align_costs(self, members: Iterable[int]) -> None:
        """Often give these costs one sign, so that all of the variables are wanted, or none."""
        if sign := self.pick((0, 1, -1)):
            for j in members:
                self.columns[j].cost = sign * abs(self.columns[j].cost)

    def old_row(self) -> EditableRow:
        """One of the rows with a term, which is made if there is none."""
        if rows := [row for row in self.rows if row.terms]:
            return self.pick(rows)
        if len(self.columns) == 1 and self.options.max_variables > 1:
            self.variable()
        self.press(row := self.fit(self.terms()))
        return row

    def reach(self, terms: Mapping[int, Fraction], way: int) -> Fraction:
        """The most (`way` 1) or least (-1) that the bounds allow; the point's, where none is."""
        corner = list(self.point)
        for j, a in terms.items():
            end = self.columns[j].upper if a * way > 0 else self.columns[j].lower
            corner[j] = corner[j] if end is None else end
        return dot(terms, corner)

    def plant_one(self, group: Iterable[int]) -> None:
        """Make the point 1 on one variable of `group`, and 0 on the rest."""
        members = list(group)
        one = self.pick(members)
        for j in members:
            self.point[j] = ONE if j == one else ZERO

    def close(self, j: int) -> None:
        """Give variable j the bounds that it lacks."""
        x = self.columns[j]
        if x.lower is None:
            x.lower = Fraction(math.floor(self.point[j]) - self.pick(_WIDTHS))
        if x.upper is None:
            x.upper = Fraction(math.ceil(self.point[j]) + self.pick(_WIDTHS))
