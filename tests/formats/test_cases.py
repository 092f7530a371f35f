"""Every row of `expected.tsv`: one trap a file, and models as other programs write them."""

import json
from fractions import Fraction

import pytest
from click.testing import CliRunner

from bilp_exact import ReadError, read, solve
from bilp_exact.cli import main
from tests.formats.samples import CASES, cases, contents, quiet_read, with_warnings

REFUSED = {name: row for name, row in cases().items() if row["status"] == "refused"}
READABLE = {name: row for name, row in cases().items() if name not in REFUSED}
WARNINGS = {
    "models/mps_objective_rhs.mps": "GLPK adds it",
    "models/mps_extra_n_rows.mps": "N row",
    "models/mps_negative_up.mps": "minus infinity",
    "models/mps_two_rhs_sets.mps": "first RHS set",
    "models/mps_marker_no_bounds.mps": "0-1",
    "written/pulp.mps": "*SENSE",
    "written/highs.mps": "GLPK adds it",
    "written/scip.mps": "GLPK adds it",
    "reported/gurobi_hyphen_number.lp": "one name",
    "reported/gurobi_lazy_level.lp": "lazy",
    "reported/ortools_unused.mps": "not in COLUMNS",
    "reported/cplex_user_cut.lp": "user cuts",
}


@pytest.mark.parametrize("name", READABLE)
def test_the_answer_is_the_expected_one(name):
    model, warnings = with_warnings(read, CASES / name)
    result, row = solve(model), READABLE[name]
    assert result.status == row["status"]
    assert result.objective == (None if row["objective"] == "-" else Fraction(row["objective"]))
    assert len(warnings) == (name in WARNINGS)
    for warning in warnings:
        assert WARNINGS[name] in warning
        assert "other solvers" in warning


@pytest.mark.parametrize("name", READABLE)
def test_the_content_tells_the_format(name):
    path = CASES / name
    assert contents(quiet_read(path.read_bytes())) == contents(quiet_read(path))


@pytest.mark.parametrize("name", [name for name in READABLE if name.startswith("logic/")])
def test_a_model_with_logical_constraints_is_solved_and_verified(name):
    result = CliRunner().invoke(main, ["solve", str(CASES / name), "--verify", "--json"])
    assert (result.exit_code, json.loads(result.stdout)["objective"]) == (
        0,
        READABLE[name]["objective"],
    )
    assert read(CASES / name).logical_constraints


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_the_line_and_the_cause(name):
    path = CASES / name
    for source in path, path.read_text():
        with pytest.raises(ReadError) as error:
            read(source)
        assert REFUSED[name]["word"] in error.value.cause.lower()
        assert error.value.file == (str(path) if source is path else "<string>")
        assert 1 <= error.value.line <= len(path.read_text().splitlines())
