"""The files that the commands write, and input that they refuse."""

import json
import re

import pytest

from bilp_exact import read, verify
from bilp_exact.model import InternalError

OUTPUTS = [
    *(f"solve --{name}" for name in ("report", "solution", "certificate", "trace")),
    *(f"lexmax --{name}" for name in ("report", "trace")),
]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_one_run_writes_every_file(run, folder):
    files = "--report r.html --solution r.sol --certificate r.vipr --trace r.json"
    done = run(f"solve pair.lp --verify {files}")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "<title>pair.lp: optimal</title>" in (folder / "r.html").read_text("utf-8")
    assert (folder / "r.sol").read_text() == "=obj= 2\na 0\nb 1\n"
    assert verify("r.vipr", read("pair.lp")).upper == 2
    assert json.loads((folder / "r.json").read_text())["status"] == "optimal"


@pytest.mark.parametrize("command", ["solve", "lexmax"])
def test_a_stopped_run_writes_its_report(run, folder, command):
    assert run(f"{command} endless.lp --time-limit 0 --report r.html").exit_code == 3
    assert "<title>endless.lp: limit</title>" in (folder / "r.html").read_text("utf-8")


def test_a_file_on_standard_output_has_it_alone(run):
    done = run("solve pair.lp --solution -")
    assert done.stdout == "=obj= 2\na 0\nb 1\n"
    assert done.stderr.startswith("status     optimal\n")
    assert json.loads(run("lexmax pair.lp --trace -").stdout)["order"] == ["a", "b"]


@pytest.mark.parametrize("option", OUTPUTS)
@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("no/such/file", "cannot write no/such/file: "),
        (".", "it is a folder"),
        ("''", "it is not a file name"),
        ("./pair.lp", "MODEL and --"),
        ("- --json", "cannot both use standard output"),
        ("/dev/stdout --json", "cannot both use standard output"),
    ],
)
def test_a_bad_path_fails_before_the_run(run, folder, monkeypatch, option, path, cause):
    monkeypatch.setattr("bilp_exact.cli.running.run", lambda *_: pytest.fail("the run began"))
    before = contents(folder)
    done = run(f"{option} {path} pair.lp")
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr
    assert contents(folder) == before


def test_two_options_cannot_share_a_file(run):
    done = run("solve pair.lp --trace out --report ./out")
    assert done.exit_code == 2
    assert done.stderr == "error: --trace and --report cannot both use ./out\n"


def test_an_answer_that_its_file_cannot_hold_is_still_printed(run, folder):
    (folder / "odd.mps").write_text(
        "NAME\nROWS\n N cost\nCOLUMNS\n =obj= cost 1\nBOUNDS\n LO b =obj= 4\nENDATA\n"
    )
    done = run("solve odd.mps --solution odd.sol")
    assert (done.exit_code, (folder / "odd.sol").exists()) == (2, False)
    assert "objective  4\n" in done.stdout


@pytest.mark.parametrize(
    ("line", "stdin", "message"),
    [
        ("solve missing.lp", None, "error: missing.lp: "),
        ("lexmax .", None, r"error: \.: "),
        ("solve -", "", "error: <stdin>: .*empty"),
        ("solve -", bytes(range(256)), "error: <stdin>"),
        ("solve -", "Maximize\n x\nSubject To\n x <= 1..2\nEnd\n", "error: <stdin>:4: "),
        ("solve pair.lp --format mps", None, "error: pair.lp:1: .*looks like LP"),
        ("solve - --method b", "Maximize\n x\nSubject To\nGeneral\n x\nEnd\n", "'x' has no upper"),
        ("solve pair.lp --epsilon 0", None, "epsilon must be positive"),
        ("solve pair.lp --epsilon 1/0", None, "epsilon: .*divides by zero"),
        ("solve pair.lp --time-limit nan", None, "the time limit: expected a number"),
        ("solve pair.lp --time-limit -1", None, "must not be negative"),
        ("solve pair.lp --method simplex", None, "'simplex' is not one of"),
        ("solve pair.lp --method branch --trace out", None, "only the method 'b'"),
        ("lexmax pair.lp --order c", None, "no variable named 'c'"),
        ("lexmax pair.lp --order a,a", None, "'a' twice"),
        ("lexmax mixed.lp --order y", None, "it is continuous"),
        ("lexmax pair.lp --threshold high", None, "expected a number, found 'high'"),
        ("solve", None, "Missing argument 'MODEL'"),
        ("solv pair.lp", None, "No such command 'solv'"),
        (["solve", "a\x1b[2J.lp"], None, r"error: a\\x1b\[2J\.lp: "),
    ],
)
def test_bad_input_gets_its_cause_and_leaves_no_file(run, folder, line, stdin, message):
    before = contents(folder)
    done = run(f"{line} --report r.html" if isinstance(line, str) else line, stdin)
    assert (done.exit_code, done.stdout) == (2, "")
    assert re.search(message, done.stderr)
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [
        (InternalError("the point breaks a row"), 1, "a fault in bilp-exact"),
        (MemoryError(), 3, "out of memory"),
        (KeyboardInterrupt(), 3, "interrupted"),
    ],
)
def test_a_run_that_fails_prints_no_answer(run, monkeypatch, failure, code, message):
    def fail(*_):
        raise failure

    monkeypatch.setattr("bilp_exact.cli.running.run", fail)
    done = run("solve pair.lp")
    assert (done.exit_code, done.stdout) == (code, "")
    assert message in done.stderr
