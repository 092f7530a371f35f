"""A feasible point refutes a claim with no search."""

import random
from fractions import Fraction

import pytest
from click.testing import CliRunner

from bilp_exact import Model, ModelError, read, solve, write
from bilp_exact.cli import main
from bilp_exact.judging import completed, oracle, refute
from bilp_exact.model.checks import is_improving_ray, violations
from bilp_exact.testing import Claim, judge, random_model
from tests.verdicts.test_judge import MODELS, THIRD

BEST = [Fraction(0), Fraction(5), THIRD]


def market_split(size=60):
    """No search ends on this. `y` can be 1/3 only at the planted point, and 0 anywhere."""
    model, rng = Model(), random.Random(0)
    xs, planted = [model.binary(f"x{j}") for j in range(size)], rng.choices((0, 1), k=size)
    on, y = model.binary("on"), model.continuous("y")
    for _ in range(size // 10):
        weights = [rng.randrange(1000) for _ in xs]
        side = sum(a * x for a, x in zip(weights, planted, strict=True))
        model.add(sum(a * x for a, x in zip(weights, xs, strict=True)) == side * on)
    model.add(3 * y <= on)
    model.maximize(y)
    return model, [*planted, 1, 0.33]


@pytest.fixture
def short_wait(monkeypatch):
    monkeypatch.setattr(oracle, "SECONDS_FOR_CONTEXT", 0.05)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (Claim("optimal", 0, {}), "suboptimal"),
        (Claim("optimal", 0), "suboptimal"),
        (Claim("infeasible"), "wrong_status"),
        (Claim("infeasible_or_unbounded"), "wrong_status"),
        (Claim("unbounded"), "wrong_status"),
    ],
)
def test_a_reference_is_completed_and_spares_the_search(claim, verdict, short_wait):
    model, reference = market_split()
    judgement = judge(model, claim, reference=reference)
    assert (judgement.verdict, judgement.better_point["y"]) == (verdict, THIRD)
    assert not any(violations(model, list(judgement.better_point.values())))


def test_a_search_stops_at_an_incumbent_that_refutes(short_wait):
    model, rng = Model(), random.Random(0)
    xs, misses = [model.binary(f"x{j}") for j in range(60)], []
    for i in range(7):
        misses.append(model.continuous(f"miss{i}"))
        model.add(sum(rng.randrange(1000) * x for x in xs) + misses[-1] == 15000)
    model.minimize(sum(misses))
    judgement = judge(model, Claim("infeasible"), time_limit=60)
    assert judgement.exact.stats["seconds"] < 60
    assert (judgement.verdict, judgement.exact.status) == ("wrong_status", "limit")


def test_the_claimed_integers_may_refute_the_claim(monkeypatch):
    model, point = market_split(100)
    monkeypatch.setattr(oracle, "SECONDS_FOR_CONTEXT", 1)
    assert judge(model, Claim("optimal", 0.33, point)).better_point["y"] == THIRD


def test_check_takes_a_reference(tmp_path, monkeypatch, short_wait):
    monkeypatch.chdir(tmp_path)
    model, point = market_split()
    write(model, "model.lp")
    (tmp_path / "claim.sol").write_text("=obj= 0\non 0\n")
    lines = (f"{x.name} {point[x.index]}\n" for x in model.variables)
    (tmp_path / "other.sol").write_text("".join(lines))
    result = CliRunner().invoke(
        main, ["check", "model.lp", "claim.sol", "--reference", "other.sol"]
    )
    assert (result.exit_code, result.stdout.split(":")[0]) == (1, "suboptimal")


def test_a_false_reference_is_no_evidence():
    model, claim = MODELS["mixed"], Claim("optimal", None, BEST)
    with pytest.warns(UserWarning, match="the reference is not used"):
        assert judge(model, claim, reference=[1, 7, 2]).verdict == "exact"
    with pytest.raises(ModelError, match="the reference has no point"):
        judge(model, claim, reference=Claim("infeasible"))
    assert refute(model, claim, [Fraction(1), Fraction(7), Fraction(2)]) is None
    assert completed(model, [1, 7, 2]) is None
    assert completed(model, {"count": 4.9999999}) == BEST


def test_a_witness_does_not_lift_the_optimality_tolerance():
    assert refute(MODELS["faint gain"], Claim("optimal", 0, [0]), [Fraction(10**6)]) is None
    start = [Fraction(0), Fraction(0)]
    assert refute(MODELS["faint ray"], Claim("optimal", 1, [1, 0]), start) is None


def test_a_witness_and_a_ray_refute_an_optimum():
    model = read("max x + y\nst\n3 x - 7 y = 0\ngen x y\nend")
    judgement = refute(model, Claim("optimal", 0, [0, 0]), [Fraction(0), Fraction(0)])
    assert judgement.verdict == "wrong_status"
    assert is_improving_ray(model, list(judgement.exact.ray.values()))


def test_a_refutation_agrees_with_the_full_judgement():
    refuted = set()
    for seed in range(60):
        model = random_model(seed, max_variables=4)
        truth = solve(model)
        witness = list(truth.values.values()) or None
        claims = [Claim("infeasible"), Claim("unbounded"), Claim("infeasible_or_unbounded")]
        claims += [Claim("optimal", None, [0] * len(model.variables))]
        claims += [Claim("optimal", (truth.objective or 0) + step) for step in (-9, 0, 9)]
        for claim in claims:
            quick, full = refute(model, claim, witness), judge(model, claim, exact=truth)
            if quick or (witness and full.verdict in ("suboptimal", "wrong_status")):
                assert quick.verdict == full.verdict, (seed, claim)
                refuted.add(quick.verdict)
    assert refuted >= {"suboptimal", "wrong_status", "infeasible_point"}
