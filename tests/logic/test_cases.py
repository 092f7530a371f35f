"""Logic with no big M, against one plain model for each choice of cases."""

from fractions import Fraction
from random import Random

import pytest

from bilp_exact import Model, ModelError, read, solve
from bilp_exact.logic.lowering import lower
from bilp_exact.model.limits import Limits, Stopped
from tests.formats.samples import CASES, quiet_write
from tests.logic.test_lowering import by_cases, is_feasible


def without_bounds(seed):
    random, model = Random(seed), Model()
    booleans = [model.binary(f"b{j}") for j in range(2)]
    xs = [model.continuous(f"x{j}", random.choice([0, 0, None])) for j in range(2)]
    xs.append(model.semicontinuous("semi", random.randint(1, 3), None))

    def form(variables, low=-3):
        return sum(random.randint(low, 3) * x for x in variables)

    model.add(form(xs, 0) + form(booleans) >= random.randint(0, 9))
    for _ in range(random.randint(1, 3)):
        condition = random.choice(booleans) == random.randint(0, 1)
        model.add_indicator(condition, form(random.sample(xs, 2)) <= random.randint(-4, 2))
    if random.random() < 0.5:
        model.add_sos(random.choice([1, 2]), random.sample(xs, 3))
    cost = form(xs, random.choice([-1, 1])) + 3 * form(booleans) + 1
    model.minimize(cost) if seed % 2 else model.maximize(-cost)
    return model


def test_the_answer_is_the_best_of_the_cases():
    statuses, most_cases = set(), 0
    for seed in range(60):
        model = without_bounds(seed)
        result = solve(model, verify=seed % 4 == 0)
        assert (result.status, result.objective) == by_cases(model), seed
        statuses.add(result.status)
        most_cases = max(most_cases, result.stats.get("cases", 0))
    assert statuses >= {"optimal", "unbounded"}
    assert most_cases > 5


@pytest.mark.parametrize("seed", range(12))
def test_a_gap_or_a_limit_claims_only_what_is_true(seed, monkeypatch):
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    model = without_bounds(seed)
    (status, optimum), sign = by_cases(model), 1 if model.sense == "max" else -1
    results = [solve(model, epsilon=3)]
    assert status != "optimal" or abs(results[0].objective - results[0].bound) < 3
    results += [solve(model, progress=lambda now, n=n: now.steps >= n) for n in range(6)]
    for result in results:
        assert not result.values or is_feasible(model, list(result.values.values()))
        if status == "unbounded":
            assert result.bound is None
        elif status == "optimal" and result.bound is not None:
            assert sign * result.bound >= sign * optimum


def test_the_first_solution_gives_the_missing_ms():
    model, random = Model(), Random(0)
    opened, made = model.binaries("open", 12), model.continuous_variables("make", 12)
    for switch, amount in zip(opened, made, strict=True):
        model.add_indicator(1 - switch, amount <= 0)
    model.add(made.sum() >= 10)
    fixed, unit = ([random.randint(1, most) for _ in made] for most in (90, 9))
    model.minimize(fixed @ opened + unit @ made)
    result = solve(model)
    assert result.objective == min(f + 10 * u for f, u in zip(fixed, unit, strict=True))
    assert result.stats["cases"] < 20


def test_a_certificate_file_is_refused_before_the_run(tmp_path):
    model = read(CASES / "open/no_big_m.lp")
    assert solve(model, verify=True).objective == 42
    with pytest.raises(ModelError, match="'make' needs an upper bound"):
        solve(model, certificate=tmp_path / "proof.vipr")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["fixed.lp", "fixed.mps"])
def test_a_fixed_condition_survives_a_conversion(name, tmp_path):
    quiet_write(read(CASES / "open/fixed_indicator.json"), tmp_path / name)
    assert solve(read(tmp_path / name)).objective == Fraction(5)


def test_lowering_looks_at_the_clock():
    model = read(CASES / "open/paired_indicators.lp")
    with pytest.raises(Stopped):
        lower(model, Limits(0).check)
    assert solve(model, time_limit=0).status == "limit"
