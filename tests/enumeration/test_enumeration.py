import csv
import random
import warnings
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bilp_exact
from bilp_exact.logic.lowering import lower
from bilp_exact.methods import enumeration
from bilp_exact.methods.enumeration import elimination
from bilp_exact.methods.enumeration.box import find_box
from bilp_exact.model import Model, ModelError, Status, TooLargeError
from bilp_exact.model.checks import is_improving_ray, objective_value, violations
from bilp_exact.model.limits import Limits
from tests.enumeration.vertices import best_vertex

CASES = Path(__file__).parents[1] / "cases"
FAR = Fraction(10**30)  # Past every vertex of the random models.


def solve(model, limits=None):
    outcome = enumeration.solve(model, limits or Limits())
    assert outcome.point is None or not any(violations(model, outcome.point))
    assert (outcome.status == Status.UNBOUNDED) == (outcome.ray is not None)
    assert outcome.ray is None or is_improving_ray(model, outcome.ray)
    return outcome


def optimum(model):
    outcome = solve(model)
    assert outcome.status == Status.OPTIMAL
    return objective_value(model, outcome.point)


def total(coefficients, variables):
    return sum(a * x for a, x in zip(coefficients, variables, strict=True))


def random_model(rng, integers, continuous, rows):
    """Mostly feasible, with many ties and tight rows."""

    def number():
        return Fraction(rng.randint(-3, 3), rng.choice([1, 1, 1, 2, 3]))

    def sides(middle, gaps):
        below, above = rng.choice(gaps), rng.choice(gaps)
        return None if below is None else middle - below, None if above is None else middle + above

    model, inside = Model(), []
    kinds = [True] * integers + [False] * continuous
    rng.shuffle(kinds)
    for j, is_integer in enumerate(kinds):
        inside.append(rng.randint(-2, 2) if is_integer else number())
        if is_integer:
            model.integer(f"x{j}", *sides(inside[j], [0, 1, Fraction(1, 2), Fraction(3, 2)]))
        else:
            model.continuous(f"x{j}", *sides(inside[j], [None, None, 0, 1, Fraction(5, 2)]))
    for _ in range(rows):
        row = [number() for _ in kinds]
        lower, upper = sides(total(row, inside) + rng.choice([0, 0, 0, number()]), [None, 0, 2])
        if lower is not None or upper is not None:
            model.add(total(row, model.variables), lower=lower, upper=upper)
    costs = [rng.choice([0, number(), number()]) for _ in kinds]
    rng.choice([model.minimize, model.maximize])(total(costs, model.variables) + number())
    return model


def integer_part(model, point):
    return [point[x.index] for x in model.variables if x.is_integer]


@given(st.integers(0, 2**32))
def test_agrees_with_trying_every_vertex(seed):
    rng = random.Random(seed)
    model = random_model(rng, rng.randint(0, 2), rng.randint(0, 3), rng.randint(0, 3))
    outcome, expected = solve(model), best_vertex(model, FAR)
    if expected is None:
        assert (outcome.status, outcome.point) == (Status.INFEASIBLE, None)
        return
    if abs(objective_value(model, expected)) > 10**15:
        assert outcome.status == Status.UNBOUNDED
        model.minimize(0)
        expected = best_vertex(model, FAR)
    else:
        assert outcome.status == Status.OPTIMAL
        assert objective_value(model, outcome.point) == objective_value(model, expected)
    assert integer_part(model, outcome.point) == integer_part(model, expected)


@given(st.integers(0, 2**32))
def test_an_lp_and_its_dual_meet(seed):
    # Both points are checked to be feasible, so equal values prove both optimal.
    rng = random.Random(seed)
    matrix = [[rng.randint(-3, 9) for _ in range(6)] for _ in range(5)]
    sides, costs = [rng.randint(0, 9) for _ in range(5)], [rng.randint(-2, 9) for _ in range(6)]
    primal, dual = Model(), Model()
    x = [primal.continuous(f"x{j}") for j in range(6)]
    y = [dual.continuous(f"y{i}") for i in range(5)]
    for row, side in zip(matrix, sides, strict=True):
        primal.add(total(row, x) <= side)
    for column, cost in zip(zip(*matrix, strict=True), costs, strict=True):
        dual.add(total(column, y) >= cost)
    primal.maximize(total(costs, x))
    dual.minimize(total(sides, y))
    if solve(dual).status == Status.INFEASIBLE:
        assert solve(primal).status == Status.UNBOUNDED
    else:
        assert optimum(primal) == optimum(dual)


def solvable_cases():
    """Those left out have too many integer points to enumerate, or no end of them."""
    for folder in "logic", "models", "reported", "written":
        table = CASES / folder / "expected.tsv"
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
            if row["status"] != "refused" and row["file"] != "pyomo_unbounded.mps":
                yield pytest.param(table.parent / row["file"], row, id=row["file"])


@pytest.mark.parametrize(("path", "expected"), list(solvable_cases()))
def test_files(path, expected):
    with warnings.catch_warnings(action="ignore"):
        model = lower(bilp_exact.read(path)).model
    assert solve(model).status == expected["status"]
    if expected["status"] == "optimal":
        assert optimum(model) == Fraction(expected["objective"])


