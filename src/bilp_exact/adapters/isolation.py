"""Our side of the hosts: start one, ask it, keep it for the next model, and end it."""

import atexit
import os
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing.connection import Pipe
from typing import Any

from bilp_exact.adapters import BUILT_IN, adapter_module
from bilp_exact.adapters.adapter import Profile, SolverError
from bilp_exact.adapters.evidence import fault_in
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.host import Failure, Reply, Request
from bilp_exact.adapters.options import NO_OPTIONS, Options
from bilp_exact.adapters.scripts import Script
from bilp_exact.judging import Judgement
from bilp_exact.model import BilpError
from bilp_exact.model.editable import EditableModel

_START_HOST = (
    "import sys; sys.path += sys.argv[2:]; from bilp_exact.adapters.host import main; main()"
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
        if self.fractions and self.name in BUILT_IN and self.name != "cpsat":
            raise SolverError(f"{self.name} takes doubles, and cannot be handed fractions")
        if not hasattr(os, "fork"):
            raise SolverError("running a solver in a process of its own needs a POSIX system")

    def profile(self) -> Profile:
        with self._host() as host:
            return host.profile

    def check(self, options: Options) -> None:
        """Raise `OptionError` if the solver is known to refuse one of the `options`."""
        self._run(Request("check", (dict(options),)))

    def ask(
        self,
        sketch: EditableModel,
        seconds: float,
        *,
        options: Options = NO_OPTIONS,
        hurry: bool = False,
        afresh: bool = False,
    ) -> Reply:
        """The solver's reply. In a `hurry`, wait only some multiple of its mean time so far.

        `afresh` starts the solver anew, as a script does, so that no earlier model plays a part.
        """
        request = Request("solve", (self._flat(sketch), dict(options)), seconds, hurry, afresh)
        with self._host() as host:
            return Reply(host.exchange(request), host.profile.version)

    def script(
        self, sketch: EditableModel, options: Options, judgement: Judgement | None
    ) -> Script:
        """A program that shows the failure in `judgement`, or with none a crash or a hang."""
        names = [x.name for x in sketch.model().variables]
        fault = fault_in(judgement, self.profile().version, names)
        script: Script = self._run(Request("script", (self._flat(sketch), dict(options), fault)))
        return script

    def excuse(self, sketch: EditableModel) -> str | None:
        """Why no failure on this model counts: it has a number past a documented threshold."""
        thresholds = self.profile().thresholds
        return thresholds.passed_by(self._flat(sketch)) if thresholds else None

    def _flat(self, sketch: EditableModel) -> FlatModel:
        """CP-SAT and the user's command may well be exact, so they get the numbers as they are."""
        may_be_exact = adapter_module(self.name).endswith((".command", ".cpsat"))
        return FlatModel.of(sketch, fractions=self.fractions or may_be_exact)

    def _run(self, request: Request) -> Any:
        with self._host() as host:
            outcome = host.exchange(request)
        if isinstance(outcome, Failure):
            raise SolverError(f"cannot set up the solver {self.name!r}: {outcome}")
        return outcome

    @contextmanager
    def _host(self) -> Iterator["_Link"]:
        """A host that no other thread uses meanwhile."""
        with _lock:
            if self.owner in _dismissed:
                raise SolverError("the campaign is over")
            if is_new := not _idle[self]:
                _idle[self].append(_Link(self))
                _hosts[self.owner].append(_idle[self][-1])
            host = _idle[self].pop()
        try:
            if is_new:
                host.profile = host.exchange(None)
            yield host
        except BaseException as error:
            if not (isinstance(error, BilpError) and hasattr(host, "profile")):
                host.close()
            if isinstance(error, EOFError | OSError):
                raise SolverError(f"lost the process that runs {self.name!r}") from None
            raise
        finally:
            if host.process.returncode is None:
                with _lock:
                    _idle[self].append(host)


class _Link:
    """Our end of a host."""

    profile: Profile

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
        self.connection.send((solver.name, [solver.directory, *solver.path]))

    def exchange(self, request: Request | None) -> Any:
        if request:
            self.connection.send(request)
        if isinstance(outcome := self.connection.recv(), BilpError):
            raise outcome
        return outcome

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()


_lock = threading.Lock()
_hosts: defaultdict[str, list[_Link]] = defaultdict(list)
_idle: defaultdict[Solver, list[_Link]] = defaultdict(list)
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
