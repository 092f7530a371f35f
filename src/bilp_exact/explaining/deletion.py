"""The deletion filter: drop members for as long as the rest stay infeasible.

It is Chinneck and Dravnieks's ("Locating minimal infeasible constraint sets in linear programs"),
and drops whole batches, as Guieu and Chinneck do ("Analyzing infeasible mixed-integer and integer
linear programs"). A member is kept for a witness: a point that meets all the others. Rows go
before bounds, so that few rows are left, and so that most solves have bounded integers.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal

from bilp_exact.explaining.cases import holds, solved_by_cases
from bilp_exact.explaining.subsystem import Member, Subsystem
from bilp_exact.model import InternalError, Model, Row, Variable
from bilp_exact.model.checks import dot
from bilp_exact.model.constraints import booleans_of
from bilp_exact.model.limits import Limits
from bilp_exact.solving.subproblems import Point, point_of

_Kind = Literal["rows", "bounds"]


def shrink(model: Model, subsystem: Subsystem, limits: Limits) -> Iterator[Subsystem]:
    """Ever smaller parts of the infeasible `subsystem`. The last is irreducible."""
    kinds: list[_Kind] = ["rows", "bounds"]
    for kind in kinds:
        untried = getattr(subsystem, kind)
        size = len(untried)
        while untried:
            batch = set(untried[:size])
            rest = [member for member in getattr(subsystem, kind) if member not in batch]
            trial = (
                Subsystem(rest, subsystem.bounds)
                if kind == "rows"
                else Subsystem(subsystem.rows, rest)
            )
            result = solved_by_cases(trial.model(model), limits)
            if not result.values:
                subsystem, untried, size = trial, untried[size:], 2 * len(batch)
                yield subsystem
                continue
            if len(broken := _broken(model, kind, batch, point_of(result))) == 1:
                untried = [member for member in untried if member not in broken]
            size = max(len(batch) // 2, 1)
    if solved_by_cases(subsystem.model(model), limits, verify=True).values:
        raise InternalError("the subsystem found has a point")
    yield subsystem._replace(is_irreducible=True)


def _broken(model: Model, kind: _Kind, members: set[Member], point: Point) -> set[Member]:
    """Those of `members` that `point` does not meet. It meets the rest of the subsystem."""
    broken = set()
    values: list[tuple[Row | Variable, Fraction]]
    if kind == "bounds":
        values = [(x, point[x.index]) for x in model.variables]
    else:
        values = [(row, dot(row.terms, point)) for row in model.rows]
        for each in model.logical_constraints:
            are_boolean = all(point[j] in (0, 1) for j in booleans_of(each))
            if not (are_boolean and holds(each, point)):
                broken.add(Member(each.name, None))
    for owner, value in values:
        if owner.lower is not None and value < owner.lower:
            broken.add(Member(owner.name, "lower"))
        if owner.upper is not None and value > owner.upper:
            broken.add(Member(owner.name, "upper"))
    if broken.isdisjoint(members):
        raise InternalError("a point meets a subsystem that was found infeasible")
    return broken & members
