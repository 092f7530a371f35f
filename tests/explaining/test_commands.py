"""`bilp-exact explain` and `bilp-exact solutions`."""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from bilp_exact import Model, read, write
from bilp_exact.cli import main

TIED = "Maximize\n x + y\nSubject To\n cap: x + y <= 1\nBinary\n x y\nEnd\n"
SHORT = "Minimize\n x\nSubject To\n need: 3 x >= 4\nBounds\n x <= 1\nEnd\n"
OPEN = "Minimize\n x\nSubject To\n x + n >= 0\nGeneral\n n\nEnd\n"


def run(line, model):
    return CliRunner().invoke(main, f"{line} -", model, catch_exceptions=False)


def document(line, model, exit_code=0):
    done = run(f"{line} --json", model)
    assert done.exit_code == exit_code
    return json.loads(done.stdout)


def test_an_infeasible_model_as_json():
    assert document("explain", SHORT) == {
        "version": 1,
        "status": "infeasible",
        "complete": True,
        "rows": [{"name": "need", "side": "lower"}],
        "bounds": [{"name": "x", "side": "upper"}],
        "is_irreducible": True,
        "needs_integrality": False,
        "margin": "1",
        "nearest_point": {"x": "1"},
        "moved_rows": {"need": "-1"},
    }


@pytest.mark.parametrize("name", ["iis.lp", "iis.mps.gz", "iis.json"])
def test_the_subsystem_is_written_as_a_model(name, tmp_path):
    text = SHORT.replace("Bounds", " other: x + y <= 9\nBounds")
    assert run(f"explain --write {tmp_path / name}", text).exit_code == 0
    assert str(read(tmp_path / name)) == "minimize 0\nneed: 3 x >= 4\nx <= 1"


def test_no_file_is_written_for_a_feasible_model_or_over_the_model(tmp_path):
    path = tmp_path / "model.lp"
    assert "is not written" in run(f"explain --write {path}", TIED).stderr
    assert not path.exists()
    path.write_text(SHORT)
    done = CliRunner().invoke(main, ["explain", str(path), "--write", str(path)])
    assert (done.exit_code, path.read_text()) == (2, SHORT)


def test_an_optimum_as_json():
    why = document("explain", SHORT.replace("x <= 1", "x <= 2"))
    assert (why["status"], why["objective"], why["is_unique"]) == ("optimal", "4/3", True)
    assert (why["duals"], why["reduced_costs"]) == ({"need": "1/3"}, {"x": "0"})
    assert (why["side_ranges"], why["cost_ranges"]) == ({"need": ["0", "6"]}, {"x": ["0", None]})
    assert document("explain", TIED)["is_unique"] is False


def test_a_ray_in_words():
    done = run("explain", "Minimize\n 2 x\nSubject To\n x <= 3\nBounds\n x free\nEnd\n")
    assert "  lower x by 1\nEach time, the objective falls by 2.\n" in done.stdout


@pytest.mark.parametrize(
    ("options", "points", "complete"),
    [
        ("", ["10", "01"], True),
        ("--feasible", ["10", "01", "00"], True),
        ("--max 2", ["10", "01"], True),
        ("--max 1", ["10"], False),
        ("--max 0", [], False),
    ],
)
def test_a_list_says_whether_it_is_complete(options, points, complete):
    listed = document(f"solutions {options}", TIED)
    assert [point["x"] + point["y"] for point in listed["points"]] == points
    assert listed["complete"] is complete


def test_a_limit_is_no_end():
    assert document("solutions", SHORT)["complete"] is True
    assert document("solutions --time-limit 0", TIED, exit_code=3)["complete"] is False
    assert "there may be more" in run("solutions --time-limit 0", TIED).stdout
    assert document("explain --time-limit 0", TIED, exit_code=3)["status"] == "limit"


@pytest.mark.parametrize(
    ("line", "model", "cause"),
    [
        ("solutions", OPEN, "the integer variable 'n' can rise without end"),
        ("solutions --max -1", TIED, "--max"),
        ("explain --write iis.txt", SHORT, "expected a name that ends in"),
        ("explain --write no/such/iis.lp", SHORT, "its folder does not exist"),
        ("explain --time-limit soon", TIED, "the time limit"),
        ("explain", "Maximize\n x +\n", "<stdin>:"),
    ],
)
def test_bad_input(line, model, cause):
    done = run(line, model)
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr


@pytest.mark.parametrize("line", ["explain", "solutions"])
def test_a_name_cannot_break_a_line(line, tmp_path):
    model = Model()
    model.integer("a\nb\x1b", 1, 1)
    write(model, tmp_path / "odd.json")
    printed = run(line, (tmp_path / "odd.json").read_text()).stdout
    assert "a\\nb\\x1b = 1" in printed


def test_the_list_ends_when_its_reader_does(tmp_path):
    names = " ".join(f"x{j}" for j in range(60))
    (tmp_path / "many.lp").write_text(f"Minimize\n 0 x0\nSubject To\nBinary\n {names}\nEnd\n")
    command = [sys.executable, "-m", "bilp_exact", "solutions", tmp_path / "many.lp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"objective 0: x0 = 1")
        process.stdout.close()
        try:
            assert process.wait(timeout=120) == 0
        finally:
            process.kill()
