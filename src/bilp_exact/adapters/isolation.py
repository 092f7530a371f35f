"""Our side of the hosts: start one, ask it, keep it for the next model, and end it."""

import atexit
import os
import shutil
import subprocess
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import Any

from bilp_exact.adapters import adapter_class
from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.answer import Answer, Failure, SolverError
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.host import Request
from bilp_exact.adapters.options import NO_OPTIONS, Options
from bilp_exact.adapters.scripts import Evidence, Script
from bilp_exact.formats.solutions import Claim
from bilp_exact.judging import Judgement, Verdict
from bilp_exact.model import BilpError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import quoted

_START_HOST = (
    "import sys; sys.path += sys.argv[2:]; from bilp_exact.adapters.host import main; main()"
)


@dataclass(frozen=True)
class Solver:
    """A solver under test, as all that it takes to start it, here or on another machine.

    `python` is the interpreter of an environment that has the solver, if that is not ours.
    `owner` keeps apart the hosts of campaigns that share a cluster.
    """

    name: str
    fractions: bool = False
    owner: str = ""
    python: str | None = None
    directory: str = field(default_factory=os.getcwd)
    path: tuple[str, ...] = field(default_factory=lambda: tuple(sys.path))

    def __post_init__(self) -> None:
        adapter = adapter_class(self.name)
        if self.fractions and not adapter.takes_fractions:
            raise SolverError(f"{self.name} takes doubles, and cannot be handed fractions")
        if self.python is not None and not adapter.driver:
            raise SolverError(f"{quoted(self.name)} is a program, so no Python runs it")
        if self.python is not None and not shutil.which(self.python):
            raise SolverError(f"found no Python {quoted(self.python)} that can be run")
        if not hasattr(os, "fork"):
            raise SolverError("running a solver in a process of its own needs a POSIX system")

    @property
    def gets_doubles(self) -> bool:
        """Whether the solver works on doubles. One that takes only integers gets them scaled."""
        return not (self.fractions or self.profile().kinds)

    def profile(self) -> Profile:
        """The facts about the installed release."""
        with self._host() as host:
            return host.profile

    def check(self, options: Options) -> None:
        """Raise `OptionError` if the solver is known to refuse one of the `options`."""
        self._run(Request("check", (dict(options),)))

    def solve(
        self,
        model: EditableModel,
        seconds: float,
        *,
        options: Options = NO_OPTIONS,
        hurry: bool = False,
        afresh: bool = False,
    ) -> Answer | Failure:
        """The solver's answer. In a `hurry`, wait only some multiple of its mean time so far.

        `afresh` starts the solver anew, as a script does, so that no earlier model plays a part.
        """
        request = Request("solve", (self._flat(model), dict(options)), seconds, hurry, afresh)
        answer: Answer | Failure = self._exchange(request)
        return answer

    def solve_file(
        self, path: str | os.PathLike[str], seconds: float, *, options: Options = NO_OPTIONS
    ) -> Claim | Failure:
        """The solver's claim about a file that its own reader has read, with values by name."""
        if Path(path).suffix[1:].lower() not in self.profile().formats:
            return Failure(Verdict.UNDECIDED, "the solver has no reader for this file")
        arguments = os.path.abspath(path), dict(options)
        claim: Claim | Failure = self._exchange(
            Request("solve_file", arguments, seconds, afresh=True)
        )
        return claim

    def log(self, model: EditableModel, seconds: float, *, options: Options = NO_OPTIONS) -> str:
        """What the solver prints with its log on, up to its answer, its crash or the timeout."""
        return str(self._exchange(Request("log", (self._flat(model), dict(options)), seconds)))

    def script(self, model: EditableModel, options: Options, judgement: Judgement | None) -> Script:
        """A program that shows the failure in `judgement`, or with none a crash or a hang."""
        fault = Evidence.of(judgement, self.profile().version, model)
        script: Script = self._run(Request("script", (self._flat(model), dict(options), fault)))
        return script

    def excuse(self, model: EditableModel) -> str | None:
        """Why no failure on this model counts: it has a number past one of the thresholds."""
        thresholds = self.profile().thresholds
        return thresholds.passed_by(self._flat(model)) if thresholds else None

    def _flat(self, model: EditableModel) -> FlatModel:
        is_exact = self.fractions or adapter_class(self.name).takes_only_fractions
        return FlatModel.of(model, fractions=is_exact)

    def _exchange(self, request: Request) -> Any:
        with self._host() as host:
            return host.exchange(request)

    def _run(self, request: Request) -> Any:
        if isinstance(outcome := self._exchange(request), Failure):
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
        self.connection.send((solver.name, solver.python, [solver.directory, *solver.path]))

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
