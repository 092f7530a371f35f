"""The code that calls a solver's Python package, and our handle on it.

A driver imports only the standard library and its solver, and takes and returns plain data. So it
runs under a Python that has nothing of ours, and its text goes into the script of a finding. The
driver of a built-in solver has these functions, in this order:

    configure(solver, options)      Set the options.
    state(solver, model)            State a `FlatModel`, and return its variables.
    solve(solver, x)                The solver's word for its status, the objective and the point.
    certificate(solver, x, status)  What it has of `bound`, `duals`, `farkas` and `ray`.
    read(path, options)             A solver with that file, its variables by name, its rows' names.
    new(), version()
    option_names(), option_type(name), refusal(name, value)
    fault(error)                    What the solver did, or None for an error that is not its own.
"""

import os
import signal
import subprocess
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Pipe
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from bilp_exact.adapters.answer import SolverError
from bilp_exact.adapters.drivers import server
from bilp_exact.model.numbers import quoted


class DriverError(Exception):
    """An exception in a driver, as `server.described` puts it."""

    def __init__(self, kind: str, message: str, place: str, traceback: str) -> None:
        super().__init__(f"{kind}: {message}")
        self.kind, self.message, self.place, self.traceback = kind, message, place, traceback


class Driver:
    """Calls a driver's functions in this process, or in one of the interpreter `python`."""

    def __init__(self, name: str, python: str | None = None) -> None:
        self.name, self.python = name, python
        self.path = Path(__file__).with_name(f"{name}.py")
        if python:
            self._start(python)

    def __call__(self, function: str, *arguments: object) -> Any:
        if not self.python:
            try:
                return server.call(self.module(), function, arguments)
            except BaseException as error:
                raise DriverError(*server.described(error)) from error
        try:
            self._connection.send((function, arguments))
            has_returned, outcome = self._connection.recv()
        except (EOFError, OSError):
            _end_as(self._process.wait())
        if has_returned:
            return outcome
        raise DriverError(*outcome)

    def module(self) -> ModuleType:
        """The driver, imported into this process."""
        return import_module(f"{__name__}.{self.name}")

    def source(self, before: str) -> str:
        """The driver's code, from its imports up to the function `before`."""
        code = self.path.read_text(encoding="ascii").partition('"""\n\n')[2]
        return code.partition(f"\n\ndef {before}(")[0]

    def _start(self, python: str) -> None:
        self._connection, other_end = Pipe()
        with other_end:
            command = [
                python,
                "-BuXfaulthandler",
                server.__file__,
                str(self.path),
                str(other_end.fileno()),
            ]
            try:
                self._process = subprocess.Popen(command, pass_fds=[other_end.fileno()])
            except OSError as error:
                raise SolverError(f"cannot run {quoted(python)}: {error.strerror}") from None
        try:
            self._connection.recv()
        except (EOFError, OSError):
            self._process.wait()
            raise SolverError(f"{python} is no Python of release 3.10 or later") from None


def _end_as(code: int) -> NoReturn:
    """End as the other Python has ended, so that the host sees the solver's crash as any other."""
    if code < 0:
        with suppress(OSError):  # SIGKILL has no handler to take away.
            signal.signal(-code, signal.SIG_DFL)
        signal.raise_signal(-code)
    os._exit(code)
