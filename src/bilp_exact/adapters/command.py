"""A program that reads a model file and writes a solution file. No shell is involved."""

import io
import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

from bilp_exact.adapters.adapter import (
    Adapter,
    Crash,
    Profile,
    RawAnswer,
    SolverError,
    Unfit,
    fingerprint,
    restated,
)
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import (
    NO_OPTIONS,
    OptionError,
    Options,
    Value,
    option_texts,
)
from bilp_exact.adapters.scripts import Evidence, Script, shell_script
from bilp_exact.formats import FORMATS, write
from bilp_exact.formats.output import whole_file
from bilp_exact.formats.solutions import Claim, read_claim
from bilp_exact.model import Model, ReadError, WriteError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import quoted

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
    kinds = ("binary",) if "{model}.opb" in solver else None
    return CommandAdapter(words, Profile(version or "unknown", kinds=kinds))


class CommandAdapter(Adapter):
    """The word `{options}` in the command stands for as many words as the options take."""

    reads_log = False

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
        """What the solver says only on its output. This is called if it `reads_log`."""
        return None

    def check(self, options: Options) -> None:
        for setting, (name, value) in zip(option_texts(options), options.items(), strict=True):
            if setting not in self._probed:
                self.probe(name, value)
                self._probed.add(setting)

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> RawAnswer:
        self.check(options)
        handed, scale = self._portable(model)
        with tempfile.TemporaryDirectory() as folder:
            command, solution = self._prepare(handed, options, folder)
            try:
                ended = subprocess.run(command, stdout=subprocess.PIPE if self.reads_log else None)
            except OSError as error:
                raise SolverError(f"cannot run {quoted(command[0])}: {error.strerror}") from None
            # Some solvers tell their status by their exit code, so that alone is no crash.
            if ended.returncode < 0 or (ended.returncode and not _has_content(solution)):
                raise Crash(ending(ended.returncode))
            if self.reads_log and (logged := self.read_log(ended.stdout.decode(errors="replace"))):
                return logged
            claim = _read(solution, handed)
        if point := claim._point(handed):
            values, margins = map(list, zip(*point, strict=True))
            unlisted = frozenset(handed.variable(name).index for name in claim._unlisted)
            claim = claim._amended(values=values, _margins=margins, _unlisted=unlisted)
        return restated(claim, model, scale)

    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        with tempfile.TemporaryDirectory() as folder:
            command, solution = self._prepare(self._portable(model)[0], options, folder)
            files = {str(path): path.read_text() for path in sorted(Path(folder).iterdir())}
        return shell_script(files, command, solution, folder, fault)

    def _prepare(self, handed: Model, options: Options, folder: str) -> tuple[list[str], str]:
        """Write the model into `folder`. Return the command, and the path of its solution."""
        # CBC cannot read a number with 24 decimals, unless it is spelled as a portable file does.
        portable = any(10**23 % a.denominator for a in EditableModel.of(handed).numbers())
        solution = ""

        def path(placeholder: re.Match[str]) -> str:
            nonlocal solution
            if placeholder[0].startswith("{solution}"):
                solution = os.path.join(folder, f"solution{placeholder[2] or '.sol'}")
                return solution
            kind = placeholder[1] or "mps"
            file = os.path.join(folder, f"model.{kind}")
            try:
                with warnings.catch_warnings(action="ignore"):
                    write(handed, text := io.StringIO(), format=kind, portable=portable)
            except WriteError as error:
                raise Unfit("the solver's file format cannot hold the model", str(error)) from None
            with whole_file(file) as stream:
                stream.write(text.getvalue())
            return file

        command = []
        for word in self.words:
            command += (
                self.spelled(options) if word == "{options}" else [_PLACEHOLDER.sub(path, word)]
            )
        return command, solution

    def _portable(self, model: FlatModel) -> tuple[Model, int]:
        """The problem without what some reader refuses or takes otherwise, and its costs' scale."""
        handed = model.minimised()
        if self.profile.kinds and all(is_integer for *_, is_integer in model.columns):
            return handed.in_integers().sketch().model(), model.cost_scale()
        if os.path.basename(self.words[0]) == "glpsol":  # It refuses fractional bounds on integers.
            handed = handed.with_whole_bounds()
        return handed.regular().sketch().model(), 1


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
