import json
from fractions import Fraction
from itertools import product

import pytest
from click.testing import CliRunner

from bilp_exact import read, solve
from bilp_exact.cli import main
from bilp_exact.model.checks import violations
from bilp_exact.testing import check_trace


def generate(folder, *flags):
    arguments = ["generate", "--out", str(folder), "--cases", "7", "--max-variables", "5", *flags]
    return CliRunner().invoke(main, arguments)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def cases(folder):
    index = json.loads((folder / "index.json").read_text())
    assert (index["format"], index["version"], len(index["cases"])) == ("bilp-exact-vectors", 1, 7)
    return [(read(folder / case["model"]), case) for case in index["cases"]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vectors")
    assert generate(folder).exit_code == 0
    return folder


def test_the_models_are_in_the_papers_form(folder):
    for model, _ in cases(folder):
        kinds = [(x.is_integer, x.lower, x.upper) for x in model.variables]
        booleans = kinds.count((True, 0, 1))
        assert booleans
        assert set(kinds[booleans:]) <= {(False, 0, None)}
        inequalities = sum(row.lower is None for row in model.rows)
        assert all(row.lower == row.upper for row in model.rows[inequalities:])
        assert (model.sense, model.objective.constant) == ("max", 0)


def test_the_optima_agree_with_enumeration_and_the_traces_are_valid(folder):
    for model, case in cases(folder):
        truth, answer = solve(model, method="enumerate"), case["optimum"]
        assert answer["status"] == truth.status
        assert (answer["objective"] and Fraction(answer["objective"])) == truth.objective
        for answer in case["lexmax"], case["optimum"]:
            check = check_trace(folder / answer["trace"], model)
            assert (check.valid, check.steps) == (True, answer["iterations"])
    assert max(case["lexmax"]["iterations"] for _, case in cases(folder)) > 2


def test_a_pure_lexmax_is_the_first_feasible_corner(tmp_path):
    assert generate(tmp_path, "--pure", "--numbers", "rational").exit_code == 0
    for model, case in cases(tmp_path):
        corners = product(map(Fraction, (1, 0)), repeat=len(model.variables))
        first = next((x for x in corners if not any(violations(model, x))), ())
        assert list(case["lexmax"]["values"].values()) == list(map(str, first))


def test_the_seed_decides_every_byte(folder, tmp_path):
    generate(tmp_path / "same", "--cases", "2")
    generate(tmp_path / "other", "--cases", "2", "--seed", "1")
    same, other = contents(tmp_path / "same"), contents(tmp_path / "other")
    del same["index.json"]
    assert len(same) == 6
    assert same.items() <= contents(folder).items()
    assert same["0001.json"] != other["0001.json"]


def test_nothing_is_overwritten_or_half_written(folder, tmp_path):
    before = contents(folder)
    for target in folder, folder / "index.json":
        result = generate(target, "--seed", "1")
        assert (result.exit_code, "new or empty folder" in result.stderr) == (2, True)
    assert contents(folder) == before
    assert generate(tmp_path, "--max-variables", "0").exit_code == 2
    assert not contents(tmp_path)
