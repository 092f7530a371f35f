"""Bounds, duals, Farkas vectors and rays. BILP_MODELS=10000 makes the long run."""

import os
import pickle
from fractions import Fraction
from math import inf, nan

import pytest
from hypothesis import given

from bilp_exact import ModelError, explain, solve
from bilp_exact.judging import refute
from bilp_exact.judging.tolerances import NO_TOLERANCES
from bilp_exact.model.checks import is_improving_ray, objective_value, violations
from bilp_exact.model.limits import Limits
from bilp_exact.solving.relaxation import solve_relaxation
from bilp_exact.testing import Claim, judge, random_model, shrink
from tests.explaining.oracle import randoms, small
from tests.verdicts import test_judge, test_logic
from tests.verdicts.test_judge import THIRD, lp
from tests.verdicts.test_witness import market_split

MODELS = test_judge.MODELS | {
    "plan": lp("max 3 x + 2 y", "a: x + y <= 4; b: x + 3 y <= 9; c: x <= 3"),  # 11, at (3, 1).
    "diet": lp("min 2 x + 3 y", "a: x + y >= 4; b: x <= 1"),  # 11, at (1, 3).
    "degenerate": lp("max x + y", "a: x <= 1; b: y <= 1; c: x + y <= 2"),
    "far bound": lp("max x + y", "a: x + y <= 1", "bounds; y <= 1e12"),
    "short": lp("min x", "need: x + y >= 2; room: x + y <= 1; other: x <= 5"),
    "crossed": lp("min x", "a: x + y >= 2", "bounds; 2 <= x <= 1"),
    "open": lp("max x + y", "a: x - 2 y <= 1; b: z <= 4"),
    "indicator": test_logic.indicator(),
    "sos": test_logic.sos(),
    "semicontinuous": test_logic.semicontinuous(),
}
BEST = [0, 5, THIRD]


