"""Models of hundreds and thousands of rows: the answers, the certificates, and the limits."""

import csv
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from bilp_exact import Model, Status, solve, write
from bilp_exact.methods.branch.node import Node
from tests.certificates.checking import VIPRCHK, assert_viprchk_accepts, certified
from tests.formats.samples import CASES, quiet_read
from tests.solving.samples import configure

SHARED = Path(os.environ.get("BILP_SHARED", "missing"))
SLOWEST = {"stein27", "misc03", "p0201", "mod008", "rgn", "dcmulti", "misc06", "blend2", "bell3a"}


def listed(folder):
    listing = folder / "expected.tsv"
    rows = csv.DictReader(
        listing.read_text().splitlines() if listing.exists() else [], delimiter="\t"
    )
    return [
        pytest.param(folder / row["file"], row, id=row["file"])
        for row in rows
        if row["file"].partition(".")[0] not in SLOWEST
    ]


def assert_is(result, row):
    assert result.status == row["status"]
    assert result.objective == (None if row["objective"] == "-" else Fraction(row["objective"]))


@pytest.mark.slow
@pytest.mark.parametrize(("file", "row"), listed(SHARED / "netlib") + listed(SHARED / "miplib"))
def test_a_real_instance_is_proved(file, row, tmp_path):
    assert_is(certified(quiet_read(file), tmp_path / "proof.vipr"), row)
    if VIPRCHK:
        assert_viprchk_accepts(tmp_path / "proof.vipr")


@pytest.mark.parametrize(("file", "row"), listed(CASES / "solver_faults"))
def test_a_model_that_misleads_solvers_does_not_mislead_the_guided_search(file, row):
    assert_is(solve(quiet_read(file), guide="highs", verify=True), row)


def transportation(size):
    """With a planted optimum: only the diagonal costs as little as 1."""
    random, model = Random(size), Model()
    flows = [[model.continuous(f"x{i}_{j}") for j in range(size)] for i in range(size)]
    for i in range(size):
        model.add(sum(flows[i]) <= Fraction(i + 1, 7))
        model.add(sum(row[i] for row in flows) >= Fraction(i + 1, 7))
    costs = {
        (i, j): 1 if i == j else random.randint(2, 9) for i in range(size) for j in range(size)
    }
    model.minimize(sum(cost * flows[i][j] for (i, j), cost in costs.items()))
    return model


@pytest.mark.parametrize("guide", ["auto", "none"])
def test_thousands_of_variables(guide):
    result = solve(transportation(45), guide=guide, verify=True)
    assert (result.method, result.objective) == ("branch", Fraction(45 * 46, 14))


@pytest.mark.parametrize("guide", ["auto", "none"])
def test_a_limit_acts_in_the_set_up(guide):
    result = solve(transportation(30), guide=guide, time_limit=0)
    assert (result.status, result.stats["pivots"]) == (Status.LIMIT, 0)


def test_old_open_nodes_hold_no_lp(monkeypatch):
    configure(monkeypatch, bytes_for_lps=100_000, diving=False, learning_work=0)
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    random, model, shelved, shelve = Random(1), Model(), [], Node.shelve
    monkeypatch.setattr(Node, "shelve", lambda node: shelved.append(node) or shelve(node))
    xs = [model.binary(f"x{j}") for j in range(80)]
    for _ in range(5):
        model.add(sum(random.randint(1, 99) * x for x in xs) <= 2000)
    model.maximize(sum(random.randint(50, 99) * x for x in xs))
    solve(model, guide="none", progress=lambda now: now.steps > 90)
    waiting = [node for node in shelved if node.is_shelved]
    assert len(waiting) > 5
    assert not any(hasattr(node, "lp") for node in waiting)


@pytest.mark.parametrize(
    ("start", "options", "advice"),
    [
        ("sys.modules['highspy'] = None", [], "pip install 'bilp-exact[highs]'"),
        ("sys.modules['highspy'] = None", ["--method", "b"], None),
    ],
)
def test_a_stopped_run_names_the_extra_that_would_help(start, options, advice, tmp_path):
    write(transportation(20), tmp_path / "model.json")
    code = f"import sys; {start}; from bilp_exact.cli import main; main()"
    command = [sys.executable, "-c", code, "solve", tmp_path / "model.json", "--time-limit", "0"]
    done = subprocess.run([*command, *options], capture_output=True, text=True)
    assert done.returncode == 3
    assert [advice in line for line in done.stderr.splitlines()] == ([True] if advice else [])
