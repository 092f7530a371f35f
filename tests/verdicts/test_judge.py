import pickle
from fractions import Fraction
from itertools import product
from math import inf, nan

import pytest

from bilp_exact import Model, ModelError, read, solve, verify
from bilp_exact.model.checks import objective_value, violations
from bilp_exact.model.numbers import decimal_text
from bilp_exact.testing import Claim, Tolerances, judge, random_model


def lp(objective, rows, rest=""):
    return read(f"{objective}\nSubject To\n{rows}\n{rest}\nEnd".replace(";", "\n"))


MODELS = {
    # The optimum is 62/3, at (0, 5, 1/3).
    "mixed": lp(
        "max 5 pick + 4 count + 2 level",
        "cap: 4 pick + 3 count + 3 level <= 17; link: 3 level - pick = 1",
        "bounds; count <= 7; level <= 2.5; bin pick; gen count",
    ),
    "least": lp("min x + 10", "2 x >= 3", "gen x"),
    "infeasible": lp("max x", "2 x = 1", "gen x"),
    "gap": lp("max x", "3 x >= 1; 3 x <= 2", "gen x"),
    "nearly feasible": lp("max x", "x >= 1.00000001", "bin x"),
    "unbounded": lp("max x + y", "x <= 1", "gen x"),
    "ray alone": lp("max y", "2 x = 1", "gen x"),
    "ray, nearly feasible": lp("max y", "x >= 1.00000001", "bin x"),
    "faint ray": lp("max x + 1e-9 y", "x <= 1"),
    "faint gain": lp("max 1e-8 y", "y <= 1e6"),
    "near tie": lp("max 100000 x + 100001 y", "x + y <= 1", "bin x y"),
    "big M": lp("min 100 y + x", "open: x - 1000000 y <= 0; x >= 1", "bin y"),
}
THIRD = Fraction(1, 3)