@pytest.mark.parametrize(
    ("name", "claim", "verdict"),
    [
        ("mixed", Claim("optimal", None, BEST, bound=62 / 3), "exact"),
        ("mixed", Claim("optimal", None, BEST, bound=1000), "exact"),
        ("mixed", Claim("optimal", None, BEST, bound=20.666), "within_tolerance"),
        ("mixed", Claim("optimal", None, BEST, bound=62 / 3 - 1000), "wrong_bound"),
        ("mixed", Claim("optimal", None, [0, 4, THIRD], bound=17), "suboptimal"),
        ("mixed", Claim("limit", None, [0, 4, THIRD], bound=20), "wrong_bound"),
        ("mixed", Claim("limit", None, [0, 4, THIRD], bound=21), "undecided"),
        ("mixed", Claim("feasible", bound=20), "wrong_bound"),
        ("mixed", Claim(bound=21), "exact"),
        *[("mixed", Claim("limit", bound=x), "undecided") for x in (inf, -inf, nan, 1e20, -1e100)],
        ("least", Claim("limit", bound=11.5), "undecided"),
        ("least", Claim("limit", bound=12.5), "wrong_bound"),
        ("infeasible", Claim("limit", bound=-5), "undecided"),
        ("infeasible", Claim("infeasible", bound=-5), "exact"),
        ("unbounded", Claim("limit", bound=1e9), "wrong_bound"),
        ("near tie", Claim("optimal", 100000, [1, 0], bound=100000), "within_tolerance"),
        ("faint gain", Claim("optimal", 0, [0], bound=0), "within_tolerance"),
        ("faint ray", Claim("optimal", 1, [1, 0], bound=1), "within_tolerance"),
        ("plan", Claim("optimal", 11, [3, 1], duals=[2, 0, 1]), "exact"),
        ("plan", Claim("optimal", duals={"a": 2.0, "c": 1.0}), "exact"),
        ("plan", Claim(duals=[2, 0, 1]), "exact"),
        ("plan", Claim("optimal", 11, [3, 1], duals=[2, -1e-8, 1]), "within_tolerance"),
        ("plan", Claim("optimal", 11, [3, 1], duals=[2, -1e-3, 1]), "wrong_duals"),
        ("plan", Claim("optimal", 11, [3, 1], duals=[3, 0, 0]), "wrong_duals"),
        ("plan", Claim("optimal", 11, [3, 1], duals=[0, 0, 0]), "wrong_duals"),
        ("plan", Claim("optimal", 11, [3, 1], duals=[2, nan, 1]), "wrong_duals"),
        ("plan", Claim("limit", 11, [3, 1], duals=[0, 0, 0]), "undecided"),
        ("diet", Claim("optimal", duals=[3, -1]), "exact"),
        ("diet", Claim("optimal", duals=[-3, 1]), "wrong_duals"),
        *[
            ("degenerate", Claim("optimal", duals=y), "exact")
            for y in ([1, 1, 0], [0, 0, 1], [2 / 3, 2 / 3, 1 / 3])
        ],
        ("far bound", Claim("optimal", 1, [1, 0], duals=[1 - 1e-9]), "within_tolerance"),
        ("mixed", Claim("optimal", None, BEST, duals=[0, 2 / 3]), "exact"),
        ("mixed", Claim("optimal", None, BEST, duals=[1, 2 / 3]), "wrong_duals"),
        ("indicator", Claim("optimal", None, [1, THIRD], duals={"cap": THIRD}), "exact"),
        ("indicator", Claim("optimal", None, [1, THIRD], duals={}), "wrong_duals"),
        ("sos", Claim("optimal", None, [1, 1, 0], duals=[]), "exact"),
        ("semicontinuous", Claim("optimal", None, [4], duals=[0]), "exact"),
        *[
            ("short", Claim("infeasible", farkas=y), "exact")
            for y in ([1, -1, 0], [-1e-9, 1e-9, 0], {"need": 2, "room": -3})
        ],
        ("short", Claim("infeasible", farkas=[1 + 1e-9, -1, 0]), "within_tolerance"),
        *[
            ("short", Claim("infeasible", farkas=y), "wrong_farkas")
            for y in ([0, 0, 0], [1, 0, 0], [1, 1, 0], [1, -2, 0], [1, -1, -1], [inf, 0, 0])
        ],
        ("crossed", Claim("infeasible", farkas=[0]), "exact"),
        ("gap", Claim("infeasible", farkas=[1, -1]), "wrong_farkas"),
        ("plan", Claim("infeasible", farkas=[1, 0, 0]), "wrong_status"),
        ("plan", Claim("optimal", farkas=[1, 0, 0], ray=[1, 1]), "exact"),
        *[
            ("open", Claim("unbounded", ray=ray), "exact")
            for ray in ([2, 1, 0], {"y": 1e-30}, [2 / 3, 1 / 3, 0])
        ],
        ("open", Claim("dual_infeasible", ray=[2, 1, 1e-9]), "within_tolerance"),
        *[
            ("open", Claim("unbounded", ray=ray), "wrong_ray")
            for ray in ([0, 0, 0], [1, 0, 0], [0, -1, 0], [-1, 2, 0], [0, 1, 1], [nan, 1, 0])
        ],
    ],
)
def test_verdict(name, claim, verdict):
    model = MODELS[name]
    judgement = judge(model, claim)
    assert judgement.verdict == verdict, judgement
    assert pickle.loads(pickle.dumps(claim)) == claim
    if verdict == "wrong_bound":
        point = list(judgement.better_point.values())
        assert not any(violations(model, point))
        assert abs(objective_value(model, point) - claim.bound) == judgement.error > 0


def test_negated_duals_are_named():
    assert "negated" in judge(MODELS["diet"], Claim("optimal", duals=[-3, 1])).reason


def test_right_duals_are_not_blamed_for_a_wrong_point():
    assert refute(MODELS["plan"], Claim("optimal", 0, [0, 0], duals=[2, 0, 1]), None) is None


def test_a_bound_is_refuted_by_a_witness_and_is_not_confirmed_by_one():
    model, point = market_split()
    witness = [*map(Fraction, point[:-1]), THIRD]
    assert refute(model, Claim("limit", bound=0.3), witness).verdict == "wrong_bound"
    assert refute(model, Claim("limit", bound=0.4), witness) is None
    assert judge(MODELS["mixed"], Claim("feasible", None, BEST, bound=21), time_limit=0).timed_out


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        (lambda: Claim("optimal", duals=[1]), "1 values in `duals` for 3 rows"),
        (lambda: Claim("optimal", duals={"x": 1}), "no row named 'x'"),
        (lambda: Claim("optimal", duals=1), "duals must be a mapping or a sequence"),
        (lambda: Claim("optimal", bound="far"), "the bound"),
        (lambda: Claim(farkas=[1]), "1 values in `farkas` for 3 rows"),
        (lambda: Claim(ray={"a": 1}), "no variable named 'a'"),
    ],
)
def test_a_callers_mistake_is_named(claim, message):
    with pytest.raises(ModelError, match=message):
        judge(MODELS["plan"], claim())