@pytest.mark.parametrize(
    ("costs", "rows", "value"),
    [
        pytest.param(
            "0 0 0 -3/4 20 -1/2 6",
            ["1 0 0 1/4 -8 -1 9 0", "0 1 0 1/2 -12 -1/2 3 0", "0 0 1 0 0 1 0 1"],
            "-5/4",
            id="Beale",
        ),
        pytest.param(
            "0 0 0 -2 -3 1 12",
            ["1 0 0 -2 -9 1 9 0", "0 1 0 1/3 1 -1/3 -2 0", "0 0 1 2 3 -1 -12 2"],
            "-2",
            id="Kuhn",
        ),
        pytest.param(
            "-10 57 9 24 0 0 0",
            ["1/2 -11/2 -5/2 9 1 0 0 0", "1/2 -3/2 -1/2 1 0 1 0 0", "1 0 0 0 0 0 1 1"],
            "-1",
            id="Chvatal",
        ),
    ],
)
def test_lps_on_which_the_simplex_cycles(costs, rows, value):
    model = Model()
    x = [model.continuous(f"x{j}") for j in range(7)]
    for *row, side in map(str.split, rows):
        model.add(total(map(Fraction, row), x) == side)
    model.minimize(total(map(Fraction, costs.split()), x))
    assert optimum(model) == Fraction(value)


@pytest.mark.parametrize("step", [1, -1])
def test_a_tie_that_only_elimination_shows_keeps_the_greater_point(step):
    model = Model()
    x, y = model.binary("x"), model.continuous("y")
    for row in [y <= 2 - x, y <= 1 + x][::step]:
        model.add(row)
    model.maximize(y)
    assert solve(model).point == [1, 1]


def test_a_model_without_variables():
    model = Model()
    model.maximize("7/2")
    model.add(0, lower=0, upper=0)
    assert optimum(model) == Fraction(7, 2)
    model.add(0, lower="1e-30")
    assert solve(model).status == Status.INFEASIBLE


@pytest.mark.parametrize(
    "cross",
    [
        lambda model: model.integer("y", "1/3", "2/3"),
        lambda model: model.integer("y", 5, 1),
        lambda model: model.continuous("y", 1, 0),
        lambda model: model.add(model.continuous("y", None), lower=1, upper=0),
    ],
)
def test_crossed_bounds_or_sides_are_infeasible_even_beside_an_unbounded_integer(cross):
    model = Model()
    model.maximize(model.integer("x", None))
    cross(model)
    assert solve(model).status == Status.INFEASIBLE


def test_missing_bounds_come_from_all_the_rows_together():
    model = Model()
    x, y = model.integer("x", None), model.continuous("y", None)
    shift = model.integer("shift", "-1/2", "19/10")
    model.add(x + y - 10 * shift, lower=-4, upper=5)
    model.add(x - y, lower=-3, upper=2)
    assert find_box(model, Limits().check) == [(-3, 8), (0, 1)]
    model.add(3 * x, lower=1, upper=2)
    assert solve(model).status == Status.INFEASIBLE


@pytest.mark.parametrize(("bounds", "side"), [((0, None), "upper"), ((None, 0), "lower")])
def test_an_unbounded_integer_is_named(bounds, side):
    model = Model()
    model.add(model.integer("count", *bounds) == model.continuous("level", None))
    with pytest.raises(ModelError, match=f"'count' has no {side} bound"):
        solve(model)


def test_numbers_of_5000_digits():
    huge = 10**5000
    model = Model()
    x, y = model.integer("x", huge), model.continuous("y")
    model.add(x + huge * y <= huge + Fraction(5, 2))
    model.maximize(x + y)
    assert solve(model).point == [huge + 2, Fraction(1, 2 * huge)]


@pytest.mark.parametrize(
    ("count", "upper", "cause"),
    [(25, 1, "integer points"), (1, 10**5000, "integer points"), (201, 0, "200 variables")],
    ids=["many", "wide", "fixed"],
)
def test_too_large_a_box_is_refused(count, upper, cause):
    model = Model()
    for j in range(count):
        model.integer(f"x{j}", 0, upper)
    with pytest.raises(TooLargeError, match=cause):
        solve(model)


def test_too_many_rows_are_refused():
    model = Model()
    for _ in range(5001):
        model.add(True)
    with pytest.raises(TooLargeError, match="5,000 rows"):
        solve(model)


def test_too_long_an_elimination_is_refused(monkeypatch):
    model = Model()
    x = [model.continuous(f"x{j}", 0, 1) for j in range(8)]
    model.maximize(sum(x))
    monkeypatch.setattr(elimination, "MAX_ROWS_MADE", 5)
    with pytest.raises(TooLargeError, match="5 rows made"):
        solve(model)


def test_a_stop_returns_the_best_point_so_far():
    class Impatient(Limits):
        def check(self):
            if self.snapshot()[0] > 100:
                Limits(time_limit=0).check()

    model = Model()
    model.minimize(model.integer("x", 0, 1000) + 5)
    limits = Impatient()
    outcome = solve(model, limits)
    assert (outcome.status, outcome.bound) == (Status.LIMIT, None)
    assert (outcome.point, outcome.stats) == ([901], {"points": 101})
    assert limits.snapshot()[1] == outcome.point[0] + 5
    assert solve(model, Limits(time_limit=0))[:2] == (Status.LIMIT, None)
