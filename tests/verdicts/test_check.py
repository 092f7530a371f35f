import pytest
from click.testing import CliRunner

from bilp_exact.cli import main


@pytest.fixture
def check(tmp_path):
    def run(model, solution):
        paths = tmp_path / "model.lp", tmp_path / "answer.sol"
        for path, text in zip(paths, (model, solution), strict=True):
            path.write_text(text)
        return CliRunner().invoke(main, ["check", *map(str, paths)], catch_exceptions=False)

    return run


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("1e-9 y + x <= 1", "HiGHS takes a coefficient of 1e-9 or less as zero"),
        ("1e15 y + x <= 1", "HiGHS refuses a coefficient of 1e15 or more"),
        ("x + y <= 1e21", "SCIP takes a number of 1e20 or more as infinite"),
        ("2e-9 y + 9e14 x <= 9e19", None),
    ],
)
def test_numbers_past_a_threshold_get_a_warning(check, row, warning):
    result = check(f"max x\nst\nrow: {row}\nbin x y\nend", "x 1\ny 0\n")
    assert result.exit_code == 0
    assert warning in result.stderr if warning else not result.stderr


@pytest.mark.parametrize(
    ("solution", "verdict"),
    [
        ("Model status\nSolve error\n\n# Primal solution values\nNone\n", "crash"),
        ("=obj= nan\nx 1\n", "wrong_objective"),
        ("=obj= 1\nx nan\n", "infeasible_point"),
    ],
)
def test_an_error_or_nan_in_a_file_is_a_verdict(check, solution, verdict):
    result = check("max x\nst\nx <= 1\nend", solution)
    assert (result.exit_code, result.stdout.split(":")[0]) == (1, verdict)
