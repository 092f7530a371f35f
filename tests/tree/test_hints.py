"""A stopped run says what would help."""

from random import Random

import pytest

from bilp_exact import Model, Status, solve
from bilp_exact.methods.branch import search
from tests.solving.samples import configure


def knapsack():
    random, model = Random(1), Model()
    xs = [model.binary(f"x{j}") for j in range(40)]
    for _ in range(5):
        model.add(sum(random.randint(1, 99) * x for x in xs) <= 1000)
    model.maximize(sum(random.randint(50, 99) * x for x in xs))
    return model


@pytest.mark.parametrize(("is_there", "step"), [(True, "leave out"), (False, "pip install")])
def test_many_exact_pivots_call_for_the_guide(is_there, step, monkeypatch):
    monkeypatch.setattr(search, "has_guide", lambda: is_there)
    configure(monkeypatch, node_limit=500, learning_work=0, cut_rounds=0)
    result = solve(knapsack(), guide="none")
    assert result.status is Status.LIMIT
    assert "'highs'" in result.stats["hint"]
    assert step in result.stats["hint"]


def test_an_integer_with_no_bound_is_named(monkeypatch):
    configure(monkeypatch, node_limit=300, lattice_branching=False, separators=frozenset())
    model = Model()
    x, y, z = (model.integer(name, None, None) for name in "xyz")
    model.add(x - 2 * y == 1)
    model.add(x - 2 * z == 0)
    assert "bounds on integers such as 'x'" in solve(model, guide="none").stats["hint"]


def test_a_run_that_has_hardly_begun_gets_no_hint(monkeypatch):
    configure(monkeypatch, node_limit=3)
    assert "hint" not in solve(knapsack(), guide="none").stats
