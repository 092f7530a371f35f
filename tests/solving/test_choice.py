"""What "auto" runs, and the integers that only branching takes."""

from fractions import Fraction

import pytest

from bilp_exact import Model, ModelError, Status, solve


def knapsack(booleans):
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(booleans)]
    model.add(sum((j + 2) * x for j, x in enumerate(xs)) <= 20)
    model.maximize(sum((j % 5 + 1) * x for j, x in enumerate(xs)))
    return model


@pytest.mark.parametrize(("booleans", "method"), [(0, "b"), (12, "b"), (13, "branch")])
def test_theorem_3_decides(booleans, method):
    assert solve(knapsack(booleans)).method == method


@pytest.mark.parametrize(("groups", "method"), [(3, "b"), (4, "branch")])
def test_theorem_4_decides(groups, method):
    model = knapsack(10 * groups)
    for first in range(0, 10 * groups, 10):
        model.add(sum(model.variables[first : first + 10]) == 1)
    assert solve(model).method == method


@pytest.mark.parametrize(("upper", "method"), [(4095, "b"), (4096, "branch"), (None, "branch")])
def test_an_integer_counts_as_its_digits(upper, method):
    model = Model()
    model.minimize(model.integer("n", 0, upper))
    result = solve(model)
    assert (result.method, result.objective) == (method, 0)


def test_branching_takes_integers_with_no_bound():
    model = Model()
    x, y = model.integer("x", None, None), model.integer("y", None, None)
    model.add(7 * x - 5 * y == 3)
    model.add(x >= Fraction(21, 2))
    model.minimize(x + y)
    assert solve(model, verify=True).values == {"x": 14, "y": 19}
    with pytest.raises(ModelError, match="'x' has no upper bound"):
        solve(model, method="b")
    model.maximize(x + y)
    result = solve(model, verify=True)
    assert result.status is Status.UNBOUNDED
    assert result.ray["x"] * 7 == result.ray["y"] * 5 > 0


def test_an_equation_with_no_whole_solution_needs_no_search():
    model = Model()
    x, y = model.integer("x", None, None), model.integer("y", None, None)
    model.add(2 * x - 4 * y == 1)
    model.maximize(x)
    assert solve(model, verify=True).status is Status.INFEASIBLE
