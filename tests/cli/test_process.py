"""The command as a process: terminals, signals, pipes, and what it loads."""

import json
import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from bilp_exact.cli import progress
from bilp_exact.model import Progress

COMMAND = [sys.executable, "-m", "bilp_exact"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and pipes")


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far(folder):
    screen, terminal = os.openpty()
    options = ["--method", "b", "--json", "--report", "r.html", "--time-limit", "100"]
    with subprocess.Popen(
        [*COMMAND, "solve", "endless.lp", *options],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={"TERM": "xterm", "PYTHONPATH": os.environ.get("PYTHONPATH", "")},
    ) as process:
        os.close(terminal)
        shown = b""
        while b"steps, best 1, bound 0" not in shown and select.select([screen], [], [], 100)[0]:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # How Linux tells that the other end has closed.
            while more := os.read(screen, 1000):
                shown += more
        answer = json.load(process.stdout)
    os.close(screen)
    assert b"steps, best 1, bound 0" in shown
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l"), "the cursor stays hidden"
    assert (process.returncode, answer["status"], answer["bound"]) == (3, "limit", "0")
    assert (answer["objective"], answer["values"]["z"]) == ("1", "1")
    assert answer["stats"]["seconds"] < 100
    assert "The best point so far" in (folder / "r.html").read_text("utf-8")


def test_only_a_terminal_gets_progress(capsys):
    with progress.watched() as watch:
        assert watch(Progress(60, 5, None, None)) is False
    assert tuple(capsys.readouterr()) == ("", "")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_and_a_later_one_breaks_off(monkeypatch, number):
    before, now = signal.getsignal(number), [0]
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    with progress.watched() as watch:
        signal.raise_signal(number)
        signal.raise_signal(number)  # As `timeout` does, to the process and to its group.
        assert watch(Progress(0, 0, None, None)) is True
        now[0] = 2
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(number)
    assert signal.getsignal(number) is before


def with_output(target, *arguments):
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    return subprocess.run(
        [*COMMAND, *arguments], stdout=target, stderr=subprocess.PIPE, text=True, env=environment
    )


@posix_only
def test_a_closed_pipe_is_quiet_and_keeps_the_exit_code():
    reader, writer = os.pipe()
    os.close(reader)
    decided = with_output(writer, "solve", "pair.lp")
    stopped = with_output(writer, "lexmax", "endless.lp", "--json", "--time-limit", "0")
    refused = subprocess.run([*COMMAND, "solve", "missing.lp"], stderr=writer)
    os.close(writer)
    assert refused.returncode == 2
    assert [(done.returncode, done.stderr) for done in (decided, stopped)] == [(0, ""), (3, "")]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        done = with_output(full, "solve", "pair.lp")
    assert done.returncode == 2
    assert done.stderr == "error: cannot write to standard output: No space left on device\n"


def test_a_plain_solve_loads_nothing_that_it_does_not_need():
    script = (
        "import sys; from bilp_exact.cli import main\n"
        "try: main(['solve', 'pair.lp'])\n"
        "finally: print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "optimal" in done.stdout
    ours = "report testing interop certificate model.display methods.branch methods.enumeration"
    unwanted = {"rich", "sympy", "hypothesis", "numpy", *(f"bilp_exact.{x}" for x in ours.split())}
    assert not unwanted & set(done.stderr.split())