@pytest.mark.parametrize(
    ("name", "claim", "verdict"),
    [
        ("mixed", Claim("optimal", "62/3", [0, 5, THIRD]), "exact"),
        ("mixed", Claim("optimal", 62 / 3, {"count": 5.0, "level": 1 / 3}), "exact"),
        ("mixed", Claim("optimal", 20.6667, [0, 5, 0.333333], digits=6), "exact"),
        ("mixed", Claim("optimal", 20.7, [0, 5, 0.333], digits=3), "within_tolerance"),
        ("mixed", Claim("optimal", None, [0, 5, 0.333]), "infeasible_point"),
        ("mixed", Claim("optimal", None, [0, 5, "0.33333333"]), "within_tolerance"),
        ("mixed", Claim("optimal", None, [0, 5.000009, 1 / 3]), "within_tolerance"),
        ("mixed", Claim("optimal", None, [0, 5.000011, 1 / 3]), "infeasible_point"),
        ("mixed", Claim("optimal", None, [0, 6, THIRD]), "infeasible_point"),
        ("mixed", Claim("optimal", None, [0, -1, THIRD]), "infeasible_point"),
        ("mixed", Claim("optimal", "62/3", [0, 5, 0]), "infeasible_point"),
        ("mixed", Claim("optimal", 21, [0, 5, THIRD]), "wrong_objective"),
        ("mixed", Claim("optimal", "62/3", [0, 4, THIRD]), "wrong_objective"),
        ("mixed", Claim("optimal", "50/3", [0, 4, THIRD]), "suboptimal"),
        ("mixed", Claim(None, None, [0, 4, THIRD]), "suboptimal"),
        ("mixed", Claim("feasible", None, [0, 4, THIRD]), "undecided"),
        ("mixed", Claim("feasible", None, [0, 5, THIRD]), "exact"),
        ("mixed", Claim("limit", None, [0, 4, THIRD]), "undecided"),
        ("mixed", Claim("limit", None, [0, 6, THIRD]), "infeasible_point"),
        ("mixed", Claim("limit", 30), "wrong_objective"),
        ("mixed", Claim("limit"), "undecided"),
        ("mixed", Claim(), "undecided"),
        ("mixed", Claim("optimal"), "exact"),
        ("mixed", Claim("feasible"), "exact"),
        ("mixed", Claim(objective="62/3"), "exact"),
        ("mixed", Claim(objective="20.66667"), "within_tolerance"),
        ("mixed", Claim(objective="20.666"), "within_tolerance"),
        ("mixed", Claim(objective="20.668"), "wrong_objective"),
        ("mixed", Claim(objective=20), "suboptimal"),
        ("mixed", Claim("infeasible"), "wrong_status"),
        ("mixed", Claim("unbounded"), "wrong_status"),
        ("mixed", Claim("infeasible_or_unbounded"), "wrong_status"),
        ("mixed", Claim("dual_infeasible"), "wrong_status"),
        ("mixed", Claim("error"), "crash"),
        ("mixed", Claim("optimal", nan), "wrong_objective"),
        ("mixed", Claim("optimal", inf, [0, 5, THIRD]), "wrong_objective"),
        ("mixed", Claim("optimal", "62/3", [0, 5, nan]), "infeasible_point"),
        ("mixed", Claim("limit", None, {"level": -inf}), "infeasible_point"),
        ("mixed", Claim("limit", -inf), "undecided"),
        ("least", Claim("optimal", 12, [2]), "exact"),
        ("least", Claim("optimal", 13, [3]), "suboptimal"),
        ("least", Claim("optimal", 11.5), "wrong_objective"),
        ("infeasible", Claim("infeasible", 0.5, [0.5]), "exact"),
        ("infeasible", Claim("infeasible_or_unbounded"), "exact"),
        ("infeasible", Claim("optimal"), "wrong_status"),
        ("infeasible", Claim("feasible"), "wrong_status"),
        ("infeasible", Claim("optimal", 0.5, [0.5]), "infeasible_point"),
        ("infeasible", Claim("unbounded"), "wrong_status"),
        ("infeasible", Claim("dual_infeasible"), "wrong_status"),
        ("nearly feasible", Claim("infeasible"), "exact"),
        ("nearly feasible", Claim("optimal", 1, [1]), "within_tolerance"),
        ("nearly feasible", Claim("optimal", 1), "within_tolerance"),
        ("nearly feasible", Claim("optimal", 2), "wrong_objective"),
        ("unbounded", Claim("unbounded"), "exact"),
        ("unbounded", Claim("infeasible_or_unbounded"), "exact"),
        ("unbounded", Claim("dual_infeasible"), "exact"),
        ("unbounded", Claim("infeasible"), "wrong_status"),
        ("unbounded", Claim("optimal"), "wrong_status"),
        ("unbounded", Claim("optimal", 1e9, [0, 1e9]), "wrong_status"),
        ("unbounded", Claim(None, None, [1, 0]), "undecided"),
        ("unbounded", Claim("feasible", None, [1, 0]), "undecided"),
        ("ray alone", Claim("dual_infeasible"), "exact"),
        ("ray alone", Claim("unbounded"), "wrong_status"),
        ("ray, nearly feasible", Claim("unbounded"), "within_tolerance"),
        ("faint ray", Claim("optimal", 1, [1, 0]), "within_tolerance"),
        ("faint ray", Claim("optimal", 0, [0, 0]), "wrong_status"),
        ("faint gain", Claim("optimal", 0, [0]), "within_tolerance"),
        ("near tie", Claim("optimal", 100000, [1, 0]), "within_tolerance"),
        ("big M", Claim("optimal", 1.0001, {"y": 1e-6, "x": 1}), "within_tolerance"),
        ("big M", Claim("optimal", 1, {"y": 0, "x": 1}), "infeasible_point"),
    ],
)
def test_verdict(name, claim, verdict):
    judgement = judge(MODELS[name], claim)
    assert judgement.verdict == verdict, judgement
    assert judgement.failed == (verdict not in ("exact", "within_tolerance", "undecided"))
    assert judgement.passed == (not judgement.failed and claim.status != "limit")
    assert judge(MODELS[name], claim, strict=True).passed == (verdict == "exact")
    assert str(judgement).startswith(f"{verdict}: ")


@pytest.mark.parametrize(
    ("name", "values", "tolerances", "verdict"),
    [
        ("near tie", [1, 0], Tolerances(gap=0), "suboptimal"),
        ("near tie", [1, 0], Tolerances(gap=0, absolute_gap=1), "within_tolerance"),
        ("faint gain", [0], Tolerances(optimality=0), "suboptimal"),
        ("faint gain", ["1000001"], Tolerances(), "within_tolerance"),
        ("faint gain", ["1000001.1"], Tolerances(), "infeasible_point"),
        ("faint gain", ["1000001"], Tolerances(relative=False), "infeasible_point"),
        ("nearly feasible", [1], Tolerances(feasibility="1e-9"), "infeasible_point"),
        ("big M", [1e-6, 1], Tolerances(integrality=1e-7), "infeasible_point"),
    ],
)
def test_each_tolerance_counts(name, values, tolerances, verdict):
    assert (
        judge(MODELS[name], Claim("optimal", None, values), tolerances=tolerances).verdict
        == verdict
    )


