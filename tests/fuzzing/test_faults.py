"""Planted faults are found and shrunk, and a correct solver is left alone."""

import pytest

from bilp_exact import milp, read
from bilp_exact.testing import assert_solves
from tests.fuzzing import faults, here

ALWAYS_TRIED = [
    "lower_bounds_rounded_to_nearest",
    "duplicate_rows_keep_the_first",
    "parallel_rows_ignore_the_sign",
    "singleton_rows_ignore_the_sign",
    "fixed_variables_leave_the_lower_side",
    "dual_fixing_ignores_equalities",
    "dominated_columns_fixed",
    "redundant_rows_off_by_one",
]


@pytest.mark.parametrize("name", ALWAYS_TRIED)
def test_a_planted_fault_is_found_within_500_cases(name, tmp_path):
    def stop_at_the_first(cases, note):
        if campaign.findings:
            raise KeyboardInterrupt

    solver = getattr(faults, name)
    campaign = here.campaign(solver, tmp_path, report=stop_at_the_first)
    campaign.fuzz(here.large_models(), cases=500)
    [finding] = campaign.findings
    model = read(finding.paths["file"])
    assert len(model.variables) <= 6
    assert len(model.rows) <= 3
    with pytest.raises(AssertionError, match=finding.failure.verdict):
        assert_solves(solver, model)


def test_a_correct_solver_gets_no_finding(tmp_path):
    campaign = here.campaign(milp, tmp_path)
    campaign.fuzz(here.small_models(), cases=100)
    assert campaign.verdicts == {"exact": 100}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", faults.FAULTS)
def test_each_fault_in_full(name, long_run, command):
    result = command("fuzz", "--solver", f"tests.fuzzing.faults:{name}", "--cases", 500, "--json")
    assert result.exit_code == 1
    assert all(each["variables"] <= 6 and each["rows"] <= 3 for each in result.json["findings"])


def test_a_correct_solver_in_full(long_run, command):
    result = command("fuzz", "--solver", "bilp_exact:milp", "--cases", 5000, "--strict", "--json")
    assert (result.exit_code, result.json["verdicts"]) == (0, {"exact": 5000})
