"""Our side of the guide's process: start one, ask it, keep it for the next run, and kill it.

HiGHS is never loaded into the user's process. So it cannot crash that process, print into its
output, disturb its own HiGHS, or clash with a library that brings another copy.
"""

import atexit
import os
import select
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import closing, suppress
from importlib.util import find_spec
from math import inf
from time import monotonic
from typing import IO, Any, cast

from bilp_exact.lp.guide import worker

NONSENSE = ArithmeticError, LookupError, TypeError, ValueError  # What a wrong reply can raise.

_MOST_DEATHS = 3  # In one run, which then goes on with no guide.
_SECONDS_TO_START, _SECONDS_TO_RESET = 10, 1
_MOST_LOAD = 10  # A busy machine is taken to give a process at least a tenth of the time.


class GuideWarning(RuntimeWarning):
    """The guide's process has died or hung. That costs time, and never changes an answer."""


class _Process:
    """A running `worker`."""

    def __init__(self) -> None:
        path = map(os.path.abspath, filter(None, sys.path))
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-S", worker.__file__, *path],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for us to act on.
        )
        self._requests = cast(IO[bytes], self._popen.stdin)
        self._replies = cast(IO[bytes], self._popen.stdout)
        self._poll = select.poll() if hasattr(select, "poll") else None
        if self._poll:
            self._poll.register(self._replies, select.POLLIN)
        self.needless_bases: list[int] = []
        _running.add(self)

    def request(self, name: str, arguments: tuple[Any, ...]) -> None:
        """Send a request. If the process is dead, its reply will tell."""
        needless, self.needless_bases = self.needless_bases, []
        if self._popen.poll() is None:  # The user's program may have made SIGPIPE fatal.
            with suppress(OSError, ValueError):
                worker.send(self._requests, (name, arguments, needless))

    def reply(self, check: Callable[[], None], patience: float, deadline: float = inf) -> Any:
        """Wait for the next reply, for about `patience` processor seconds."""
        began, seconds = monotonic(), 0.0
        while True:
            # Where a pipe cannot be polled, the worker's beats end each wait.
            if not self._poll or self._poll.poll(1000 * worker.SECONDS_BETWEEN_BEATS):
                try:
                    is_reply, content = worker.receive(self._replies)
                except (EOFError, OSError, TypeError, ValueError):
                    raise _Lost("died") from None
                if is_reply:
                    return content
                seconds = content
            check()
            if monotonic() > deadline:
                raise _Lost
            if max(seconds, (monotonic() - began) / _MOST_LOAD) > patience:
                raise _Lost("hung")

    def kill(self) -> None:
        self._popen.kill()
        self._popen.wait()
        self.disown()

    def disown(self) -> None:
        _running.discard(self)
        self._popen.returncode = 0
        self._requests.close()
        self._replies.close()


class _Lost(Exception):
    """A process is of no more use. The argument says why, unless it merely ran out of time."""


_running: set[_Process] = set()
_idle: list[_Process] = []
_unusable: set[str | None] = set()  # Installations of highspy that are too old or broken.


class Guide:
    """The guide of one run, which must `close` it. A process that dies is replaced."""

    def __init__(self, check: Callable[[], None]) -> None:
        self.check = check
        self.process: _Process | None = None
        self.loaded: object = None  # The LP that the process holds.
        self.work = 0  # What its LPs have cost us, in about microseconds. It is the same each run.
        self.patience = 0.0  # The processor seconds after which a request is taken to hang.
        self._deaths = 0

    def is_ready(self) -> bool:
        """Whether there is a process to ask. One is started if need be."""
        if self.process is None and self._deaths < _MOST_DEATHS:
            with suppress(IndexError):
                self.process = _idle.pop()
            # The first reply may be older than its death, so it is asked once more.
            for request in None, ("reset", ()):
                if self._reply(_SECONDS_TO_RESET, inf, request, is_quiet=True) is not True:
                    self._lose(None)
        if self.process is None and self._deaths < _MOST_DEATHS:
            self._start()
        return self.process is not None

    def _start(self) -> None:
        try:
            spec = find_spec("highspy")
        except (ImportError, ValueError):
            return
        if spec is None or spec.origin in _unusable:
            return
        try:
            self.process = _Process()
        except (OSError, TypeError, ValueError) as error:
            self._lose(f"could not be started ({error})")
            return
        if self._reply(_SECONDS_TO_START) is False:
            _unusable.add(spec.origin)
            self._lose(None)

    def ask(
        self, name: str, *arguments: Any, more_patience: float = 0, deadline: float = inf
    ) -> Any:
        """Call a method of `worker.Solver`. If anything goes wrong there, the reply is None."""
        return self._reply(self.patience + more_patience, deadline, (name, arguments))

    def _reply(
        self, patience: float, deadline: float = inf, request: Any = None, *, is_quiet: bool = False
    ) -> Any:
        if self.process is None:
            return None
        try:
            if request:
                self.process.request(*request)
            return self.process.reply(self.check, patience, deadline)
        except _Lost as lost:
            self._lose(None if is_quiet else str(lost))
            return None
        except BaseException:  # A limit or Ctrl-C.
            self._lose(None)
            raise

    def _lose(self, cause: str | None) -> None:
        process, self.process, self.loaded = self.process, None, None
        if process:
            process.kill()
        if cause:
            self._deaths += 1
            if self._deaths == 1:
                message = f"the guide's process {cause}; that costs time, but changes no answer"
                warnings.warn(message, GuideWarning, stacklevel=1)

    def close(self) -> None:
        """Leave the process to the next run, which reads the reply to this last request."""
        process, self.process, self.loaded = self.process, None, None
        self._deaths = _MOST_DEATHS
        if process:
            process.request("reset", ())
            _idle.append(process)


def can_guide() -> bool:
    """Whether the extra `highs` is there, in a release that can guide."""
    with closing(Guide(lambda: None)) as guide:
        return bool(_running) or guide.is_ready()


def stop_guides() -> None:
    """End all guides' processes. A later run starts a new one."""
    _idle.clear()
    for process in list(_running):
        process.kill()


def _disown_guides() -> None:
    """After a fork, the processes are still the parent's alone."""
    _idle.clear()
    for process in list(_running):
        process.disown()


atexit.register(stop_guides)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_guides)
