"""The benchmark's command."""

import os
import platform
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click

from benchmarks import families, growth, instances, resolving, startup, techniques, tiny
from benchmarks.referee import Referee
from benchmarks.solvers import SOLVERS
from bilp_exact import BilpError, __version__

PARTS = ("tiny", "instances", "resolving", "startup", "growth")


class _Names(click.ParamType):  # type: ignore[type-arg]
    """A list with commas between its names."""

    name = "name,..."

    def __init__(self, choices: Iterable[str] | None = None) -> None:
        self._choice = click.STRING if choices is None else click.Choice(list(choices))

    def convert(
        self, value: str, param: click.Parameter | None, ctx: click.Context | None
    ) -> list[str]:
        return [self._choice.convert(name, param, ctx) for name in dict.fromkeys(value.split(","))]


@click.command(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.argument(
    "folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option(
    "--parts",
    type=_Names([*PARTS, "families", "techniques"]),
    default=",".join(PARTS),
    help="What to measure. There are also families and techniques.",
)
@click.option(
    "--solvers",
    type=_Names(SOLVERS),
    help=f"Some of {', '.join(SOLVERS)}.  [default: all, but on instances not b and branch]",
)
@click.option("--only", type=_Names(), help="Only these instances, or these sets of them.")
@click.option("--verify", is_flag=True, help="Also solve each instance with verify=True.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0, 10**6, min_open=True),
    default=60,
    help="Processor seconds for one instance or grown model.",
)
@click.option("--models", type=click.IntRange(1), default=1000, help="How many tiny models.")
@click.option("--rounds", type=click.IntRange(1), default=40, help="How many starts.")
@click.option("--seed", type=click.IntRange(0), default=0, help="The seed of the random models.")
def main(
    folder: Path | None,
    parts: list[str],
    solvers: list[str] | None,
    only: list[str] | None,
    verify: bool,
    time_limit: float,
    models: int,
    rounds: int,
    seed: int,
) -> None:
    """Time bilp-exact beside other solvers, compare their answers, and print Markdown.

    FOLDER holds model files. If it has an expected.tsv, with the columns file, status, objective
    and set, the answers are held against that too. The exit code is 1 if exact answers differ.
    """
    wants_files = "instances" in parts or "techniques" in parts
    files = _chosen(folder, only) if folder and wants_files else []
    present, missing = _roll_call(solvers or [name for name in SOLVERS if name != "verified"])
    on_files = (
        list(present) if solvers else [name for name in present if name not in ("b", "branch")]
    )
    referee = Referee()
    sections = {
        "tiny": tiny.run([name for name in present if name != "unguided"], referee, models, seed),
        "instances": instances.run(on_files, referee, files, time_limit, verify),
        "families": _on_families(on_files, referee, seed, only, time_limit, verify),
        "techniques": techniques.run(referee, files, time_limit),
        "resolving": resolving.run(seed),
        "startup": startup.run(rounds),
        "growth": growth.run(list(present), referee, time_limit, seed),
    }
    _print(_setting(present, missing))
    if wants_files and not folder:
        _print(["No instances were run, since no FOLDER was given."])
    try:
        for part in parts:
            _print(sections[part])
    except BilpError as error:
        raise click.UsageError(str(error)) from None
    if referee.compared or referee.faults:
        _print(["## Answers", referee.verdict()])
    sys.exit(1 if referee.faults else 0)


def _on_families(
    solvers: list[str],
    referee: Referee,
    seed: int,
    only: list[str] | None,
    limit: float,
    verify: bool,
) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        files = _among(list(families.generate(seed, Path(folder))), only, "the generator")
        yield from instances.run(solvers, referee, files, limit, verify)


def _chosen(folder: Path, only: list[str] | None) -> list[instances.Instance]:
    try:
        found = instances.find(folder)
    except (KeyError, TypeError, ValueError) as error:
        raise click.UsageError(f"cannot read {folder / 'expected.tsv'}: {error!r}") from None
    if not found:
        raise click.UsageError(f"{folder} holds no model")
    return _among(found, only, str(folder))


def _among(
    found: list[instances.Instance], only: list[str] | None, source: str
) -> list[instances.Instance]:
    for name in only or []:
        if not any(name in (x.name, x.group) for x in found):
            raise click.UsageError(f"{source} has no instance or set named {name!r}")
    return [x for x in found if not only or x.name in only or x.group in only]


def _roll_call(solvers: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The versions of the solvers that are there, and why each of the others is not."""
    present, missing = {}, {}
    for name in solvers:
        try:
            present[name] = SOLVERS[name].version()
        except ImportError as error:
            missing[name] = str(error)
    return present, missing


def _setting(present: dict[str, str], missing: dict[str, str]) -> Iterator[str]:
    peers = [f"{SOLVERS[name].title} {v}" for name, v in present.items() if SOLVERS[name].module]
    yield (
        f"{', '.join([f'bilp-exact {__version__}', *peers])}. Python {platform.python_version()} "
        f"on {platform.system()}, {platform.machine()}, {os.cpu_count()} cores."
    )
    if missing:
        reasons = "; ".join(f"{SOLVERS[name].title} ({why})" for name, why in missing.items())
        yield f'Missing: {reasons}. `pip install ".[benchmark]"` brings all but SCIP and QSopt_ex.'


def _print(paragraphs: Iterable[str]) -> None:
    for paragraph in paragraphs:
        click.echo(f"{paragraph}\n")


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
