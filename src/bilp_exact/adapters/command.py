"""Solvers that are programs, which read a model file and write a solution. No shell is involved."""

import io
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import warnings
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from bilp_exact.adapters.adapter import AS_A_MINIMISATION, Adapter, Profile, fingerprint, restated
from bilp_exact.adapters.answer import Answer, Crash, SolverError, Unfit
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import NO_OPTIONS, OptionError, Options, Value, option_texts
from bilp_exact.adapters.scripts import Evidence, Script, shell_script
from bilp_exact.formats import FORMATS, read, write
from bilp_exact.formats.output import whole_file
from bilp_exact.formats.solutions import Claim, read_claim
from bilp_exact.model import Model, ReadError, WriteError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.numbers import quoted

_PLACEHOLDER = re.compile(rf"\{{model\}}(?:\.({'|'.join(FORMATS)})\b)?|\{{solution\}}(\.\w+)?")


class CommandAdapter(Adapter):
    """The adapter of a program. A subclass is the record of one such solver.

    The word `{options}` in its command stands for as many words as the options take. A command
    without `{solution}` prints its solution.
    """

    words: Sequence[str]
    version_query: ClassVar[tuple[str, str]]  # The argument, and a pattern for what it prints.
    reads_log: ClassVar[bool] = True

    def __init__(self, solver: str, python: str | None = None) -> None:
        argument, pattern = self.version_query
        match = re.search(pattern, self.printed(argument))
        version = f"{self.profile.version} {match[1] if match else 'of unknown version'}"
        self.profile = replace(self.profile, version=version)
        self._probed: set[str] = set()

    @abstractmethod
    def spelled(self, options: Options) -> list[str]:
        """The options as words of the command."""

    @abstractmethod
    def probe(self, name: str, value: Value) -> None:
        """Raise `OptionError` if the program refuses this option."""

    def handed(self, model: FlatModel) -> FlatModel:
        """The problem without what some reader refuses or takes otherwise."""
        return model.minimised().regular()

    def words_for(self, kind: str) -> Sequence[str]:
        """The command that reads a file of this kind."""
        return self.words

    def claim(self, solution: str, log: str, model: Model) -> Claim:
        """What the solver says in the file `solution`, and in its log."""
        if not _has_content(solution):
            raise Crash("the solver writes no solution file", wrote_nothing=True)
        try:
            return read_claim(solution, model)
        except ReadError as error:
            raise Crash("the solution file cannot be read", error.cause) from None

    def misreads(self, kind: str, model: Model) -> bool:
        """Whether the solver's reader has another convention for such a file than we have."""
        return kind == "mps" and (model.sense == "max" or model.objective.constant != 0)

    def check(self, options: Options) -> None:
        for setting, (name, value) in zip(option_texts(options), options.items(), strict=True):
            if setting not in self._probed:
                self.probe(name, value)
                self._probed.add(setting)

    def solve(self, model: FlatModel, options: Options = NO_OPTIONS) -> Answer:
        flat = self.handed(model)
        handed = flat.editable().to_model()
        with tempfile.TemporaryDirectory() as folder:
            command, solution = self._command(self.words, handed, options, folder)
            claim = self._run(command, solution, handed)._in_order(handed)
        places = model.places_in(flat)
        claim = claim._by_rows(places) if places else claim._replace(duals=None, farkas=None)
        return restated(claim, model, model.cost_scale() if self.profile.kinds else 1)

    def solve_file(self, path: str, options: Options) -> Claim:
        model, kind = read(path), Path(path).suffix[1:].lower()
        if self.misreads(kind, model):
            raise Unfit("the solver's reader takes such an objective in another way")
        with tempfile.TemporaryDirectory() as folder:
            command, solution = self._command(self.words_for(kind), path, options, folder)
            try:
                return self._run(command, solution, model)
            except Crash as crash:
                if crash.cause.startswith("the solver dies"):
                    raise
                raise Unfit("the solver gives no answer to the file", str(crash)) from None

    def log(self, model: FlatModel, options: Options) -> None:
        handed = self.handed(model).editable().to_model()
        with tempfile.TemporaryDirectory() as folder:
            _exit_code(
                self._command(self.words, handed, {**self.profile.log_on, **options}, folder)[0],
                None,
            )

    def script(self, model: FlatModel, options: Options, fault: Evidence) -> Script:
        handed = self.handed(model).editable().to_model()
        with tempfile.TemporaryDirectory() as folder:
            command, solution = self._command(self.words, handed, options, folder)
            files = {str(path): path.read_text() for path in sorted(Path(folder).iterdir())}
        return shell_script(files, command, solution, folder, fault)

    def printed(self, *arguments: str) -> str:
        """What the program prints when it is given just these arguments."""
        command = [_program(self.words[0]), *arguments]
        ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
        return ended.stdout.decode(errors="replace")

    def _command(
        self, words: Sequence[str], model: Model | str, options: Options, folder: str
    ) -> tuple[list[str], str | None]:
        """The command for a file, or for a model that goes into `folder`, and its solution file."""
        self.check(options)
        solution = None

        def path(placeholder: re.Match[str]) -> str:
            nonlocal solution
            if placeholder[0].startswith("{solution}"):
                solution = os.path.join(folder, f"solution{placeholder[2] or '.sol'}")
                return solution
            kind = placeholder[1] or "mps"
            return model if isinstance(model, str) else _written(model, kind, folder)

        command, settings = [], self.spelled({**self.profile.settings, **options})
        for word in words:
            command += settings if word == "{options}" else [_PLACEHOLDER.sub(path, word)]
        return command, solution

    def _run(self, command: list[str], solution: str | None, model: Model) -> Claim:
        with tempfile.NamedTemporaryFile() as log:
            code = _exit_code(command, log.fileno() if self.reads_log else None)
            solution = solution or log.name
            # Some solvers tell their status by their exit code, so that alone is no crash.
            if code < 0 or (code and not _has_content(solution)):
                raise Crash.of_exit(code)
            return self.claim(solution, Path(log.name).read_text(errors="replace"), model)


