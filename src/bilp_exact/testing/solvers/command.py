"""A program that reads a model file and writes a solution file. No shell is involved."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import partial

from bilp_exact.formats import FORMATS, write
from bilp_exact.formats.solutions import Claim, read_claim
from bilp_exact.model import Model, ReadError
from bilp_exact.model.expression import ONE
from bilp_exact.model.numbers import quoted
from bilp_exact.testing.sketch import Line
from bilp_exact.testing.solvers.adapter import (
    Adapter,
    Crash,
    SolverError,
    fingerprint,
    minimised,
    restated,
)

NO_SOLUTION_FILE = "the solver writes no solution file"

_PLACEHOLDER = re.compile(rf"\{{model\}}(?:\.({'|'.join(FORMATS)})\b)?|\{{solution\}}(\.\w+)?")


def load(solver: str, fractions: bool) -> Adapter:
    try:
        words = shlex.split(solver)
    except ValueError as error:
        raise SolverError(f"cannot split the command into words: {error}") from None
    files = [program(words[0]), *filter(os.path.isfile, words[1:])]
    version = ", ".join(fingerprint(file) for file in files if os.access(file, os.R_OK))
    return Adapter(partial(run, words), version or "unknown")


def program(name: str) -> str:
    """The path of a program."""
    path = shutil.which(name)
    if path is None:
        raise SolverError(f"found no program {quoted(name)} that can be run")
    return path


def stated_version(words: Sequence[str], pattern: str) -> str:
    """The first group of `pattern` in what this command prints."""
    command = [program(words[0]), *words[1:]]
    match = re.search(pattern, subprocess.run(command, capture_output=True, text=True).stdout)
    return match[1] if match else "of unknown version"


def run(
    words: Sequence[str], model: Model, read_log: Callable[[str], Claim | None] | None = None
) -> Claim:
    """Run the command on `model`. `read_log` finds what a solver says only on its output."""
    handed = _portable(model, whole_bounds=os.path.basename(words[0]) == "glpsol")
    with tempfile.TemporaryDirectory() as folder:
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

        command = [_PLACEHOLDER.sub(path, word) for word in words]
        try:
            ended = subprocess.run(command, stdout=subprocess.PIPE if read_log else None)
        except OSError as error:
            raise SolverError(f"cannot run {quoted(words[0])}: {error.strerror}") from None
        # Some solvers tell their status by their exit code, so that alone is no crash.
        if ended.returncode < 0 or (ended.returncode and not _has_content(solution)):
            raise Crash(ending(ended.returncode))
        claim = read_log(ended.stdout.decode(errors="replace")) if read_log else None
        return restated(claim or _read(solution, handed), handed, model)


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
        raise Crash(NO_SOLUTION_FILE)
    try:
        return read_claim(solution, handed)
    except ReadError as error:
        raise Crash("the solution file cannot be read", error.cause) from None


def _portable(model: Model, *, whole_bounds: bool) -> Model:
    """The same problem, without what some reader refuses or takes otherwise."""
    sketch = minimised(model)
    sketch.lines = [row for row in sketch.lines if row.ends]
    for row in list(sketch.lines):
        row.name = ""
        if row.is_crossed:
            sketch.lines.append(Line(None, row.upper, row.terms))
            row.upper = None
    for j, x in enumerate(sketch.columns):
        x.name = ""
        if whole_bounds and x.is_integer:  # GLPK refuses an integer with a fractional bound.
            x.round_inward()
        if x.is_crossed:
            sketch.lines.append(Line(None, x.upper, {j: ONE}))
            x.upper = x.lower
    return sketch.model()
