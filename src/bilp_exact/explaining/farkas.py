"""An irreducible infeasible subsystem of the LP relaxation, from one solve.

A Farkas combination that comes from a basis is a vertex of the alternative polyhedron, and its
support is irreducible (Gleeson and Ryan, "Identifying minimally infeasible subsystems of
inequalities"). A rank confirms that: without any one member the others are linearly independent,
so they enclose balls of any size, and with them a point whose integers are whole.
"""

from fractions import Fraction

from bilp_exact.explaining.echelon import reduced_echelon
from bilp_exact.explaining.subsystem import Member, Subsystem
from bilp_exact.model import InternalError, Model, Row, Status, Variable
from bilp_exact.model.limits import Limits, Stopped
from bilp_exact.solving.duals import combination, side_for
from bilp_exact.solving.relaxation import solve_relaxation

_SECONDS_WITHOUT_OBJECTIVE = 3


def subsystem(model: Model, limits: Limits) -> Subsystem | None:
    """A subsystem that no point of the relaxation meets, or None if the relaxation has a point."""
    for x in filter(_is_crossed, model.variables):
        return Subsystem([], _both_sides(x.name), is_irreducible=True)
    for row in filter(_is_crossed, model.rows):
        return Subsystem(_both_sides(row.name), [], is_irreducible=bool(row.terms))
    relaxation = model.relaxed()
    relaxation.minimize(0)
    try:
        answer = solve_relaxation(relaxation, limits.child(_SECONDS_WITHOUT_OBJECTIVE))
    except Stopped:
        # With no objective the support is smaller, but all pivots tie, and exact ones may stall.
        answer = solve_relaxation(model.relaxed(), limits)
    if answer.status is not Status.INFEASIBLE:
        return None
    weighted = [(model.rows[i], y) for i, y in sorted(answer.multipliers.items())]
    # The bounds cancel what the rows leave of each variable.
    leftover = combination(weighted)
    cancelled = [(model.variables[j], -a) for j, a in sorted(leftover.items())]
    right_side = sum(y * side_for(row, y) for row, y in weighted)
    if right_side + sum(y * side_for(x, y) for x, y in cancelled) >= 0:
        raise InternalError("the Farkas combination is no contradiction")
    forms = [{j: a for j, a in row.terms.items() if j not in leftover} for row, _ in weighted]
    return Subsystem(
        [_member(row.name, y) for row, y in weighted],
        [_member(x.name, y) for x, y in cancelled],
        is_irreducible=len(reduced_echelon(forms)) == len(forms) - 1,
    )


def _is_crossed(owner: Row | Variable) -> bool:
    return owner.lower is not None and owner.upper is not None and owner.lower > owner.upper


def _both_sides(name: str) -> list[Member]:
    return [Member(name, "lower"), Member(name, "upper")]


def _member(name: str, weight: Fraction) -> Member:
    return Member(name, "upper" if weight > 0 else "lower")
