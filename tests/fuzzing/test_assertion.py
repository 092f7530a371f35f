import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from scipy.optimize import Bounds

from bilp_exact import Model, ModelError, milp, read
from bilp_exact.adapters.drivers import function as arguments
from bilp_exact.testing import Tolerances, assert_solves, models
from tests.fuzzing import mocks

MODEL = read("max 3 x + 2 y + 5\nst\ncap: 2 x + 2 y <= 3\nbin\nx y\nend")


@settings(max_examples=30)
@given(models(numbers="rational", max_variables=6))
def test_an_exact_solver_passes_on_fractions(model):
    assert assert_solves(milp, model, strict=True, fractions=True).verdict == "exact"


def test_a_failure_shows_the_evidence_and_the_model():
    with pytest.raises(AssertionError, match=r"(?s)wrong_status.*x = 1.*cap: 2 x \+ 2 y <= 3"):
        assert_solves(mocks.says_infeasible, MODEL)


def test_tolerances_and_strictness_count():
    assert assert_solves(mocks.is_a_little_off, MODEL).verdict == "within_tolerance"
    with pytest.raises(AssertionError, match="within_tolerance"):
        assert_solves(mocks.is_a_little_off, MODEL, strict=True)
    with pytest.raises(AssertionError, match="wrong_objective"):
        assert_solves(mocks.is_a_little_off, MODEL, tolerances=Tolerances(feasibility=0))


def test_giving_up_does_not_pass():
    with pytest.raises(AssertionError, match="undecided"):
        assert_solves(mocks.gives_up, MODEL)


@pytest.mark.parametrize(
    "answer",
    [
        None,
        {"status": 9},
        {"status": 0},
        {"status": 0, "fun": -3, "x": [1]},
        {"status": "solved"},
    ],
)
def test_a_malformed_answer_is_a_crash(answer):
    with pytest.raises(AssertionError, match="crash: the answer is malformed"):
        assert_solves(lambda c, **problem: answer, MODEL)


def test_we_solve_the_model_that_the_solver_gets():
    model = Model()
    model.maximize(model.continuous("x", 0, "1/3"))
    assert assert_solves(milp, model, strict=True).exact.objective == Fraction(repr(1 / 3))
    assert assert_solves(milp, model, fractions=True).exact.objective == Fraction(1, 3)


@pytest.mark.parametrize(
    ("solver", "model", "message"),
    [
        (3, MODEL, "function or a string"),
        (milp, "x", "expected a Model"),
        (milp, Model(), "no var"),
    ],
)
def test_bad_input(solver, model, message):
    with pytest.raises(ModelError, match=message):
        assert_solves(solver, model)


@pytest.mark.parametrize(
    ("status", "rest", "verdict"),
    [
        ("optimal", {"x": [1, 0]}, "exact"),
        ("infeasible", {}, "wrong_status"),
        ("limit", {}, "undecided"),
        ("error", {}, "crash"),
        (0, {"fun": float("nan"), "x": [1, 0]}, "wrong_objective"),
        (0, {"fun": -3, "x": [1, float("nan")]}, "infeasible_point"),
    ],
)
def test_a_status_may_be_a_word_and_nan_is_a_verdict(status, rest, verdict):
    try:
        outcome = assert_solves(lambda c, **problem: {"status": status, **rest}, MODEL)
    except AssertionError as error:
        outcome = error
    assert str(outcome).startswith(verdict)


def test_a_function_gets_the_options_and_its_exceptions_pass_through():
    def solver(c, options, **problem):
        raise KeyError(options)

    with pytest.raises(KeyError, match="'seed': 3"):
        assert_solves(solver, MODEL, options={"seed": 3})


@pytest.mark.parametrize("fractions", [False, True])
@pytest.mark.parametrize("has_scipy", [False, True])
def test_the_arguments_have_attributes_and_unpack(has_scipy, fractions, monkeypatch):
    def solver(c, integrality, bounds, constraints, options):
        matrix, lower, upper = constraints
        assert (matrix, lower, upper) == (constraints.A, constraints.lb, constraints.ub)
        assert (*bounds, bounds[1]) == (bounds.lb, bounds.ub, bounds.ub)
        assert [*map(list, matrix), list(c), list(upper)] == [[2, 2], [-3, -2], [3]]
        assert list(pickle.loads(pickle.dumps(bounds)).ub) == [1, 1]
        assert isinstance(bounds, Bounds if has_scipy and not fractions else tuple)
        return milp(c, integrality=integrality, bounds=bounds, constraints=constraints)

    if not has_scipy:
        monkeypatch.setattr(arguments, "_SCIPY_CLASSES", ())
    assert assert_solves(solver, MODEL, fractions=fractions).verdict == "exact"
    assert assert_solves(milp, read("max x\nst\nbin x\nend"), fractions=fractions).passed
