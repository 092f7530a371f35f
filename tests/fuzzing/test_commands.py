"""`fuzz` and `shrink`, with the solver in a process of its own."""

import json
import os
import runpy
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from bilp_exact import read, solve, verify
from bilp_exact.testing import random_model
from tests.fuzzing.conftest import ROOT

SMALL = ("--max-variables", 3, "--max-rows", 2, "--shrinks", 1)
FAULTY = ("--solver", "tests.fuzzing.faults:zero_costs_fixed")
CAMPAIGN = ("fuzz", *FAULTY, "--family", "zero_costs", *SMALL, "--cases", 25, "--json")
EQUALITY = "max x + 2 y + z\nst\nx + y <= 5\ntie: y + z = 1\nbounds\nx <= 4\nbin\ny z\nend"


def mock(name):
    return "--solver", f"tests.fuzzing.mocks:{name}"


def files_in(folder):
    return {str(path): path.read_bytes() for path in Path(folder).glob("*/*")}


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.slow
def test_the_same_seed_gives_the_same_files_wherever_it_runs(command):
    distributed = pytest.importorskip("distributed")

    def run(*where):
        result = command(*CAMPAIGN, *where)
        files = files_in("findings")
        shutil.rmtree("findings")
        return result.exit_code, result.json, files

    alone = run()
    assert alone[0] == 1
    assert alone[1]["cases"] == 25
    assert run("--jobs", 2) == alone
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        assert run("--scheduler", cluster.scheduler_address) == alone
        assert cluster.workers[0].state.executed_count >= 25


def test_a_finding_keeps_all_that_a_bug_report_needs(command, monkeypatch):
    findings = command(*CAMPAIGN).json["findings"]
    finding = next(each for each in findings if each["verdict"] in ("suboptimal", "wrong_status"))
    model = read(finding["file"])
    assert (len(model.variables), len(model.rows)) == (finding["variables"], finding["rows"])
    assert verify(finding["certificate"], model).valid

    folder = Path(finding["file"]).parent
    record = json.loads((folder / "finding.json").read_text())
    assert record["exact"]["status"] == solve(model).status
    assert record["solver_version"].startswith("faults.py sha256:")
    options = {"max_variables": 3, "max_rows": 2, "families": "zero_costs", "numbers": "decimal"}
    original = random_model(f"0/{finding['case']}", **options)
    assert str(read(folder / "original.json")) == str(original)
    assert len(list(folder.parent.iterdir())) == len(findings)

    test = runpy.run_path(finding["test"])[Path(finding["test"]).stem]
    with pytest.raises(AssertionError, match=finding["verdict"]):
        test(monkeypatch)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("segfaults", "dies of SIGSEGV"), ("raises", "raises ZeroDivisionError at mocks.py")],
)
def test_a_crash_is_a_finding_and_the_campaign_goes_on(name, reason, command):
    families = ("--family", "equalities", "--family", "ranges")
    result = command("fuzz", *mock(name), *SMALL, *families, "--cases", 20, "--json")
    [finding] = result.json["findings"]
    assert (result.exit_code, result.json["cases"]) == (1, 20)
    assert (finding["verdict"], finding["variables"], finding["rows"]) == ("crash", 1, 1)
    assert reason in finding["reason"]
    assert result.json["verdicts"]["crash"] == len(finding["cases"]) > 1
    assert result.json["verdicts"]["exact"] > 1
    assert (
        "mocks.py"
        in json.loads(Path(finding["file"]).with_name("finding.json").read_text())["output"]
    )


def test_a_hang_is_a_finding_and_leaves_no_process(command):
    options = ("--max-variables", 1, "--max-rows", 1, "--family", "equalities", "--bounded")
    result = command(
        "fuzz", *mock("hangs"), *options, "--timeout", 0.5, "--seed", 1, "--cases", 4, "--json"
    )
    [finding] = result.json["findings"]
    assert (result.exit_code, result.json["cases"], finding["verdict"]) == (1, 4, "hang")
    pids = [int(pid) for pid in Path("pids").read_text().split()]
    assert pids
    assert not any(map(is_running, pids))


def test_ctrl_c_keeps_what_was_found(command):
    words = [sys.executable, "-m", "bilp_exact", *CAMPAIGN, "--cases", 10**9, "--jobs", 2]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(list(map(str, words)), start_new_session=True, **pipes) as process:
        while not list(Path().glob("findings/*/finding.json")) and process.poll() is None:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)  # As a terminal does.
        output, errors = process.communicate()
    summary = json.loads(output)
    assert (process.returncode, summary["interrupted"]) == (1, True)
    assert errors.endswith("interrupted; what was found so far is saved\n")
    assert "Traceback" not in errors
    assert summary["findings"]
    assert all(read(finding["file"]).variables for finding in summary["findings"])


def test_progress_and_the_solvers_log_stay_out_of_the_result(command, monkeypatch):
    monkeypatch.setattr("bilp_exact.cli.fuzz._SECONDS_BETWEEN_LINES", 0)
    result = command("fuzz", *mock("chatters"), "--cases", 2)
    assert result.exit_code == 0
    assert result.stdout.startswith("0 findings in 2 cases with seed 0")
    assert result.stderr == "1 of 2 cases, 0 findings\n2 of 2 cases, 0 findings\n"


def test_a_solver_that_always_gives_up_does_not_pass(command):
    result = command("fuzz", *mock("gives_up"), "--cases", 2)
    assert result.exit_code == 3
    assert "2 of 2 undecided" in result.stderr


def test_shrink_keeps_the_users_names_and_file(command):
    Path("mine.lp").write_text(EQUALITY)
    result = command("shrink", "mine.lp", *mock("raises"), "--json")
    assert (result.exit_code, result.json["verdict"]) == (1, "crash")
    assert (result.json["variables"], result.json["rows"]) == (1, 1)
    assert read(result.json["file"]).rows[0].name == "tie"
    assert Path("mine.lp").read_text() == EQUALITY


