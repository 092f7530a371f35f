"""A model in a form that is easy to edit, for the generator, the shrinker and the adapters."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from bilp_exact.model import Builder, Model, ModelError
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import exact


@dataclass(slots=True)
class Span:
    """The bounds of a column or the sides of a row. None is infinite."""

    lower: Fraction | None
    upper: Fraction | None

    @property
    def ends(self) -> list[Fraction]:
        """The ends that are finite."""
        return [end for end in (self.lower, self.upper) if end is not None]

    @property
    def is_point(self) -> bool:
        return self.lower is not None and self.lower == self.upper

    @property
    def is_crossed(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower > self.upper

    def holds(self, value: Fraction) -> bool:
        is_above = self.lower is None or self.lower <= value
        return is_above and (self.upper is None or value <= self.upper)

    def map_ends(self, change: Callable[[Fraction], Fraction]) -> None:
        self.lower = None if self.lower is None else change(self.lower)
        self.upper = None if self.upper is None else change(self.upper)

    def shift(self, step: Fraction) -> None:
        self.map_ends(lambda end: end + step)

    def stretch(self, factor: Fraction) -> None:
        self.map_ends(lambda end: end * factor)
        if factor < 0:
            self.lower, self.upper = self.upper, self.lower

    def round_inward(self) -> None:
        self.lower = None if self.lower is None else Fraction(math.ceil(self.lower))
        self.upper = None if self.upper is None else Fraction(math.floor(self.upper))


@dataclass(slots=True)
class Column(Span):
    """A variable, with its bounds and its cost."""

    is_integer: bool
    cost: Fraction = ZERO
    name: str = ""

    @property
    def is_binary(self) -> bool:
        """Whether it is an integer that can be nothing but 0 or 1."""
        lower, upper = self.lower, self.upper
        is_bounded = lower is not None and upper is not None and lower > -1 and upper < 2
        return self.is_integer and is_bounded


@dataclass(slots=True)
class EditableRow(Span):
    """A row. `terms` may hold zeros, which `EditableModel.to_model` leaves out."""

    terms: dict[int, Fraction]
    name: str = ""

    def tidy(self) -> None:
        """Put the terms in order, and leave the zeros out."""
        self.terms = {j: a for j, a in sorted(self.terms.items()) if a}

    def scale(self, factor: Fraction) -> None:
        """Multiply the row through, which keeps its meaning."""
        self.terms = {j: a * factor for j, a in self.terms.items()}
        self.stretch(factor)


@dataclass(slots=True)
class EditableModel:
    """A model as lists of columns and rows, which may be changed in place.

    `point` is believed to be feasible: the planted point, or a witness against a solver. It follows
    each change of variables. Whoever relies on it checks it first.
    """

    columns: list[Column] = field(default_factory=list)
    rows: list[EditableRow] = field(default_factory=list)
    sense: Literal["min", "max"] = "min"
    constant: Fraction = ZERO
    point: list[Fraction] = field(default_factory=list)

    @classmethod
    def of(cls, model: Model) -> EditableModel:
        if model.logical_constraints:
            raise ModelError("an editable model holds no logical constraint: lower it first")
        costs = model.objective.terms
        return cls(
            [
                Column(x.lower, x.upper, x.is_integer, costs.get(x.index, ZERO), x.name)
                for x in model.variables
            ],
            [EditableRow(row.lower, row.upper, dict(row.terms), row.name) for row in model.rows],
            model.sense,
            model.objective.constant,
        )

    def copy(self) -> EditableModel:
        return EditableModel(
            [Column(x.lower, x.upper, x.is_integer, x.cost, x.name) for x in self.columns],
            [EditableRow(row.lower, row.upper, dict(row.terms), row.name) for row in self.rows],
            self.sense,
            self.constant,
            list(self.point),
        )

    def to_model(self) -> Model:
        """The same as a `Model`. What has no name is numbered: x1, x2, r1, r2."""
        build = Builder()
        for j, x in enumerate(self.columns, 1):
            build.variable(x.name or f"x{j}", x.lower, x.upper, x.is_integer)
        for row in self.rows:
            terms = {j: a for j, a in sorted(row.terms.items()) if a}
            build.row(row.name or None, terms, row.lower, row.upper)
        costs = {j: x.cost for j, x in enumerate(self.columns) if x.cost}
        build.objective(self.sense, costs, self.constant)
        return build.model

    def digest(self) -> str:
        """A hash of all but the `point`, which is the same in every process."""
        shape = (
            [(x.lower is None, x.upper is None, x.is_integer, x.name) for x in self.columns],
            [(row.lower is None, row.upper is None, [*row.terms], row.name) for row in self.rows],
            self.sense,
        )
        numbers = " ".join(f"{a.numerator:x}/{a.denominator:x}" for a in self.numbers())
        return hashlib.sha256(f"{shape!a} {numbers}".encode()).hexdigest()

    def numbers(self) -> Iterator[Fraction]:
        yield self.constant
        for x in self.columns:
            yield from (x.cost, *x.ends)
        for row in self.rows:
            yield from (*row.terms.values(), *row.ends)

    def has_feasible_point(self) -> bool:
        """Whether `point` is given, and is feasible."""
        return (
            bool(self.point)
            and all(
                x.holds(value) and (value.denominator == 1 or not x.is_integer)
                for x, value in zip(self.columns, self.point, strict=True)
            )
            and all(row.holds(dot(row.terms, self.point)) for row in self.rows)
        )

    def map_numbers(self, change: Callable[[Fraction], Fraction]) -> None:
        self.constant = change(self.constant)
        for x in self.columns:
            x.cost = change(x.cost)
            x.map_ends(change)
        for row in self.rows:
            row.terms = {j: change(a) for j, a in row.terms.items()}
            row.map_ends(change)

    def flip_sense(self) -> None:
        """Swap minimising and maximising, and keep the optimal points."""
        self.sense = "max" if self.sense == "min" else "min"
        self.scale_objective(-1)

    def scale_objective(self, factor: Fraction | int) -> None:
        self.constant *= factor
        for x in self.columns:
            x.cost *= factor

    def shift_column(self, j: int, step: Fraction) -> None:
        """Put x + `step` in the place of variable j."""
        self.columns[j].shift(step)
        if self.point:
            self.point[j] += step
        for row in self.rows:
            if j in row.terms:
                row.shift(row.terms[j] * step)

    def stretch_column(self, j: int, factor: Fraction) -> None:
        """Put `factor` times x in the place of variable j."""
        self.columns[j].stretch(factor)
        self.columns[j].cost /= factor
        if self.point:
            self.point[j] *= factor
        for row in self.rows:
            if j in row.terms:
                row.terms[j] /= factor

    def keep_columns(self, kept: Sequence[int]) -> None:
        """Leave only these columns, in this order."""
        place = {j: k for k, j in enumerate(kept)}
        self.columns = [self.columns[j] for j in kept]
        self.point = self.point and [self.point[j] for j in kept]
        for row in self.rows:
            row.terms = {place[j]: a for j, a in row.terms.items() if j in place}

    def substitute(self, values: Mapping[int, Fraction]) -> None:
        """Take these variables out, at these values."""
        for row in self.rows:
            row.shift(-sum((a * values[j] for j, a in row.terms.items() if j in values), ZERO))
        self.keep_columns([j for j in range(len(self.columns)) if j not in values])

    def loose_integers(self) -> list[int]:
        """The integers that neither their bounds nor a chain of rows keep within a finite range.

        Branching ends if there is at most one. With two it may not, as on 2x - 2y = 1.
        """
        if all(len(x.ends) == 2 for x in self.columns if x.is_integer):
            return []
        open_ends = {(j, -1) for j, x in enumerate(self.columns) if x.lower is None}
        open_ends |= {(j, 1) for j, x in enumerate(self.columns) if x.upper is None}
        sides = [
            {(j, sign if a > 0 else -sign) for j, a in row.terms.items() if a}
            for row in self.rows
            for sign, side in ((-1, row.lower), (1, row.upper))
            if side is not None
        ]
        while closed := {
            end
            for pushes in sides
            for end in pushes & open_ends
            if not any((j, -way) in open_ends for j, way in pushes - {end})
        }:
            open_ends -= closed
        return sorted({j for j, _ in open_ends if self.columns[j].is_integer})


def is_double(number: Fraction) -> bool:
    """Whether a double holds `number` and also prints as it, so no reading can change it.

    >>> [is_double(Fraction(1, n)) for n in (1, 8, 10, 2**40)]
    [True, True, False, False]
    """
    above, below = number.as_integer_ratio()
    if below == 1:
        return abs(above) <= 2**53
    if below & (below - 1):
        return False
    return abs(number) < 2**53 and float(number) == number == exact(float(number))
