"""`solve(then=)`: objectives in order."""

from fractions import Fraction
from itertools import count, product

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, Status, solve, verify
from bilp_exact.model.checks import violations
from bilp_exact.testing import check_trace
from tests.solving.samples import randoms

WAYS = [{}, {"method": "b"}, {"method": "branch"}, {"method": "enumerate"}, {"verify": True}]


@pytest.fixture
def tied():
    model = Model()
    x, y, level = model.binary("x"), model.binary("y"), model.continuous("level")
    model.add(x + y <= 1)
    model.maximize(x + y + 5)
    return model, x, y, level


@given(randoms)
def test_the_objectives_are_in_the_order_of_tuples(random):
    model = Model()
    xs = [model.integer(f"n{j}", -1, random.randint(0, 1)) for j in range(random.randint(1, 4))]

    def some_sum(weights):
        return sum(random.choice(weights) * x for x in xs) + random.randint(0, 1)

    for _ in range(random.randint(0, 2)):
        model.add(some_sum(range(-3, 4)) <= random.randint(-1, 2))
    objectives = [some_sum([0, 0, 1, -1, Fraction(1, 10**30)]) for _ in range(3)]
    best, optimize = random.choice([(max, model.maximize), (min, model.minimize)])
    optimize(objectives[0])
    values = [
        [sum(a * point[j] for j, a in f.terms.items()) + f.constant for f in objectives]
        for point in product(map(Fraction, [-1, 0, 1]), repeat=len(xs))
        if not any(violations(model, point))
    ]
    rows = len(model.rows)
    result = solve(model, then=objectives[1:], **random.choice(WAYS))
    assert len(model.rows) == rows
    if not values:
        assert (result.status, result.stats["objectives"]) == (Status.INFEASIBLE, 0)
        return
    assert (result.status, result.stats["objectives"]) == (Status.OPTIMAL, 3)
    assert result[objectives] == best(values)
    assert result.objective == result.bound == best(values)[0]


def test_no_weight_would_do_for_continuous_variables():
    model = Model()
    x, y, z = (model.continuous(name) for name in "xyz")
    model.add(10**40 * x + y + z <= 10**40 + 1)
    model.add(x <= 1)
    model.maximize(x)
    assert solve(model, then=[z, y]).values == {"x": 1, "y": 0, "z": 1}
    assert solve(model, then=[y, z], method="reference").values == {"x": 1, "y": 1, "z": 0}


def test_an_unbounded_tie_breaker_has_a_ray_among_the_optima(tied):
    model, _, y, level = tied
    result = solve(model, then=[y, level], verify=True)
    assert (result.status, result.objective, result[y]) == (Status.UNBOUNDED, None, 1)
    assert result.ray == {"x": 0, "y": 0, "level": 1}
    assert (result.stats["objectives"], result.stats["verified"]) == (2, True)


def test_a_limit_in_a_tie_breaker_keeps_the_first_optimum(tied, monkeypatch):
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    model, _, y, _ = tied
    looks, more = [], count()
    solve(model, progress=looks.append)
    result = solve(model, then=[y], progress=lambda _: next(more) >= len(looks))
    assert (result.status, result.objective, result.bound) == (Status.LIMIT, 6, 6)
    assert result.stats["objectives"] == 1


def test_files_are_about_the_models_own_objective(tied, tmp_path):
    model, x, y, _ = tied
    result = solve(model, then=[y], certificate=tmp_path / "p.vipr", trace=tmp_path / "t.json")
    assert result[x, y] == [0, 1]
    assert verify(tmp_path / "p.vipr", model).upper == 6
    assert check_trace(tmp_path / "t.json", model).valid


def test_ties_are_broken_among_cases():
    model = Model()
    x, y = model.continuous("x"), model.continuous("y")
    model.add_sos(1, [x, y])
    model.add(x + y >= 1)
    model.minimize(x + y)
    assert [solve(model, then=[g], verify=True)[g] for g in (x, y)] == [0, 0]


def test_bad_tie_breakers_are_refused(tied):
    model, x, y, _ = tied
    for then, message in [
        (x + y, "must be a list of expressions"),
        ("x", "must be a list of expressions"),
        ([x <= 1], "then: expected"),
        ([Model().binary("x")], "then: .*belongs to another model"),
    ]:
        with pytest.raises(ModelError, match=message):
            solve(model, then=then)
    with pytest.raises(ModelError, match="leave out epsilon"):
        solve(model, then=[x], epsilon=1)
