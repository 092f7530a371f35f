"""`--tableau`, `--start` and `--verify`."""

import json
import re

import pytest


def titles(text):
    return re.findall(r"^run (\d+), iteration (\d+):", text, re.MULTILINE)


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("lexmax pair.lp --tableau all", ["00", "01"]),
        ("solve pair.lp --tableau 2 --tableau 0", ["00", "02"]),
        ("solve pair.lp --search bisect --tableau 0", ["00", "10"]),
    ],
)
def test_the_tableaux_asked_for_come_before_the_answer(run, line, shown):
    done = run(line)
    assert (done.exit_code, done.stderr) == (0, "")
    assert ["".join(title) for title in titles(done.stdout)] == shown
    assert done.stdout.count("\nη row ") == len(shown)
    assert done.stdout.rindex("η row") < done.stdout.index("status ")


def test_tableaux_leave_standard_output_to_the_json(run):
    done = run("solve pair.lp --json --tableau 1,99")
    assert json.loads(done.stdout)["objective"] == "2"
    assert titles(done.stderr) == [("0", "1")]
    assert "warning: --tableau: no run came to an iteration 99" in done.stderr


def test_the_report_has_the_tableaux_asked_for_or_else_the_first(run, folder):
    def in_the_page(flags):
        run(f"lexmax pair.lp --report run.html {flags}")
        page = (folder / "run.html").read_text("utf-8")
        return re.findall(r"<summary>Run 0, iteration (\d+)<", page), page.count("<td>η row</td>")

    assert in_the_page("") == (["0", "1"], 2)
    assert in_the_page("--tableau 1") == (["1"], 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--tableau last", "expected an iteration or 'all', found 'last'"),
        ("--tableau 0 --method branch", "only the method 'b'"),
        ("--start nowhere.sol", "nowhere.sol"),
        ("--start pair.lp", "pair.lp:1"),
    ],
)
def test_bad_options_are_refused(run, flags, message):
    done = run(f"solve pair.lp {flags}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_solution_file_is_a_start(run):
    run("solve mixed.lp --solution best.sol")
    done = run("solve mixed.lp --start best.sol --time-limit 0 --json")
    assert (done.exit_code, json.loads(done.stdout)["objective"]) == (3, "5/3")


@pytest.mark.parametrize(("text", "warning"), [("a 1\n", ""), ("a 1\nb 1\n", "is infeasible")])
def test_only_an_infeasible_start_gives_a_warning(run, folder, text, warning):
    (folder / "start.sol").write_text(text)
    done = run("solve pair.lp --start start.sol")
    assert "objective  2\n" in done.stdout
    assert (warning in done.stderr, bool(done.stderr)) == (True, bool(warning))


def test_a_verified_answer_says_so(run):
    assert "\nverified   yes\n" in run("solve pair.lp --verify --method reference").stdout
    assert "verified" not in run("solve pair.lp").stdout
