"""A careless prover tries random steps. Whatever the rules let pass must hold, point by point.

The prover does the arithmetic right, but minds neither signs, integrality nor gaps in a split.
"""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import product

from hypothesis import settings

from bilp_exact.certificate.checker.linear import AT_LEAST, AT_MOST, EQUAL, LinearConstraint, Vector
from bilp_exact.certificate.checker.outcome import Refused
from bilp_exact.certificate.checker.problem import StatedProblem, StatedRow
from bilp_exact.certificate.checker.rules import Rules
from bilp_exact.certificate.checker.weak import WeakSteps

HALF = Fraction(1, 2)
NUMBERS = [Fraction(n) for n in (-2, -1, -1, -HALF, 0, 0, HALF, 1, 1, 2)]
SENSES = [AT_MOST, AT_LEAST, AT_MOST, AT_LEAST, EQUAL]


def constraint(left, sense, right):
    return LinearConstraint(Vector.of(dict(enumerate(left))), sense, Fraction(right))


def value(left, point):
    return left[0] * point[0] + left[1] * point[1]


class Prover:
    """Two variables in [-1, 1], of which a continuous one is looked at in steps of 1/2."""

    def __init__(self, rng):
        self.rng = rng
        integers = {j for j in (0, 1) if rng.random() < 0.7}
        axes = ([-1, 0, 1] + ([] if j in integers else [-HALF, HALF]) for j in (0, 1))
        self.points = set(product(*axes))
        rows = [constraint(unit, s, -s) for unit in ((1, 0), (0, 1)) for s in (AT_MOST, AT_LEAST)]
        rows.append(self.any_constraint())
        for row in rows:
            self.points = self.where(row)
        objective, sense, best = self.any_constraint().left, rng.choice(["min", "max"]), None
        if self.points and rng.random() < 0.3:
            best = value(objective, rng.choice(sorted(self.points)))
            sign = 1 if sense == "max" else -1
            self.points = {p for p in self.points if sign * value(objective, p) > sign * best}
        problem = StatedProblem(
            ["x", "y"], integers, sense, objective, None, [StatedRow("", r) for r in rows]
        )
        self.rules = Rules(problem, best)
        self.weak_steps = WeakSteps(self.rules)
        self.holds_at = [self.points] * len(rows)

    def where(self, it):
        left = it.left[0], it.left[1]
        gaps = {point: value(left, point) - it.right for point in self.points}
        return {point for point, gap in gaps.items() if gap == 0 or gap * it.sense > 0}

    def any_constraint(self):
        pick = self.rng.choice
        return constraint((pick(NUMBERS), pick(NUMBERS)), pick(SENSES), pick(NUMBERS))

    def add(self, line):
        self.rules.lines.append(line, None)
        self.weak_steps.note(line)
        self.holds_at.append(self.where(line.constraint))
        assumed = self.points.intersection(*(self.holds_at[i] for i in line.assumptions))
        assert assumed <= self.holds_at[-1]
        return len(self.holds_at) - 1

    def combination(self):
        """Some lines with multipliers, and their sum with any sense."""
        indices = self.rng.sample(range(len(self.holds_at)), self.rng.randint(1, 2))
        pairs = [(self.rng.choice(NUMBERS) or 1, self.rules.lines[i]) for i in indices]
        left = [sum(m * line.constraint.left[j] for m, line in pairs) for j in (0, 1)]
        right = sum(m * line.constraint.right for m, line in pairs)
        parts = [(m.as_integer_ratio(), line) for m, line in pairs]
        return constraint(left, self.rng.choice(SENSES), right), parts

    def lin(self):
        stated, parts = self.combination()
        right = stated.right + self.rng.choice([0, 0, HALF, -HALF])
        return self.rules.lin(stated._replace(right=right), parts)

    def rnd(self):
        stated, parts = self.combination()
        right = Fraction(self.rng.choice([math.floor, math.ceil])(stated.right))
        return self.rules.rnd(stated._replace(right=right), parts)

    def weak(self):
        return self.weak_steps.lin(self.any_constraint(), self.combination()[1], {})

    def sol(self):
        right = (self.rules.best or 0) + self.rng.choice(NUMBERS)
        stated = LinearConstraint(self.rules.problem.objective, self.rng.choice(SENSES), right)
        return self.rules.sol(stated)

    def uns(self):
        """Split, draw one conclusion from each side by the bounds, and join in any order."""
        rng, rules, stated = self.rng, self.rules, self.any_constraint()
        left, _, right = self.any_constraint()
        lines = []
        for sense, side in (AT_MOST, right), (AT_LEAST, right + rng.choice([1, 1, 1, 2])):
            assumption = self.add(rules.asm(LinearConstraint(left, sense, side)))
            multiplier = (sense * stated.sense * rng.randint(1, 4) or 1, 1)
            parts = [(multiplier, rules.lines[assumption])]
            lines += self.add(self.weak_steps.lin(stated, parts, {})), assumption
        if rng.random() < 0.3:
            lines[rng.randrange(4)] = rng.choice(lines)
        return rules.uns(stated, *lines)


def test_every_line_holds_wherever_its_assumptions_do():
    rng, passed = random.Random(1), Counter()
    rules = [Prover.lin, Prover.rnd, Prover.weak, Prover.sol, Prover.uns, Prover.uns]
    for _ in range(5 * settings().max_examples):
        prover = Prover(rng)
        for rule in rng.choices(rules, k=25):
            try:
                prover.add(rule(prover))
                passed[rule] += 1
            except Refused:
                pass
    assert min(passed[rule] for rule in rules) >= 10
