"""The process that stands between us and a solver that may crash or hang.

The host forks a worker, which loads the solver and answers. The host itself runs none of the
solver's code. So it is always able to kill the worker and all that it started, whether time is
up, or the process that asked has gone, for whatever reason.
"""

import ctypes
import faulthandler
import math
import os
import signal
import sys
import tempfile
import tty
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from time import monotonic
from typing import Any, Literal, NamedTuple, NoReturn

from bilp_exact.adapters import adapter_class
from bilp_exact.adapters.adapter import Adapter, Profile
from bilp_exact.adapters.answer import Answer, Crash, Failure, NoAnswer, SolverError
from bilp_exact.adapters.drivers import Driver, DriverError
from bilp_exact.judging import Verdict
from bilp_exact.model import BilpError

_SECONDS_TO_LOAD = 60.0
_SECONDS_BETWEEN_LOOKS = 0.05
_LONGEST_DELAY = 4  # As a multiple of the time allowed.
_BYTES_OF_OUTPUT_KEPT = 1 << 18
_LINES_OF_OUTPUT_SHOWN = 30
_PR_SET_CHILD_SUBREAPER = 36
_HERE = os.path.dirname(__file__)


class Request(NamedTuple):
    """A call of the adapter's method `task`, which may take so many `seconds`."""

    task: Literal["check", "solve", "solve_file", "log", "script"]
    arguments: tuple[object, ...]
    seconds: float = _SECONDS_TO_LOAD
    hurry: bool = False
    afresh: bool = False


def main() -> None:
    """Answer each `Request` with the outcome, a `Failure` or a `BilpError`.

    The first answer comes unasked, and is the solver's `Profile` or why there is none.
    """
    client = Connection(int(sys.argv[1]))
    os.set_inheritable(client.fileno(), False)
    signal.signal(signal.SIGTERM, _leave)
    if sys.platform == "linux":  # Have orphans come to us, and not to init.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with suppress(EOFError, ConnectionError), tempfile.TemporaryDirectory() as tempfile.tempdir:
        host = _Host(client, *client.recv())
        try:
            client.send(host.start())
            while True:
                client.send(host.ask(client.recv()))
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            host.stop()


def _leave(*_: object) -> NoReturn:
    sys.exit()


