"""A folder of models to run the command in."""

import pytest
from click.testing import CliRunner

from bilp_exact.cli import main

_MANY = [f"x{j}" for j in range(60)]
MODELS = {
    "mixed.lp": "Maximize\n x + y\nSubject To\n cap: 2 x + 3 y <= 4\nBinary\n x\nEnd\n",
    "pair.lp": "Maximize\n a + 2 b\nSubject To\n 2 a + 2 b <= 3\nBinary\n a b\nEnd\n",
    "infeasible.lp": "Maximize\n x\nSubject To\n 2 x = 1\nBinary\n x\nEnd\n",
    "unbounded.lp": "Maximize\n x + y\nSubject To\n 2 x - y <= 1\nBinary\n x\nEnd\n",
    # The B-algorithm finds the value 1 at once, and cannot rule out 0 in a lifetime.
    "endless.lp": f"Minimize\n z + w\nSubject To\n z + 2 {' + 2 '.join(_MANY)} = 61\n"
    f"Binary\n z w {' '.join(_MANY)}\nEnd\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name, text in MODELS.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run():
    """Runs a command line in this process. An exception, which is a traceback, fails the test."""
    return lambda line, stdin=None: CliRunner().invoke(main, line, stdin, catch_exceptions=False)
