"""`judge_cut` and `judge_presolve`, against enumeration and against planted faults."""

import math
from fractions import Fraction

import pytest
from hypothesis import given

from bilp_exact import ModelError, solve
from bilp_exact.judging.tolerances import NO_TOLERANCES
from bilp_exact.model.checks import violations
from bilp_exact.testing import Tolerances, judge_cut, judge_presolve, random_model, shrink
from tests.explaining.oracle import best, randoms, small
from tests.verdicts.test_judge import MODELS, THIRD, lp


@given(randoms)
def test_a_cut_is_valid_just_if_no_point_breaks_it(random):
    model = small(random)
    left = sum(random.randint(-2, 2) * x for x in model.variables)
    side = random.randint(-2, 4)
    model.maximize(left)
    furthest = best(model)
    cut = random.choice([left <= side, -left >= -side])
    judgement = judge_cut(model, cut, tolerances=NO_TOLERANCES)
    is_lost = furthest.status == "unbounded" or (furthest.values and furthest.objective > side)
    assert judgement.verdict == ("wrong_cut" if is_lost else "exact")
    if is_lost:
        point = list(judgement.better_point.values())
        assert not any(violations(model, point))
        assert sum(a * point[j] for j, a in left.terms.items()) - side == judgement.error > 0


@pytest.mark.parametrize(
    ("rows", "cut", "verdict"),
    [
        ("3 x + y <= 1", lambda x, y: x <= 1 / 3, "within_tolerance"),
        ("3 x + y <= 1", lambda x, y: x <= 0.3333, "wrong_cut"),
        ("x + y = 1", lambda x, y: 2 * x + 2 * y == 2, "exact"),
        ("x + y <= 1", lambda x, y: x + y == 1, "wrong_cut"),
        ("x + y <= 1", lambda x, y: sum([]) >= 1, "wrong_cut"),
        ("x + y <= -1", lambda x, y: x <= -5, "exact"),
        # The violation grows without end, but so does the size of the terms.
        ("x - 1.00000001 y <= 0", lambda x, y: x <= y, "within_tolerance"),
        # The largest violation, 2, is at a point whose size excuses it. One of 1 is not.
        ("x - 1.000000001 y <= 1; y <= 1e9", lambda x, y: x <= y, "wrong_cut"),
    ],
)
def test_a_cut_has_the_tolerance_of_a_row(rows, cut, verdict):
    model = lp("max x + y", rows)
    judgement = judge_cut(model, cut(*model.relaxed().variables))
    assert judgement.verdict == verdict, judgement
    assert judge_cut(model, cut(*model.variables), strict=True).passed == (verdict == "exact")


def test_an_absolute_tolerance_does_not_grow_with_the_terms():
    model = lp("max x + y", "x - 1.00000001 y <= 0")
    x, y = model.variables
    assert judge_cut(model, x <= y, tolerances=Tolerances(relative=False)).failed


WITHOUT_PICK = "cap: 3 count + 3 level <= 17; link: 3 level = 1", "gen count"


@pytest.mark.parametrize(
    ("reduced", "postsolve", "verdict"),
    [
        (lp("max 4 count + 2 level", *WITHOUT_PICK), None, "exact"),
        (lp("max 4 count + 2 level + 1", *WITHOUT_PICK), None, "wrong_presolve"),
        (lp("min - count", *WITHOUT_PICK), lambda values: values, "exact"),
        (lp("max count", *WITHOUT_PICK), lambda values: values | {"pick": 1}, "wrong_presolve"),
        (lp("max n", "n <= 5", "gen n"), lambda values: [0, values["n"], 1 / 3], "exact"),
        (lp("max n", "n <= 4", "gen n"), lambda values: [0, values["n"], 1 / 3], "wrong_presolve"),
        (lp("max 4 n + 2/3", "n <= 4.9999999", "gen n"), None, "within_tolerance"),
        (lp("max 4 n + 2/3", "n = 4.9999999", "gen n"), None, "within_tolerance"),
        (lp("max n", "n <= -1"), None, "wrong_presolve"),
        (lp("max n", "n >= 1"), None, "wrong_presolve"),
    ],
)
def test_a_presolve_must_keep_an_optimum(reduced, postsolve, verdict):
    judgement = judge_presolve(MODELS["mixed"], reduced, postsolve)
    assert judgement.verdict == verdict, judgement
    assert judgement.better_point in (None, {"pick": 0, "count": 5, "level": THIRD})


@pytest.mark.parametrize("name", ["mixed", "infeasible", "unbounded"])
def test_a_model_is_a_presolve_of_itself_and_not_of_another(name):
    for other in "mixed", "infeasible", "unbounded":
        assert judge_presolve(MODELS[name], MODELS[other]).failed == (other != name)


def test_a_limit_leaves_both_undecided():
    model = MODELS["mixed"]
    assert judge_cut(model, model.variable("count") <= 5, time_limit=0).timed_out
    assert judge_presolve(model, model, time_limit=0).timed_out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: judge_cut(model, "pick <= 1"), "expected a comparison"),
        (lambda model: judge_cut(model, MODELS["gap"].variable("x") <= 1), "no variable named 'x'"),
        (lambda model: judge_presolve(model, "reduced.lp"), "expected a Model"),
        (lambda model: judge_presolve(model, model, {}), "must be a function"),
        (lambda model: judge_presolve(model, model, lambda _: None), "returned None"),
    ],
)
def test_a_callers_mistake_is_named(call, message):
    with pytest.raises(ModelError, match=message):
        call(MODELS["mixed"])


def has_a_wrong_cut(model):
    """Chvátal-Gomory cuts whose coefficients are rounded to the nearest, and not down."""
    x = model.variables
    rows = (row for row in model.rows if row.upper is not None)
    cuts = (sum(round(a / 2) * x[j] for j, a in r.terms.items()) <= r.upper // 2 for r in rows)
    return any(judge_cut(model, cut).failed for cut in cuts)


def has_a_wrong_reduction(model):
    """Dual fixing that looks only at the upper sides of the rows."""
    reduced = model.copy()
    for x in reduced.variables:
        cost = model.objective.terms.get(x.index, 0) * (1 if model.sense == "min" else -1)
        if cost > 0 and all(row.terms.get(x.index, 0) >= 0 for row in model.rows):
            x.upper = Fraction(math.ceil(x.lower))
    return judge_presolve(model, reduced).failed


@pytest.mark.parametrize("fails", [has_a_wrong_cut, has_a_wrong_reduction])
def test_a_planted_fault_is_found_and_shrunk(fails):
    models = (random_model(seed, max_variables=6, kinds="binary") for seed in range(300))
    found = next(model for model in models if len(model.variables) > 3 and fails(model))
    smallest = shrink(found, fails)
    assert fails(smallest)
    assert (len(smallest.variables), len(smallest.rows)) <= (2, 1)
    assert solve(smallest).values
