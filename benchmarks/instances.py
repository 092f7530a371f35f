"""Model files from a folder, each solved in a process of its own."""

import csv
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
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
from bilp_exact import Model, read, solve, verify

_SUFFIXES = {".mps", ".lp", ".opb", ".json"}
_LIMITS_FOR_A_PROOF = 10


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
    for group in dict.fromkeys(instance.group for instance in instances):
        members = [instance for instance in instances if instance.group == group]
        runs = {instance: _race(solvers, instance, limit, referee) for instance in members}
        yield f"## Instances: {group}"
        yield f"Processor seconds from the model to the answer, with a limit of {limit:g} s."
        yield table(
            ["Instance", *(SOLVERS[name].title for name in solvers)],
            ([x.name, *(_cell(runs[x].get(name), limit) for name in solvers)] for x in members),
        )
        yield _summary(solvers, list(runs.values()))
        if any(not run.answer.is_decided for own in runs.values() for run in own.values()):
            yield "A run that proved nothing counts as the limit, which gives a lower bound."
        if with_proofs:
            yield table(
                ["Certificate", "Solve and write, s", "MB on disk", "Verify, s", "Verdict"],
                (_certify(instance, limit * _LIMITS_FOR_A_PROOF, referee) for instance in members),
            )


def _race(
    solvers: Sequence[str], instance: Instance, limit: float, referee: Referee
) -> dict[str, Measurement]:
    model, runs = instance.load(), {}
    for name in solvers:
        if SOLVERS[name].takes(model):
            run = measure(partial(solving, name, instance.load), limit)
            runs[name] = run if run.answer.is_decided else run._replace(seconds=limit)
            click.echo(f"{instance.name}, {name}: {_cell(run, limit)}", err=True)
    answers = {name: run.answer for name, run in runs.items()}
    referee.compare(instance.name, answers, instance.expected)
    return runs


def _cell(run: Measurement | None, limit: float) -> str:
    if run is None:
        return NOTHING
    if run.answer.is_decided:
        return figure(run.seconds)
    return f"> {limit:g}" if run.answer.status == "limit" else run.answer.status


def _summary(solvers: Sequence[str], races: Sequence[dict[str, Measurement]]) -> str:
    rows = []
    for name in solvers:
        if not (entered := [race for race in races if name in race]):
            continue
        proved = [race[name] for race in entered if race[name].answer.is_decided]
        more = "" if len(proved) == len(entered) else "> "
        mean = _mean(name, entered)
        base = _mean("highs", entered) if "highs" in solvers else None
        rows.append(
            [
                SOLVERS[name].title,
                f"{len(proved)} of {len(entered)}",
                more + figure(mean),
                (more if base else "") + ratio(mean, base),
                f"{max(run.megabytes or 0 for run in proved):.0f}" if proved else NOTHING,
            ]
        )
    return table(["Solver", "Proved", "Geometric mean, s", "÷ HiGHS's", "Peak MB"], rows)


def _mean(solver: str, races: Sequence[dict[str, Measurement]]) -> float:
    return geometric_mean(max(race[solver].seconds, 1e-6) for race in races)


def _certify(instance: Instance, limit: float, referee: Referee) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof.vipr")
        writing = measure(partial(_writing, instance, proof), limit)
        referee.compare(instance.name, {"default": writing.answer}, instance.expected)
        if not writing.answer.is_decided:
            return [instance.name, _cell(writing, limit), NOTHING, NOTHING, NOTHING]
        size = figure(proof.stat().st_size / 2**20)
        checking = measure(partial(_checking, instance, proof), limit)
    verdict = "valid" if checking.answer == writing.answer else str(checking.answer)
    if verdict not in ("valid", "limit"):
        referee.faults.append(f"{instance.name}: the checker says {verdict} of our certificate")
    return [instance.name, figure(writing.seconds), size, figure(checking.seconds), verdict]


def _writing(instance: Instance, proof: Path) -> Callable[[], Answer]:
    model = instance.load()

    def call() -> Answer:
        result = solve(model, certificate=proof)
        return Answer(str(result.status), result.objective)

    return call


def _checking(instance: Instance, proof: Path) -> Callable[[], Answer]:
    model = instance.load()

    def call() -> Answer:
        checked = verify(proof, model)
        if checked.kind != "range":
            return Answer(checked.kind or "refused")
        return Answer("optimal", checked.lower) if checked.lower == checked.upper else Answer("gap")

    return call
