"""Models as people write them, whose dual bound must arrive with next to no branching."""

from itertools import combinations
from random import Random

import pytest

from bilp_exact import Model, solve
from tests.cuts.families import finished
from tests.solving.samples import hurry


def pigeons(random):
    model, holes = Model(), 8
    nests = [[model.binary(f"x{p}_{h}") for h in range(holes)] for p in range(holes + 1)]
    rows = [x + y <= 1 for hole in zip(*nests, strict=True) for x, y in combinations(hole, 2)]
    return finished(random, model, rows + [sum(nest) >= 1 for nest in nests], 0), None


def hamming_code(random):
    model = Model()
    xs = {word: model.binary(f"x{word}") for word in random.sample(range(128), 128)}
    rows = [xs[u] + xs[v] <= 1 for u, v in combinations(xs, 2) if (u ^ v).bit_count() < 3]
    return finished(random, model, rows, sum(xs.values())), 16


def odd_cycles(random):
    model = Model()
    cycles = [[model.binary(f"x{c}_{k}") for k in range(7)] for c in range(12)]
    rows = [cycle[k - 1] + cycle[k] >= 1 for cycle in cycles for k in range(7)]
    return finished(random, model, rows, -sum(map(sum, cycles))), -48


def lot_sizing(random):
    """Its optimum is that of Wagner and Whitin's recursion."""
    model, demands = Model(), [random.randint(20, 120) for _ in range(30)]
    rows, cost, carried, least = [], 0, 0, [0]
    for t, demand in enumerate(demands):
        made, kept, y = model.continuous(f"x{t}"), model.continuous(f"s{t}"), model.binary(f"y{t}")
        rows += [carried + made - kept == demand, made <= 100_000 * y]
        cost, carried = cost + 400 * y + kept, kept
        lots = [sum((u - k) * demands[u] for u in range(k, t + 1)) for k in range(t + 1)]
        least.append(400 + min(map(sum, zip(least, lots, strict=True))))
    return finished(random, model, rows, -cost), -least[-1]


@pytest.mark.parametrize("family", [pigeons, hamming_code, odd_cycles, lot_sizing])
def test_the_root_closes_the_gap_with_no_guide(family, monkeypatch):
    hurry(monkeypatch, node_limit=50, learning_work=0, symmetry="off")
    model, optimum = family(Random(1))
    result = solve(model, method="branch", guide="none", verify=True)
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert result.objective == optimum
