"""Our side of the hosts: start one, ask it, keep it for the next model, and end it."""

import atexit
import os
import subprocess
import sys
import threading
from collections import defaultdict
from dataclasses import dataclass, field
from multiprocessing.connection import Pipe

from bilp_exact.model import BilpError
from bilp_exact.testing.sketch import Sketch
from bilp_exact.testing.solvers import BUILT_IN, adapter_module
from bilp_exact.testing.solvers.adapter import SolverError
from bilp_exact.testing.solvers.host import Reply

_START_HOST = (
    "import sys; sys.path += sys.argv[2:]; from bilp_exact.testing.solvers.host import main; main()"
)


@dataclass(frozen=True)
class Solver:
    """All that it takes to start a solver, here or on another machine.

    `owner` keeps apart the hosts of campaigns that share a cluster.
    """

    name: str
    fractions: bool = False
    owner: str = ""
    directory: str = field(default_factory=os.getcwd)
    path: tuple[str, ...] = field(default_factory=lambda: tuple(sys.path))

    def __post_init__(self) -> None:
        adapter_module(self.name)
        if self.fractions and self.name in BUILT_IN:
            raise SolverError(f"{self.name} takes doubles, and cannot be handed fractions")
        if not hasattr(os, "fork"):
            raise SolverError("running a solver in a process of its own needs a POSIX system")

    def ask(self, sketch: Sketch, seconds: float, *, hurry: bool = False) -> Reply:
        """The solver's reply. In a `hurry`, wait only a few times as long as it has yet needed."""
        with _lock:
            if self.owner in _dismissed:
                raise SolverError("the campaign is over")
            if not _idle[self]:
                _idle[self].append(_Host(self))
                _hosts[self.owner].append(_idle[self][-1])
            host = _idle[self].pop()
        try:
            host.connection.send((sketch, seconds, hurry))
            reply: Reply | BilpError = host.connection.recv()
        except BaseException as error:
            host.close()
            if isinstance(error, EOFError | OSError):
                raise SolverError(f"lost the process that runs {self.name!r}") from None
            raise
        with _lock:
            _idle[self].append(host)
        if isinstance(reply, BilpError):
            raise reply
        return reply


class _Host:
    def __init__(self, solver: Solver) -> None:
        self.connection, other_end = Pipe()
        with other_end:
            self.process = subprocess.Popen(
                # -P, so that no file in the user's folder stands in for a module that we import.
                [sys.executable, "-P", "-c", _START_HOST, str(other_end.fileno()), *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[other_end.fileno()],
                cwd=solver.directory if os.path.isdir(solver.directory) else None,
                # A solver that iterates over a set then does so in the same order each time.
                env={"PYTHONHASHSEED": "0", **os.environ},
                start_new_session=True,
            )
        self.connection.send((solver.name, solver.fractions, [solver.directory, *solver.path]))

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()


_lock = threading.Lock()
_hosts: defaultdict[str, list[_Host]] = defaultdict(list)
_idle: defaultdict[Solver, list[_Host]] = defaultdict(list)
_dismissed: set[str] = set()


def dismiss(owner: str) -> None:
    """End the hosts of `owner` in this process, busy or not, and start no more for it."""
    with _lock:
        _dismissed.add(owner)
        hosts = _hosts.pop(owner, [])
        for solver in [solver for solver in _idle if solver.owner == owner]:
            del _idle[solver]
    for host in hosts:
        host.close()


atexit.register(dismiss, "")
