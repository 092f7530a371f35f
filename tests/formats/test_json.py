"""Our own format. Every later release must read `model_v1.json`, so never edit that file."""

from pathlib import Path

import pytest

from bilp_exact import ReadError, read, write
from tests.formats.samples import KNAPSACK

FROZEN = Path(__file__).with_name("model_v1.json")


def test_version_1_is_read():
    model = read(FROZEN)
    assert model.name == "frozen"
    assert str(model).splitlines() == [
        "maximize 5 pick + 4 count + 2/7 café level - 1/3",
        "cap: 4 pick + 3 count + 1/3 café level <= 17",
        "band: -1/10 <= count - café level <= 4",
        "idle: 0 free",
        "0 <= pick <= 1, integer",
        "count >= -2, integer",
        "café level <= 5/2",
    ]


def test_version_1_is_written(tmp_path):
    write(read(FROZEN), tmp_path / "copy.json")
    assert (tmp_path / "copy.json").read_text("utf-8") == FROZEN.read_text("utf-8")


@pytest.mark.parametrize("number", ["0.30000000000000000001", '"0.30000000000000000001"'])
def test_a_number_never_passes_through_a_float(number):
    model = read(KNAPSACK["json"].replace('"upper": 3', f'"upper": {number}'))
    assert model.rows[0].upper * 10**20 == 3 * 10**19 + 1


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("bilp-exact-model", "bilp-exact-ray", 1, "expected a model"),
        ('"version": 1', '"version": 3', 1, "expected version 1 or 2, found 3"),
        ('"version": 1', '"version": true', 1, "expected version 1 or 2, found true"),
        ('"name": "x2"', '"name": "x1"', 3, "duplicate name"),
        ('"name": "x2"', '"name": ""', 3, "empty string"),
        ('"name": "x2"', r'"name": "\ud800"', 3, "surrogate"),
        ("true}]", '"no"}]', 3, "true or false"),
        ('"max"', '"maximize"', 4, '"min" or "max"'),
        ('"x1": 3', '"x2": 3', 4, "duplicate key 'x2'"),
        ('"x1": 3', '"x3": 3', 4, 'a name from "variables"'),
        ('"x1": 3', '"x1": true', 4, "expected a number"),
        ('"upper": 3', '"uper": 3', 5, "unknown key"),
        (', "upper": 3', "", 5, '"lower", "upper" or both'),
        ('"upper": 3', '"upper": NaN', 5, "found 'NaN'"),
        ('"upper": 3', '"upper": 3,5', 5, "decimal comma"),
        ('"upper": 3', '"upper": "3,5"', 5, "decimal comma"),
        ("3}]}\n", "3", 5, "cut short"),
    ],
)
def test_refusals(old, new, line, cause):
    with pytest.raises(ReadError) as error:
        read(KNAPSACK["json"].replace(old, new))
    assert cause in error.value.cause
    assert error.value.line == line
