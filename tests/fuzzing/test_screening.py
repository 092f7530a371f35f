"""Screening lets no kind of wrong answer through, and its copies and mutants are what they say."""

from pathlib import Path

import numpy as np
import pytest

from bilp_exact import BilpError, milp, read, solve
from bilp_exact.adapters.adapter import Profile
from bilp_exact.fuzzing.cases import Plan, Problem
from bilp_exact.fuzzing.generation import build, checked_options
from bilp_exact.fuzzing.generation.choices import Choices, seeded
from bilp_exact.fuzzing.generation.mutation import mutant
from bilp_exact.fuzzing.harness import editable
from bilp_exact.fuzzing.screening import equivalent
from tests.fuzzing import here


def test_a_copy_has_the_same_answer_and_keeps_the_planted_point():
    changed = 0
    for seed in range(60):
        model = build(seeded(seed), checked_options(numbers="rational"))
        copy = equivalent(model, Choices(seeded(seed)), flip_signs=True)
        one, other = solve(model.to_model()), solve(copy.to_model())
        assert (one.status, one.objective) == (other.status, other.objective)
        assert copy.has_feasible_point() == model.has_feasible_point()
        assert sum(x.is_binary for x in copy.columns) == sum(x.is_binary for x in model.columns)
        changed += copy.digest() != model.digest()
    assert changed > 50


def calls_it_infeasible(answer, c, problem):
    return {"status": 2}


def leaves_its_bounds(answer, c, problem):
    x = np.where(np.isfinite(problem["bounds"].ub), problem["bounds"].ub + 1, 0)
    return {"status": 0, "x": x, "fun": c @ x}


def misreports(answer, c, problem):
    return answer | {"fun": 2 * abs(float(answer.fun)) + 1}


def overstates_its_bound(answer, c, problem):
    return answer | {"bound": 2 * abs(float(answer.fun)) + 1}


def returns_nan(answer, c, problem):
    return answer | {"fun": float("nan")}


def ignores_the_first_cost(answer, c, problem):
    """What that does depends on the order of the columns, so that a copy shows it."""
    answer = milp(np.append(-c[0], c[1:]), **problem)
    return answer | {"fun": c @ np.array(answer.x, float)} if answer.status == 0 else answer


def on_large_models(spoil):
    def solver(c, **problem):
        answer = milp(c, **problem)
        return spoil(answer, c, problem) if len(c) > 12 and answer.status == 0 else answer

    return solver


def feasible_models(**terms):
    return Plan(checked_options(16, 8, bounded=True, feasible=True), **terms)


@pytest.mark.parametrize(
    ("spoil", "verdict"),
    [
        (overstates_its_bound, "wrong_bound"),
        (calls_it_infeasible, "wrong_status"),
        (leaves_its_bounds, "infeasible_point"),
        (misreports, "wrong_objective"),
        (returns_nan, "wrong_objective"),
        (ignores_the_first_cost, "suboptimal"),
    ],
)
def test_screening_catches_what_judging_all_does(spoil, verdict, tmp_path):
    def failures(**terms):
        campaign = here.campaign(on_large_models(spoil), tmp_path, shrinks=0)
        campaign.fuzz(feasible_models(**terms), cases=25)
        return {case for finding in campaign.findings for case in finding.cases}, campaign

    (screened, campaign), (judged, in_full) = failures(), failures(judge_all=True)
    # Only that last fault can spare both runs of a case, or spoil both alike.
    assert screened & judged if spoil is ignores_the_first_cost else screened == judged != set()
    assert campaign.verdicts[verdict] == len(screened)
    assert in_full.screened == 0


def test_small_cases_are_judged_and_most_large_ones_are_not(tmp_path):
    plan = feasible_models()
    large = sum(len(plan.recipe(k, Profile("0")).build().columns) > 12 for k in range(40))
    campaign = here.campaign(milp, tmp_path)
    campaign.fuzz(plan, cases=40)
    assert large / 2 < campaign.screened <= large
    assert campaign.verdicts == {"exact": 40 - campaign.screened}
    assert str(campaign).endswith(f"{campaign.screened} only screened")


def test_varied_options_find_a_fault_and_only_the_needed_ones_stay(tmp_path):
    def solver(c, *, options, **problem):
        is_wrong = options.get("lifting") == 2 and options.get("presolve", True)
        return {"status": 2} if is_wrong else milp(c, **problem)

    variations = {"lifting": [1, 2], "seed": [1, 2, 3]}
    profile = Profile("0", variations=variations, presolve_off={"presolve": False})
    campaign = here.campaign(solver, tmp_path, profile, shrinks=1)
    plan = Plan(checked_options(2, 1, feasible=True), options={"log": "off"}, vary_options=True)
    campaign.fuzz(plan, cases=20)
    [finding] = campaign.findings
    assert (finding.failure.options, finding.failure.needs_presolve) == ({"lifting": 2}, True)
    assert 1 < len(finding.cases) < 20


def test_presolve_tells_two_faults_apart(tmp_path):
    def solver(c, *, options, **problem):
        is_wrong = options.get("presolve", True) if len(c) == 1 else len(c) == 2
        return {"status": 2} if is_wrong else milp(c, **problem)

    profile = Profile("0", presolve_off={"presolve": False})
    campaign = here.campaign(solver, tmp_path, profile, shrinks=0)
    campaign.fuzz(here.small_models(2, 1, feasible=True), cases=30)
    assert {
        (len(each.original.columns), each.failure.needs_presolve) for each in campaign.findings
    } == {
        (1, True),
        (2, False),
    }


def test_a_solver_with_no_known_options_cannot_vary_them(tmp_path):
    with pytest.raises(BilpError, match="no options to vary"):
        here.campaign(milp, tmp_path).fuzz(here.large_models(vary_options=True), cases=1)


def test_mutants_differ_and_leave_their_parent_alone():
    awkward = (Path(__file__).parents[1] / "cases" / "models").glob("lp_*.lp")
    for path in sorted(awkward):
        parent = editable(read(path))
        before = parent.digest()
        mutants = [mutant(seeded(seed), parent) for seed in range(10)]
        assert len({str(each.to_model()) for each in mutants}) > 5
        assert parent.digest() == before


def test_mutants_of_a_binary_model_are_binary():
    parent = editable(read("max x + 2 y + z\nst\n3 x + y + 2 z <= 4\nbinary\nx y z\nend"))
    for seed in range(100):
        assert all(x.is_binary for x in mutant(seeded(seed), parent).columns)


def test_mutation_reaches_a_fault_next_to_the_parent(tmp_path):
    def solver(c, *, options, **problem):
        is_near = {37, 74} <= {*abs(problem["constraints"].A).flat}
        return {"status": 2} if is_near and options else milp(c, **problem)

    parent = editable(read("max x + y\nst\n37 x + 37 y <= 100\nbounds\nx <= 3\ny <= 3\nend"))
    campaign = here.campaign(solver, tmp_path, shrinks=0)
    campaign.fuzz(Plan(checked_options(), parents=[Problem(parent, {"mode": 1})]), cases=60)
    [finding] = campaign.findings
    assert finding.case > 0
    assert finding.failure.options == {"mode": 1}
