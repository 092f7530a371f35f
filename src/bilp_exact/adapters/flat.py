"""A model as plain tuples, which are cheap to send to another process and to hand to a solver."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from types import SimpleNamespace
from typing import NamedTuple, TypeAlias

from bilp_exact.model import ModelError
from bilp_exact.model.editable import Column, EditableModel, EditableRow
from bilp_exact.model.numbers import exact

Scalar: TypeAlias = float | Fraction

_INFINITE = (-math.inf, math.inf)


class FlatModel(NamedTuple):
    """A model whose numbers are all doubles, or all fractions. A missing bound is infinite.

    A column is (lower, upper, cost, is_integer), and a row is (lower, upper, terms).
    """

    columns: list[tuple[Scalar, Scalar, Scalar, bool]]
    rows: list[tuple[Scalar, Scalar, dict[int, Scalar]]]
    maximize: bool
    constant: Scalar

    @classmethod
    def of(cls, model: EditableModel, *, fractions: bool = False) -> FlatModel:
        number: Callable[[Fraction], Scalar] = Fraction if fractions else _double

        def ends(span: Column | EditableRow) -> tuple[Scalar, Scalar]:
            return (
                -math.inf if span.lower is None else number(span.lower),
                math.inf if span.upper is None else number(span.upper),
            )

        return cls(
            [(*ends(x), number(x.cost), x.is_integer) for x in model.columns],
            [
                (*ends(row), {j: number(a) for j, a in sorted(row.terms.items()) if a})
                for row in model.rows
            ],
            model.sense == "max",
            number(model.constant),
        )

    def editable(self) -> EditableModel:
        """The same model with no names. A double stands for the decimal that it prints as."""

        def end(number: Scalar) -> Fraction | None:
            return None if number in _INFINITE else exact(number)

        return EditableModel(
            [Column(end(low), end(up), whole, exact(c)) for low, up, c, whole in self.columns],
            [
                EditableRow(end(low), end(up), {j: exact(a) for j, a in terms.items()})
                for low, up, terms in self.rows
            ],
            "max" if self.maximize else "min",
            exact(self.constant),
        )

    def plain(self) -> SimpleNamespace:
        """The same model for a driver, which may not know this class."""
        return SimpleNamespace(**self._asdict())

    def minimised(self) -> FlatModel:
        """The problem as a minimisation with no constant, since solvers disagree on both."""
        zero = type(self.constant)(0)
        columns = [
            (low, up, zero - cost if self.maximize else cost, whole)
            for low, up, cost, whole in self.columns
        ]
        return FlatModel(columns, self.rows, False, zero)

    def regular(self) -> FlatModel:
        """The same problem with no free row and no crossed ends, which some solvers refuse."""
        columns, rows = [], []
        for lower, upper, terms in self.rows:
            if lower > upper:
                rows += [(lower, math.inf, terms), (-math.inf, upper, terms)]
            elif (lower, upper) != _INFINITE:
                rows.append((lower, upper, terms))
        for j, (lower, upper, cost, is_integer) in enumerate(self.columns):
            columns.append((lower, max(lower, upper), cost, is_integer))
            if lower > upper:
                rows.append((-math.inf, upper, {j: type(upper)(1)}))
        return self._replace(columns=columns, rows=rows)

    def places_in(self, handed: FlatModel) -> Sequence[int | None] | None:
        """Where each row stands in `handed`, which may be `regular` and so lack the free ones.

        None if sides or bounds cross, since one multiplier for each row cannot show that.
        """
        if any(low > up for low, up, _ in self.rows) or any(x[0] > x[1] for x in self.columns):
            return None
        if len(handed.rows) == len(self.rows):
            return range(len(self.rows))
        kept = count()
        places = [None if row[:2] == _INFINITE else next(kept) for row in self.rows]
        return places if next(kept) == len(handed.rows) else None

    def with_whole_bounds(self) -> FlatModel:
        """The same problem, with the bounds of the integer variables rounded inward."""
        columns = [
            (*(_inward(low, up) if is_integer else (low, up)), cost, is_integer)
            for low, up, cost, is_integer in self.columns
        ]
        return self._replace(columns=columns)

    def cost_scale(self) -> int:
        """The least factor that makes the costs whole."""
        return math.lcm(*(exact(column[2]).denominator for column in self.columns))

    def in_integers(self) -> FlatModel:
        """A problem with only integer variables and no constant, scaled to whole numbers."""
        rows: list[tuple[Scalar, Scalar, dict[int, Scalar]]] = []
        for lower, upper, terms in self.rows:
            scale = math.lcm(*(exact(a).denominator for a in terms.values()))
            sides = (side if side in _INFINITE else exact(side) * scale for side in (lower, upper))
            rows.append((*_inward(*sides), {j: int(exact(a) * scale) for j, a in terms.items()}))
        scale = self.cost_scale()
        columns: list[tuple[Scalar, Scalar, Scalar, bool]] = [
            (*_inward(low, up), int(exact(cost) * scale), True) for low, up, cost, _ in self.columns
        ]
        return FlatModel(columns, rows, self.maximize, 0).regular()


def _inward(lower: Scalar, upper: Scalar) -> tuple[Scalar, Scalar]:
    return (
        lower if lower in _INFINITE else math.ceil(lower),
        upper if upper in _INFINITE else math.floor(upper),
    )


def _double(number: Fraction) -> float:
    try:
        return number.numerator / number.denominator
    except OverflowError:
        raise ModelError("the model has a number that no double holds") from None
