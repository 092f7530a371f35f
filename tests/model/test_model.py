"""Building a model, and what is refused."""

import copy
import math
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest

import bilp_exact
from bilp_exact import Model, ModelError, ReadError, solve


@pytest.fixture
def model():
    model = Model("small")
    x, y = model.binary("x"), model.continuous("y", None, "5/2")
    model.add(2 * x + y + 1, "cap", lower=0, upper=4)
    model.maximize(3 * x + y - 1)
    return model


def test_a_model_prints_all_that_it_holds(model):
    assert repr(model) == "<Model 'small': 2 variables, 1 rows>"
    assert str(model).splitlines() == [
        "maximize 3 x + y - 1",
        "cap: -1 <= 2 x + y <= 3",
        "0 <= x <= 1, integer",
        "y <= 5/2",
    ]


def test_variables_are_non_negative_unless_told_otherwise():
    model = Model()
    made = model.integer("n"), model.continuous("y"), model.integer("free", -math.inf, "inf")
    assert [(x.index, x.lower, x.upper, x.is_integer) for x in made] == [
        (0, 0, None, True),
        (1, 0, None, False),
        (2, None, None, True),
    ]
    assert model.variable("y") is made[1]


def test_a_boolean_is_an_integer_with_no_value_but_0_and_1():
    bounds = [Fraction(k, 2) for k in range(-4, 6)]
    for lower in bounds:
        for upper in bounds:
            if values := {k for k in range(-3, 4) if lower <= k <= upper}:
                assert Model().integer("n", lower, upper).is_boolean == (values <= {0, 1})
    assert not Model().continuous("y", 0, 1).is_boolean
    assert not Model().integer("n", None, 1).is_boolean


def test_a_default_name_avoids_those_taken():
    model = Model()
    x = model.binary("x")
    assert [model.add(x <= 1, name).name for name in ("r2", None, None)] == ["r2", "r2_", "r3"]


@pytest.mark.parametrize(("side", "status"), [(1, "optimal"), (-1, "infeasible")])
def test_an_empty_sum_makes_a_row_that_holds_or_does_not(model, side, status):
    model.add(sum([]) <= side)
    assert solve(model).status == status


def test_crossed_bounds_are_infeasible_and_no_error(model):
    model.continuous("z", 1, 0)
    assert solve(model).status == "infeasible"


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m, x: Model(floats="double"), "'decimal' or 'binary', not 'double'"),
        (lambda m, x: m.binary("x"), "already has a variable named 'x'"),
        (lambda m, x: m.binary(""), "non-empty string"),
        (lambda m, x: m.integer(3), "non-empty string, not 3"),
        (lambda m, x: m.integer("n", "low"), "found 'low'"),
        (lambda m, x: m.continuous("z", math.inf), "a lower bound cannot be inf"),
        (lambda m, x: m.variable("z"), "no variable named 'z'"),
        (lambda m, x: m.add(x <= 1, "cap"), "already has a row named 'cap'"),
        (lambda m, x: m.add(x + 1), "has no side"),
        (lambda m, x: m.add(x <= 1, lower=0), "but not both"),
        (lambda m, x: m.add(Model().binary("z") <= 1), "another model"),
        (lambda m, x: m.minimize(Model().binary("z")), "another model"),
        (lambda m, x: m.minimize(x <= 1), "expected a rational number"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(model, mistake, message):
    before = str(model)
    with pytest.raises(ModelError, match=message):
        mistake(model, model.variable("x"))
    assert str(model) == before


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_goes_its_own_way(model, clone):
    twin = clone(model)
    twin.add(twin.variable("x") <= 0)
    assert (solve(model).objective, solve(twin).objective) == (3, Fraction(3, 2))


@pytest.mark.parametrize(("line", "text"), [(3, "a.lp:3: odd"), (None, "a.lp: odd")])
def test_a_read_error_crosses_to_another_process(line, text):
    error = pickle.loads(pickle.dumps(ReadError("a.lp", line, "odd")))
    assert (str(error), error.file, error.line, error.cause) == (text, "a.lp", line, "odd")


def test_the_manual_lists_just_the_public_names():
    page = (Path(__file__).parents[2] / "docs/reference/api.md").read_text(encoding="utf-8")
    table = page.partition("| In `bilp_exact` |")[2].partition("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", table)) == set(dir(bilp_exact))
    for name in bilp_exact.__all__:
        assert getattr(bilp_exact, name).__name__ == name
    for name in dir(Model()):
        assert name.startswith("_") or re.search(rf"`{name}[`(]", page)
