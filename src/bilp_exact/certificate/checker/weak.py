"""`lin weak` of VIPR 1.1: a combination that leaves it to the checker to add variable bounds.

Every line made here is made by the rule `lin`, so a weak step is as sound as that rule.
"""

from typing import TypeAlias

from bilp_exact.certificate.checker.linear import AT_LEAST, AT_MOST, EQUAL, LinearConstraint
from bilp_exact.certificate.checker.outcome import Refused
from bilp_exact.certificate.checker.rules import Parts, ProofLine, Rules, combination

# By variable and sense, a line whose left side is that variable alone, with coefficient 1.
BoundLines: TypeAlias = dict[tuple[int, int], ProofLine]


class WeakSteps:
    """Completes weak steps, and so keeps the tightest bounds that rest on no assumption."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._global: BoundLines = {}
        for line in rules.lines.values():
            self.note(line)

    def note(self, line: ProofLine) -> None:
        """Keep `line` if it is such a bound."""
        if len(line.constraint.left.numerators) != 1 or line.assumptions:
            return
        (j,) = line.constraint.left.numerators
        parts = [((1 / line.constraint.left[j]).as_integer_ratio(), line)]
        left, sense, right = combination(parts)
        for side in (AT_LEAST, AT_MOST) if sense == EQUAL else (sense,):
            known = self._global.get((j, side))
            if known is None or known.constraint.admits(right):
                self._global[j, side] = self._rules.lin(LinearConstraint(left, side, right), parts)

    def local_bound(self, stated: LinearConstraint, index: int) -> ProofLine:
        """A bound that a weak step lists, with the index of the line that gives it."""
        try:
            return self._rules.lin(stated, [((1, 1), self._rules.lines[index])])
        except Refused as fault:
            raise Refused(f"for the local bound from constraint {index}, {fault.reason}") from None

    def lin(self, stated: LinearConstraint, parts: Parts, local: BoundLines) -> ProofLine:
        """Add the bounds that make the left sides agree, then check as `lin`."""
        combined, completed = combination(parts), list(parts)
        if stated.sense != EQUAL and not combined.is_absurd():
            for j, gap in stated.left.differences(combined.left).items():
                sense = stated.sense if gap > 0 else -stated.sense
                bound = local.get((j, sense)) or self._global.get((j, sense))
                if bound is None:
                    side = "a lower" if sense == AT_LEAST else "an upper"
                    name = self._rules.problem.name(j)
                    raise Refused(f"the weak step needs {side} bound on {name}")
                completed.append((gap.as_integer_ratio(), bound))
        return self._rules.lin(stated, completed)