def priced_out(model, multipliers, has_costs):
    """The most that the bounds allow once the rows are priced, as a maximum. None is no limit."""
    sign, box, paid = 1 if model.sense == "max" else -1, model.copy(), 0
    gain = sign * box.objective * has_costs
    for row, y in zip(model.rows, multipliers, strict=True):
        if (side := (row.upper if y > 0 else row.lower) if y else 0) is None:
            return None
        gain -= y * sum(a * box.variables[j] for j, a in row.terms.items())
        paid += y * side
    box.remove(box.rows)
    box.maximize(gain + paid)
    return solve(box, method="enumerate").objective


@given(randoms)
def test_each_small_vector_is_judged_as_its_definition_says(random):
    model = small(random, tightness=random.choice([1, 2])).relaxed()
    truth, sign = solve(model, method="enumerate"), 1 if model.sense == "max" else -1
    own = solve_relaxation(model, Limits()).multipliers
    for _ in range(4):
        y = [own.get(i, 0) + random.choice([0, 0, 0, 1, -1]) for i in range(len(model.rows))]
        ray = [Fraction(random.randint(-1, 1)) for _ in model.variables]
        if truth.status == "optimal":
            claim = Claim("optimal", duals=y)
            is_valid = priced_out(model, [sign * x for x in y], True) == sign * truth.objective
        elif truth.status == "unbounded":
            claim, is_valid = Claim("unbounded", ray=ray), is_improving_ray(model, ray)
        else:
            totals = (priced_out(model, [s * x for x in y], False) for s in (1, -1))
            claim = Claim("infeasible", farkas=y)
            is_valid = any(total is not None and total < 0 for total in totals) or any(
                None not in row[2:] and row.lower > row.upper for row in model.rows
            )
        assert judge(model, claim, tolerances=NO_TOLERANCES, exact=truth).passed == is_valid


def in_doubles(model):
    """Our own answer with all its parts, each number rounded to a double."""
    result = solve(model)

    def doubles(vector):
        return {name: float(x) for name, x in vector.items()}

    if result.status == "optimal":
        value, point = float(result.objective), doubles(result.values)
        return Claim("optimal", value, point, bound=value, duals=doubles(explain(model).duals))
    if result.status == "unbounded":
        return Claim("unbounded", ray=doubles(result.ray))
    relaxed = solve_relaxation(model.relaxed(), Limits())
    farkas = {model.rows[i].name: y for i, y in relaxed.multipliers.items()}
    return Claim("infeasible", farkas=doubles(farkas) if relaxed.status == "infeasible" else None)


@pytest.mark.slow
def test_many_seeded_models_never_accuse_our_own_answers():
    seen = set()
    for seed in range(int(os.environ.get("BILP_MODELS", 300))):
        model = random_model(seed, max_variables=6, numbers=("double", "rational")[seed % 2])
        model = model.relaxed() if seed % 3 == 0 else model
        claim = in_doubles(model)
        judgement = judge(model, claim)
        assert judgement.passed, (seed, str(judgement))
        seen |= {part for part in ("duals", "farkas", "ray") if getattr(claim, part)}
    assert len(seen) == 3


def with_a_bound_from_the_relaxation_rounded_inwards(model):
    bound = solve(model.relaxed()).objective
    return Claim("limit", bound=bound and (bound // 1 if model.sense == "max" else -(-bound // 1)))


def with_duals_that_forget_the_sense(model):
    result = solve(model)
    if result.status != "optimal":
        return Claim(result.status)
    return Claim("optimal", None, result.values, duals={n: abs(y) for n, y in result.duals.items()})


@pytest.mark.parametrize(
    ("solver", "verdict"),
    [
        (with_a_bound_from_the_relaxation_rounded_inwards, "wrong_bound"),
        (with_duals_that_forget_the_sense, "wrong_duals"),
    ],
)
def test_a_planted_fault_is_found_and_shrunk(solver, verdict):
    def fails(model):
        return judge(model, solver(model)).verdict == verdict

    models = (random_model(seed, max_variables=6, kinds="continuous") for seed in range(200))
    found = next(model for model in models if len(model.variables) > 2 and fails(model))
    smallest = shrink(found, fails)
    assert fails(smallest)
    assert len(smallest.variables) + len(smallest.rows) <= 3