class _Host:
    """Keeps a worker for the client, and replaces it when it has crashed or hung."""

    def __init__(self, client: Connection, solver: str, python: str | None, path: list[str]):
        self.client, self.solver, self.python, self.path = client, solver, python, path
        self.pid = 0
        self.is_warm = False
        self.output = b""
        # The count and total time of answers. A worker's first may import things, so it is apart.
        self.answers: dict[bool, tuple[int, float]] = {}
        if (driver := adapter_class(solver).driver) and not python:
            with suppress(Exception):  # Import once here, and not again after each crash.
                Driver(driver).module()

    def ask(self, request: Request) -> object:
        is_log = request.task == "log"
        if is_log or (request.afresh and self.is_warm):
            self.stop()
        if not self.pid and isinstance(error := self.start(on_a_terminal=is_log), SolverError):
            return error
        seconds, was_warm = request.seconds, self.is_warm
        count, total = self.answers.get(was_warm, (0, 0.0))
        if request.hurry and count:
            seconds = min(seconds, 0.25 + (20 if was_warm else 4) * total / count)
        self.output, began = b"", monotonic()
        with suppress(ConnectionError):
            self.worker.send(request)
        answer = self.receive(seconds)
        if is_log and not isinstance(answer, BilpError):
            self.stop()
            return self.output.decode(errors="replace")
        self.is_warm |= request.task in ("solve", "solve_file") and bool(self.pid)
        if isinstance(answer, Failure):
            output = self.output.decode(errors="replace") + answer.output
            return answer._replace(output=_excerpt(output))
        if isinstance(answer, Answer):
            self.answers[was_warm] = count + 1, total + monotonic() - began
        return answer

    def start(self, *, on_a_terminal: bool = False) -> Profile | SolverError:
        """Fork a worker. On a terminal each line is flushed, so that a log outlives a crash."""
        self.is_warm = False
        self.worker, other_end = Pipe()
        self.log, log_end = os.openpty() if on_a_terminal else os.pipe()
        if on_a_terminal:
            tty.setraw(log_end)
        os.set_blocking(self.log, False)
        self.pid = os.fork()
        if not self.pid:
            try:
                self.client.close()
                self.worker.close()
                self.work(other_end, log_end)
            finally:
                os._exit(1)
        other_end.close()
        os.close(log_end)
        greeting = self.receive(_SECONDS_TO_LOAD)
        if isinstance(greeting, Profile):
            return greeting
        self.stop()
        return SolverError(f"cannot start the solver {self.solver!r}: {greeting}")

    def receive(self, seconds: float) -> Any:
        """The worker's next message, or else the `Failure` that ended it.

        The time that it waits for a processor is not counted, lest a busy machine fake a hang.
        """
        began, last_delay, waited = monotonic(), math.inf, 0.0
        while True:
            ready = wait([self.worker, self.client, self.log], _SECONDS_BETWEEN_LOOKS)
            if self.client in ready:  # It sends nothing while it waits, so it has gone.
                raise EOFError
            has_answered = self.worker in ready or self.worker.poll()
            self.listen()
            if has_answered:
                with suppress(EOFError, ConnectionError):
                    return self.worker.recv()
            pid, status = os.waitpid(self.pid, os.WNOHANG)
            if pid:
                self.stop()
                return Crash.of_exit(os.waitstatus_to_exitcode(status)).failure
            if (elapsed := monotonic() - began) < min(seconds, _SECONDS_BETWEEN_LOOKS):
                continue
            delay = _delay(self.pid)
            waited += max(0, delay - last_delay)  # The delay falls when a child ends.
            last_delay = delay
            if elapsed - min(waited, _LONGEST_DELAY * seconds) > seconds:
                self.stop()
                return Failure(Verdict.HANG, "the solver gives no answer in time")

    def listen(self) -> None:
        """Take in what the worker has printed. One that prints for ever must not hold us here."""
        with suppress(OSError):
            for _ in range(64):
                if not (chunk := os.read(self.log, 1 << 16)):
                    return
                self.output = (self.output + chunk)[-_BYTES_OF_OUTPUT_KEPT:]

    def stop(self) -> None:
        """End the worker and its descendants, even those that left its process group."""
        if not self.pid:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        with suppress(ChildProcessError):
            while True:
                for child in _children(os.getpid()):
                    with suppress(OSError):
                        os.kill(child, signal.SIGKILL)
                os.wait()
        self.pid = 0
        self.worker.close()
        self.listen()
        os.close(self.log)

    def work(self, host: Connection, log: int) -> None:
        """The life of the worker."""
        os.setpgid(0, 0)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.dup2(log, 1)
        os.dup2(log, 2)
        sys.stdout = open(1, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
        faulthandler.enable()
        sys.path[:0] = self.path
        try:
            adapter = adapter_class(self.solver)(self.solver, self.python)
        except BaseException as error:
            host.send(SolverError(_told(error)))
            return
        host.send(adapter.profile)
        while True:
            host.send(_outcome(adapter, host.recv()))


def _outcome(adapter: Adapter, request: Request) -> object:
    """What the adapter returns. Only a `NoAnswer` can count against the solver."""
    try:
        return getattr(adapter, request.task)(*request.arguments)
    except NoAnswer as error:
        return error.failure
    except BilpError as error:
        return error
    except Exception as error:
        return SolverError(
            f"our adapter cannot drive {adapter.profile.version}, which is no fault of the solver: "
            f"{_told(error)}"
        )


def _told(error: BaseException) -> str:
    is_ours = isinstance(error, SolverError | DriverError | NoAnswer)
    return str(error) if is_ours else f"{type(error).__name__}: {error}"


def _excerpt(output: str) -> str:
    """The last lines, without our own frames and the list of modules that faulthandler adds."""
    ours = (f'  File "{_HERE}', '  File "<string>"', "Extension modules")
    lines = [line[:200] for line in output.splitlines() if not line.startswith(ours)]
    return "\n".join(lines[-_LINES_OF_OUTPUT_SHOWN:]).rstrip()


def _children(pid: int) -> list[int]:
    """The children of a process, as far as the system tells."""
    with suppress(OSError):
        return list(map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
    return []


def _delay(pid: int) -> float:
    """The seconds for which a process and its children have waited for a processor."""
    with suppress(OSError, IndexError, ValueError):
        own = int(Path(f"/proc/{pid}/schedstat").read_text().split()[1]) / 1e9
        return own + max(map(_delay, _children(pid)), default=0)
    return 0
