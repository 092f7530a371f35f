"""The rules by which a line of a proof follows from earlier ones.

Each rule keeps this invariant: a `Fact` holds at every feasible point that satisfies its
assumptions and is strictly better than the best solution listed, if one is listed.
Only `solution` needs that last clause, and `vipr` accounts for the points it leaves out.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple, TypeAlias

from bilp_exact.certificate.checker.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    Constraint,
    Vector,
    combine,
)
from bilp_exact.certificate.checker.numbers import Ratio, brief
from bilp_exact.certificate.checker.outcome import Refused
from bilp_exact.certificate.checker.problem import Problem

_SIGNS = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}


class Fact(NamedTuple):
    """`constraint` holds wherever the constraints with the indices `assumptions` do."""

    constraint: Constraint
    assumptions: frozenset[int] = frozenset()


Parts: TypeAlias = Sequence[tuple[Ratio, Fact]]
# By variable and sense, a fact whose left side is that variable alone, with coefficient 1.
Bounds: TypeAlias = dict[tuple[int, int], Fact]


class Proof:
    """The facts so far. Each rule returns `stated` as a fact, or refuses."""

    def __init__(self, problem: Problem, best: Fraction | None) -> None:
        self.problem, self.best = problem, best
        self.next_index = 0
        self._facts: dict[int, Fact] = {}
        self._last_used_by: dict[int, list[int]] = {}
        self._bounds: Bounds = {}
        for row in problem.rows:
            self.add(Fact(row.constraint), None)

    def __getitem__(self, index: int) -> Fact:
        try:
            return self._facts[index]
        except KeyError:
            if index < self.next_index:
                raise Refused(f"constraint {index} is used after its stated last use") from None
            raise Refused(f"constraint {index} does not come before this one") from None

    def add(self, fact: Fact, last_use: int | None) -> None:
        """Give `fact` the next index, and forget the facts that no later line may use."""
        index = self.next_index
        self.next_index += 1
        self._facts[index] = fact
        if last_use is not None:
            self._last_used_by.setdefault(max(last_use, index), []).append(index)
        for spent in self._last_used_by.pop(index, ()):
            del self._facts[spent]
        if len(fact.constraint.left.numerators) == 1 and not fact.assumptions:
            self._note_bound(fact.constraint)

    def assume(self, stated: Constraint) -> Fact:
        """`asm`: anything holds where it holds."""
        return Fact(stated, frozenset([self.next_index]))

    def linear(self, stated: Constraint, parts: Parts) -> Fact:
        """`lin`: a combination of facts dominates `stated`."""
        derived = _sum(parts)
        self._require(derived.constraint, stated, "the combination")
        return Fact(stated, derived.assumptions)

    def weak(self, stated: Constraint, parts: Parts, local: Bounds) -> Fact:
        """`lin weak`: add the bounds that make the left sides agree, then check as `lin`."""
        derived = _sum(parts).constraint
        if stated.sense == EQUAL or derived.is_absurd():
            return self.linear(stated, parts)
        completed = list(parts)
        for j, gap in stated.left.differences(derived.left).items():
            sense = stated.sense if gap > 0 else -stated.sense
            bound = local.get((j, sense)) or self._bounds.get((j, sense))
            if bound is None:
                side = "a lower" if sense == AT_LEAST else "an upper"
                raise Refused(f"the weak step needs {side} bound on {self.problem.name(j)}")
            completed.append((gap.as_integer_ratio(), bound))
        return self.linear(stated, completed)

    def local_bound(self, stated: Constraint, index: int) -> Fact:
        """A bound that a weak step lists. It rests on what the line that it cites rests on."""
        cited = self[index]
        self._require(cited.constraint, stated, f"for a local bound, constraint {index}")
        return Fact(stated, cited.assumptions)

    def round(self, stated: Constraint, parts: Parts) -> Fact:
        """`rnd`: the left side is an integer, so an inequality's right side can be rounded."""
        (left, sense, right), assumptions = _sum(parts)
        if cause := self.problem.why_fractional(left):
            raise Refused(f"the combination cannot be rounded: {cause}")
        if sense != EQUAL:
            right = Fraction(floor(right) if sense == AT_MOST else ceil(right))
        self._require(Constraint(left, sense, right), stated, "rounding")
        return Fact(stated, assumptions)

    def unsplit(self, stated: Constraint, i1: int, l1: int, i2: int, l2: int) -> Fact:
        """`uns`: `stated` holds on both sides of a split that leaves out no feasible point."""
        below, above = sorted((self[l1].constraint, self[l2].constraint), key=lambda c: c.sense)
        no_split = f"constraints {l1} and {l2} are not a split"
        if (below.sense, above.sense) != (AT_MOST, AT_LEAST):
            raise Refused(f"{no_split}: one must be <= and the other >=")
        if below.left != above.left:
            raise Refused(f"{no_split}: their left sides differ")
        if below.right.denominator != 1 or above.right != below.right + 1:
            raise Refused(f"{no_split}: their right sides must be an integer and the next")
        if cause := self.problem.why_fractional(below.left):
            raise Refused(f"{no_split}: {cause}")
        for index in (i1, i2):
            self._require(self[index].constraint, stated, f"constraint {index}")
        return Fact(stated, (self[i1].assumptions - {l1}) | (self[i2].assumptions - {l2}))

    def solution(self, stated: Constraint) -> Fact:
        """`sol`: a better point is below the best, and by 1 or more if all values are integers."""
        if self.problem.sense != "min":
            raise Refused("the rule sol holds only in a minimisation")
        if self.best is None:
            raise Refused("the rule sol needs a solution, and none is listed")
        objective = self.problem.objective
        cutoff = self.best if self.problem.why_fractional(objective) else self.best - 1
        self._require(Constraint(objective, AT_MOST, cutoff), stated, "the best solution")
        return Fact(stated)

    def _note_bound(self, constraint: Constraint) -> None:
        """Keep the tightest bounds that rest on no assumption, for weak steps."""
        (j,) = constraint.left.numerators
        _, sense, right = combine([((1 / constraint.left[j]).as_integer_ratio(), constraint)])
        for side in (AT_LEAST, AT_MOST) if sense == EQUAL else (sense,):
            known = self._bounds.get((j, side))
            if known is None or known.constraint.admits(right):
                self._bounds[j, side] = Fact(Constraint(Vector({j: 1}), side, right))

    def _require(self, derived: Constraint, stated: Constraint, source: str) -> None:
        if derived.dominates(stated):
            return
        for j in derived.left.differences(stated.left):
            raise Refused(
                f"{source} gives {self.problem.name(j)} the coefficient "
                f"{brief(derived.left[j])}, not {brief(stated.left[j])}"
            )
        raise Refused(
            f"{source} gives {_SIGNS[derived.sense]} {brief(derived.right)}, "
            f"which does not imply {_SIGNS[stated.sense]} {brief(stated.right)}"
        )


def _sum(parts: Parts) -> Fact:
    constraint = combine([(multiplier, fact.constraint) for multiplier, fact in parts])
    rested_on = [fact.assumptions for _, fact in parts if fact.assumptions]
    return Fact(constraint, frozenset().union(*rested_on))
