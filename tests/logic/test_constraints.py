"""What each logical constraint means, and what is refused when one is stated."""

from fractions import Fraction
from itertools import product

import pytest

from bilp_exact import Model, ModelError, Status, solve
from bilp_exact.logic import lowering
from bilp_exact.methods import enumeration
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import InternalError, unnamed_products
from bilp_exact.model.checks import is_improving_ray, violations, with_products

HALVES = [Fraction(k, 2) for k in range(-6, 7)]


@pytest.fixture
def model():
    return Model()


def holds(row, point):
    value = sum(a * point[j] for j, a in row.terms.items())
    return (row.lower is None or row.lower <= value) and (row.upper is None or value <= row.upper)


def agree(model, points, definition):
    """The checks and the cases both say what `definition` says."""
    for values in points:
        point = list(map(Fraction, values))
        is_within_bounds = not any(violations(model.relaxed(), point))
        by_cases = all(
            any(all(holds(row, point) for row in case) for case in each.cases())
            for each in model.logical_constraints
        )
        assert (not any(violations(model, point))) == definition(*point), values
        assert (is_within_bounds and by_cases) == definition(*point), values


@pytest.mark.parametrize(
    ("condition", "value"),
    [(lambda b: b, 1), (lambda b: 1 - b, 0), (lambda b: b == 1, 1), (lambda b: b == 0, 0)],
)
def test_an_indicator(model, condition, value):
    b, x = model.binary("b"), model.continuous("x", None)
    model.add_indicator(condition(b), x + b + 1, lower=0, upper=2)
    agree(model, product([0, 1], HALVES), lambda b, x: b != value or 0 <= x + b + 1 <= 2)


@pytest.mark.parametrize("type", [1, 2])
@pytest.mark.parametrize("size", [0, 1, 2, 4])
def test_a_special_ordered_set(model, type, size):
    x = model.continuous_variables("x", size, None)
    model.add_sos(type, x[::-1], weights=range(size, 0, -1))

    def definition(*point):
        places = [k for k, value in enumerate(point) if value]
        return not places or places[-1] - places[0] < type

    agree(model, product([-1, 0, 1], repeat=size), definition)


def test_a_semicontinuous_variable():
    for lower, upper in product([None, -2, -1, 0, 1, 2], repeat=2):
        model = Model()
        model.semicontinuous("x", lower, upper)
        low, high = -9 if lower is None else lower, 9 if upper is None else upper
        agree(model, zip(HALVES), lambda x, low=low, high=high: x == 0 or low <= x <= high)


def test_a_product(model):
    a, b = model.binaries("x", 2)
    p = model.product([a, 1 - b, a])
    model.product([p, a], "named")
    assert unnamed_products(model) == {p.name} == {"x[0]*~x[1]"}
    agree(model, product([0, 1], repeat=4), lambda a, b, p, q: p == q == a * (1 - b))
    for a, b in product([0, 1], repeat=2):
        assert with_products(model, [a, b, 7, 7]) == [a, b, a * (1 - b), a * (1 - b)]


def test_a_violation_says_what_is_missed(model):
    b, x = model.binary("b"), model.continuous_variables("x", 4, None)
    model.add_indicator(b, 2 * x[0] <= 1, "if")
    model.add_sos(2, x, "set")
    for name in "uvw":
        model.semicontinuous(name, 4, 9)
    model.product([b], "p")
    assert list(violations(model, list(map(Fraction, [1, 1, -2, 3, -4, 1, 2, 3, 0])))) == [
        ("indicator", "if", 2, 1),
        ("sos", "set", -2, 0),
        ("semicontinuous", "u_semi", 1, 0),
        ("semicontinuous", "v_semi", 2, 0),
        ("semicontinuous", "w_semi", 3, 4),
        ("product", "p_product", 0, 1),
    ]


