"""The claims of proofs/search.md and proofs/certificate.md, on real runs."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import assume, given

from bilp_exact import Model, solve, verify
from bilp_exact.methods.b_algorithm import certify
from tests.paper.samples import (
    boolean_names,
    booleans_of,
    cube,
    feasible_booleans,
    greatest,
    named,
    random_model,
    randoms,
    sign,
)


def best_values(model):
    """v(y), signed so that more is better, for each y of G from the greatest down."""
    order, costs = boolean_names(model), named(model, model.objective.terms)
    gain = {name: sign(model) * cost for name, cost in costs.items()}
    constant = sign(model) * model.objective.constant
    return {
        y: constant + greatest(model, gain, fixed=zip(order, y, strict=True))
        for y in feasible_booleans(model, order)
    }


def provable_model(random, **options):
    """A sole cost may be complemented, and such a run is not in the user's variables."""
    model = random_model(random, **options)
    assume(len(model.objective.terms) != 1)
    return model


@given(randoms)
def test_both_searches_end_at_the_greatest_mixed_optimum(random):
    model = random_model(random, continuous=(1, 2))
    expected = solve(model, method="enumerate")
    for search in "sweep", "bisect":
        result = solve(model, method="b", search=search)
        assert (result.status, result.objective) == (expected.status, expected.objective)
        for name in boolean_names(model):
            assert result.values.get(name) == expected.values.get(name)


@given(randoms)
def test_the_step_delta_passes_over_no_value(random):
    model, steps = random_model(random, booleans=(2, 3), continuous=(1, 2)), []
    solve(model, method="b", search="sweep", on_step=steps.append)
    values = best_values(model)
    for step, following in pairwise(steps):
        if step.cut is None:
            best, threshold = values[booleans_of(step)], sign(model) * following.threshold
            assert best < threshold
            assert not any(best < value < threshold for value in values.values())


@pytest.mark.parametrize("search", ["sweep", "bisect"])
def test_a_hair_between_two_mixed_values_is_seen(search):
    """Only the determinant tells how near the second value can be to the whole first one."""
    large, model = 10**20, Model()
    x, y = model.binary("x"), model.continuous("y")
    model.add(large * y + x <= large + 1)
    model.maximize(y)
    result = solve(model, method="b", search=search, verify=True)
    assert (result.objective, result[x]) == (1 + Fraction(1, large), 0)


@pytest.mark.parametrize(("side", "status"), [(2, "unbounded"), (1, "infeasible")])
def test_an_unbounded_relaxation_is_settled_by_one_run(side, status):
    model = Model()
    x, y, level = model.binary("x"), model.binary("y"), model.continuous("level")
    model.add(2 * x + 2 * y == side)
    model.maximize(x + level)
    result = solve(model, method="b")
    assert (result.status, result.stats["runs"]) == (status, 1)


@given(randoms)
def test_the_basis_is_optimal_for_the_weights(random):
    model = provable_model(random, booleans=(4, 7))
    original, weighed = certify._lexicographic_weights, []

    def checked(tableau, booleans):
        weights = original(tableau, booleans)
        assert weights[booleans[-1]] == 1
        assert all(weight >= 0 and weight == int(weight) for weight in weights.values())
        for j, cost in tableau.multipliers(weights).items():
            assert tableau.values[j] == (tableau.upper if cost > 0 else tableau.lower)[j]
        weighed.append(weights)
        return weights

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(certify, "_lexicographic_weights", checked)
        result = solve(model, method="b", verify=True)
    assert len(weighed) == result.stats["cuts"]


def test_each_cut_is_one_rounding_line(tmp_path):
    model, path = cube(4), tmp_path / "cube.vipr"
    result = solve(model, method="b", certificate=path)
    words = path.read_text().split()
    assert (words.count("rnd"), words.count("asm")) == (result.stats["cuts"], 0) == (15, 0)
    assert verify(path, model=model).valid


@given(randoms)
def test_a_mixed_run_proves_its_own_optimum(random):
    """The checker accepts the run's own lines, with no second method to supply them."""
    model = provable_model(random, continuous=(1, 2))
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr("bilp_exact.solving.job.Job._prove")
        result = solve(model, method="b", search=random.choice(["sweep", "bisect"]), verify=True)
    assert result.objective == solve(model, method="enumerate").objective