def test_every_corner_is_judged_as_enumeration_says():
    none = Tolerances(feasibility=0, integrality=0, gap=0, absolute_gap=0, optimality=0)
    seen = set()
    for seed in range(40):
        model = random_model(seed, max_variables=3, kinds="binary")
        truth = solve(model, method="enumerate")
        for point in product(map(Fraction, (0, 1)), repeat=len(model.variables)):
            value = objective_value(model, point)
            expected = "exact" if value == truth.objective else "suboptimal"
            expected = "infeasible_point" if any(violations(model, point)) else expected
            assert judge(model, Claim("optimal", value, point), tolerances=none).verdict == expected
            seen.add(expected)
    assert len(seen) == 3


@pytest.mark.parametrize("digits", [6, 15])
def test_a_rounded_optimum_is_exact(digits):
    rounded = 0
    for seed in range(60):
        model = random_model(seed, max_variables=4, numbers="rational", bounded=True)
        truth = solve(model, method="enumerate")
        if truth.status == "optimal":
            values = {name: decimal_text(x, digits) for name, x in truth.values.items()}
            claim = Claim("optimal", decimal_text(truth.objective, digits), values, digits=digits)
            assert judge(model, claim).verdict == "exact", seed
            rounded += claim.values != truth.values
    assert rounded > 5


@pytest.mark.parametrize("strict", [False, True])
def test_a_large_rounded_optimum_that_is_not_ours_is_exact(strict, monkeypatch):
    monkeypatch.setattr("bilp_exact.judging.optimality._LEAST_SECONDS_FOR_EXACT", 600)
    model = Model()
    xs = model.continuous_variables("x", 120)
    model.add(sum(xs) <= 1)
    model.maximize(sum(xs))
    for last, verdict in (1 / 3, "exact"), (0.3333333, "within_tolerance"):
        claim = Claim("optimal", None, [1 / 3, 1 / 3, last, *[0.0] * 117])
        assert judge(model, claim, strict=strict).verdict == verdict


def test_rounding_must_excuse_all_rows_at_once():
    model = lp("max x", "x + y >= 1.0006; x + y <= 0.9994")
    judgement = judge(model, Claim("optimal", None, ["0.5", "0.5"], digits=3))
    assert all(each.amount <= each.allowed for each in judgement.violations)
    assert judgement.verdict == "infeasible_point"


def test_few_digits_do_not_loosen_an_integer():
    claim = Claim("optimal", "100000", [1, 0], digits=3)
    assert judge(MODELS["near tie"], claim).verdict == "within_tolerance"
    claim = Claim("optimal", "100900", [1, 0], digits=3)
    assert judge(MODELS["near tie"], claim).verdict == "wrong_objective"


def test_a_broken_row_comes_with_its_exact_violation():
    judgement = judge(MODELS["mixed"], Claim("optimal", None, [0, 5, "1/7"]))
    (miss,) = judgement.violations
    assert (miss.kind, miss.name, miss.amount) == ("row", "link", Fraction(4, 7))
    assert "another continuous part fits its rounded integers" in judgement.reason
    assert judgement.to_json()["violations"][0]["amount"] == "4/7"
    assert "no continuous part fits" in judge(MODELS["mixed"], Claim(values=[1, 7, 0])).reason


@pytest.mark.parametrize(
    ("objective", "count", "verdict"),
    [
        ("11.333333", 3, "exact"),
        (None, 3, "exact"),
        (10, 3, "suboptimal"),
        (12, 3, "wrong_objective"),
        (None, 0, "suboptimal"),
        (None, 4, "infeasible_point"),
    ],
)
def test_unlisted_variables_are_filled_in_the_solvers_favour(objective, count, verdict):
    model = lp("max 3 count + level", "count + 3 level <= 10; count <= 3; level >= 1", "gen count")
    claim = Claim("optimal", objective, {"count": count}, digits=8)
    assert judge(model, claim._amended(_unlisted={"level"})).verdict == verdict


def test_a_listed_integer_may_be_rounded():
    model = lp("max level", "count = 123456789; level - count = 0", "gen count")
    claim = Claim("optimal", None, {"count": "1.2345679e8"}, digits=8)
    assert judge(model, claim._amended(_unlisted={"level"})).verdict == "exact"


@pytest.mark.parametrize(
    ("name", "claim", "margin"),
    [
        ("nearly feasible", Claim("optimal", 1, [1]), "1/100000000"),
        ("gap", Claim("feasible"), "1"),
        ("gap", Claim("infeasible"), None),
    ],
)
def test_an_infeasible_model_that_is_called_feasible_shows_its_margin(name, claim, margin):
    judgement = judge(MODELS[name], claim)
    assert judgement.to_json()["margin"] == margin
    assert ("margin:" in str(judgement)) == bool(margin)


