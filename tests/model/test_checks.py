"""No answer gets out unchecked: a method that errs, however slightly, is refused."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import BilpError, Model, Status, lexmax, solve
from bilp_exact.methods import branch, enumeration
from bilp_exact.methods.b_algorithm import canonical, search
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import InternalError
from bilp_exact.model.checks import dot, is_improving_ray, objective_value, violations

HAIR = Fraction(1, 10**400)


@pytest.fixture
def model():
    model = Model()
    n, y, z = model.integer("n"), model.continuous("y", 0, 2), model.continuous("z", None)
    model.add(n - z, "gap", lower=0, upper=1)
    model.maximize(n + y + 10)
    return model


def answering(status, point, bound=None, ray=None):
    point, ray = (values and [Fraction(v) for v in values] for values in (point, ray))
    return lambda *_, **__: Outcome(Status(status), point, {}, bound, ray)


@given(st.lists(st.tuples(st.fractions(), st.fractions())))
def test_dot_is_the_sum_of_the_products(pairs):
    terms, point = {j: a for j, (a, _) in enumerate(pairs)}, [x for _, x in pairs]
    assert dot(terms, point) == sum(a * x for a, x in pairs)


@pytest.mark.parametrize("side", [Fraction(-7, 3), Fraction(0), Fraction(2, 5), Fraction(11, 4)])
@pytest.mark.parametrize(
    "miss", [-1, Fraction(-1, 7), -HAIR, 0, HAIR, Fraction(1, 7), 1], ids=float
)
def test_a_side_may_be_met_but_not_passed(side, miss):
    model = Model()
    low, high = model.continuous("low", side, None), model.continuous("high", None, side)
    model.add(low / 6 + high / 4 >= side * 5 / 12, "least")
    model.add(low * 7 / 10 + high * 3 / 4 <= side * 29 / 20, "most")
    value = side + miss
    below = [("bound", "low", value, side), ("row", "least", value * 5 / 12, side * 5 / 12)]
    above = [("bound", "high", value, side), ("row", "most", value * 29 / 20, side * 29 / 20)]
    found = list(violations(model, [value, value]))
    assert found == (below if miss < 0 else above if miss > 0 else [])
    assert all(type(each.value.numerator) is int for each in found)


def test_a_tiny_coefficient_counts():
    assert dot({0: HAIR}, [Fraction(3)]) == 3 * HAIR


@pytest.mark.parametrize("sense", ["max", "min"])
@pytest.mark.parametrize("step", [-HAIR, 0, HAIR], ids=["down", "still", "up"])
def test_a_ray_must_strictly_improve(sense, step):
    model = Model()
    x, _ = model.continuous("x", None, None), model.continuous("y", None, 3)
    model.objective, model.sense = x, sense
    model = pickle.loads(pickle.dumps(model))  # The sense is then an equal string, not the same.
    expected = step > 0 if sense == "max" else step < 0
    assert is_improving_ray(model, [Fraction(step), Fraction(-1)]) == expected


def test_a_vector_of_the_wrong_length_is_not_accepted(model):
    vector = list(map(Fraction, [1, 0, 1, 0]))
    with pytest.raises(ValueError, match="longer"):
        list(violations(model, vector))
    with pytest.raises(ValueError, match="longer"):
        is_improving_ray(model, vector)


def test_the_objective_has_its_constant():
    model = Model()
    model.minimize(model.continuous("x") * 5 / 3 + Fraction(4, 7))
    assert objective_value(model, [Fraction(11, 2)]) == Fraction(55, 6) + Fraction(4, 7)


def test_every_violation_is_listed(model):
    n = Fraction(-3, 4)
    assert list(violations(model, [n, 2 + HAIR, Fraction(-2)])) == [
        ("integrality", "n", n, -1),
        ("bound", "n", n, 0),
        ("bound", "y", 2 + HAIR, 2),
        ("row", "gap", n + 2, 1),
    ]


@pytest.mark.parametrize(
    ("method", "module"), [("b", search), ("branch", branch), ("enumerate", enumeration)]
)
@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (("optimal", [1 + HAIR, 0, 1]), "integrality 'n'"),
        (("optimal", [1, -HAIR, 1]), "bound 'y'"),
        (("limit", [1, 2 + HAIR, 1]), "bound 'y'"),
        (("optimal", [1, 0, 1 + HAIR]), "row 'gap'"),
        (("optimal", [1, 0, -HAIR]), "row 'gap'"),
        (("optimal", None), "no point"),
        (("epsilon_optimal", [1, 2, 1], 13 - HAIR), "wrong side of a bound"),
        (("unbounded", None, None, [1, 0, 1]), "no point"),
        (("unbounded", [0, 0, 0]), "the ray"),
        (("unbounded", [0, 0, 0], None, [0, 0, 0]), "the ray"),
        (("unbounded", [0, 0, 0], None, ["1/2", 0, "1/2"]), "the ray"),
        (("unbounded", [0, 0, 0], None, [1, HAIR, 1]), "the ray"),
        (("unbounded", [0, 0, 0], None, [1, -HAIR, 1]), "the ray"),
        (("unbounded", [0, 0, 0], None, [1, 0, 1 + HAIR]), "the ray"),
    ],
)
def test_a_wrong_answer_is_refused(model, monkeypatch, method, module, answer, message):
    monkeypatch.setattr(module, "solve", answering(*answer))
    with pytest.raises(InternalError, match=message) as error:
        solve(model, method=method)
    assert not isinstance(error.value, BilpError)


def test_a_ray_must_improve_in_the_sense_of_the_model(model, monkeypatch):
    monkeypatch.setattr(branch, "solve", answering("unbounded", [0, 2, 0], ray=[1, 0, 1]))
    result = solve(model, method="branch")
    assert (result.objective, result.ray) == (None, {"n": 1, "y": 0, "z": 1})
    model.minimize(model.objective)
    with pytest.raises(InternalError, match="the ray"):
        solve(model, method="branch")


def test_the_point_of_lexmax_must_reach_the_threshold(model, monkeypatch):
    monkeypatch.setattr(canonical, "lexmax", answering("optimal", [1, 2, 1]))
    assert lexmax(model, threshold=13).objective == 13
    with pytest.raises(InternalError, match="wrong side of a bound"):
        lexmax(model, threshold=13 + HAIR)
