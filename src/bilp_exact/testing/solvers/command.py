"""A program that reads a model file and writes a solution file. No shell is involved."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import warnings
from collections.abc import Sequence

from bilp_exact.formats import FORMATS, write
from bilp_exact.formats.solutions import Claim, read_claim
from bilp_exact.model import Model, ReadError
from bilp_exact.model.expression import ONE
from bilp_exact.model.numbers import quoted
from bilp_exact.testing.sketch import Line
from bilp_exact.testing.solvers.adapter import (
    Adapter,
    Crash,
    Profile,
    RawAnswer,
    SolverError,
    fingerprint,
    restated,
)
from bilp_exact.testing.solvers.flat import FlatModel
from bilp_exact.testing.solvers.options import (
    NO_OPTIONS,
    OptionError,
    Options,
    Value,
    option_texts,
)

_PLACEHOLDER = re.compile(rf"\{{model\}}(?:\.({'|'.join(FORMATS)})\b)?|\{{solution\}}(\.\w+)?")


class NoSolutionFile(Crash):
    """Some solvers write none where there is no optimum, and that is no fault."""


def load(solver: str) -> Adapter:
    try:
        words = shlex.split(solver)
    except ValueError as error:
        raise SolverError(f"cannot split the command into words: {error}") from None
    files = [program(words[0]), *filter(os.path.isfile, words[1:])]
    version = ", ".join(fingerprint(file) for file in files if os.access(file, os.R_OK))
    return CommandAdapter(words, Profile(version or "unknown"))


class CommandAdapter(Adapter):
    """The word `{options}` in the command stands for as many words as the options take."""

    def __init__(self, words: Sequence[str], profile: Profile) -> None:
        self.words, self.profile = words, profile
        self._probed: set[str] = set()

    def spelled(self, options: Options) -> list[str]:
        """The options as words of the command."""
        return option_texts(options)

    def probe(self, name: str, value: Value) -> None:
        """Raise `OptionError` if the program refuses this option."""
        if "{options}" not in self.words:
            raise OptionError("a command that is given options needs the word {options}")

    def read_log(self, log: str) -> RawAnswer | None:
        """What the solver says only on its output."""
        return None

    def check(self, options: Options) -> None:
        for setting, (name, value) in zip(option_texts(options), options.items(), strict=True):
            if setting not in self._probed:
                self.probe(name, value)
                self._probed.add(setting)

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        self.check(options)
        handed = self._portable(model)
        with tempfile.TemporaryDirectory() as folder:
            command, solution = self._prepare(handed, options, folder)
            with open(os.path.join(folder, "log"), "w+", errors="replace") as log:
                reads_log = type(self).read_log is not CommandAdapter.read_log
                try:
                    code = subprocess.run(command, stdout=log if reads_log else None).returncode
                except OSError as error:
                    raise SolverError(
                        f"cannot run {quoted(command[0])}: {error.strerror}"
                    ) from None
                log.seek(0)
                logged = self.read_log(log.read())
            # Some solvers tell their status by their exit code, so that alone is no crash.
            if code < 0 or (code and not _has_content(solution)):
                raise Crash(ending(code))
            if logged:
                return logged
            claim = _read(solution, handed)
        if point := claim._point(handed):
            values, margins = map(list, zip(*point, strict=True))
            claim = claim._amended(values=values, _margins=margins)
        return restated(claim, model)

    def _prepare(self, handed: Model, options: Options, folder: str) -> tuple[list[str], str]:
        """Write the model into `folder`. Return the command, and the path of its solution."""
        solution = ""

        def path(placeholder: re.Match[str]) -> str:
            nonlocal solution
            if placeholder[0].startswith("{solution}"):
                solution = os.path.join(folder, f"solution{placeholder[2] or '.sol'}")
                return solution
            file = os.path.join(folder, f"model.{placeholder[1] or 'mps'}")
            with warnings.catch_warnings(action="ignore"):
                write(handed, file)
            return file

        command = []
        for word in self.words:
            command += (
                self.spelled(options) if word == "{options}" else [_PLACEHOLDER.sub(path, word)]
            )
        return command, solution

    def _portable(self, model: FlatModel) -> Model:
        """The same problem, without what some reader refuses or takes otherwise."""
        sketch = model.minimised().sketch()
        sketch.lines = [row for row in sketch.lines if row.ends]
        for row in list(sketch.lines):
            if row.is_crossed:
                sketch.lines.append(Line(None, row.upper, row.terms))
                row.upper = None
        for j, x in enumerate(sketch.columns):
            if x.is_integer and os.path.basename(self.words[0]) == "glpsol":
                x.round_inward()  # GLPK refuses an integer with a fractional bound.
            if x.is_crossed:
                sketch.lines.append(Line(None, x.upper, {j: ONE}))
                x.upper = x.lower
        return sketch.model()


def program(name: str) -> str:
    """The path of a program."""
    path = shutil.which(name)
    if path is None:
        raise SolverError(f"found no program {quoted(name)} that can be run")
    return path


def printed_by(words: Sequence[str]) -> str:
    """What a command prints."""
    command = [program(words[0]), *words[1:]]
    ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    return ended.stdout.decode(errors="replace")


def stated_version(words: Sequence[str], pattern: str) -> str:
    """The first group of `pattern` in what this command prints."""
    match = re.search(pattern, printed_by(words))
    return match[1] if match else "of unknown version"


def ending(code: int) -> str:
    """How a process ended, in words."""
    if code >= 0:
        return f"the solver exits with the code {code}"
    names = {member.value: member.name for member in signal.Signals}
    return f"the solver dies of {names.get(-code, f'signal {-code}')}"


def _has_content(path: str) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def _read(solution: str, handed: Model) -> Claim:
    if not _has_content(solution):
        raise NoSolutionFile("the solver writes no solution file")
    try:
        return read_claim(solution, handed)
    except ReadError as error:
        raise Crash("the solution file cannot be read", error.cause) from None
