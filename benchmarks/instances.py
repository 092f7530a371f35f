"""Model files from a folder, each solved in a process of its own."""

import csv
import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click

from benchmarks.isolation import Measurement, measure, solving
from benchmarks.referee import Referee
from benchmarks.solvers import SOLVERS, Answer
from benchmarks.tables import NOTHING, figure, ratio, table
from bilp_exact import Model, read

_SUFFIXES = {".mps", ".lp", ".opb", ".json"}
_LIMITS_FOR_A_PROOF = 10
_SHIFT = 0.1  # Seconds, which keep the quickest runs from ruling a geometric mean.


class Instance(NamedTuple):
    path: Path
    group: str = "all"
    expected: Answer | None = None

    @property
    def name(self) -> str:
        return self.path.name.partition(".")[0]

    def load(self) -> Model:
        with warnings.catch_warnings(action="ignore"):
            return read(self.path)


def find(folder: Path) -> list[Instance]:
    """The files in `folder`'s expected.tsv (file, status, objective, set), or else all models."""
    listing = folder / "expected.tsv"
    if not listing.exists():
        return [Instance(path) for path in sorted(folder.iterdir()) if _SUFFIXES & {*path.suffixes}]
    found = []
    for line in csv.DictReader(listing.read_text().splitlines(), delimiter="\t"):
        value = Fraction(line["objective"]) if line["status"] == "optimal" else None
        if (answer := Answer(line["status"], value)).is_decided:
            found.append(Instance(folder / line["file"], line.get("set") or "all", answer))
    return found


def run(
    solvers: Sequence[str],
    referee: Referee,
    instances: Sequence[Instance],
    limit: float,
    with_proofs: bool,
) -> Iterator[str]:
    solvers = [*solvers, "verified"] if with_proofs else solvers
    for group in dict.fromkeys(instance.group for instance in instances):
        members = [instance for instance in instances if instance.group == group]
        runs = {instance: _race(solvers, instance, limit, referee) for instance in members}
        yield f"## Instances: {group}"
        yield f"Processor seconds from the model to the answer, with a limit of {limit:g} s."
        yield table(
            ["Instance", *(SOLVERS[name].title for name in solvers)],
            ([x.name, *(_cell(runs[x].get(name)) for name in solvers)] for x in members),
        )
        yield _summary(solvers, list(runs.values()))
        if any(not run.answer.is_decided for own in runs.values() for run in own.values()):
            yield "A run that proved nothing counts as the limit, which gives a lower bound."


def _race(
    solvers: Sequence[str], instance: Instance, limit: float, referee: Referee
) -> dict[str, Measurement]:
    model, runs = instance.load(), {}
    for name in solvers:
        if SOLVERS[name].takes(model):
            allowed = limit * (_LIMITS_FOR_A_PROOF if SOLVERS[name].verifies else 1)
            run = measure(partial(solving, name, instance.load), allowed)
            runs[name] = run if run.answer.is_decided else run._replace(seconds=allowed)
            click.echo(f"{instance.name}, {name}: {_cell(runs[name])}", err=True)
    answers = {name: run.answer for name, run in runs.items()}
    referee.compare(instance.name, answers, instance.expected)
    return runs


def _cell(run: Measurement | None) -> str:
    if run is None:
        return NOTHING
    if run.answer.is_decided:
        return figure(run.seconds)
    return f"> {run.seconds:g}" if run.answer.status == "limit" else run.answer.status


def _summary(solvers: Sequence[str], races: Sequence[dict[str, Measurement]]) -> str:
    rows = []
    for name in solvers:
        if not (entered := [race for race in races if name in race]):
            continue
        proved = [race[name] for race in entered if race[name].answer.is_decided]
        more = "" if len(proved) == len(entered) else "> "
        base = _shifted_mean("highs", entered) if "highs" in solvers else None
        rows.append(
            [
                SOLVERS[name].title,
                f"{len(proved)} of {len(entered)}",
                more + figure(_shifted_mean(name, entered) - _SHIFT),
                (more if base else "") + ratio(_shifted_mean(name, entered), base),
                more + figure(max(race[name].seconds for race in entered)),
                f"{max(run.megabytes or 0 for run in proved):.0f}" if proved else NOTHING,
            ]
        )
    return table(["Solver", "Proved", "Mean, s", "÷ HiGHS's", "Most, s", "Peak MB"], rows)


def _shifted_mean(solver: str, races: Sequence[dict[str, Measurement]]) -> float:
    return geometric_mean(race[solver].seconds + _SHIFT for race in races)