def test_shrink_has_nothing_to_do_where_the_solver_is_right(command):
    Path("mine.lp").write_text(EQUALITY)
    result = command("shrink", "mine.lp", "--solver", "highs", "--json")
    assert (result.exit_code, result.json["verdict"], result.json["file"]) == (0, "exact", None)
    assert not Path("findings").exists()


def test_a_finding_keeps_its_options_and_no_path_and_can_be_mutated(command, tmp_path, monkeypatch):
    solver = mock("raises_with_an_option")
    options = ("--option", "cuts=3", "--option", "log=off")
    result = command("fuzz", *solver, *options, *SMALL, "--seconds", 0.01, "--json")
    [finding] = result.json["findings"]
    assert (finding["options"], result.json["interrupted"]) == ({"cuts": 3}, False)
    assert str(tmp_path) in finding["reason"]
    for content in files_in("findings").values():
        assert not any(str(path).encode() in content for path in (tmp_path, ROOT, sys.prefix))

    Path("mine.lp").write_text(EQUALITY)
    again = ("--from", "findings", "mine.lp", "--shrinks", 0, "--out", "more", "--cases", 6)
    [mutated] = command("fuzz", *solver, *again, "--json").json["findings"]
    assert (mutated["cases"], mutated["shrunk"]) == ([0, 2, 4], False)

    test = runpy.run_path(str(tmp_path / finding["test"]))[Path(finding["test"]).stem]
    with pytest.raises(AssertionError, match="cannot open"):
        test(monkeypatch)


@pytest.mark.slow
def test_a_command_that_reads_opb_gets_only_what_opb_holds(command, tmp_path, monkeypatch):
    script = tmp_path / "all_zero.py"
    script.write_text("import sys; open(sys.argv[2], 'w').write('s OPTIMUM FOUND\\nv -x1\\n')")
    solver = f"{sys.executable} {script} {{model}}.opb {{solution}}"
    result = command("fuzz", "--solver", solver, "--shrinks", 1, "--cases", 30, "--json")
    assert (result.exit_code, result.json["cases"]) == (1, 30)
    for finding in result.json["findings"]:
        assert finding["shrunk"]
        assert all(x.is_integer for x in read(finding["file"]).variables)
    assert not any(str(tmp_path).encode() in content for content in files_in("findings").values())

    test = runpy.run_path(str(tmp_path / finding["test"]))[Path(finding["test"]).stem]
    monkeypatch.chdir(ROOT)
    with pytest.raises(AssertionError, match=finding["verdict"]):
        test(monkeypatch)


def test_shrink_takes_a_reference(command):
    Path("mine.lp").write_text(EQUALITY)
    Path("mine.sol").write_text("x 4\ny 1\n")
    Path("other.sol").write_text("y 1\nz 1\n")
    words = ("shrink", "mine.lp", *mock("says_infeasible"), "--json", "--reference")
    result = command(*words, "mine.sol")
    assert (result.json["verdict"], result.stderr) == ("wrong_status", "")
    assert "the reference is not used" in command(*words, "other.sol").stderr


def test_a_failure_that_does_not_repeat_is_kept_whole(command):
    Path("mine.lp").write_text(EQUALITY)
    finding = command("shrink", "mine.lp", *mock("fails_once"), "--json").json
    assert (finding["repeats"], finding["shrunk"], finding["variables"]) == (False, False, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--solver", "abacus"], "the solver must be highs, scip"),
        (["--solver", "highs", "--seconds", 0], "--seconds must be more than 0"),
        (["--solver", "highs", "--seconds", "nan"], "--seconds must be more than 0"),
        (["--solver", "highs", "--option", "presolve"], "NAME=VALUE"),
        (["--solver", "highs", "--option", "presolv=off"], "no option 'presolv'"),
        (["--solver", "highs", "--vary", "presolve"], "NAME="),
        (["--solver", "highs", "--vary", "presolve=on,of"], "cannot be 'of'"),
        (["--solver", "highs", "--vary", "a=1,2", "--option", "a=1"], "not to both"),
        (["--solver", "highs", "--known", "absent"], "does not exist"),
        (["--solver", "highs", "--python", "./absent"], "found no Python"),
        (["--solver", "highs", "taken"], "put --from before it"),
        (["--solver", "highs", "--from", "."], "holds no finding"),
        (["--solver", "highs", "--from", "absent.lp"], "absent.lp"),
        (["--solver", "highs", "--from", "taken", "--bounded"], "--bounded is for generated"),
        (["--solver", "solve {model}"], "a command with {model} and {solution}"),
        (["--solver", "./absent {model} {solution}"], "found no program './absent'"),
        (["--solver", "'open {model} {solution}"], "cannot split the command"),
        (["--solver", "math:pi"], "it is a float, not a function"),
        (["--solver", "highs", "--fractions"], "highs takes doubles"),
        (["--solver", "highs", "--timeout", 0], "timeout must be more than 0"),
        (["--solver", "highs", "--timeout", "nan"], "timeout must be more than 0"),
        (["--solver", "highs", "--gap", "wide"], "the gap tolerance"),
        (["--solver", "highs", "--family", "sudoku"], "found 'sudoku'"),
        (["--solver", "highs", "--out", "taken"], "cannot make the folder taken"),
        (["--solver", "highs", "--jobs", 2, "--scheduler", "unused"], "not both"),
    ],
)
def test_bad_input(arguments, message, command):
    Path("taken").write_text("mine")
    result = command("fuzz", "--cases", 1, *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert [path.name for path in Path().iterdir()] == ["taken"]
