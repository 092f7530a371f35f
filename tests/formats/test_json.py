"""Our own format. Every later release must read the samples here, so never edit them."""

from pathlib import Path

import pytest

from bilp_exact import ReadError, read, write
from tests.formats.samples import KNAPSACK

FROZEN = Path(__file__).with_name("model_v1.json")
FROZEN_2 = Path(__file__).with_name("model_v2.json")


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


def test_version_2_is_read():
    assert str(read(FROZEN_2)).splitlines() == [
        "maximize 3 level + batch + 2 both",
        "cap: level + batch <= 21/2",
        "batch_semi: batch = 0 or batch >= 2",
        "both_product: both = open*~spare",
        "shut: open = 0 -> 1/3 <= level - batch <= 4",
        "route: SOS2(batch, level, spare)",
        "0 <= open <= 1, integer",
        "0 <= spare <= 1, integer",
        "-1 <= level <= 4",
        "0 <= batch <= 7, integer",
        "0 <= both <= 1, integer",
    ]


@pytest.mark.parametrize("sample", [FROZEN, FROZEN_2], ids=["1", "2"])
def test_the_lowest_version_that_holds_a_model_is_written(tmp_path, sample):
    write(read(sample), tmp_path / "copy.json")
    assert (tmp_path / "copy.json").read_text("utf-8") == sample.read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"version": 2', '"version": 1', 16, "unknown key"),
        ('"threshold": "2"', '"threshold": "0"', 17, "cannot be 0"),
        ('"variable": "batch"', '"variable": ["batch"]', 17, "expected a string"),
        ('"variable": "spare"', '"variable": "level"', 18, "needs a Boolean"),
        ('"name": "shut"', '"name": "cap"', 19, "already has"),
        ('"value": 0, "terms"', '"value": false, "terms"', 19, "expected 0 or 1, found false"),
        ('"kind": "sos", ', "", 20, 'expected the key "kind"'),
        ('"kind": "sos"', '"kind": "cone"', 20, "found 'cone'"),
        ('"type": 2', '"type": 3', 20, "expected 1 or 2"),
        ('"spare": "3"', '"spare": "-1"', 20, "the same weight"),
    ],
)
def test_refusals_in_version_2(old, new, line, cause):
    with pytest.raises(ReadError) as error:
        read(FROZEN_2.read_text().replace(old, new))
    assert (error.value.line, cause in error.value.cause) == (line, True), error.value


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