@pytest.mark.parametrize(
    ("start", "ray", "is_ray"),
    [
        ([0, 5, 0], [0, 1, 0], True),
        ([0, 0, 0], [0, 1, 0], True),
        ([1, 0, 0], [0, 1, 0], False),
        ([1, 0, 0], [0, 0, 1], True),
        ([0, 0, 1], [0, 1, 0], False),
        ([0, 0, 0], [0, 1, 1], False),
        (None, [0, 1, 0], False),
    ],
)
def test_a_ray_must_keep_a_case_that_holds_at_its_start(model, start, ray, is_ray):
    b, x, y = model.binary("b"), model.continuous("x"), model.continuous("y")
    model.add_indicator(b, x <= 3)
    model.add_sos(1, [x, y])
    model.maximize(x + y)
    start, ray = (values and list(map(Fraction, values)) for values in (start, ray))
    assert is_improving_ray(model, ray, start) == is_ray


def test_a_ray_that_keeps_every_case_needs_no_start(model):
    b, x = model.binary("b"), model.continuous("x")
    model.add_indicator(b, x >= 3)
    model.maximize(x)
    assert is_improving_ray(model, [Fraction(0), Fraction(1)])


@pytest.mark.parametrize(
    ("point", "ray", "message"), [([1, 4], None, "indicator 'rule'"), ([1, 0], [0, 1], "the ray")]
)
def test_a_fault_of_the_lowering_lets_no_answer_out(model, monkeypatch, point, ray, message):
    b, x = model.binary("b"), model.continuous("x")
    model.add_indicator(b, x <= 3, "rule")
    model.maximize(x)
    point, ray = (values and list(map(Fraction, values)) for values in (point, ray))
    outcome = Outcome(Status.UNBOUNDED if ray else Status.OPTIMAL, point, {}, None, ray)
    monkeypatch.setattr(lowering._Lowerer, "_add", lambda *_: None)
    monkeypatch.setattr(enumeration, "solve", lambda *_: outcome)
    with pytest.raises(InternalError, match=message):
        solve(model, method="enumerate")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m, b, x: m.add_indicator(x, b <= 0), "needs a Boolean variable, and 'x' is not"),
        (lambda m, b, x: m.add_indicator(b == 2, x <= 1), "expected x, 1 - x"),
        (lambda m, b, x: m.add_indicator(b <= 0, x <= 1), "expected x, 1 - x"),
        (lambda m, b, x: m.add_indicator(b + x, x <= 1), "expected x, 1 - x"),
        (lambda m, b, x: m.add_indicator(True, x <= 1), "expected x, 1 - x"),
        (lambda m, b, x: m.add_indicator(b, x), "has no side"),
        (lambda m, b, x: m.add_indicator(b, x <= 1, "cap"), "already has a row named 'cap'"),
        (lambda m, b, x: m.add_sos(3, [b, x]), "1 or 2, not 3"),
        (lambda m, b, x: m.add_sos(1, [x, x]), "'x' is twice"),
        (lambda m, b, x: m.add_sos(1, [b, 2 * x]), "expected a variable"),
        (lambda m, b, x: m.add_sos(1, [b, Model().binary("z")]), "another model"),
        (lambda m, b, x: m.add_sos(1, [b, x], weights=[1]), "2 variables, but 1 weights"),
        (lambda m, b, x: m.add_sos(2, [b, x], weights=[1, 1]), "same weight"),
        (lambda m, b, x: m.product([b, x]), "needs a Boolean"),
        (lambda m, b, x: m.product([b], "x"), "already has a variable"),
        (lambda m, b, x: m.semiinteger("x", 1, 2), "already has a variable"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(model, mistake, message):
    b, x = model.binary("b"), model.continuous("x", 0, 1)
    model.add(x <= b, "cap")
    before = str(model)
    with pytest.raises(ModelError, match=message):
        mistake(model, b, x)
    assert str(model) == before


def test_a_notebook_shows_logical_constraints_as_text(model):
    model.semicontinuous("<x>", 2, 3)
    assert "&lt;x&gt; = 0 or &lt;x&gt; &gt;= 2" in model._repr_html_()
