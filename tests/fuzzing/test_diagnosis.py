"""Which findings are robust, what is blamed for them, and how they are grouped by that."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from bilp_exact import milp, read, solve
from bilp_exact.adapters.adapter import Profile, Switch
from bilp_exact.fuzzing.diagnosis import NEAR_THE_TOLERANCES, ONLY_IN_DECIMALS
from bilp_exact.fuzzing.folder import findings_in
from bilp_exact.testing import Claim
from tests.fuzzing import here, mocks, planted

TENTHS = "min x\nst\n0.1 x = 0.3\nbounds\nx <= 9\ngeneral\nx\nend"
ONLY_DECIMAL = Path(__file__).with_name("only_in_decimals")
SWITCHES = [
    Switch("free", 0, "free columns"),
    Switch("fixed", 0),
    Switch("cuts", 0),
    Switch("all", 0, is_coarse=True),
]
PROFILE = Profile("0", switches=SWITCHES, settings={"threads": 1})
FAMILIES = ("free_variables", "fixed_variables")


def is_exact_on_doubles(c, *, integrality, bounds, constraints, options):
    rows = [[Fraction(a) for a in row] for row in constraints.A]
    sides = ([Fraction(b) if np.isfinite(b) else b for b in side] for side in constraints[1:])
    constraints = (rows, *sides) if rows else None
    return milp(c, integrality=integrality, bounds=bounds, constraints=constraints)


def with_a_coarse_switch(c, *, options, **problem):
    solver = planted.has_two_parts if options.get("all", 1) else milp
    return solver(c, options=options if options.get("all", 1) else {}, **problem)


def test_an_answer_that_is_right_for_the_doubles_is_not_robust(tmp_path):
    finding = here.shrink(is_exact_on_doubles, tmp_path, read(TENTHS), shrinks=0)
    assert (finding.failure.verdict, finding.failure.caveats) == (
        "wrong_status",
        {ONLY_IN_DECIMALS},
    )
    assert finding.to_json()["robust"] is False
    for text in (str(finding), finding.paths["report"].read_text()):
        assert ONLY_IN_DECIMALS in text
        assert "0.1 x" in text
        assert "1/10" not in text


@pytest.mark.parametrize(("miss", "caveats"), [(5e-6, {NEAR_THE_TOLERANCES}), (5e-5, set())])
def test_a_miss_within_ten_times_the_tolerance_is_not_robust(miss, caveats, tmp_path):
    def solver(c, **problem):
        return {"status": 0, "x": [1 + miss]}

    finding = here.shrink(solver, tmp_path, read("max x\nst\nbounds\nx <= 1\nend"), shrinks=0)
    assert (finding.failure.verdict, finding.failure.caveats) == ("infeasible_point", caveats)


def test_shrinking_moves_towards_a_robust_failure(tmp_path):
    """No smaller model has this fault, but one with a looser row does."""

    def solver(c, **problem):
        matrix, lower, _ = problem["constraints"]
        is_wrong = matrix.tolist() == [[0.1]] and 0.25 < lower[0] <= 0.3
        return {"status": 2} if is_wrong else milp(c, **problem)

    assert not here.shrink(solver, tmp_path, read(TENTHS), shrinks=0).failure.is_robust
    failure = here.shrink(solver, tmp_path, read(TENTHS)).failure
    failure.model.map_numbers(lambda number: Fraction(float(number)))
    assert failure.is_robust
    assert solve(failure.model.to_model()).status != "infeasible"


def test_robust_findings_come_first(tmp_path):
    def solver(c, **problem):
        """The first case misses its objective narrowly, and the later ones are plainly wrong."""
        answer = milp(c, **problem)
        if not campaign.findings:
            fun = float(answer.fun)
            return answer | {"fun": fun + 5e-6 * max(1, abs(fun), abs(c) @ np.abs(answer.x))}
        return {"status": 2}

    campaign = here.campaign(solver, tmp_path, shrinks=0)
    campaign.fuzz(here.small_models(2, 1, feasible=True, bounded=True), cases=2)
    assert [(each.case, each.failure.is_robust) for each in campaign.findings] == [
        (1, True),
        (0, False),
    ]


def test_the_report_states_every_setting_and_the_fine_blame(tmp_path):
    model = read("min 0 x + 0 y\nst\nx + y >= 1\nbounds\nx free\nend")
    finding = here.shrink(with_a_coarse_switch, tmp_path, model, profile=PROFILE)
    assert (finding.to_json()["blame"], finding.to_json()["settings"]) == (
        ["free=0"],
        {"threads": 1},
    )
    report = finding.paths["report"].read_text()
    assert "free=0 (free columns)" in report
    assert "options: threads=1" in report


def test_a_coarse_switch_is_blamed_where_no_fine_one_helps(tmp_path):
    model = read("min 0 x + 0 y\nst\nbounds\nx free\ny = 1\nend")
    finding = here.shrink(with_a_coarse_switch, tmp_path, model, profile=PROFILE, shrinks=0)
    assert finding.to_json()["blame"] == ["all=0"]


def test_another_failure_is_no_cure(tmp_path):
    def solver(c, *, options, **problem):
        return {"status": {"free": 3, "fixed": 1}.get(next(iter(options), ""), 2)}

    model = read("min x\nst\nend")
    assert here.shrink(solver, tmp_path, model, profile=PROFILE, shrinks=0).failure.blame == ()


def test_failures_are_grouped_by_blame_and_known_ones_stand_apart(tmp_path):
    plan = here.small_models(3, 1, families=FAMILIES, feasible=True)
    first = here.campaign(planted.has_two_parts, tmp_path / "first", PROFILE)
    first.fuzz(plan, cases=25)
    by_blame = {each.to_json()["blame"][0]: each for each in first.findings}
    assert (sorted(by_blame), len(first.findings)) == (["fixed=0", "free=0"], 2)
    assert first.verdicts.keys() >= {"wrong_status", "wrong_objective"}

    second = here.campaign(planted.has_two_parts, tmp_path / "second", PROFILE)
    assert second.know(findings_in(by_blame["free=0"].folder), {}) == []
    second.fuzz(plan, cases=25)
    assert [each.to_json()["blame"] for each in second.findings] == [["fixed=0"]]
    assert [each["finding"] for each in second.to_json()["known"]] == [
        str(by_blame["free=0"].folder)
    ]
    assert len(list(second.out.iterdir())) == 1


def test_each_saved_file_is_tried_through_the_solvers_reader(tmp_path):
    def solve_file(path, seconds, options):
        return Claim("infeasible") if path.endswith(".lp") else Claim("optimal", 1, {"x": 1})

    profile = Profile("0", formats=("lp", "mps"))
    campaign = here.campaign(mocks.says_infeasible, tmp_path, profile, shrinks=0)
    campaign.runner.harness.solver.solve_file = solve_file
    finding = campaign.shrink(here.Problem(here.editable(read("min x\nst\nx >= 1\nend")), {}))
    assert finding.to_json()["readers"] == {"model.lp": True, "model.mps": False}
    assert finding.paths["file"].name == "model.lp"
    assert "does not show when the solver itself reads model.mps" in str(finding)


@pytest.mark.parametrize("path", sorted(ONLY_DECIMAL.iterdir()), ids=lambda path: path.name)
def test_a_real_solver_that_calls_these_infeasible_is_not_plainly_wrong(path, tmp_path):
    finding = here.shrink(mocks.says_infeasible, tmp_path, read(path), shrinks=0)
    assert finding.failure.caveats == {ONLY_IN_DECIMALS}
