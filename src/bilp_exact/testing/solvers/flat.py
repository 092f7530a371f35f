"""A model as plain tuples, which are cheap to send to another process and to hand to a solver."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from bilp_exact.model import ModelError
from bilp_exact.model.numbers import exact
from bilp_exact.testing.sketch import Column, Line, Sketch

Scalar: TypeAlias = float | Fraction


class FlatModel(NamedTuple):
    """The numbers are all doubles, or all fractions. A missing bound is an infinite float.

    A column is (lower, upper, cost, is_integer), and a row is (lower, upper, terms).
    """

    columns: list[tuple[Scalar, Scalar, Scalar, bool]]
    rows: list[tuple[Scalar, Scalar, dict[int, Scalar]]]
    maximize: bool
    constant: Scalar

    @classmethod
    def of(cls, sketch: Sketch, *, fractions: bool = False) -> FlatModel:
        number: Callable[[Fraction], Scalar] = Fraction if fractions else _double

        def ends(span: Column | Line) -> tuple[Scalar, Scalar]:
            return (
                -math.inf if span.lower is None else number(span.lower),
                math.inf if span.upper is None else number(span.upper),
            )

        return cls(
            [(*ends(x), number(x.cost), x.is_integer) for x in sketch.columns],
            [
                (*ends(row), {j: number(a) for j, a in sorted(row.terms.items()) if a})
                for row in sketch.lines
            ],
            sketch.sense == "max",
            number(sketch.constant),
        )

    def sketch(self) -> Sketch:
        """The same model with no names. A double stands for the decimal that it prints as."""

        def end(number: Scalar) -> Fraction | None:
            return None if number in (-math.inf, math.inf) else exact(number)

        return Sketch(
            [Column(end(low), end(up), whole, exact(c)) for low, up, c, whole in self.columns],
            [
                Line(end(low), end(up), {j: exact(a) for j, a in terms.items()})
                for low, up, terms in self.rows
            ],
            "max" if self.maximize else "min",
            exact(self.constant),
        )

    def minimised(self) -> FlatModel:
        """To be minimised, with no constant, since solvers disagree on how to state either."""
        zero = type(self.constant)(0)
        columns = [
            (low, up, zero - cost if self.maximize else cost, whole)
            for low, up, cost, whole in self.columns
        ]
        return FlatModel(columns, self.rows, False, zero)


def _double(number: Fraction) -> float:
    try:
        return number.numerator / number.denominator
    except OverflowError:
        raise ModelError("the model has a number that no double holds") from None
