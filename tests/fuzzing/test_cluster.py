"""A Dask cluster that cannot do the work ends the run with its cause. All of it is local."""

import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from bilp_exact import read

distributed = pytest.importorskip("distributed")
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

FUZZ = ("fuzz", "--solver", "tests.fuzzing.mocks:says_infeasible", "--shrinks", 0, "--cases", 10**9)
HIDE_THE_PACKAGE = "import sys; sys.modules['bilp_exact'] = None; "


@contextmanager
def dask(role, *arguments, has_package=True):
    start = f"from distributed.cli.dask_{role} import main; main()"
    code = start if has_package else HIDE_THE_PACKAGE + start
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    words = [sys.executable, "-c", code, *map(str, arguments), *local]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def cluster(command, monkeypatch):
    """Start a scheduler, and return its address and a function that adds a worker."""
    monkeypatch.setattr("bilp_exact.fuzzing.cluster._SECONDS_FOR_A_WORKER", 1)
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*, has_package=True):
            stack.enter_context(dask("scheduler", "--port", port, has_package=has_package))
            client = stack.enter_context(distributed.Client(address, timeout=120))

            def add_worker(**terms):
                count = len(client.nthreads())
                worker = dask("worker", address, "--no-nanny", "--nthreads", 1, **terms)
                process = stack.enter_context(worker)
                client.wait_for_workers(count + 1)
                return process

            return address, add_worker

        yield start


def once_something_is_found(action):
    def wait():
        while not list(Path().glob("findings/*/finding.json")):
            time.sleep(0.05)
        action()

    threading.Thread(target=wait, daemon=True).start()


def test_a_scheduler_without_the_package(cluster, command):
    address, _ = cluster(has_package=False)
    result = command(*FUZZ, "--scheduler", address)
    assert result.exit_code == 2
    assert f"the Dask scheduler at {address!r} needs this release" in result.stderr


def test_no_worker_and_then_one_without_the_package(cluster, command):
    address, add_worker = cluster()
    result = command(*FUZZ, "--scheduler", address)
    assert (result.exit_code, "has no worker" in result.stderr) == (2, True)
    add_worker(has_package=False)
    result = command(*FUZZ, "--scheduler", address)
    assert (result.exit_code, "the Dask worker at" in result.stderr) == (2, True)


def test_the_loss_of_the_last_worker(cluster, command):
    address, add_worker = cluster()
    once_something_is_found(add_worker().kill)
    result = command(*FUZZ, "--scheduler", address)
    assert (result.exit_code, "has no worker" in result.stderr) == (2, True)
    assert "what was found so far is saved" in result.stderr
    assert read(next(Path().glob("findings/*/model.json"))).variables
