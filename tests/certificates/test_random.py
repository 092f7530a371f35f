"""The certificate of every random model proves its result, however the run went."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, ModelError, paper, solve
from tests.certificates.checking import (
    WAYS,
    assert_viprchk_accepts,
    certified,
    cut_short,
    needs_viprchk,
)
from tests.solving.samples import randoms, sample

each_way = pytest.mark.parametrize("way", WAYS)


def knapsacks(random):
    """Models in 0-1 form that take many cuts, so that the B-algorithm's own run is the proof."""
    model = Model()
    items = [model.binary(f"x{j}") for j in range(random.randint(3, 7))]
    items += [model.continuous(f"y{j}", 0, "3/2") for j in range(random.randint(0, 2))]
    for _ in range(random.randint(1, 3)):
        weights = [random.randint(-3, 12) for _ in items]
        load = sum(w * x for w, x in zip(weights, items, strict=True))
        room = Fraction(sum(weights), 2)
        model.add(load, lower=room - 2 if random.random() < 0.2 else None, upper=room)
    profit = sum(random.randint(0, 12) * x for x in items) / random.choice([1, 7]) + 5
    model.maximize(profit) if random.random() < 0.5 else model.minimize(-profit)
    return model


def has_few_digits(model):
    """Whether the integers have finite ranges, as `b` and `enumerate` need, and short ones."""
    try:
        return sum(x.is_integer for x in paper.boolean_form(model).model.variables) <= 12
    except ModelError:
        return False


def models_for(way):
    models = randoms.map(lambda random: random.choice([sample, sample, knapsacks])(random))
    return models if way in ("branch", "auto") else models.filter(has_few_digits)


epsilons = st.sampled_from([Fraction(1, 100), Fraction(3, 2), 8])
looks = st.integers(0, 25)


@each_way
@given(st.data())
def test_the_answer_is_proved(path, way, data):
    model = data.draw(models_for(way))
    result, plain = certified(model, path, **WAYS[way]), solve(model, **WAYS[way])
    assert result.status != "limit"
    assert (result.status, result.objective) == (plain.status, plain.objective)
    assert "{ sol" not in path.read_text()


@each_way
@given(st.data(), epsilons)
def test_a_gap_below_epsilon_is_proved(path, way, data, epsilon):
    result = certified(data.draw(models_for(way)), path, epsilon=epsilon, **WAYS[way])
    assert result.status != "limit"
    if result.objective is not None:
        assert abs(result.bound - result.objective) < epsilon


@each_way
@given(st.data(), looks, st.none() | epsilons)
def test_what_is_known_at_a_limit_is_proved(path, way, data, looks, epsilon):
    cut_short(data.draw(models_for(way)), path, looks, epsilon=epsilon, **WAYS[way])


@needs_viprchk
@each_way
@given(st.data(), st.just(10**9) | looks, st.none() | epsilons)
def test_viprchk_agrees(path, way, data, looks, epsilon):
    result = cut_short(data.draw(models_for(way)), path, looks, epsilon=epsilon, **WAYS[way])
    if result.status != "unbounded":
        assert_viprchk_accepts(path)
