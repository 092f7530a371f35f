"""The process that stands between us and a solver that may crash or hang.

The host forks a worker, which loads the solver and answers. The host itself runs none of the
solver's code. So it is always able to kill the worker and all that it started, whether time is
up, or the process that asked has gone, for whatever reason.
"""

import ctypes
import faulthandler
import os
import signal
import sys
import tempfile
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from time import monotonic
from typing import Any, Literal, NamedTuple, NoReturn

from bilp_exact.formats.solutions import Claim
from bilp_exact.model import BilpError
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers import adapter_module, load
from bilp_exact.testing.solvers.adapter import Crash, SolverError
from bilp_exact.testing.solvers.command import ending

_SECONDS_TO_LOAD = 60.0
_SECONDS_BETWEEN_LOOKS = 0.05
_BYTES_OF_OUTPUT_KEPT = 1 << 16
_LINES_OF_OUTPUT_SHOWN = 30
_PR_SET_CHILD_SUBREAPER = 36
_HERE = os.path.dirname(__file__)
_EXTRAS = {"highspy": "highs", "pyscipopt": "scip"}


class Failure(NamedTuple):
    """Why there is no claim. `cause` is the same for all failures of one kind."""

    verdict: Literal["crash", "hang"]
    cause: str
    detail: str = ""
    output: str = ""

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


class Reply(NamedTuple):
    answer: Claim | Failure
    version: str


def main() -> None:
    """Answer each request with a `Reply`, or with the error that makes it bad input."""
    client = Connection(int(sys.argv[1]))
    os.set_inheritable(client.fileno(), False)
    signal.signal(signal.SIGTERM, _leave)
    if sys.platform == "linux":  # Have orphans come to us, and not to init.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    with suppress(EOFError, ConnectionError), tempfile.TemporaryDirectory() as tempfile.tempdir:
        host = _Host(client, *client.recv())
        try:
            while True:
                client.send(host.ask(*client.recv()))
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            host.stop()


def _leave(*_: object) -> NoReturn:
    sys.exit()


class _Host:
    def __init__(self, client: Connection, solver: str, fractions: bool, path: list[str]) -> None:
        self.client, self.solver, self.fractions, self.path = client, solver, fractions, path
        self.pid = 0
        self.version = ""
        self.output = b""
        # The slowest answer so far, apart for a worker's first call, which may import things.
        self.slowest: dict[bool, float] = {}
        with suppress(ImportError):  # Import once here, and not again after each crash.
            import_module(adapter_module(solver))

    def ask(self, sketch: Sketch, seconds: float, hurry: bool) -> Reply | BilpError:
        is_first = not self.pid
        if is_first and (error := self.start()):
            return error
        if hurry and is_first in self.slowest:
            seconds = min(seconds, 0.25 + 4 * self.slowest[is_first])
        self.output, began = b"", monotonic()
        with suppress(ConnectionError):
            self.worker.send(sketch)
        answer = self.receive(seconds)
        if isinstance(answer, BilpError):
            return answer
        if isinstance(answer, Failure):
            return Reply(answer._replace(output=_excerpt(self.output)), self.version)
        self.slowest[is_first] = max(self.slowest.get(is_first, 0), monotonic() - began)
        return Reply(answer, self.version)

    def start(self) -> SolverError | None:
        self.worker, other_end = Pipe()
        self.log, log_end = os.pipe()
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
        if isinstance(greeting, str):
            self.version = greeting
            return None
        self.stop()
        return SolverError(f"cannot start the solver {self.solver!r}: {greeting}")

    def receive(self, seconds: float) -> Any:
        """The worker's next message, or else the `Failure` that ended it."""
        deadline = monotonic() + seconds
        while True:
            ready = wait([self.worker, self.client, self.log], _SECONDS_BETWEEN_LOOKS)
            if self.client in ready:  # It sends nothing while it waits, so it has gone.
                raise EOFError
            with suppress(BlockingIOError):
                self.output = (self.output + os.read(self.log, 1 << 16))[-_BYTES_OF_OUTPUT_KEPT:]
            if self.worker.poll():
                with suppress(EOFError, ConnectionError):
                    return self.worker.recv()
            pid, status = os.waitpid(self.pid, os.WNOHANG)
            if pid:
                self.stop()
                return Failure("crash", ending(os.waitstatus_to_exitcode(status)))
            if monotonic() > deadline:
                self.stop()
                return Failure("hang", "the solver gives no answer in time")

    def stop(self) -> None:
        """End the worker and its descendants, even those that left its process group."""
        if not self.pid:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        children = Path(f"/proc/self/task/{os.getpid()}/children")
        with suppress(ChildProcessError):
            while True:
                with suppress(OSError):
                    for child in children.read_text().split():
                        os.kill(int(child), signal.SIGKILL)
                os.wait()
        self.pid = 0
        self.worker.close()
        os.close(self.log)

    def work(self, host: Connection, log: int) -> None:
        """The life of the worker."""
        os.setpgid(0, 0)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.dup2(log, 1)
        os.dup2(log, 2)
        faulthandler.enable()
        sys.path[:0] = self.path
        try:
            adapter = load(self.solver, fractions=self.fractions)
        except BaseException as error:
            host.send(SolverError(_why_not_loaded(error)))
            return
        host.send(adapter.version)
        is_users_code = adapter_module(self.solver).endswith(".function")
        while True:
            model = host.recv().model()
            try:
                host.send(adapter.solve(model))
            except Crash as crash:
                host.send(Failure("crash", crash.cause, crash.detail))
            except BaseException as error:
                is_ours = isinstance(error, BilpError) and not is_users_code
                host.send(error if is_ours else _raised(error))


def _excerpt(output: bytes) -> str:
    """The last lines, without our own frames and the list of modules that faulthandler adds."""
    ours = (f'  File "{_HERE}', '  File "<string>"', "Extension modules")
    lines = output.decode(errors="replace").splitlines()
    lines = [line[:200] for line in lines if not line.startswith(ours)]
    return "\n".join(lines[-_LINES_OF_OUTPUT_SHOWN:]).rstrip()


def _why_not_loaded(error: BaseException) -> str:
    if isinstance(error, SolverError):
        return str(error)
    if isinstance(error, ImportError) and error.name in _EXTRAS:
        return f'it needs {error.name}, which comes with pip install ".[{_EXTRAS[error.name]}]"'
    return f"{type(error).__name__}: {error}"


def _raised(error: BaseException) -> Failure:
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(_HERE)]
    print(
        *traceback.format_list(theirs), *traceback.format_exception_only(error), sep="", flush=True
    )
    frame = frames[-1]
    place = f"{os.path.basename(frame.filename)}:{frame.lineno}"
    return Failure(
        "crash", f"the solver raises {type(error).__name__} at {place}", str(error)[:200]
    )
