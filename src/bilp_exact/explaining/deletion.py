"""The deletion filter: drop members for as long as the rest stay infeasible.

It is Chinneck and Dravnieks's ("Locating minimal infeasible constraint sets in linear programs"),
and drops whole batches, as Guieu and Chinneck do ("Analyzing infeasible mixed-integer and integer
linear programs"). A member is kept for a witness: a point that meets all the others. Rows go
before bounds, so that few rows are left, and so that most solves have bounded integers.

Two ideas from SAT solving spare most of the solves (Belov, Lynce and Marques-Silva, "Towards
efficient MUS extraction"). Whatever a proof of infeasibility does not use is dropped with the
batch. And a witness is *rotated*: one variable moves so as to meet the broken member, and if that
breaks just one other, the new point is a witness for that one.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import islice, product
from typing import NamedTuple

from bilp_exact.explaining.premises import Attempt
from bilp_exact.explaining.recession import solved_finitely
from bilp_exact.explaining.subsystem import Member, Subsystem, variables_in
from bilp_exact.model import InternalError, Logical, Model, Result, Row, Status
from bilp_exact.model.checks import dot, holds
from bilp_exact.model.constraints import booleans_of
from bilp_exact.model.expression import ONE
from bilp_exact.model.limits import Limits
from bilp_exact.solving.subproblems import Point, point_of, solved


class _Item(NamedTuple):
    """A member of a subsystem. A bound may have the name of a row."""

    is_bound: bool
    member: Member


def shrink(model: Model, subsystem: Subsystem, limits: Limits) -> Iterator[Subsystem]:
    """Ever smaller parts of the infeasible `subsystem`. The last is irreducible."""
    members = _Members(model, subsystem)
    members.try_without(set(), limits)
    yield members.without(set())
    # Members of one side tend to share their fate, so they make good batches.
    for is_bound, side in product((False, True), (None, "upper", "lower")):
        size = len(members.kept)
        while untried := members.untried(is_bound, side):
            batch = set(untried[:size])
            if members.try_without(batch, limits):
                size = 2 * len(batch)
                yield members.without(set())
            else:
                size = max(len(batch) // 2, 1)
    subsystem = members.without(set())
    # To solve it again may be far harder, as it has lost the bounds that guided the search.
    if members.last_proof:
        members.last_proof.verify()
    else:
        verified = partial(solved, limits=limits, is_patient=True, verify=True)
        if solved_finitely(subsystem.model(model), limits, verified).values:
            raise InternalError("the subsystem found has a point")
    yield subsystem._replace(is_irreducible=True)


class _Members:
    """The members that are `kept` so far, and those of them that are known to be needed."""

    def __init__(self, model: Model, subsystem: Subsystem) -> None:
        self._model, self._needed = model, set[_Item]()
        self.last_proof: Attempt | None = None  # That the kept members are infeasible.
        self._reached: set[tuple[_Item, int]] = set()  # By a rotation of this variable.
        named: dict[str, Row | Logical] = {row.name: row for row in model.rows}
        named |= {each.name: each for each in model.logical_constraints}
        self.kept = {_Item(False, member): named[member.name] for member in subsystem.rows}
        for member in subsystem.bounds:
            x = model.variable(member.name)
            self.kept[_Item(True, member)] = Row(x.name, {x.index: ONE}, x.lower, x.upper)
        self._by_variable: defaultdict[int, list[_Item]] = defaultdict(list)
        for item, each in self.kept.items():
            for j in variables_in(each):
                self._by_variable[j].append(item)

    def untried(self, is_bound: bool, side: str | None) -> list[_Item]:
        """The members of this kind that are not known to be needed."""
        kind = (item for item in self.kept if (item.is_bound, item.member.side) == (is_bound, side))
        return [item for item in kind if item not in self._needed]

    def without(self, batch: set[_Item]) -> Subsystem:
        rest = [item for item in self.kept if item not in batch]
        rows = [member for is_bound, member in rest if not is_bound]
        return Subsystem(rows, [member for is_bound, member in rest if is_bound])

    def try_without(self, batch: set[_Item], limits: Limits) -> bool:
        """Drop `batch` if the rest is infeasible, with all that the proof of that does not use."""
        trial, attempts = self.without(batch), list[Attempt]()
        model = trial.model(self._model)

        def attempt(finite: Model) -> Result:
            attempts.append(Attempt(finite, limits))
            return attempts[0].result

        # The rows that stand for a logical constraint hide what their big Ms rest on.
        result = solved_finitely(model, limits, None if model.logical_constraints else attempt)
        if result.status is not Status.INFEASIBLE:
            self._learn_from(point_of(result), limits)
            return False
        self.last_proof = attempts[0] if attempts else None
        premises = self.last_proof.premises() if self.last_proof else trial
        used = {_Item(False, member) for member in premises.rows}
        # Bounds make a search much quicker, so they all stay until their turn.
        bounds = (premises if any(item.is_bound for item in batch) else trial).bounds
        used |= {_Item(True, member) for member in bounds}
        used -= batch
        self.kept = {item: each for item, each in self.kept.items() if item in used}
        return True

    def _learn_from(self, point: Point, limits: Limits) -> None:
        """Note each member that `point`, or a rotation of it, is a witness for."""
        broken = [item for item in self.kept if self._is_broken(item, point)]
        if not broken:
            raise InternalError("a point meets a subsystem that was found infeasible")
        witnesses = deque([(broken[0], point)] if len(broken) == 1 else [])
        while witnesses:
            limits.check()
            item, point = witnesses.popleft()
            self._needed.add(item)
            for j, moved in self._rotations(item, point):
                touched = (other for other in self._by_variable[j] if other in self.kept)
                broken = list(
                    islice((other for other in touched if self._is_broken(other, moved)), 2)
                )
                if len(broken) == 1 and (broken[0], j) not in self._reached:
                    self._reached.add((broken[0], j))
                    witnesses.append((broken[0], moved))

    def _rotations(self, item: _Item, point: Point) -> Iterator[tuple[int, Point]]:
        """The points that meet the row or bound `item` by the least move of one variable."""
        if isinstance(row := self.kept[item], Row):
            miss = self._miss(row, item.member, point)
            for j, a in row.terms.items():
                step = miss / a
                if self._model.variables[j].is_integer:
                    step = Fraction(math.ceil(step) if step > 0 else math.floor(step))
                yield j, [*point[:j], point[j] + step, *point[j + 1 :]]

    def _is_broken(self, item: _Item, point: Point) -> bool:
        if not isinstance(each := self.kept[item], Row):
            return not (all(point[j] in (0, 1) for j in booleans_of(each)) and holds(each, point))
        miss = self._miss(each, item.member, point)
        return miss > 0 if item.member.side == "lower" else miss < 0

    @staticmethod
    def _miss(row: Row, member: Member, point: Point) -> Fraction:
        """How far `row` must rise to be at the side that `member` is."""
        side: Fraction = getattr(row, str(member.side))
        return side - dot(row.terms, point)
