"""The manual's list of faults is right. No solver has to keep its bugs for this."""

import re

import pytest

from bilp_exact import read, solve
from tests.fuzzing.conftest import ROOT

PAGE = (ROOT / "docs/explanation/faults.md").read_text("utf-8").replace("\N{MINUS SIGN}", "-")
RIGHT_ANSWERS = dict(re.findall(r"(?m)^\| \[\w+\]\(\S+/(\S+)\) \|[^|]*\|[^|]*\| (\S+) \|", PAGE))
FAULTS = sorted((ROOT / "examples" / "faults").iterdir())


def test_each_listed_model_has_a_file():
    assert sorted(RIGHT_ANSWERS) == [path.name for path in FAULTS]


@pytest.mark.parametrize("path", FAULTS, ids=lambda path: path.name)
def test_the_listed_answer_is_proved(path):
    result = solve(read(path), guide="none", verify=True)
    answer = result.objective if result.status == "optimal" else result.status
    assert RIGHT_ANSWERS[path.name] == str(answer)
