"""LPs whose answers are past what a double can tell apart, against their closed forms."""

from fractions import Fraction
from math import comb
from random import Random

import pytest

from bilp_exact import Model, solve

pytest.importorskip("highspy")


def shuffled(items, seed):
    return Random(seed).sample([*items], len(items))


def ruin(states, seed, sense):
    """The chance that a walk, which rises with chance 1/100, gets from 1 to the top before 0."""
    model = Model()
    p = {k: model.continuous(f"p{k}", 0, 1) for k in shuffled(range(1, states), seed)}
    for k in shuffled(p, -seed):
        excess = 100 * p[k] - p.get(k + 1, 1) - 99 * p.get(k - 1, 0)
        model.add(excess >= 0 if sense == "minimize" else excess <= 0)
    getattr(model, sense)(p[1])
    return model


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_tiny_optimum_takes_few_exact_pivots(sense, seed):
    """The errors are in the point if it is minimised, and in the reduced costs if not."""
    result = solve(ruin(120, seed, sense), guide="highs", verify=True)
    assert result.objective == Fraction(98, 99**120 - 1)
    assert result.stats["pivots"] < 30


def test_columns_of_very_different_sizes():
    """Delsarte's bound is tight for the extended Hamming code, whose length is a power of two."""
    length, model = 64, Model()
    counts = {i: model.continuous(f"A{i}") for i in range(4, length + 1, 2)}
    for k in range(1, length // 2 + 1):
        weights = {
            i: sum((-1) ** j * comb(i, j) * comb(length - i, k - j) for j in range(k + 1))
            for i in counts
        }
        model.add(sum(weights[i] * counts[i] for i in counts) >= -comb(length, k))
    model.maximize(1 + sum(counts.values()))
    result = solve(model, method="branch", verify=True)  # Long numbers make it more than tiny.
    assert (result.objective, result.stats["guide"]) == (2**57, "highs")
