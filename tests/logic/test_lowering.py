"""The lowering, against enumeration of the cases and against the definitions."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, ModelError, lexmax, solve, verify
from bilp_exact.logic import implied
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Builder
from bilp_exact.model.checks import is_improving_ray, violations

small = st.integers(-3, 3)


@st.composite
def models(draw, *, is_boxed):
    model = Model()
    booleans = [model.binary(f"b{j}") for j in range(2)]
    for b in booleans:
        b.lower, b.upper = map(Fraction, draw(st.sampled_from([(0, 1)] * 6 + [(0, 0), (1, 1)])))
    bound = small if is_boxed else st.one_of(small, small, st.none())
    adders = [model.integer, model.semiinteger]
    adders += [] if is_boxed else [model.continuous, model.semicontinuous]
    for j in range(draw(st.integers(1, 3))):
        ends = draw(bound), draw(bound)
        add = draw(st.sampled_from(adders))
        if None in ends:
            add = model.semicontinuous if add == model.semiinteger else model.continuous
        elif draw(st.integers(0, 9)):
            ends = sorted(ends)
        add(f"x{j}", *ends)
    literals = st.sampled_from([*booleans, *(1 - b for b in booleans)])
    if draw(st.booleans()):
        model.product(draw(st.lists(literals, max_size=3)))

    def form():
        return sum(draw(st.just(0) | small) * x for x in model.variables)

    def row():
        body, side = form(), Fraction(draw(st.integers(-6, 6)), 2)
        return draw(st.sampled_from([body <= side, body >= side, body == side]))

    for _ in range(draw(st.integers(0, 2))):
        model.add(row())
    for _ in range(draw(st.integers(0, 3))):
        model.add_indicator(draw(literals), row())
    if draw(st.booleans()):
        members = draw(st.permutations(range(len(model.variables))))[: draw(st.integers(0, 4))]
        model.add_sos(draw(st.sampled_from([1, 2])), [model.variables[j] for j in members])
    draw(st.sampled_from([model.minimize, model.maximize]))(form())
    return model


def box(variables):
    spans = (range(int(x.lower), int(x.upper) + 1) for x in variables)
    return [list(map(Fraction, point)) for point in product(*spans)]


def is_feasible(model, point):
    return next(violations(model, point), None) is None


def by_cases(model):
    """The status and the value, from one plain model for each choice of cases."""
    results = []
    for cases in product(*(list(each.cases()) for each in model.logical_constraints)):
        plain = model.relaxed()
        for x in model.variables:
            plain.variables[x.index].is_integer = x.is_integer
        for row in (row for case in cases for row in case):
            Builder(plain).row(None, *row[1:])
        results.append(solve(plain, method="enumerate"))
    if any(result.status == "unbounded" for result in results):
        return "unbounded", None
    values = [result.objective for result in results if result.status == "optimal"]
    best = max if model.sense == "max" else min
    return ("optimal", best(values)) if values else ("infeasible", None)


@given(models(is_boxed=True))
def test_the_lowered_points_are_the_users_points(model):
    lowering = lower(model)
    assert not lowering.model.logical_constraints
    switches = box(lowering.model.variables[len(model.variables) :])
    feasible = []
    for point in box(model.variables)[::-1]:
        expected = is_feasible(model, point)
        feasible += [point] * expected
        assert is_feasible(lowering.model, lowering.lift(point)) == expected
        assert expected or not any(is_feasible(lowering.model, point + z) for z in switches)
        assert lowering.lift(point)[: len(point)] == point
    assert list(lexmax(model).values.values()) == (feasible[0] if feasible else [])


@given(models(is_boxed=False), st.sampled_from(["b", "branch", "enumerate"]))
def test_the_optimum_is_the_best_of_the_cases(model, method):
    result = solve(model, method=method, verify=True)
    assert (result.status, result.objective) == by_cases(model)
    assert list(result.values) in ([], [x.name for x in model.variables])
    if result.ray:
        assert is_improving_ray(model, list(result.ray.values()), list(result.values.values()))


@given(
    st.lists(st.tuples(st.lists(small, min_size=4, max_size=4), st.integers(0, 5)), max_size=7),
    st.lists(small, min_size=4, max_size=4),
)
def test_a_big_m_is_found_just_when_the_lp_has_one(rows, costs):
    model = Model()
    ranges = [(None, None), (None, None), (0, None), (-1, 2)]
    xs = [model.continuous(f"x{j}", *ends) for j, ends in enumerate(ranges)]
    for coefficients, side in rows:
        model.add(sum(a * x for a, x in zip(coefficients, xs, strict=True)) <= side)
    model.maximize(sum(a * x for a, x in zip(costs, xs, strict=True)))
    bounds = implied.ImpliedBounds(model.variables, model.rows, lambda: None)
    big_m = bounds.excess(implied.AtMost(model.objective.terms, Fraction(0)))
    result = solve(model)
    assert big_m is None if result.status == "unbounded" else big_m >= result.objective


def test_a_missing_bound_is_refused_by_name():
    model = Model()
    b, x, y = model.binary("b"), model.continuous("x", 0, 5), model.continuous("y", None, 4)
    model.add_indicator(b, x + y <= 1, "fine")
    model.add_indicator(b, x - y <= 1, "first")
    model.add_sos(1, [x, y], "second")
    with pytest.raises(ModelError, match=r"'y' needs a lower bound.*'first'"):
        lower(model)


def test_a_pair_of_indicators_bounds_a_variable_for_the_others():
    model = Model()
    b, x, y = model.binary("b"), model.continuous("x", 1, 5), model.continuous("y", None, None)
    model.add_sos(1, [y, model.integer("n", 0, 6)])
    model.add_indicator(b == 1, y == 2 * x)
    model.add_indicator(b == 0, y == 1 - x)
    model.maximize(y + model.variable("n"))
    assert solve(model, verify=True).objective == 10


def test_elimination_gives_up_in_time(monkeypatch):
    model = Model()
    x, y = model.continuous("x", None, None), model.continuous("y", None, None)
    model.add(x + y <= 10)
    model.add(x - y <= 2)
    model.add_indicator(b := model.binary("b"), x <= 1)
    model.maximize(x + b)
    assert solve(model).objective == 6
    monkeypatch.setattr(implied, "STEPS_TO_START_WITH", 0)
    monkeypatch.setattr(implied, "STEPS_FOR_EACH_TERM", 4)
    with pytest.raises(ModelError, match="'x' needs an upper bound"):
        lower(model)
    assert solve(model).objective == 6


def test_each_lowered_row_knows_its_origin_and_takes_no_name_of_the_users():
    model = Model()
    x, y = model.semicontinuous("x", 2, 3), model.continuous("x_semi#on1", 0, 1)
    row, sos = model.add(x + y <= 3, "s#1"), model.add_sos(1, [x, y], "s")
    lowering = lower(model)
    origins = [lowering.origin(i) for i in range(len(lowering.model.rows))]
    assert origins == [row, *[model.logical_constraints[0]] * 2, *[sos] * 3]


@pytest.mark.parametrize("upper", [9, None])
def test_a_certificate_is_said_to_prove_the_lowered_model(tmp_path, upper):
    model = Model()
    x, y = model.semicontinuous("x", 3, 8), model.continuous("y", 0, upper)
    model.add(x <= 2)
    model.maximize(x + y)
    solve(model, certificate=tmp_path / "proof")
    assert "for the lowered model" in str(verify(tmp_path / "proof", model))
    assert not verify(tmp_path / "proof", model.relaxed())
    solve(model.relaxed(), certificate=tmp_path / "relaxed")
    assert not verify(tmp_path / "relaxed", model)
