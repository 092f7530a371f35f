"""What the command costs on a tiny file, beside the imports that it cannot avoid."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

from benchmarks import models
from benchmarks.isolation import processor_seconds
from benchmarks.tables import figure, ratio, table
from bilp_exact import write

_IMPORTS = "import gmpy2, click"


def run(rounds: int) -> Iterator[str]:
    script = shutil.which("bilp-exact", path=sysconfig.get_path("scripts"))
    ours = [script] if script else [sys.executable, "-m", "bilp_exact"]
    commands = {f'`python -c "{_IMPORTS}"`': [sys.executable, "-c", _IMPORTS]}
    model = models.tiny(0)
    model.maximize(sum(model.variables))  # MPS and LP cannot hold a cost such as 1/3.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name in ("tiny.lp", "tiny.mps"):
            write(model, Path(folder, name))
            commands[f"`bilp-exact solve {name}`"] = [*ours, "solve", name]
        times = [
            [_time(command, folder) for command in commands.values()] for _ in range(rounds + 1)
        ]
    # The first round only fills the caches.
    medians = [list(map(median, zip(*own, strict=True))) for own in zip(*times[1:], strict=True)]
    base_clock, base_busy = medians[0]
    yield "## Start-up"
    yield f"The median of {rounds} runs each, taken in turn."
    yield table(
        ["Command", "Clock, ms", "Ratio", "Processor, ms", "Ratio"],
        (
            [title, figure(clock), ratio(clock, base_clock), figure(busy), ratio(busy, base_busy)]
            for title, (clock, busy) in zip(commands, medians, strict=True)
        ),
    )


def _time(command: list[str], folder: str) -> tuple[float, float]:
    # An installed package has its bytecode, so a checkout must be allowed to keep some too.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
    clock, busy = perf_counter(), processor_seconds()
    subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)
    return 1000 * (perf_counter() - clock), 1000 * (processor_seconds() - busy)
