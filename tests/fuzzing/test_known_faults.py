"""The manual's list of faults gives the right answers. No solver has to keep its bugs for this."""

import re

import pytest

from bilp_exact import read, solve
from tests.fuzzing.conftest import ROOT

PAGE = (ROOT / "docs/explanation/faults.md").read_text("utf-8")
LISTED = dict(re.findall(r"(?m)^\| \[(\S+)\]\S+ \|.*\| (\S+) \| \w+ \|$", PAGE))


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples" / "faults").iterdir()), ids=lambda p: p.name
)
def test_the_listed_answer_is_proved(path):
    result = solve(read(path), guide="none", verify=True)
    answer = result.objective if result.status == "optimal" else result.status
    assert LISTED[path.name].replace("\N{MINUS SIGN}", "-") == str(answer)