class UserCommandAdapter(CommandAdapter):
    """The adapter of a command that a user has spelled out."""

    takes_fractions = takes_only_fractions = True
    reads_log = False

    def __init__(self, solver: str, python: str | None = None) -> None:
        try:
            self.words = shlex.split(solver)
        except ValueError as error:
            raise SolverError(f"cannot split the command into words: {error}") from None
        files = [_program(self.words[0]), *filter(os.path.isfile, self.words[1:])]
        version = ", ".join(fingerprint(file) for file in files if os.access(file, os.R_OK))
        kinds = ("binary",) if "{model}.opb" in solver else None
        self.profile = Profile(version or "unknown", kinds=kinds, restatement=AS_A_MINIMISATION)
        self._probed = set()

    def spelled(self, options: Options) -> list[str]:
        return option_texts(options)

    def probe(self, name: str, value: Value) -> None:
        if "{options}" not in self.words:
            raise OptionError("a command that is given options needs the word {options}")

    def handed(self, model: FlatModel) -> FlatModel:
        if self.profile.kinds and all(is_integer for *_, is_integer in model.columns):
            return model.minimised().in_integers()
        is_glpk = os.path.basename(self.words[0]) == "glpsol"
        return super().handed(model.with_whole_bounds() if is_glpk else model)


def _program(name: str) -> str:
    if (path := shutil.which(name)) is None:
        raise SolverError(f"found no program {quoted(name)} that can be run")
    return path


def _exit_code(command: list[str], output: int | None) -> int:
    """Run a command, and return its exit code."""
    try:
        return subprocess.run(command, stdout=output).returncode
    except OSError as error:
        raise SolverError(f"cannot run {quoted(command[0])}: {error.strerror}") from None


def _written(model: Model, kind: str, folder: str) -> str:
    """The path of a new file that holds `model`."""
    # CBC cannot read a number with 24 decimals, unless it is spelled as a portable file does.
    portable = any(10**23 % a.denominator for a in EditableModel.of(model).numbers())
    try:
        with warnings.catch_warnings(action="ignore"):
            write(model, text := io.StringIO(), format=kind, portable=portable)
    except WriteError as error:
        raise Unfit("the solver's file format cannot hold the model", str(error)) from None
    with whole_file(path := os.path.join(folder, f"model.{kind}")) as stream:
        stream.write(text.getvalue())
    return path


def _has_content(path: str) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0
