"""Shrinking, grouping and saving."""

import json
import re
import runpy
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest

from bilp_exact import Model, ModelError, milp, read, solve, verify
from bilp_exact.fuzzing.cases import Problem
from bilp_exact.fuzzing.folder import read_saved
from bilp_exact.fuzzing.harness import editable
from bilp_exact.model.editable import is_double
from bilp_exact.testing import Claim, Tolerances, judge, judge_cut, shrink
from tests.fuzzing import faults, here, mocks, planted

VERSION_1 = Path(__file__).with_name("finding_v1")


def padded(model, count):
    """`model`, among so many more variables and rows that do not matter."""
    extra = [model.continuous(f"pad{j}", 0, 3 + j % 4) for j in range(count)]
    for x, y in pairwise(extra):
        model.add(3 * x + y <= 7)
    model.maximize(model.objective + sum(extra))
    return model


def test_a_large_model_shrinks_to_its_core(tmp_path):
    core = read("max 7 x + 3 y\nst\n4 x + 5 y <= 17\n4 x + 5 y <= 11\ngeneral\nx y\nend")
    finding = here.shrink(faults.duplicate_rows_keep_the_first, tmp_path, padded(core, 30))
    assert finding.failure.verdict == "infeasible_point"
    assert (len(finding.failure.model.columns), len(finding.failure.model.rows)) == (1, 2)
    assert all(is_double(a) and abs(a) <= 2 for a in finding.failure.model.numbers())
    assert len(read(finding.paths["file"].with_name("original.json")).variables) == 32


def test_a_gross_error_does_not_shrink_to_the_edge_of_the_gap(tmp_path):
    def stays_at_zero_on_a_badly_scaled_row(c, **problem):
        answer = milp(c, **problem)
        if answer.status == 0 and (problem["constraints"].A >= 1e7).any():
            return {"status": 0, "x": 0 * c, "fun": 0}
        return answer

    model = read("max x\nst\n10000000 x <= 5000000\nbounds\nx <= 1\nend")
    finding = here.shrink(stays_at_zero_on_a_badly_scaled_row, tmp_path, model)
    assert finding.failure.verdict == "suboptimal"
    assert finding.failure.outcome.error > 10 * Tolerances().absolute_gap


def test_a_leak_through_a_big_m_does_not_shrink_into_another_fault(tmp_path):
    def also_fails_on_one_variable(c, **problem):
        if len(c) == 1:
            return {"status": 0, "x": [-1e9], "fun": -1e9 * c[0]}
        return faults.big_m_leaks(c, **problem)

    model = read("min y\nst\nx - 1000000 y <= 0\nbounds\nx >= 1\nbinary\ny\nend")
    finding = here.shrink(also_fails_on_one_variable, tmp_path, model)
    assert finding.failure.outcome.blames_rounding
    assert len(finding.failure.model.columns) == 2


def test_shrinking_does_not_inflate_numbers(tmp_path):
    def fails_on_a_large_product(c, **problem):
        """Putting one equation into the other would keep this, with 67 * 68 in place of both."""
        sizes = abs(problem["constraints"].A)
        return {"status": 2} if sizes[sizes > 0].prod() > 4000 else milp(c, **problem)

    model = read("min z\nst\n68 x - y = 0\n67 y - z = 0\nend")
    finding = here.shrink(fails_on_a_large_product, tmp_path, model)
    assert max(map(abs, finding.failure.model.numbers())) <= 68


def test_a_witness_shrinks_a_model_that_no_search_would_finish(tmp_path):
    """The solver knows the planted point, and denies it while a coefficient 77 is there."""
    model, random = Model(), Random(1)
    xs = [model.binary(f"x{j}") for j in range(300)]
    point = [Fraction(random.randint(0, 1)) for _ in xs]
    for i in range(30):
        terms = {x: random.randint(1, 70) for x in random.sample(xs, 60)}
        terms |= {xs[123]: 77} if i == 17 else {}
        side = sum(a * point[x.index] for x, a in terms.items())
        model.add(sum(a * x for x, a in terms.items()) == side)

    def solver(c, **problem):
        return {"status": 2 if (problem["constraints"].A == 77).any() else 1}

    problem = Problem(replace(editable(model), point=point), {})
    finding = here.campaign(solver, tmp_path).shrink(problem)
    assert finding.failure.verdict == "wrong_status"
    assert (len(finding.failure.model.columns), len(finding.failure.model.rows)) == (1, 1)


