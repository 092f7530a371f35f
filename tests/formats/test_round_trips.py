"""Random models through other libraries' writers, readers and solution files.

Each test skips unless its library is installed:

    pip install gurobipy cplex docplex xpress ortools mip linopy
    pytest -m slow -s tests/formats/test_round_trips.py
"""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.formats.round_trips.peers import PEERS

MODELS = 300


@pytest.mark.slow
@pytest.mark.parametrize("name", PEERS)
def test_no_disagreement_is_ours(name):
    if find_spec(name) is None:
        pytest.skip(f"{name} is not installed")
    command = sys.executable, "-m", "tests.formats.round_trips", name, str(MODELS)
    root = Path(__file__).parents[2]
    output = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=1200)
    assert output.returncode == 0, output.stderr
    (line,) = (line for line in output.stdout.splitlines() if line.startswith('{"counts"'))
    counts, disagreements = json.loads(line).values()
    print(name, counts)
    assert not disagreements, "\n".join(disagreements[:3])
    peer = PEERS[name]
    trips = {"their writer": peer.writes, "our writer": peer.reads, "solution": peer.solutions}
    assert all(counts.get(trip, 0) > MODELS / 2 for trip, files in trips.items() if files)