def test_a_suboptimal_answer_comes_with_a_better_point():
    judgement = judge(MODELS["mixed"], Claim("optimal", None, [0, 4, THIRD]))
    assert judgement.better_point == {"pick": 0, "count": 5, "level": THIRD}
    assert (judgement.value, judgement.error) == (Fraction(50, 3), 4)
    assert pickle.loads(pickle.dumps(judgement)) == judgement


@pytest.mark.parametrize(("objective", "slip"), [(2, "left out"), (-8, "sign"), (-12, "negated")])
def test_the_usual_slips_in_an_objective_are_named(objective, slip):
    assert judge(MODELS["least"], Claim("optimal", objective, [2])).reason.endswith(slip)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"progress": lambda _: True}])
@pytest.mark.parametrize(
    ("claim", "verdict", "passed"),
    [
        (Claim("optimal", None, [0, 5, THIRD]), "undecided", False),
        (Claim("optimal", 3), "undecided", False),
        (Claim("optimal"), "undecided", False),
        (Claim("infeasible"), "undecided", False),
        (Claim("feasible", None, [0, 4, THIRD]), "undecided", True),
        (Claim("optimal", None, [0, 6, THIRD]), "infeasible_point", False),
    ],
)
def test_our_limit_leaves_undecided_only_what_needs_a_search(limit, claim, verdict, passed):
    judgement = judge(MODELS["mixed"], claim, **limit)
    assert (judgement.verdict, judgement.passed) == (verdict, passed)


def test_with_no_costs_a_feasible_point_needs_no_search():
    model = lp("min 0 x", "3 x + 5 y + 7 z = 12", "bin x y z")
    assert judge(model, Claim("optimal", 0, [0, 1, 1]), time_limit=0).verdict == "exact"


@pytest.mark.parametrize(
    ("name", "claim", "proved"),
    [
        ("mixed", Claim("optimal", None, [0, 4, THIRD]), ("range", Fraction(62, 3))),
        ("mixed", Claim("infeasible"), ("range", Fraction(62, 3))),
        ("gap", Claim("optimal"), ("infeasible", None)),
        ("unbounded", Claim("optimal"), ("unbounded", None)),
    ],
)
def test_a_refutation_can_carry_a_certificate(tmp_path, name, claim, proved):
    judgement = judge(MODELS[name], claim, certificate=tmp_path / "proof.vipr.gz")
    checked = verify(judgement.certificate, MODELS[name])
    assert (checked.kind, checked.lower) == proved


def test_no_certificate_is_written_that_refutes_nothing(tmp_path):
    model, path = MODELS["mixed"], tmp_path / "proof.vipr"
    assert judge(model, Claim("optimal"), certificate=path).certificate is None
    late = judge(model, Claim("infeasible"), exact=solve(model), time_limit=0, certificate=path)
    assert (late.verdict, late.certificate, path.exists()) == ("wrong_status", None, False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Claim("solved"), "not one of optimal"),
        (lambda: Claim(values="1 2"), "a mapping or a sequence"),
        (lambda: Claim(digits=0), "digits must be"),
        (lambda: Tolerances(gap=-1), "cannot be negative"),
        (lambda: Tolerances(gap="wide"), "the gap tolerance"),
        (lambda: judge(Model(), Claim(values=[1])), "1 values for 0 variables"),
        (lambda: judge(Model(), Claim(values={"x": 1})), "no variable named 'x'"),
        (lambda: judge(Model(), "optimal"), "expected a Claim"),
        (lambda: judge("model.lp", Claim()), "expected a Model"),
        (lambda: judge(Model(), Claim(), tolerances=1e-6), "expected a Tolerances"),
        (lambda: judge(Model(), Claim(), time_limit=-1), "must not be negative"),
    ],
)
def test_a_callers_mistake_is_named(call, message):
    with pytest.raises(ModelError, match=message):
        call()


@pytest.mark.parametrize("other", ["y <= 2", "x <= 5", "2 x <= 2"])
def test_the_result_of_another_model_is_refused(other):
    left = other.partition(" <=")[0]
    exact = solve(read(f"Maximize {left}\n Subject To\n {other}\n End"))
    with pytest.raises(ModelError, match="another model"):
        judge(read("Maximize x\n Subject To\n x <= 3\n End"), Claim("optimal", 2), exact=exact)
