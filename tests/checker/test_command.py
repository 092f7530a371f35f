"""``bilp-exact verify``."""

import json

import pytest
from click.testing import CliRunner

from bilp_exact import write
from bilp_exact.cli import main
from tests.checker.samples import ROUNDED, knapsack, vipr


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "true.vipr").write_text(vipr(ROUNDED))
    (tmp_path / "false.vipr").write_text(vipr(ROUNDED, integers="1 0"))
    write(knapsack(constant="1/2"), "same.lp")
    write(knapsack(names=("x", "z")), "other.lp")
    return lambda line, **options: CliRunner().invoke(main, ["verify", *line.split()], **options)


@pytest.mark.parametrize(
    ("line", "code", "start"),
    [
        ("true.vipr", 0, "valid: the maximum is 1\n"),
        ("true.vipr --model same.lp", 0, "valid: the maximum is 3/2\n"),
        ("false.vipr", 1, "refused at line 15: in 'cut', the combination cannot be rounded"),
        ("true.vipr --model other.lp", 1, "refused at line 2: the certificate is about another"),
        ("absent.vipr", 2, "error: absent.vipr: cannot read the file"),
        ("same.lp", 2, "error: same.lp:1: this is not a certificate"),
        ("true.vipr --model absent.lp", 2, "error: absent.lp"),
    ],
)
def test_output_and_exit_code(run, line, code, start):
    result = run(line)
    assert result.exit_code == code
    assert (result.stderr if code == 2 else result.stdout).startswith(start)


def test_standard_input(run):
    assert run("-", input=vipr(ROUNDED)).stdout == "valid: the maximum is 1\n"


def test_json(run):
    assert json.loads(run("true.vipr --model same.lp --json").stdout) == {
        "version": 1,
        "valid": True,
        "claim": "the maximum is 3/2",
        "kind": "range",
        "lower": "3/2",
        "upper": "3/2",
        "line": None,
        "reason": None,
    }
    refusal = run("false.vipr --json")
    assert refusal.exit_code == 1
    assert json.loads(refusal.stdout).items() >= {"valid": False, "line": 15, "kind": None}.items()
