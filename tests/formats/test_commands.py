"""``bilp-exact convert``, and the solution file of ``bilp-exact solve``."""

from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

from bilp_exact import Result, Status, WriteError, read
from bilp_exact.cli import main
from bilp_exact.formats import FORMATS
from bilp_exact.formats.solutions.writer import write_solution
from tests.formats.samples import CASES, KNAPSACK, half_spaces, knapsack


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words, **options: CliRunner().invoke(main, list(map(str, words)), **options)


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("target", FORMATS)
def test_convert_between_any_two_formats(run, source, target):
    Path(f"in.{source}").write_text(KNAPSACK[source])
    result = run("convert", f"in.{source}", f"out.{target}")
    assert (result.exit_code, result.output) == (0, "")
    assert half_spaces(read(f"out.{target}")) == half_spaces(knapsack())


def test_convert_in_a_pipe_keeps_warnings_out_of_the_model(run):
    result = run("convert", "-", "-", "--to", "mps", "--portable", input=KNAPSACK["lp"])
    assert read(result.stdout).sense == "min"
    assert result.stderr == "warning: <stdout>: the objective is negated and minimised\n"


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ("models/no_cut_short.mps", "out.lp", "ENDATA"),
        ("written/highs.lp", "out.opb", "only binary"),
        ("written/highs.lp", "-", "--to"),
    ],
)
def test_a_refused_conversion_writes_nothing(run, source, target, cause):
    result = run("convert", CASES / source, target)
    assert (result.exit_code, result.stdout, list(Path().iterdir())) == (2, "", [])
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("written/highs.lp", "=obj= 92/3\npick 0\ncount 5\nlevel 1/3\n"),
        ("models/mps_fixed_spaces.mps", "=obj= -22\nitem 1 5\nitem 2 4\n"),
        ("written/highs_infeasible.lp", "=infeas=\n"),
    ],
)
def test_a_solution_file_is_exact_and_passes_check(run, case, expected):
    result = run("solve", CASES / case, "--solution", "out.sol")
    assert Path("out.sol").read_text() == expected
    assert ("written as a fraction" in result.stderr) == ("/" in expected)
    assert run("check", CASES / case, "out.sol").stdout.startswith("exact")


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        (
            {"status": Status.LIMIT, "objective": Fraction(-5, 2), "bound": Fraction(1, 3)},
            "=obj= -2.5\n# status: limit\n# bound: 1/3\nx 0.125\n",
        ),
        (
            {"status": Status.UNBOUNDED, "ray": {"x": Fraction(2)}},
            "# status: unbounded\nx 0.125\n# ray: x 2\n",
        ),
    ],
)
def test_comments_keep_the_rest_of_a_result(tmp_path, fields, expected):
    write_solution(Result(method="b", values={"x": Fraction(1, 8)}, **fields), tmp_path / "s")
    assert (tmp_path / "s").read_text() == expected


@pytest.mark.parametrize("name", ["a\nb 1", " a", "=obj=", "#"])
def test_a_name_that_would_be_misread_is_refused(tmp_path, name):
    result = Result(status=Status.LIMIT, method="b", values={name: Fraction(1)})
    with pytest.raises(WriteError, match="cannot hold the name"):
        write_solution(result, tmp_path / "s")
    assert not list(tmp_path.iterdir())
