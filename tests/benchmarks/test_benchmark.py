"""The benchmark runs, and a wrong answer fails it. Nothing here looks at a time."""

import re
from random import Random

import highspy
import pytest
from click.testing import CliRunner

from benchmarks import models
from benchmarks.solvers import SOLVERS, Answer
from bilp_exact import read, solve, write

pytest.importorskip("resource", reason="the benchmark needs a POSIX system")

from benchmarks import families, techniques
from benchmarks.__main__ import main

HALF = "Maximize x + 0.5 y + 2 \n Subject To \n 2 x + 2 y <= 5 \n Bounds \n x <= 1 \n y <= 4 \n"


def benchmark(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)


def test_tiny_models_are_compared():
    run = benchmark("--parts", "tiny", "--models", 12, "--solvers", "default,b,branch")
    assert run.exit_code == 0
    assert "| All, 12 models |" in run.stdout
    assert "compared on 12 models, and all agree" in run.stdout


def test_a_wrong_expectation_fails_the_run_and_a_right_one_is_certified(tmp_path):
    for name in ("right.json", "wrong.json"):
        write(read(f"{HALF} General x y \n End"), tmp_path / name)
    (tmp_path / "expected.tsv").write_text(
        "file\tstatus\tobjective\tset\nright.json\toptimal\t7/2\tone\nwrong.json\toptimal\t4\ttwo\n"
    )
    options = [tmp_path, "--parts", "instances", "--solvers", "b"]
    right = benchmark(*options, "--only", "one", "--verify")
    assert right.exit_code == 0
    assert re.search(r"\| verified +\| +1 of 1 \|", right.stdout)
    wrong = benchmark(*options, "--only", "wrong")
    assert wrong.exit_code == 1
    assert "FAULT: wrong: b 7/2, expected 4" in wrong.stdout


@pytest.mark.slow
def test_each_technique_can_be_switched_off(tmp_path):
    write(models.grown(2, 0), tmp_path / "grown.json")
    run = benchmark(tmp_path, "--parts", "techniques", "--solvers", "branch")
    assert run.exit_code == 0
    assert "| Gomory cuts " in run.stdout
    assert f"compared on {len(techniques._SWITCHES)} models, and all agree" in run.stdout


@pytest.mark.parametrize("name", [name for name in SOLVERS if SOLVERS[name].module])
def test_a_peer_is_given_the_same_model(name):
    peer = SOLVERS[name]
    try:
        peer.version()
    except ImportError as error:
        pytest.skip(str(error))
    highspy.Highs.resetGlobalScheduler(True)  # Another test may have left it more threads than one.
    cases = [read(f"{HALF} {ending} \n End") for ending in ("General x y", "General x", "")]
    cases += [models.tiny(seed) for seed in range(0 if name in ("scip", "qsopt") else 8)]
    for model in filter(peer.takes, cases):
        ours, theirs = solve(model, method="b"), peer.prepare(model)()
        if not peer.is_exact and theirs.objective is not None:
            theirs = Answer(theirs.status, pytest.approx(theirs.objective, abs=1e-6))
        assert (ours.status, ours.objective) == theirs


def test_shuffling_keeps_the_optimum():
    model = models.tiny(3)
    other = families.shuffled(model, Random(0))
    assert [row.terms for row in other.rows] != [row.terms for row in model.rows]
    assert solve(other).objective == solve(model).objective is not None


@pytest.mark.slow
def test_a_family_is_generated_and_compared():
    run = benchmark("--parts", "families", "--only", "schur", "--solvers", "default,unguided")
    assert run.exit_code == 0
    assert "compared on 1 models, and all agree" in run.stdout
