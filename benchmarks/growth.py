"""How time and memory grow from the largest tiny model to ten times its size."""

from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median_low

import click

from benchmarks import models
from benchmarks.isolation import Measurement, measure, solving
from benchmarks.referee import Referee
from benchmarks.solvers import SOLVERS
from benchmarks.tables import NOTHING, figure, table

SCALES = (1, 2, 3, 5, 7, 10)
_MODELS = 5


def run(solvers: Sequence[str], referee: Referee, limit: float, seed: int) -> Iterator[str]:
    # Exact takes no continuous variable, and SCIP's files cannot hold a cost such as 1/3.
    solvers = [name for name in solvers if name not in ("exact", "scip")]
    racing, rows = solvers, []
    for scale in SCALES:
        runs = _race(racing, scale, seed, limit, referee)
        size = ", ".join(str(scale * count) for count in models.LARGEST_TINY)
        rows.append([size, *(_cell(runs.get(name), limit) for name in solvers)])
        click.echo(f"{scale} times: {'; '.join(rows[-1][1:])}", err=True)
        racing = [name for name in racing if not _is_beaten(runs[name])]
    yield "## Growth"
    yield (
        f"Random models with {models.TERMS_IN_A_ROW} terms in a row. The median processor time of "
        f"{_MODELS}, each in a new process, and the peak memory of those that ended within "
        f"{limit:g} s, Python's own included."
    )
    yield table(["Booleans, continuous, rows", *(SOLVERS[name].title for name in solvers)], rows)


def _race(
    solvers: Sequence[str], scale: int, seed: int, limit: float, referee: Referee
) -> dict[str, list[Measurement]]:
    runs: dict[str, list[Measurement]] = {name: [] for name in solvers}
    for number in range(seed, seed + _MODELS):
        load, answers = partial(models.grown, scale, number), {}
        for name, own in runs.items():
            if not _is_beaten(own):
                own.append(measure(partial(solving, name, load), limit))
                answers[name] = own[-1].answer
        referee.compare(f"grown({scale}, {number})", answers)
    return runs


def _is_beaten(runs: Sequence[Measurement]) -> bool:
    """Whether the median is past the limit, whatever the other models take."""
    return sum(not run.answer.is_decided for run in runs) > _MODELS // 2


def _cell(runs: Sequence[Measurement] | None, limit: float) -> str:
    if runs is None:
        return NOTHING
    if _is_beaten(runs):
        return f"> {limit:g} s"
    seconds = median_low(run.seconds if run.answer.is_decided else limit for run in runs)
    time = f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1000 * seconds)} ms"
    return f"{time}, {max(run.megabytes or 0 for run in runs):.0f} MB"
