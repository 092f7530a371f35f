"""The problem that a certificate states, and whether it is the model's."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import Any, NamedTuple, TypeAlias

from bilp_exact.certificate.checker.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LinearConstraint,
    Permutation,
    Point,
    Vector,
)
from bilp_exact.certificate.checker.numbers import brief
from bilp_exact.certificate.checker.outcome import Refused, quoted

# The coprime integer coefficients of a >= constraint, by the variables' indices in the model.
_Direction: TypeAlias = frozenset[tuple[int, int]]


class StatedRow(NamedTuple):
    """A constraint of the problem, a bound or not. `title` and `line` are for messages."""

    title: str
    constraint: LinearConstraint
    line: int | None = None


@dataclass
class StatedProblem:
    """The problem as a certificate states it.

    `constant` is the objective's, if a comment notes one. `lines` says where each section begins.
    """

    names: list[str]
    integers: set[int]
    sense: str
    objective: Vector
    constant: Fraction | None
    rows: list[StatedRow] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)

    def name(self, j: int) -> str:
        """Variable j, for a message."""
        return quoted(self.names[j])

    def require_integral(self, point: Point, title: str) -> None:
        """Refuse unless `point` gives each integer variable an integer."""
        for j, (above, below) in point.items():
            if j in self.integers and above % below:
                value = brief(Fraction(above, below))
                raise Refused(f"{title} gives the integer {self.name(j)} {value}")

    def require_feasible(self, point: Point, title: str) -> None:
        """Refuse unless `point` is feasible."""
        self.require_integral(point, title)
        for row in self.rows:
            if not row.constraint.admits(row.constraint.left.dot(point)):
                raise Refused(f"{title} violates {row.title}")

    def require_symmetry(self, permutation: Permutation, title: str) -> None:
        """Refuse unless `permutation` keeps integrality, the objective and the constraints."""
        if permutation.keys() != set(permutation.values()):
            raise Refused(f"{title} is not a permutation")
        for j, k in permutation.items():
            if j in self.integers and k not in self.integers:
                raise Refused(f"{title} sends the integer {self.name(j)} to a continuous variable")
        if self.objective.image(permutation) != self.objective:
            raise Refused(f"{title} changes the objective")
        for direction, (side, row) in self._sides.items():
            image = self._sides.get(frozenset([(permutation.get(j, j), a) for j, a in direction]))
            if image is None or image[0] < side:
                raise Refused(f"{title} sends {row.title} to no constraint of the problem")

    @cached_property
    def _sides(self) -> dict[_Direction, tuple[Fraction, StatedRow]]:
        return _tightest(self.rows, list(range(len(self.names))))

    def why_fractional(self, left: Vector) -> str | None:
        """Why `left` may have a fractional value at a feasible point. None if it cannot."""
        for j, a in left.numerators.items():
            if j not in self.integers:
                return f"{self.name(j)} is continuous"
            if a % left.denominator:
                return f"{self.name(j)} has the fractional coefficient {brief(left[j])}"
        return None


def sides(
    title: str, left: Vector, lower: Fraction | None, upper: Fraction | None
) -> list[StatedRow]:
    """`lower <= left <= upper` as rows, one for each finite side."""
    return [
        StatedRow(f"the {word} {title}", LinearConstraint(left, sense, side))
        for word, sense, side in (("lower", AT_LEAST, lower), ("upper", AT_MOST, upper))
        if side is not None
    ]


def require_same(problem: StatedProblem, model: Any) -> Fraction:
    """Refuse unless `problem` is the model, whatever the order and the scale of its rows.

    Its objective may be a multiple of the model's. Returns the factor, which is negative just
    when the sense is turned round.
    """
    if model.logical_constraints:
        raise Refused("a certificate is linear, so the model's logical constraints must be lowered")
    place = _places(problem, [variable.name for variable in model.variables])
    for j, k in enumerate(place):
        if (j in problem.integers) != model.variables[k].is_integer:
            there = "integer" if model.variables[k].is_integer else "continuous"
            raise _other(problem, "INT", f"{problem.name(j)} is {there} only in the model")

    scale = _scale(problem, model, place)
    here = _tightest(problem.rows, place)
    in_model = _tightest(list(_rows_of(model)), list(range(len(place))))
    for direction, (side, row) in here.items():
        if direction not in in_model:
            raise _other(problem, row.line, f"{row.title} is not in the model")
        if side != in_model[direction][0]:
            raise _other(problem, row.line, f"{row.title} is not {in_model[direction][1].title}")
    for direction, (_, row) in in_model.items():
        if direction not in here:
            raise _other(problem, "CON", f"{row.title} is missing")
    return scale


def _scale(problem: StatedProblem, model: Any, place: list[int]) -> Fraction:
    """The problem's objective over the model's. Zero is a multiple of zero in either sense."""
    terms, stated = model.objective.terms, problem.objective
    costs = {j: terms[k] for j, k in enumerate(place) if k in terms}
    sign = Fraction(1 if problem.sense == model.sense else -1)
    scale = next((stated[j] / cost for j, cost in costs.items() if stated[j] and cost), sign)
    expected = Vector.of({j: scale * cost for j, cost in costs.items()})
    for j in expected.differences(stated):
        found = f"{brief(costs.get(j, Fraction(0)))} in the model, not {brief(stated[j] / scale)}"
        raise _other(problem, "OBJ", f"the cost of {problem.name(j)} is {found}")
    if scale * sign < 0:
        turned = "min" if model.sense == "max" else "max"
        raise _other(problem, "OBJ", f"the model's sense is {model.sense}, not {turned}")
    if problem.constant not in (None, scale * model.objective.constant):
        constant = brief(model.objective.constant)
        raise _other(problem, "constant", f"the objective's constant is {constant} in the model")
    return scale


def _places(problem: StatedProblem, names: list[str]) -> list[int]:
    """The index in the model of each variable. SCIP puts "t_" before every name."""
    if len(problem.names) != len(names):
        raise _other(
            problem, "VAR", f"the model has {len(names)} variables, not {len(problem.names)}"
        )
    renamed = {f"t_{name}": k for k, name in enumerate(names)}
    unused = (
        renamed if renamed.keys() == set(problem.names) else {n: k for k, n in enumerate(names)}
    )
    place = []
    for name in problem.names:
        if name not in unused:
            cause = "is listed twice" if name in names else "is not in the model"
            raise _other(problem, "VAR", f"the variable {quoted(name)} {cause}")
        place.append(unused.pop(name))
    return place


def _rows_of(model: Any) -> Iterator[StatedRow]:
    for k, x in enumerate(model.variables):
        yield from sides(f"bound of the model's {quoted(x.name)}", Vector({k: 1}), x.lower, x.upper)
    for row in model.rows:
        title = f"side of the model's row {quoted(row.name)}"
        yield from sides(title, Vector.of(row.terms), row.lower, row.upper)


def _tightest(
    rows: list[StatedRow], place: list[int]
) -> dict[_Direction, tuple[Fraction, StatedRow]]:
    """The rows as `direction >= side`, with the greatest side for each direction."""
    tightest: dict[_Direction, tuple[Fraction, StatedRow]] = {}
    for row in rows:
        left, sense, right = row.constraint
        divisor = gcd(*left.numerators.values())
        for sign in (AT_LEAST, AT_MOST) if sense == EQUAL else (sense,):
            if divisor:
                side = Fraction(
                    sign * right.numerator * left.denominator, right.denominator * divisor
                )
            elif sign * right > 0:
                side = Fraction(1)  # Every absurdity is 0 >= 1.
            else:
                continue
            entries = left.numerators.items()
            direction = frozenset([(place[j], sign * a // divisor) for j, a in entries])
            if direction not in tightest or side > tightest[direction][0]:
                tightest[direction] = side, row
    return tightest


def _other(problem: StatedProblem, where: str | int | None, cause: str) -> Refused:
    line = problem.lines.get(where) if isinstance(where, str) else where
    return Refused(f"the certificate is about another problem: {cause}", line)
