"""An assignment is checked and takes effect, or raises and changes nothing."""

import copy
import math
from fractions import Fraction

import pytest

from bilp_exact import Model, ModelError, solve


@pytest.fixture
def model():
    model = Model("small")
    b, n, y = model.binary("b"), model.integer("n", 0, 9), model.continuous("y", 0, 5)
    model.add(2 * n + y <= 12, "cap")
    model.add_indicator(b, y <= 1, "rule")
    model.maximize(3 * b + 3 * n + 2 * y)
    return model


@pytest.mark.parametrize(
    ("owner", "attribute", "value", "optimum"),
    [
        (None, "sense", "max", 21),
        (None, "sense", "MAXIMIZE", 21),
        (None, "sense", "minimise", 0),
        (None, "objective", 0.1, Fraction(1, 10)),
        ("n", "upper", 0.1, 10),
        ("n", "is_integer", False, Fraction(43, 2)),
        ("y", "lower", "9/2", 19),
        ("y", "upper", math.inf, 24),
        ("b", "upper", 0, 20),
    ],
)
def test_an_assignment_takes_effect(model, owner, attribute, value, optimum):
    setattr(model.variable(owner) if owner else model, attribute, value)
    assert solve(model, verify=True).objective == optimum


def test_no_float_gets_in(model):
    y = model.variable("y")
    y.lower = y.upper = model.objective.constant = 0.1
    assert y.lower == y.upper == model.objective.constant == Fraction(1, 10)
    model.floats = "binary"
    y.fix(0.1)
    assert (type(y.lower), y.lower, y.upper) == (Fraction, 0.1, 0.1)


@pytest.mark.parametrize(
    ("owner", "attribute", "value", "message"),
    [
        (None, "sense", "greatest", "'min' or 'max', not 'greatest'"),
        (None, "floats", None, "not None"),
        (None, "name", 3, "not 3"),
        (None, "objective", Model().binary("z"), "another model"),
        ("y", "lower", math.inf, "a lower bound cannot be inf"),
        ("y", "upper", math.nan, "finite"),
        ("y", "is_integer", "no", "True or False"),
        ("y", "name", "n", "already has a variable named 'n'"),
        ("b", "upper", 2, "'b' must stay Boolean for the constraint 'rule'"),
        ("b", "lower", None, "must stay Boolean"),
        ("b", "is_integer", False, "must stay Boolean"),
    ],
)
def test_a_bad_assignment_changes_nothing(model, owner, attribute, value, message):
    before = str(model)
    with pytest.raises(ModelError, match=message):
        setattr(model.variable(owner) if owner else model, attribute, value)
    assert str(model) == before


def test_the_rest_is_read_only(model):
    x, row = model.variables[0], model.rows[0]
    for owner, name in (model, "rows"), (x, "index"), (x, "ub"), (row, "upper"), (+x, "terms"):
        with pytest.raises(AttributeError):
            setattr(owner, name, 1)


def test_a_variable_is_renamed(model):
    y = model.variable("y")
    y.name = y.name = "level"
    assert model.variable("level") is y
    assert list(solve(model).values) == ["b", "n", "level"]
    assert model.binary("y").index == 3


@pytest.mark.parametrize("clone", [Model.copy, copy.copy])
def test_a_copy_says_the_same_and_shares_nothing(model, clone):
    before, twin = str(model), clone(model)
    assert (str(twin), repr(twin)) == (before, repr(model))
    twin.variable("n").fix(1)
    twin.objective.constant = 4
    twin.remove(["cap", model.logical_constraints[0]])
    assert solve(twin).objective == 20
    assert str(model) == before


def test_the_relaxation_drops_integrality_and_logic(model):
    assert solve(model.relaxed()).objective == Fraction(47, 2)


def test_removing_frees_the_name_and_spares_a_loop(model):
    model.add(model.variable("n") <= 1)
    for row in model.rows:
        model.remove(row)
    assert not model.rows
    assert model.add(model.variable("n") <= 2, "cap").name == "cap"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (lambda m: ["cap", "cup"], "no constraint named 'cup'"),
        (lambda m: m.rows[0]._replace(upper=3), "'cap' is not in this model"),
        (lambda m: m.variable("y"), "expected a row"),
    ],
)
def test_a_bad_removal_changes_nothing(model, given, message):
    before = str(model)
    with pytest.raises(ModelError, match=message):
        model.remove(given(model))
    assert str(model) == before
