"""Every method against enumeration. BILP_MODELS=20000 makes the long run."""

import os
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Status, solve
from tests.formats.samples import CASES, cases, quiet_read
from tests.solving.samples import integer_part, models, randoms, sample, stubborn

WAYS = {
    "sweep": {"search": "sweep"},
    "bisect": {"method": "b", "search": "bisect"},
    "auto": {},
    "branch": {"method": "branch"},
}


def assert_agrees(model, truth, options):
    result = solve(model, **options)
    assert (result.status, result.objective) == (truth.status, truth.objective)
    if result.method == "b" and result.status is Status.OPTIMAL:
        assert integer_part(model, result) == integer_part(model, truth)


@pytest.mark.parametrize("way", WAYS)
@given(models | randoms.map(stubborn))
def test_status_value_and_point(way, model):
    assert_agrees(model, solve(model, method="enumerate"), WAYS[way])


def test_many_seeded_models():
    statuses = Counter()
    for seed in range(int(os.environ.get("BILP_MODELS", 150))):
        model = sample(Random(seed))
        truth = solve(model, method="enumerate")
        statuses[truth.status] += 1
        for options in WAYS.values():
            assert_agrees(model, truth, options)
    print(dict(statuses))
    assert len(statuses) == 3
    assert min(statuses.values()) > statuses.total() / 25


@pytest.mark.parametrize("way", [*WAYS, "enumerate"])
@pytest.mark.parametrize("name", [name for name in cases() if "/num_" in name])
def test_numbers_that_defeat_floats(name, way):
    result = solve(quiet_read(CASES / name), **WAYS.get(way, {"method": way}))
    row = cases()[name]
    assert result.status == row["status"]
    assert result.objective == (None if row["objective"] == "-" else Fraction(row["objective"]))


@pytest.mark.parametrize("way", ["sweep", "bisect", "branch"])
@given(randoms.map(stubborn) | models, st.sampled_from([Fraction(1, 1000), 1, Fraction(7, 2), 20]))
def test_the_gap_is_below_epsilon(way, model, epsilon):
    truth = solve(model, method="enumerate")
    result = solve(model, epsilon=epsilon, **WAYS[way])
    if truth.status is not Status.OPTIMAL:
        assert result.status is truth.status
        return
    low, high = sorted([result.objective, result.bound])
    assert low <= truth.objective <= high < low + epsilon
    assert result.status is (Status.OPTIMAL if low == high else Status.EPSILON_OPTIMAL)


@given(randoms)
def test_the_order_chooses_among_the_optima(random):
    model = sample(random)
    order = [x for x in model.variables if x.is_integer]
    random.shuffle(order)
    result = solve(model, order=order)
    if result.status is not Status.OPTIMAL:
        assert result.status is solve(model, method="enumerate").status
        return
    assert result.objective == solve(model, method="enumerate").objective
    model.add(model.objective == result.objective)
    for x in order:
        model.maximize(x)
        assert solve(model, method="enumerate").objective == result[x]
        model.add(x == result[x])
