"""SCIP's exact mode, through the `scip` on the PATH. Its time includes starting and reading."""

import re
import shutil
import signal
import subprocess
import tempfile
import warnings
from fractions import Fraction
from pathlib import Path

from benchmarks.solvers import Answer
from bilp_exact import Model, read, write

_STATUSES = {
    "optimal solution found": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
}


def version() -> str:
    if not shutil.which("scip"):
        raise ImportError("no `scip` is on the PATH")
    a_third = read("Minimize x \n Subject To \n 3 x - z >= 1 \n Binary z \n End")
    if solve(a_third) != Answer("optimal", Fraction(1, 3)):
        raise ImportError("the `scip` on the PATH has no exact mode")
    banner = re.search(r"version (\S+)", _scip("--version").stdout)
    return banner[1] if banner else "of unknown version"


def solve(model: Model) -> Answer:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        write(model, Path(folder, "model.mps"))
        run = _scip("-c", "set exact enable TRUE read model.mps optimize quit", folder=folder)
    if run.returncode == -signal.SIGXCPU:
        return Answer("limit")
    ending = re.search(r"^SCIP Status\s*:.*\[(.*)\]", run.stdout, re.MULTILINE)
    value = re.search(r"^Exact Primal Bound\s*:\s*(\S+)", run.stdout, re.MULTILINE)
    status = _STATUSES.get(ending[1], ending[1]) if ending else "failed"
    if status != "optimal":
        return Answer(status)
    return Answer(status, Fraction(value[1])) if value else Answer("not exact")


def _scip(*arguments: str, folder: str | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        ["scip", *arguments], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
