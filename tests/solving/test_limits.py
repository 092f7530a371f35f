"""A run that is stopped at any moment claims only what is true."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, ModelError, Status, TooLargeError, lexmax, solve
from tests.solving.samples import hurry, models, randoms, stubborn


@pytest.mark.parametrize(
    "method", ["b", "auto", "branch", "branch in phases", "branch on the lattice"]
)
@given(randoms.map(stubborn) | models, st.integers(0, 60))
def test_the_point_and_the_bound_enclose_the_optimum(method, model, looks):
    truth, seen = solve(model, method="enumerate"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
        if " " in method:
            hurry(patch, with_lattice="lattice" in method)
        result = solve(
            model,
            method=method.split()[0],
            progress=lambda now: seen.append(now) or len(seen) > looks,
            verify=True,
        )
    assert result.status is (Status.LIMIT if len(seen) > looks else truth.status)
    sign = 1 if model.sense == "max" else -1
    for claim in [*seen, result]:
        if truth.status is Status.OPTIMAL:
            assert claim.objective is None or sign * claim.objective <= sign * truth.objective
            assert claim.bound is None or sign * claim.bound >= sign * truth.objective
        elif truth.status is Status.INFEASIBLE:
            assert claim.objective is None
        else:
            assert claim.bound is None


@pytest.mark.parametrize("method", ["b", "branch", "enumerate"])
def test_no_time_gives_a_limit(method):
    assert solve(stubborn(Random(1)), method=method, time_limit=0).status is Status.LIMIT


def test_lexmax_offers_no_point_at_a_limit():
    result = lexmax(stubborn(Random(1)), time_limit=0)
    assert (result.status, result.values) == (Status.LIMIT, {})


def test_a_search_without_end_stops_by_itself(monkeypatch):
    hurry(monkeypatch, endless_branches=50, separators=frozenset())
    model = Model()
    x, y, z = (model.integer(name, None, None) for name in "xyz")
    model.add(x - 2 * y == 1)
    model.add(x - 2 * z == 0)
    assert solve(model).status is Status.LIMIT


def test_only_the_b_algorithm_refuses_a_tableau_past_the_limit():
    model = Model()
    for j in range(4500):
        model.add(2 * model.continuous(f"y{j}", 0, 1) <= 1)
    model.maximize(sum(model.variables[:50]))
    with pytest.raises(TooLargeError, match="20,000,000 entries"):
        solve(model, method="b")
    assert solve(model, guide="none").objective == 25


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "simplex"}, "method must be one of"),
        ({"search": "binary"}, "search must be one of"),
        ({"guide": "scip"}, "guide must be one of"),
        ({"epsilon": 0}, "epsilon must be positive"),
        ({"epsilon": "tiny"}, "epsilon: "),
        ({"time_limit": -1}, "must not be negative"),
        ({"method": "branch", "order": ["x0"]}, "only the method 'b'"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(ModelError, match=message):
        solve(stubborn(Random(1)), **options)


def test_a_bad_threshold_is_named():
    with pytest.raises(ModelError, match="the threshold: "):
        lexmax(stubborn(Random(1)), threshold="high")
