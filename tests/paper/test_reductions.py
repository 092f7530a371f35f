"""The 0-1 form, m and M, the Remark, and the case of one cost."""

from fractions import Fraction
from itertools import product
from math import ceil, floor

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, paper, solve
from bilp_exact.model.checks import violations
from tests.paper.samples import greatest, named, objective_at, random_model, randoms


def feasible_points(model):
    """The points of a bounded pure integer model, least first."""
    ranges = [range(ceil(x.lower), floor(x.upper) + 1) for x in model.variables]
    return [
        {x.name: value for x, value in zip(model.variables, point, strict=True)}
        for point in product(*ranges)
        if not any(violations(model, list(map(Fraction, point))))
    ]


@given(randoms)
def test_the_boolean_form_has_the_same_points_in_the_same_order(random):
    model = Model()
    lows = [Fraction(random.randint(-6, 4), 2) for _ in "ab"]
    a, b = (
        model.integer(name, low, low + Fraction(random.randint(0, 12), 2))
        for name, low in zip("ab", lows, strict=True)
    )
    model.add(random.randint(-3, 3) * a + 2 * b <= random.randint(-2, 8))
    model.minimize(a / 3 - b + 1)
    form = paper.boolean_form(model)
    assert all(x.is_boolean for x in form.model.variables)
    assert form.order == tuple(x.name for x in form.model.variables)
    digits, points = feasible_points(form.model), feasible_points(model)
    assert [form.restore(point) for point in digits] == points
    assert [objective_at(form.model, point) for point in digits] == [
        objective_at(model, point) for point in points
    ]


def test_a_missing_bound_comes_from_the_rows():
    model = Model()
    count, level = model.integer("count", None, None), model.continuous("level", 0, 1)
    model.add(2 * count + level <= 9)
    with pytest.raises(ModelError, match="'count' has no lower bound"):
        paper.boolean_form(model)
    model.add(2 * count - level >= -3)
    form = paper.boolean_form(model)
    assert form.order == ("count#2", "count#1", "count#0")
    zeros = dict.fromkeys(form.order, 0)
    assert form.restore(zeros | {"level": "1/2"}) == {"count": -1, "level": Fraction(1, 2)}
    with pytest.raises(ModelError, match="no value for 'level'"):
        form.restore(zeros)


def test_the_boolean_form_is_always_a_new_model():
    model = Model()
    model.binary("x")
    form = paper.boolean_form(model)
    form.model.add(form.model.variable("x") + form.model.binary("y") <= 0)
    assert (len(model.variables), len(model.rows)) == (1, 0)
    assert form.restore({"x": 0, "y": 0}) == {"x": 0}


@given(randoms)
def test_m_and_big_m_are_the_ends_of_the_relaxation(random):
    model = random_model(random)
    costs, constant = named(model, model.objective.terms), model.objective.constant
    least = constant - greatest(model, {name: -cost for name, cost in costs.items()})
    assert paper.objective_range(model) == (least, constant + greatest(model, costs))


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_infinite_ends_and_an_empty_relaxation(sense):
    model = Model()
    x = model.integer("x", None, None)
    getattr(model, sense)(3 - 2 * x)
    assert paper.objective_range(model) == (None, None)
    model.add(4 * x >= 1)
    assert paper.objective_range(model) == (None, Fraction(5, 2))
    model.add(x <= 0)
    assert paper.objective_range(model) is None


@given(randoms)
def test_a_point_within_one_over_q_is_optimal(random):
    model = random_model(random, continuous=(0, 0))
    epsilon = paper.exact_epsilon(model)
    values = [objective_at(model, point) for point in feasible_points(model)]
    assert epsilon.numerator == 1
    assert all(((value - values[0]) / epsilon).denominator == 1 for value in values)
    best = (max if model.sense == "max" else min)(values, default=None)
    assert solve(model, method="b", epsilon=epsilon).objective == best


def test_the_remark_needs_no_cost_on_a_continuous_variable():
    model = Model()
    x, level = model.binary("x"), model.continuous("level")
    assert paper.exact_epsilon(model) == 1
    model.maximize(x / 6 + Fraction(1, 7))
    assert paper.exact_epsilon(model) == Fraction(1, 6)
    model.maximize(x - level)
    with pytest.raises(ModelError, match="'level' has a cost"):
        paper.exact_epsilon(model)


@given(randoms)
def test_one_cost_takes_one_run(random):
    model = random_model(random)
    costed = random.choice([x for x in model.variables if x.is_integer])
    random.choice([model.minimize, model.maximize])(random.choice([-3, 2]) * costed)
    result = solve(model, method="b", search=random.choice(["sweep", "bisect"]))
    assert result.objective == solve(model, method="enumerate").objective
    assert result.stats["runs"] == 1
    assert result.stats["iterations"] <= paper.theorem_3(model)


def test_a_digit_whose_name_is_taken_gets_a_prime():
    model = Model()
    model.integer("x", 0, 3)
    model.binary("x#0")
    assert paper.boolean_form(model).order == ("x#1", "x#0'", "x#0")


def test_logical_constraints_count():
    model = Model()
    x, y = model.semicontinuous("x", 4, 9), model.binary("y")
    model.add(2 * x + y <= 7)
    model.maximize(x + y)
    assert paper.canonical_problem(model, 1) == {"x": 0, "y": 1}
    assert paper.canonical_problem(model, 2) is None
    form = paper.boolean_form(model)
    assert paper.theorem_3(model) == 2 ** len(form.order) == 4
    assert form.restore(list(paper.steps(model))[-1].values) == {"x": 0, "y": 1}
