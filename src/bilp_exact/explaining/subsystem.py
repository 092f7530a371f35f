"""Parts of a model: sides of its rows, its logical constraints, and bounds of its variables."""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import Literal, NamedTuple

from bilp_exact.model import Builder, Model, Row, Variable
from bilp_exact.model.constraints import Logical, booleans_of
from bilp_exact.model.expression import ONE, ZERO


class Member(NamedTuple):
    """One side of the row or variable `name`. A logical constraint has no side."""

    name: str
    side: Literal["lower", "upper"] | None


class Subsystem(NamedTuple):
    """Members of a model that no point meets together. Integer variables stay integer."""

    rows: list[Member]
    bounds: list[Member]
    is_irreducible: bool = False

    @staticmethod
    def whole(model: Model) -> Subsystem:
        """Every member of `model`."""
        rows = [member for row in model.rows for member in _sides(row)]
        rows += [Member(each.name, None) for each in model.logical_constraints]
        return Subsystem(rows, [member for x in model.variables for member in _sides(x)])

    def model(self, whole: Model, integers: Container[int] | None = None) -> Model:
        """These members alone, with all variables of `whole` and with no objective.

        A logical constraint keeps its Booleans between 0 and 1. Of the integer variables, only
        those in `integers` stay so, if that is given.
        """
        build, rows, bounds = Builder(), set(self.rows), set(self.bounds)
        logic: list[Logical] = [c for c in whole.logical_constraints if (c.name, None) in rows]
        booleans = {j for constraint in logic for j in booleans_of(constraint)}
        for x in whole.variables:
            lower, upper = (ZERO, ONE) if x.index in booleans else (None, None)
            build.variable(
                x.name,
                x.lower if (x.name, "lower") in bounds else lower,
                x.upper if (x.name, "upper") in bounds else upper,
                x.is_integer and (integers is None or x.index in integers),
            )
        for name, terms, lower, upper in whole.rows:
            has_lower, has_upper = (name, "lower") in rows, (name, "upper") in rows
            if has_lower or has_upper:
                build.row(name, terms, lower if has_lower else None, upper if has_upper else None)
        for constraint in logic:
            build.add(constraint)
        return build.model


def _sides(owner: Row | Variable) -> Iterator[Member]:
    if owner.lower is not None:
        yield Member(owner.name, "lower")
    if owner.upper is not None:
        yield Member(owner.name, "upper")
