"""A certificate vouches for the run that a user would have got without one."""

from random import Random

import pytest
from hypothesis import given, settings

from benchmarks.models import tiny
from bilp_exact import solve
from bilp_exact.methods.b_algorithm import head_start
from tests.paper.samples import random_model
from tests.solving.samples import integer_part, models, randoms, stubborn

WAYS = {
    "auto": {},
    "sweep": {"method": "b"},
    "bisect": {"method": "b", "search": "bisect"},
    "branch": {"method": "branch"},
    "enumerate": {"method": "enumerate"},
}


def path_of(result):
    counts = {key: n for key, n in result.stats.items() if key not in ("seconds", "verified")}
    return result, counts


def assert_takes_one_path(model, **options):
    verified = solve(model, verify=True, **options)
    assert verified.stats["verified"]
    assert path_of(verified) == path_of(solve(model, **options))
    return verified


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=settings.default.max_examples // 2)
@given(models | randoms.map(stubborn))
def test_the_point_and_all_counts_are_the_same_with_a_proof(way, model):
    assert_takes_one_path(model, **WAYS[way])


@settings(max_examples=settings.default.max_examples // 6)
@given(randoms)
def test_so_are_those_of_the_reference(random):
    assert_takes_one_path(random_model(random, booleans=(2, 3)), method="reference")


@pytest.mark.parametrize("nodes_per_boolean", [0, 1, 8])
def test_the_head_start_writes_its_own_proof(monkeypatch, nodes_per_boolean):
    monkeypatch.setattr(head_start, "_NODES_PER_BOOLEAN", nodes_per_boolean)
    monkeypatch.delattr("bilp_exact.solving.job.Job._prove")
    for seed in range(15):
        model = tiny(Random(seed + nodes_per_boolean).getrandbits(32))
        result, plain = assert_takes_one_path(model), solve(model, method="b")
        assert (result.method, result.objective) == ("b", plain.objective)
        if result.values:
            assert result.stats["nodes"] >= 1
            assert integer_part(model, result) == integer_part(model, plain)
