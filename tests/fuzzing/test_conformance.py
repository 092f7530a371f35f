import re
import subprocess
import sys

import pytest

from bilp_exact import milp, read
from bilp_exact.testing import assert_solves, conformance
from bilp_exact.testing.conformance.traps import TRAPS
from tests.fuzzing import faults


class TestOurOwnSolver(conformance.Conformance):
    solver = milp
    strict = True
    examples = 2


MOCKS = """
from bilp_exact import milp
from bilp_exact.testing import conformance
from tests.fuzzing import faults, mocks

class TestRounding(conformance.Conformance):
    solver = faults.bounds_rounded_toward_zero

class TestExcused(TestRounding):
    known_failures = {"negative_upper_bound": "it truncates"}

class TestMisspelt(TestRounding):
    known_failures = {"negative_upper_bounds": "it truncates"}

class TestBooleansOnly(TestRounding):
    kinds = "binary"

class TestGivesUp(conformance.Conformance):
    solver = mocks.gives_up

class TestRanges(conformance.Conformance):
    solver = faults.ranges_lose_a_side
    examples = 3

class TestNoSolver(conformance.Conformance):
    pass
"""
OUTCOMES = {
    "TestRounding::test_trap[negative_upper_bound]": "FAILED",
    "TestRounding::test_trap[positive_lower_bound]": "PASSED",
    "TestExcused::test_trap[negative_upper_bound]": "XFAIL",
    "TestMisspelt::test_trap[no_rows]": "FAILED",
    "TestBooleansOnly::test_trap[negative_upper_bound]": "SKIPPED",
    "TestBooleansOnly::test_trap[odd_cycle]": "PASSED",
    "TestGivesUp::test_trap[no_rows]": "FAILED",
    "TestGivesUp::test_family[ranges]": "FAILED",
    "TestRanges::test_trap[range_from_below]": "FAILED",
    "TestRanges::test_family[knapsack]": "PASSED",
    "TestNoSolver::test_trap[no_rows]": "FAILED",
}


def test_the_suite_on_mock_solvers(command, tmp_path):
    (tmp_path / "test_mocks.py").write_text(MOCKS)
    tests = [f"test_mocks.py::{name}" for name in OUTCOMES]
    words = [sys.executable, "-m", "pytest", "-v", "-rsx", "--tb=line", *tests]
    log = subprocess.run(words, capture_output=True, text=True).stdout
    for name, outcome in OUTCOMES.items():
        assert re.search(f"{re.escape(name)} (<- \\S+ )?{re.escape(outcome)}", log), log
    assert "the solver does not take integer variables" in log
    assert "it truncates" in log
    assert "TestNoSolver must set `solver`" in log
    assert "names no trap or family: 'negative_upper_bounds'" in log


@pytest.mark.parametrize(
    ("trap", "fault"),
    [
        ("empty_row_that_fails", "empty_rows_dropped"),
        ("integer_with_two_values", "width_one_made_binary"),
        ("integer_with_no_upper_bound", "integers_without_a_cap_made_binary"),
        ("free_integer", "free_integers_made_nonnegative"),
        ("fixed_with_a_cost", "fixed_variables_lose_their_cost"),
        ("singleton_row_with_a_sign", "singleton_rows_ignore_the_sign"),
        ("singleton_row_below_zero", "singleton_rows_truncate"),
        ("duplicate_rows", "duplicate_rows_keep_the_first"),
        ("opposite_rows", "parallel_rows_ignore_the_sign"),
        ("dependent_equalities", "dependent_equations_dropped"),
        ("duplicate_columns", "duplicate_columns_dropped"),
        ("dominated_but_needed", "dominated_columns_fixed"),
        ("equality_locks_both_ways", "dual_fixing_ignores_equalities"),
        ("divisor_with_a_continuous", "gcd_rounding_with_a_continuous_variable"),
        ("integer_slack", "slack_columns_lose_integrality"),
        ("forcing_row", "forcing_rows_called_infeasible"),
        ("big_m", "big_m_leaks"),
        ("tiny_coefficient", "tiny_coefficients_dropped"),
        ("near_tie", "stops_at_a_gap"),
        ("unbounded_relaxation_only", "unbounded_relaxation_called_unbounded"),
    ],
)
def test_a_trap_catches_the_mistake_that_it_is_for(trap, fault):
    with pytest.raises(AssertionError):
        assert_solves(getattr(faults, fault), read(TRAPS[trap]))
