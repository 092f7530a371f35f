"""An LP in plain fractions, which checks what a tableau says of it and solves nothing."""

from fractions import Fraction
from itertools import count

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Tableau, dual, primal

MOST_PIVOTS = 500


def fraction(value):
    return Fraction(int(value.numerator), int(value.denominator))


def set_patience(patch, pivots):
    """Give the greedy rules so many pivots before Bland's rule takes over. None is as shipped."""
    if pivots is not None:
        for module in dual, primal:
            patch.setattr(module, "patience", lambda variables: pivots)


class Lp:
    """`bounds` are those of the columns, and then of the dense integer `rows`."""

    def __init__(self, rows, bounds, at_upper=()):
        self.width = len(bounds) - len(rows)
        units = [[int(j == k) for k in range(self.width)] for j in range(self.width)]
        self.forms = dict(enumerate(units + rows))
        self.bounds = {
            (j, side): Fraction(bound)
            for j, pair in enumerate(bounds)
            for side, bound in zip((LOWER, UPPER), pair, strict=True)
            if bound is not None
        }
        pivots = count()

        def on_pivot():
            assert next(pivots) < MOST_PIVOTS, "the simplex cycles"

        lower, upper = (
            [None if b is None else mpq(b) for b in side] for side in zip(*bounds, strict=True)
        )
        sparse = [{k: a for k, a in enumerate(row) if a} for row in rows]
        self.tableau = Tableau(sparse, lower, upper, at_upper, on_pivot)

    def tighten(self, j, side, bound):
        self.tableau.tighten(j, side, mpq(bound))
        self.bounds[j, side] = Fraction(bound)

    def add_row(self, terms, upper):
        j = self.tableau.add_row(terms, mpq(upper))
        self.forms[j], self.bounds[j, UPPER] = self.combination(terms), Fraction(upper)
        return j

    def drop_row(self, j):
        self.tableau.drop_row(j)
        del self.forms[j], self.bounds[j, UPPER]

    def combination(self, terms):
        return [sum(y * self.forms[j][k] for j, y in terms.items()) for k in range(self.width)]

    def values(self, columns):
        """Every variable, given the first `width`."""
        return {
            j: sum(a * fraction(columns[k]) for k, a in enumerate(form))
            for j, form in self.forms.items()
        }

    def implied(self, weights):
        """The inequality `form <= side` that positive weights on bounds add up to."""
        assert all(y > 0 for y in weights.values())
        terms, total = {}, 0
        for (j, side), y in weights.items():
            terms[j] = terms.get(j, 0) + side * fraction(y)
            total += side * fraction(y) * self.bounds[j, side]
        return self.combination(terms), total

    def feasible_point(self):
        values = self.values(self.tableau.values)
        assert values == {j: fraction(self.tableau.values[j]) for j in values}
        assert all(side * values[j] <= side * bound for (j, side), bound in self.bounds.items())
        return values

    def optimum(self, j, direction=1):
        """The value of variable j, once the dual multipliers show that none is better."""
        value = self.feasible_point()[j]
        multipliers = self.tableau.multipliers({j: mpq(direction)})
        weights = {(i, UPPER if y > 0 else LOWER): abs(y) for i, y in multipliers.items()}
        assert self.implied(weights) == (self.combination({j: direction}), direction * value)
        return value

    def check_refutation(self, conflict):
        form, side = self.implied(self.tableau.refutation(conflict))
        assert not any(form)
        assert side < 0

    def check_ray(self, ray, j, direction=1):
        self.feasible_point()
        steps = self.values([ray.get(k, 0) for k in range(self.width)])
        assert steps == {i: fraction(ray.get(i, 0)) for i in steps}
        assert all(side * steps[i] <= 0 for i, side in self.bounds)
        assert direction * steps[j] > 0

    def check(self, obstacle, j, direction=1):
        """Check the proof of whatever `maximize` has found, and say what that is."""
        if obstacle.conflict is not None:
            self.check_refutation(obstacle.conflict)
            return "infeasible"
        if obstacle.ray is not None:
            self.check_ray(obstacle.ray, j, direction)
            return "unbounded"
        self.optimum(j, direction)
        return "optimal"
