"""What `solve` and `lexmax` print, and their exit codes."""

import gzip
import json
import re

import pytest

from bilp_exact import Model, write

KEYS = ["version", "status", "objective", "bound", "values", "ray", "method", "stats"]


def test_text_has_the_exact_value_and_a_decimal(run):
    done = run("solve mixed.lp")
    assert (done.exit_code, done.stderr) == (0, "")
    status, objective, method, point, x, y = done.stdout.splitlines()
    assert (status, objective) == ("status     optimal", "objective  5/3 (~1.66666666667)")
    assert re.fullmatch(
        r"method     b, after a head start by branching: "
        r"\d nodes?, 1 run, \d iterations?, \d+ pivots?, \d+\.\d\d s",
        method,
    )
    assert [point, x, y] == ["point", "  x = 1", "  y = 2/3 (~0.666666666667)"]


@pytest.mark.parametrize(
    ("line", "theorems"),
    [
        ("solve pair.lp", []),
        ("solve pair.lp --method b", ["3  2 of at most 2^2 = 4 iterations at one threshold"]),
        ("lexmax pair.lp", ["3  2 of at most 2^2 = 4 iterations in one run"]),
        (
            "lexmax group.lp",
            [
                "3  2 of at most 2^3 = 8 iterations in one run",
                "4  2 of at most 3 iterations in one run",
                "5  2 of at most 2^1 = 2 iterations in one run",
            ],
        ),
        ("solve linear.lp --method b", []),
    ],
)
def test_a_theorem_is_shown_only_where_it_tells_something(run, folder, line, theorems):
    group = "Max a\nSubject To\n a + b + c = 1\n 2 a <= 1\nBinary a b c\nEnd"
    (folder / "group.lp").write_text(group)
    (folder / "linear.lp").write_text("Max x\nSubject To\n 2 x <= 1\nEnd")
    assert re.findall("^theorem (.*)", run(line).stdout, re.MULTILINE) == theorems


def test_the_nodes_of_a_head_start_are_counted(run):
    def stats(flags):
        return json.loads(run(f"solve pair.lp --json {flags}").stdout)["stats"]

    assert stats("")["nodes"] >= 3  # The relaxation's optimum is fractional.
    assert "nodes" not in stats("--method b")


def test_the_variable_of_a_product_is_left_out(run, folder):
    (folder / "and.opb").write_text("min: +2 x1 +3 x2 ;\n+1 x1 x2 >= 1 ;\n")
    assert json.loads(run("lexmax and.opb --json").stdout)["values"] == {"x1": "1", "x2": "1"}
    assert run("lexmax and.opb").stdout.endswith("point\n  x1 = 1\n  x2 = 1\n")


def test_a_guide_is_named(run):
    pytest.importorskip("highspy")
    assert "method     branch, guided by highs: " in run("solve pair.lp --guide highs").stdout


@pytest.mark.parametrize("method", ["b", "branch", "enumerate"])
def test_json_has_rationals_as_strings(run, method):
    done = run(f"solve mixed.lp --json --method {method}")
    answer = json.loads(done.stdout)
    assert (done.exit_code, list(answer)) == (0, KEYS)
    assert answer.pop("stats")["seconds"] >= 0
    assert [*answer.values()] == [1, "optimal", "5/3", "5/3", {"x": "1", "y": "2/3"}, None, method]


@pytest.mark.parametrize("command", ["solve", "lexmax"])
def test_infeasible_is_an_answer(run, command):
    done = run(f"{command} infeasible.lp --json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["status"]) == (0, "infeasible")
    assert (answer["objective"], answer["bound"], answer["values"]) == (None, None, {})
    assert "point" not in run(f"{command} infeasible.lp").stdout


def test_unbounded_comes_with_a_ray(run):
    done = run("solve unbounded.lp --json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["status"], answer["objective"]) == (0, "unbounded", None)
    assert answer["ray"] == {"x": "0", "y": "1"}
    assert run("solve unbounded.lp").stdout.endswith("ray\n  x = 0\n  y = 1\n")


def test_epsilon_stops_early_with_a_bound(run):
    done = run("solve endless.lp --method b --epsilon 3/2 --json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["status"]) == (0, "epsilon_optimal")
    assert (answer["objective"], answer["bound"]) == ("1", "0")


def test_a_time_limit_gives_the_best_point_and_the_bound(run):
    done = run("solve endless.lp --method b --time-limit 1/2")
    assert (done.exit_code, done.stderr) == (3, "")
    assert done.stdout.startswith("status     limit\nobjective  1\nbound      0\n")
    assert "of at most 2^62 iterations" in done.stdout
    assert "point (zeros left out)\n  z = 1\n  x0 = 1\n" in done.stdout


@pytest.mark.parametrize("command", ["solve", "solve --method b", "lexmax"])
@pytest.mark.parametrize("output", ["", "--json"])
def test_no_time_at_all_gives_no_point(run, command, output):
    done = run(f"{command} endless.lp --time-limit 0 {output}")
    assert done.exit_code == 3
    assert "limit" in done.stdout
    assert "x0" not in done.stdout


@pytest.mark.parametrize(
    ("options", "values", "iterations"),
    [
        ("", {"a": "1", "b": "0"}, 2),
        ("--order b", {"a": "0", "b": "1"}, 2),
        ("--order 'b, a'", {"a": "0", "b": "1"}, 2),
        ("--order b --order a", {"a": "0", "b": "1"}, 2),
        ("--threshold 2", {"a": "0", "b": "1"}, 2),
        ("--threshold 4", {}, 1),
    ],
)
def test_lexmax_counts_the_zeroth_iteration(run, options, values, iterations):
    answer = json.loads(run(f"lexmax pair.lp --json {options}").stdout)
    assert list(answer) == [*KEYS, "iterations"]
    assert (answer["values"], answer["iterations"], answer["bound"]) == (values, iterations, None)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("options", ["", "--format LP"])
def test_a_model_may_come_from_standard_input(run, folder, pack, options):
    done = run(f"solve - --json {options}", pack((folder / "mixed.lp").read_bytes()))
    assert json.loads(done.stdout)["objective"] == "5/3"


def test_a_name_stays_text_on_its_own_line(run):
    model, name = Model(), "a,b\nstatus \x1b[31m"
    model.maximize(model.binary("first") + model.binary(name))
    write(model, "names.json")
    assert run(["lexmax", "names.json", "--order", name]).stdout.endswith(
        "  a,b\\nstatus \\x1b[31m = 1\n"
    )
    assert json.loads(run("solve names.json --json").stdout)["values"][name] == "1"


def test_a_number_of_many_digits_is_printed_whole(run):
    model = "Maximize\n x\nSubject To\n 3 x <= 1e9000\nEnd\n"
    exact = f"1{'0' * 9000}/3"
    assert f"objective  {exact} (~3.33333333333e+8999)\n" in run("solve -", model).stdout
    assert json.loads(run("solve - --json", model).stdout)["objective"] == exact