def test_logical_constraints_are_lowered_and_not_dropped(tmp_path):
    model = Model()
    switch, x = model.binary("switch"), model.continuous("x", 0, 9)
    model.add_indicator(switch, x <= 2)
    model.maximize(x + 8 * switch)

    def forgets_the_rows(c, *, constraints, **problem):
        return milp(c, **problem)

    finding = here.shrink(forgets_the_rows, tmp_path, model, shrinks=0)
    assert (finding.failure.verdict, finding.failure.exact.objective) == ("infeasible_point", 10)


def test_the_report_has_the_evidence_and_keeps_names_as_text(tmp_path):
    def stays_at_zero(c, **problem):
        return {"status": 0, "x": 0 * c, "fun": 0}

    model = Model()
    model.maximize(model.integer("```\n# <b>", 0, 3))
    finding = here.shrink(stays_at_zero, tmp_path, model, shrinks=0)
    report = finding.paths["report"].read_text()
    prose = re.sub(r"(?ms)^(`{3,})$.*?^\1$", "", report)
    assert "<b>" not in prose
    assert "The optimum is 3." in prose
    assert "<b> = 3" in report
    assert "claimed:   optimal, objective 0" in report


def test_an_interrupt_keeps_the_smallest_so_far(tmp_path):
    def stop_halfway(cases, note):
        if "shrinking" in note and "4 variables" not in note:
            raise KeyboardInterrupt

    campaign = here.campaign(mocks.says_infeasible, tmp_path, report=stop_halfway)
    finding = campaign.shrink(Problem(editable(padded(Model(), 4)), {}))
    assert campaign.interrupted
    assert not finding.is_shrunk
    assert len(read(finding.paths["file"]).variables) in (2, 3)


def test_duplicates_are_grouped_and_other_faults_are_not(tmp_path):
    campaign = here.campaign(mocks.has_two_faults, tmp_path, shrinks=2)
    families = ("empty_rows", "free_variables")
    campaign.fuzz(here.small_models(3, 2, families=families), cases=30)
    assert sorted(len(finding.failure.model.rows) for finding in campaign.findings) == [0, 1]
    cases = [case for finding in campaign.findings for case in finding.cases]
    assert len(set(cases)) == len(cases) == campaign.verdicts["wrong_status"] > 10
    assert len(list(tmp_path.iterdir())) == 2


def test_an_unbounded_model_is_saved_with_its_ray(tmp_path):
    model = read("max x + y\nst\nx - y <= 1\nend")
    finding = here.shrink(faults.unbounded_called_infeasible, tmp_path, model)
    checked = verify(finding.paths["certificate"], read(finding.paths["file"]))
    assert (checked.valid, checked.kind) == (True, "unbounded")


def test_names_stay_text_in_the_saved_test(tmp_path, monkeypatch):
    model = Model()
    x = model.integer('"""\'); raise SystemExit # ', "-7/2", None)
    model.add(x / 4 <= 1, name="../é\n\\")
    model.maximize(x + 0.5)

    def fails_on_this_model_only(c, **problem):
        is_it = (list(c), list(problem["bounds"].lb)) == ([-1], [-3.5])
        return {"status": 2} if is_it and len(problem["constraints"].A) else milp(c, **problem)

    finding = here.shrink(fails_on_this_model_only, tmp_path, model)
    seen = []
    monkeypatch.setattr("bilp_exact.testing.assert_solves", lambda _, model: seen.append(model))
    runpy.run_path(str(finding.paths["test"]))[finding.paths["test"].stem](monkeypatch)
    assert str(seen[0]) == str(read(finding.paths["file"])) == str(finding.failure.model.to_model())
    assert seen[0].rows[0].name == "../é\n\\"


