"""The rules by which a line of a proof follows from earlier ones.

They are those of Cheung, Gleixner and Steffy, "Verifying integer programming results", and the
symmetry rule of Krishnamurthy, "Short proofs for tricky formulas". Each reads line for line like
the definition of the same name in proofs/coq/Rules.v or Symmetry.v, which proves that it keeps this
invariant: a line holds at every feasible point that satisfies its assumptions and is strictly
better than the best solution listed, if one is listed. Only `sol` needs that last clause, and
`vipr` accounts for the points that it leaves out.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple, TypeAlias

from bilp_exact.certificate.checker.linear import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LinearConstraint,
    Permutation,
    combine,
)
from bilp_exact.certificate.checker.numbers import Ratio, brief
from bilp_exact.certificate.checker.outcome import Refused
from bilp_exact.certificate.checker.problem import StatedProblem

_SIGNS = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}


class ProofLine(NamedTuple):
    """A line says that `constraint` holds wherever the lines with the indices `assumptions` do."""

    constraint: LinearConstraint
    assumptions: frozenset[int] = frozenset()


class Lines(dict[int, ProofLine]):
    """The lines of a proof by index, each kept until the last use that the file states for it.

    The problem's own constraints come first, and are never forgotten.
    """

    def __init__(self, given: Iterable[LinearConstraint]) -> None:
        super().__init__(enumerate(map(ProofLine, given)))
        self.next_index = len(self)
        self._last_used_by: dict[int, list[int]] = {}

    def __missing__(self, index: int) -> ProofLine:
        if index < self.next_index:
            raise Refused(f"constraint {index} is used after its stated last use")
        raise Refused(f"constraint {index} does not come before this one")

    def append(self, line: ProofLine, last_use: int | None) -> None:
        """Give `line` the next index, and forget the lines that no later one may use."""
        index = self.next_index
        self.next_index += 1
        self[index] = line
        if last_use is not None:
            self._last_used_by.setdefault(max(last_use, index), []).append(index)
        for spent in self._last_used_by.pop(index, ()):
            del self[spent]


Parts: TypeAlias = Sequence[tuple[Ratio, ProofLine]]


class Rules:
    """The rules for one problem, whose best listed solution has the value `best`.

    Each returns the constraint `stated` as a line, or refuses it.
    """

    def __init__(self, problem: StatedProblem, best: Fraction | None) -> None:
        self.problem, self.best = problem, best
        self.lines = Lines(row.constraint for row in problem.rows)

    def asm(self, stated: LinearConstraint) -> ProofLine:
        """An assumption holds where it holds."""
        return ProofLine(stated, frozenset([self.lines.next_index]))

    def lin(self, stated: LinearConstraint, parts: Parts) -> ProofLine:
        """A combination of lines dominates `stated`."""
        combined = combination(parts)
        self._require_dominates(combined, stated, "the combination")
        return ProofLine(stated, _assumptions_of(parts))

    def rnd(self, stated: LinearConstraint, parts: Parts) -> ProofLine:
        """Chvátal-Gomory rounding: the left side is an integer, so the right can be made one."""
        combined = combination(parts)
        self._require_integer_form(combined, "the combination cannot be rounded")
        self._require_dominates(_rounded(combined), stated, "rounding")
        return ProofLine(stated, _assumptions_of(parts))

    def uns(self, stated: LinearConstraint, i1: int, l1: int, i2: int, l2: int) -> ProofLine:
        """`stated` holds in both cases of a split that leaves out no feasible point."""
        first, first_case = self.lines[i1], self.lines[l1]
        second, second_case = self.lines[i2], self.lines[l2]
        fault = f"constraints {l1} and {l2} are not a split"
        self._require_split(first_case.constraint, second_case.constraint, fault)
        self._require_dominates(first.constraint, stated, f"constraint {i1}")
        self._require_dominates(second.constraint, stated, f"constraint {i2}")
        return ProofLine(stated, (first.assumptions - {l1}) | (second.assumptions - {l2}))

    def sol(self, stated: LinearConstraint) -> ProofLine:
        """The cutoff: a better point is below the best, and by 1 if all values are integers."""
        if self.problem.sense != "min":
            raise Refused("the rule sol holds only in a minimisation")
        if self.best is None:
            raise Refused("the rule sol needs a solution, and none is listed")
        objective = self.problem.objective
        step = 0 if self.problem.why_fractional(objective) else 1
        cutoff = LinearConstraint(objective, AT_MOST, self.best - step)
        self._require_dominates(cutoff, stated, "the best solution")
        return ProofLine(stated)

    def sym(
        self, stated: LinearConstraint, symmetry: Permutation, i: int, images: Mapping[int, int]
    ) -> ProofLine:
        """The image of line `i` holds wherever the images of its assumptions do.

        `symmetry` has passed `require_symmetry`. `images` has a line that gives each such image.
        """
        line, assumptions = self.lines[i], set[int]()
        for a in line.assumptions:
            if a not in images:
                raise Refused(f"constraint {i} rests on the assumption {a}, which has no image")
            needed, given = self.lines[a].constraint.image(symmetry), self.lines[images[a]]
            if not given.constraint.dominates(needed):
                raise Refused(f"constraint {images[a]} does not give the image of assumption {a}")
            assumptions |= given.assumptions
        image = line.constraint.image(symmetry)
        self._require_dominates(image, stated, f"the image of constraint {i}")
        return ProofLine(stated, frozenset(assumptions))

    def _require_split(self, one: LinearConstraint, other: LinearConstraint, fault: str) -> None:
        below, above = (one, other) if one.sense == AT_MOST else (other, one)
        if (below.sense, above.sense) != (AT_MOST, AT_LEAST):
            raise Refused(f"{fault}: one must be <= and the other >=")
        if below.left != above.left:
            raise Refused(f"{fault}: their left sides differ")
        if below.right.denominator != 1 or above.right != below.right + 1:
            raise Refused(f"{fault}: their right sides must be an integer and the next")
        self._require_integer_form(below, fault)

    def _require_integer_form(self, constraint: LinearConstraint, fault: str) -> None:
        if cause := self.problem.why_fractional(constraint.left):
            raise Refused(f"{fault}: {cause}")

    def _require_dominates(
        self, derived: LinearConstraint, stated: LinearConstraint, source: str
    ) -> None:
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


def combination(parts: Parts) -> LinearConstraint:
    """The sum of each line times its multiplier."""
    return combine([(multiplier, line.constraint) for multiplier, line in parts])


def _assumptions_of(parts: Parts) -> frozenset[int]:
    return frozenset().union(*[line.assumptions for _, line in parts if line.assumptions])


def _rounded(constraint: LinearConstraint) -> LinearConstraint:
    left, sense, right = constraint
    if sense == AT_MOST:
        return LinearConstraint(left, sense, Fraction(floor(right)))
    if sense == AT_LEAST:
        return LinearConstraint(left, sense, Fraction(ceil(right)))
    return constraint
