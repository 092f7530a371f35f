import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from bilp_exact.cli import main

ROOT = Path(__file__).parents[2]


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run the command in a folder of its own. The result's `json` is what it printed, parsed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=":")

    def run(*arguments):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        result.json = json.loads(result.stdout) if "--json" in arguments and result.stdout else None
        return result

    return run


@pytest.fixture
def long_run(request):
    if request.config.getoption("hypothesis_profile") != "long":
        pytest.skip("it runs with --hypothesis-profile long")