def test_a_finding_of_version_1_still_runs_and_has_lost_no_key(tmp_path, monkeypatch):
    old = json.loads((VERSION_1 / "finding.json").read_text())
    [saved] = read_saved(str(VERSION_1))
    assert (str(saved.model), saved.options) == (str(read(VERSION_1 / "model.json")), {})
    finding = here.shrink(mocks.says_infeasible, tmp_path, saved.model)
    new = json.loads(finding.paths["file"].with_name("finding.json").read_text())
    assert new.keys() >= old.keys()
    assert (new["format"], new["exact"]) == (old["format"], old["exact"])
    assert new["claim"].items() >= old["claim"].items()
    test = runpy.run_path(str(VERSION_1 / "reproduction.txt"))[Path(old["test"]).stem]
    with pytest.raises(AssertionError, match="wrong_status"):
        test(monkeypatch)


def test_a_hang_shrinks_only_as_far_as_it_outlasts_the_full_timeout(tmp_path):
    """In a hurry, one variable already looks like a hang."""

    def time_taken(model):
        return 3 * len(model.columns)

    finding = here.shrink(milp, tmp_path, padded(Model(), 16), time_taken=time_taken)
    assert finding.failure.verdict == "hang"
    assert 5 < time_taken(finding.failure.model) < 3 * 16


def test_an_interrupt_keeps_no_hang_that_is_not_confirmed(tmp_path):
    def stop_at_one(cases, note):
        if "1 variable," in note:
            raise KeyboardInterrupt

    terms = {"time_taken": lambda model: 2 * len(model.columns), "report": stop_at_one}
    finding = here.shrink(milp, tmp_path, padded(Model(), 4), **terms)
    assert len(finding.failure.model.columns) == 4


def test_shrinking_gets_half_of_the_time_at_most(tmp_path, monkeypatch):
    clock = [0]

    def solver(c, **problem):
        clock[0] += 1
        return {"status": 2} if len(c) > 2 else milp(c, **problem)

    monkeypatch.setattr("bilp_exact.model.limits.monotonic", lambda: clock[0])
    campaign = here.campaign(solver, tmp_path)
    campaign.fuzz(here.small_models(8, 4, feasible=True), cases=None, seconds=120)
    assert campaign.cases >= 50
    assert clock[0] < 150
    assert len(campaign.findings[0].failure.model.columns) == 3


@pytest.mark.parametrize(
    ("solver", "verdict", "part"),
    [
        (planted.overstates_its_bound, "wrong_bound", "bound"),
        (planted.has_no_duals, "wrong_duals", "duals"),
    ],
)
def test_a_wrong_bound_or_dual_is_found_and_shrunk(solver, verdict, part, tmp_path):
    campaign = here.campaign(solver, tmp_path, shrinks=1)
    campaign.fuzz(here.small_models(5, 4, kinds="continuous", feasible=True), cases=8)
    for finding in campaign.findings:
        model = finding.failure.model
        assert (finding.failure.verdict, finding.failure.is_robust) == (verdict, True)
        assert len(model.columns) + len(model.rows) <= 2
        assert json.loads((finding.folder / "finding.json").read_text())["claim"][part]
    assert campaign.findings


def test_a_predicate_shrinks_a_wrong_cut():
    def cuts_off_a_point(model):
        """A row's side is rounded down, though not all of its variables are integer."""
        row = model.rows[0]
        total = sum(a * model.variables[j] for j, a in row.terms.items())
        return judge_cut(model, total <= row.upper // 1).failed

    model = padded(read("max x + y\nst\ncap: 3 x + 2 y <= 7.5\ngeneral\ny\nend"), 6)
    before = str(model)
    small = shrink(model, cuts_off_a_point)
    assert (len(small.variables), len(small.rows), cuts_off_a_point(small)) == (1, 1, True)
    assert str(model) == before


def test_a_predicate_keeps_what_it_needs_by_name():
    small = shrink(padded(Model(), 6), lambda model: solve(model)["pad3"] >= 2)
    assert ([x.name for x in small.variables], list(small.rows)) == (["pad3"], [])
    assert len(shrink(padded(Model(), 6), bool, time_limit=0).variables) == 6


@pytest.mark.parametrize(
    ("predicate", "terms", "message"),
    [
        (lambda model: False, {}, "does not hold"),
        (lambda model: judge(model, Claim("infeasible")), {}, "always true"),
        ("x > 1", {}, "must be a function"),
        (bool, {"time_limit": -1}, "number of seconds"),
    ],
)
def test_a_bad_predicate(predicate, terms, message):
    with pytest.raises(ModelError, match=message):
        shrink(padded(Model(), 2), predicate, **terms)
