"""Parts of a model: sides of its rows, its logical constraints, and bounds of its variables."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from typing import Any, Literal, NamedTuple

from bilp_exact.model import SOS, Builder, Model, Row, Variable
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

    def alone(self, whole: Model) -> Model:
        """These members with no objective, and with only the variables that stand in them."""
        part = self.model(whole)
        constraints: list[Row | Logical] = [*part.rows, *part.logical_constraints]
        used = {j for each in constraints for j in variables_in(each)}
        used |= {whole.variable(member.name).index for member in self.bounds}
        build = Builder(Model(whole.name))
        kept = (x for x in part.variables if x.index in used)
        index = {
            x.index: build.variable(x.name, x.lower, x.upper, x.is_integer).index for x in kept
        }
        for each in constraints:
            build.add(_renumbered(each, index))
        return build.model


def variables_in(constraint: Row | Logical) -> set[int]:
    """The variables that a row or a logical constraint speaks of."""
    if isinstance(constraint, Row | SOS):
        return set(constraint.terms if isinstance(constraint, Row) else constraint.weights)
    return {j for case in constraint.cases() for row in case for j in row.terms}


def _renumbered(constraint: Row | Logical, index: Mapping[int, int]) -> Row | Logical:
    fields: dict[str, Any] = constraint._asdict()
    for key in fields.keys() & {"terms", "weights"}:
        fields[key] = {index[j]: a for j, a in fields[key].items()}
    if "variable" in fields:
        fields["variable"] = index[fields["variable"]]
    if "literals" in fields:
        fields["literals"] = tuple((index[j], value) for j, value in fields["literals"])
    return type(constraint)(**fields)


def _sides(owner: Row | Variable) -> Iterator[Member]:
    if owner.lower is not None:
        yield Member(owner.name, "lower")
    if owner.upper is not None:
        yield Member(owner.name, "upper")
