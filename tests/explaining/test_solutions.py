"""`solutions` against enumeration, by either way of listing and across the change between them."""

from itertools import islice

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, solutions
from bilp_exact.solving.listing import by_boxes, by_descent
from tests.explaining.oracle import all_parts, integer_names, randoms, small


def listed(model, results):
    return [(tuple(r[name] for name in integer_names(model)), r.objective) for r in results]


@given(randoms)
def test_the_lists_are_those_of_enumeration(random):
    model = small(random)
    feasible = all_parts(model)
    values = [value for _, value in feasible]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(by_descent, "MOST_ITERATIONS_TO_A_POINT", random.choice([0, 1, 2, 1000]))
        patch.setattr(by_boxes, "MANY_POINTS", random.choice([1, 3, 8]))
        assert listed(model, solutions(model, optimal=False)) == feasible
        if None in values:
            with pytest.raises(ModelError, match="unbounded along the variable 'y"):
                next(solutions(model))
        else:
            optimum = (max if model.sense == "max" else min)(values, default=None)
            optima = [(part, value) for part, value in feasible if value == optimum]
            assert listed(model, solutions(model)) == optima


@pytest.fixture(params=["b", "branch"])
def method(request, monkeypatch):
    if request.param == "branch":
        monkeypatch.setattr(by_descent, "MOST_TABLEAU_ENTRIES", -1)
    return request.param


def test_the_first_of_very_many_come_at_once(method):
    model = Model()
    count = model.integer("count", 0, 10**12)
    xs = [model.binary(f"x{j}") for j in range(40)]
    model.add(sum(xs) <= 20)
    first = list(islice(solutions(model, optimal=False), 3))
    assert [each[count] for each in first] == [10**12] * 3
    assert [[j for j, x in enumerate(xs) if each[x]] for each in first] == [
        [*range(19), last] for last in (19, 20, 21)
    ]
    assert {each.method for each in first} == {method}


def test_rows_and_the_objective_may_bound_an_integer(method):
    model = Model()
    x, y, z = model.integer("x"), model.integer("y", None, 2), model.integer("z", None, None)
    model.add(x + y == 1)
    model.add(z - x, lower=0, upper="1/2")
    model.add(y >= -1)
    assert [each[z] for each in solutions(model)] == [2, 1, 0]
    endless = Model()
    x, y = endless.integer("x"), endless.integer("y")
    endless.add(x + y >= 2)
    endless.minimize(x + y)
    assert [each[x] for each in solutions(endless)] == [2, 1, 0]


@pytest.mark.parametrize(
    ("lower", "upper", "way"), [(0, None, "rise"), (None, 0, "fall"), (None, None, "fall")]
)
def test_an_infinite_set_is_refused_by_name(lower, upper, way):
    model = Model()
    model.add(model.integer("tame") <= 3)
    model.integer("wild", lower, upper)
    with pytest.raises(ModelError, match=f"'wild' can {way} without end"):
        next(solutions(model))


def test_an_empty_set_is_not_infinite():
    model = Model()
    model.add(2 * model.integer("x") - 2 * model.integer("y") == 1)
    assert list(solutions(model, optimal=False)) == []


def test_a_limit_is_the_last_item(method, monkeypatch):
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    model, found = Model(), []
    for j in range(30):
        model.binary(f"x{j}")
    for result in solutions(model, progress=lambda _: len(found) >= 2):
        found.append(result)
    assert [each.status for each in found] == ["optimal", "optimal", "limit"]
    assert not found[-1].values
    assert [each.status for each in solutions(model, time_limit=0)] == ["limit"]


def test_an_edit_between_two_points_changes_nothing():
    model = Model()
    x = model.integer("x", 0, 2)
    results = solutions(model)
    model.add(x <= 0)
    assert [each[x] for each in results] == [2, 1, 0]


def test_bad_arguments_are_refused_by_the_call():
    with pytest.raises(ModelError, match="expected a Model"):
        solutions("model.lp")
    with pytest.raises(ModelError, match="time limit"):
        solutions(Model(), time_limit=-1)
