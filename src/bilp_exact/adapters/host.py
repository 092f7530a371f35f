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

from bilp_exact.adapters import adapter_module, load
from bilp_exact.adapters.adapter import (
    Adapter,
    Crash,
    Profile,
    RawAnswer,
    SolverError,
    Unfit,
)
from bilp_exact.adapters.command import NoSolutionFile, ending
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import Options
from bilp_exact.adapters.scripts import Evidence
from bilp_exact.formats.solutions import Claim
from bilp_exact.model import BilpError

_SECONDS_TO_LOAD = 60.0
_SECONDS_BETWEEN_LOOKS = 0.05
_BYTES_OF_OUTPUT_KEPT = 1 << 16
_LINES_OF_OUTPUT_SHOWN = 30
_PR_SET_CHILD_SUBREAPER = 36
_HERE = os.path.dirname(__file__)
_EXTRAS = {
    "highspy": "highs",
    "pyscipopt": "scip",
    "gurobipy": "gurobi",
    "cplex": "cplex",
    "ortools": "cpsat",
}


class Failure(NamedTuple):
    """Why there is no claim. `cause` is the same for all failures of one kind."""

    verdict: Literal["crash", "hang", "undecided"]
    cause: str
    detail: str = ""
    output: str = ""
    wrote_nothing: bool = False

    def __str__(self) -> str:
        return f"{self.cause}: {self.detail}" if self.detail else self.cause


class Reply(NamedTuple):
    raw: RawAnswer | Failure
    version: str

    @property
    def answer(self) -> Claim | Failure:
        """`raw` in exact numbers."""
        return self.raw if isinstance(self.raw, Failure) else self.raw.claim()


class Request(NamedTuple):
    """A call of the adapter's method `task`, which may take so many `seconds`."""

    task: Literal["solve", "check", "script"]
    arguments: tuple[Options] | tuple[FlatModel, Options] | tuple[FlatModel, Options, Evidence]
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
    def __init__(self, client: Connection, solver: str, path: list[str]) -> None:
        self.client, self.solver, self.path = client, solver, path
        self.pid = 0
        self.is_warm = False
        self.output = b""
        # The count and total time of answers. A worker's first may import things, so it is apart.
        self.answers: dict[bool, tuple[int, float]] = {}
        with suppress(Exception):  # Import once here, and not again after each crash.
            import_module(adapter_module(solver))

    def ask(self, request: Request) -> object:
        if request.afresh and self.is_warm:
            self.stop()
        if not self.pid and isinstance(error := self.start(), SolverError):
            return error
        seconds, was_warm = request.seconds, self.is_warm
        count, total = self.answers.get(was_warm, (0, 0.0))
        if request.hurry and count:
            seconds = min(seconds, 0.25 + (20 if was_warm else 4) * total / count)
        self.output, began = b"", monotonic()
        with suppress(ConnectionError):
            self.worker.send(request)
        answer = self.receive(seconds)
        if isinstance(answer, Failure):
            return answer._replace(output=_excerpt(self.output))
        if isinstance(answer, RawAnswer):
            self.answers[was_warm] = count + 1, total + monotonic() - began
            self.is_warm = True
        return answer

    def start(self) -> Profile | SolverError:
        self.is_warm = False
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
        if isinstance(greeting, Profile):
            return greeting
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
            if self.worker in ready or self.worker.poll():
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
            adapter = load(self.solver)
        except BaseException as error:
            host.send(SolverError(_why_not_loaded(error)))
            return
        host.send(adapter.profile)
        while True:
            host.send(_outcome(adapter, host.recv()))


def _outcome(adapter: Adapter, request: Request) -> object:
    """Only a `Crash` counts against the solver."""
    try:
        return getattr(adapter, request.task)(*request.arguments)
    except Crash as crash:
        place = _print_traceback(crash.__cause__) if crash.__cause__ else ""
        return Failure(
            "crash", crash.cause + place, crash.detail, "", isinstance(crash, NoSolutionFile)
        )
    except Unfit as unfit:
        return Failure("undecided", *unfit.args)
    except BilpError as error:
        return error
    except Exception as error:
        return SolverError(
            f"our adapter cannot drive {adapter.profile.version}, which is no fault of the solver: "
            f"{type(error).__name__}: {error}"
        )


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


def _print_traceback(error: BaseException) -> str:
    """Print the frames that are not ours, and tell where the error was raised."""
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(_HERE)]
    print(
        *traceback.format_list(theirs), *traceback.format_exception_only(error), sep="", flush=True
    )
    return f" at {os.path.basename(frames[-1].filename)}:{frames[-1].lineno}"
