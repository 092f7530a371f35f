"""QSopt_ex, for LPs, through the `esolver` on the PATH. Its time includes starting and reading."""

import re
import shutil
import signal
import subprocess
import tempfile
import warnings
from pathlib import Path

from benchmarks.solvers import Answer
from bilp_exact import Model, write
from bilp_exact.model.numbers import parse_number


def version() -> str:
    if not shutil.which("esolver"):
        raise ImportError("no `esolver` is on the PATH")
    run = subprocess.run(["esolver", "-v"], capture_output=True, text=True)
    banner = re.search(r"\d+(\.\d+)+", run.stdout + run.stderr)
    return banner[0] if banner else "of unknown version"


def takes(model: Model) -> bool:
    return not model.logical_constraints and not any(x.is_integer for x in model.variables)


def solve(model: Model) -> Answer:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        write(model, Path(folder, "model.mps"), portable=True)  # This always minimises.
        run = subprocess.run(
            ["esolver", "-O", "answer", "model.mps"], cwd=folder, capture_output=True
        )
        answer = Path(folder, "answer")
        text = answer.read_text() if answer.exists() else ""
    if run.returncode == -signal.SIGXCPU:
        return Answer("limit")
    status = re.search(r"status = (\w+)", text)
    if value := re.search(r"Value = (\S+)", text):
        return Answer("optimal", parse_number(value[1]) * (1 if model.sense == "min" else -1))
    return Answer(status[1].lower() if status else "failed")
