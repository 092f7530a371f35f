"""The search over unbounded integers ends, and misses no point that a large box holds."""

from fractions import Fraction

from hypothesis import given

from bilp_exact import Model, solve
from bilp_exact.explaining.recession import solved_finitely
from bilp_exact.model.checks import violations
from bilp_exact.model.limits import Limits
from tests.explaining.oracle import randoms


@given(randoms)
def test_thin_strips_over_unbounded_integers(random):
    model = Model()
    for j in range(3):
        add = model.continuous if random.random() < 0.15 else model.integer
        add(f"x{j}", *random.choice([(None, None), (None, None), (1, None), (None, 0), (0, 1)]))
    slack = model.continuous("slack", 0, "1/2")
    for _ in range(random.randint(1, 3)):
        left = sum(random.choice([0, 2, -2, 3, -4, 6]) * x for x in model.variables[:3]) + slack
        side = Fraction(random.randint(-9, 9), random.choice([1, 1, 3]))
        model.add(random.choice([left == side, left == side, left <= side, left >= side]))
    result = solved_finitely(model, Limits())
    if result.values:
        assert not list(violations(model, list(result.values.values())))
    else:
        for x in model.variables:
            model.add(x, lower=-12, upper=12)
        assert solve(model, method="enumerate").status == "infeasible"


def test_more_unbounded_integers_than_lattice_branching_takes():
    model = Model()
    left = sum(2 * (j + 1) * model.integer(f"n{j}", None, None) for j in range(60))
    model.add(left + model.continuous("slack", 0, "1/2") == 1)
    assert solved_finitely(model, Limits()).status == "infeasible"
