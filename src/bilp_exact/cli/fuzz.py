"""``bilp-exact fuzz``, and the options and display that ``shrink`` shares with it."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

import click

from bilp_exact.cli import check
from bilp_exact.cli.console import ExitCode, json_option, say, say_json, warn
from bilp_exact.testing.fuzzing.campaign import SHRINKS, Campaign
from bilp_exact.testing.fuzzing.runners import running
from bilp_exact.testing.generation import FAMILIES, MAX_ROWS, MAX_VARIABLES, checked_options
from bilp_exact.testing.generation.options import KINDS
from bilp_exact.testing.generation.palettes import PALETTES
from bilp_exact.testing.solvers.isolation import Solver
from bilp_exact.testing.trial import TIME_LIMIT, TIMEOUT, Bench
from bilp_exact.testing.verdicts import Tolerances

_SECONDS_BETWEEN_LINES = 10
_Command = TypeVar("_Command", bound=Callable[..., None])

_CAMPAIGN_OPTIONS = (
    click.option(
        "--solver",
        required=True,
        metavar="SOLVER",
        help="highs, scip, cbc, glpk, package.module:function, or a command with {model} and "
        "{solution}.",
    ),
    click.option(
        "--out",
        type=click.Path(path_type=Path),
        default="findings",
        show_default=True,
        metavar="DIR",
        help="Save each finding in a folder here.",
    ),
    click.option(
        "--timeout",
        default=TIMEOUT,
        show_default=True,
        metavar="SECONDS",
        help="The solver's time for one model. Longer is a hang.",
    ),
    click.option(
        "--time-limit",
        default=TIME_LIMIT,
        show_default=True,
        metavar="SECONDS",
        help="Our time for one model. Longer is undecided.",
    ),
    click.option("--fractions", is_flag=True, help="Hand over exact numbers, and not doubles."),
    click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Use N processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    click.option("--strict", is_flag=True, help="Accept only the verdict 'exact'."),
    json_option,
)


def campaign_options(command: click.Command) -> click.Command:
    """The options that `opened` takes, and --json. The tolerances are those of `check`."""
    for decorate in _CAMPAIGN_OPTIONS:
        decorate(command)
    command.params.sort(key=lambda option: not option.required)
    names = {field.name for field in fields(Tolerances)}
    command.params += [option for option in check.command.params if option.name in names]
    return command


@contextmanager
def opened(
    cases: int | None,
    *,
    solver: str,
    out: Path,
    timeout: float,
    time_limit: float,
    fractions: bool,
    jobs: int | None,
    scheduler: str | None,
    strict: bool,
    **tolerances: Any,
) -> Iterator[Campaign]:
    """A campaign that shows its progress, and that SIGTERM ends as gently as Ctrl-C does."""
    if jobs is not None and scheduler is not None:
        raise click.UsageError("give --jobs or --scheduler, but not both")
    bench = Bench(Solver(solver, fractions), Tolerances(**tolerances), strict, timeout, time_limit)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with running(bench, jobs=jobs or 1, scheduler=scheduler) as runner, _shown(cases) as report:
            yield Campaign(runner, out, report)
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _shown(cases: int | None) -> Iterator[Callable[[int, str], None]]:
    """A bar on a terminal, and elsewhere a line now and then."""
    if sys.stderr.isatty():
        from rich import progress
        from rich.console import Console

        counts = (progress.MofNCompleteColumn(), progress.TimeRemainingColumn()) if cases else ()
        columns = (progress.BarColumn(), *counts, "{task.description}")
        with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("starting the solver", total=cases)
            yield lambda done, note: bar.update(task, completed=done, description=note)
        return
    last = monotonic()

    def report(done: int, note: str) -> None:
        nonlocal last
        if monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = monotonic()
            click.echo(f"{done:,} of {cases:,} cases, {note}" if cases else note, err=True)

    yield report


def finish(campaign: Campaign) -> None:
    """Exit with the campaign's code."""
    undecided, cases = campaign.verdicts["undecided"], campaign.verdicts.total()
    if campaign.interrupted:
        warn("interrupted; what was found so far is saved")
    if undecided:
        warn(f"{undecided:,} of {cases:,} undecided: a limit was reached, or nothing was claimed")
    if campaign.findings:
        sys.exit(ExitCode.FAILED)
    sys.exit(ExitCode.LIMIT if campaign.interrupted or undecided == cases else ExitCode.OK)


def _count(flag: str, least: int, default: int, text: str) -> Callable[[_Command], _Command]:
    kind = click.IntRange(min=least)
    return click.option(flag, type=kind, default=default, show_default=True, metavar="N", help=text)


@campaign_options
@click.command()
@_count("--cases", 1, 1000, "Try N models.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same findings.")
@_count("--max-variables", 1, MAX_VARIABLES, "Give a model at most N variables.")
@_count("--max-rows", 0, MAX_ROWS, "Give a model at most N rows.")
@click.option(
    "--kind",
    "kinds",
    type=click.Choice(KINDS),
    multiple=True,
    help="Use only these kinds of variable. May be repeated.",
)
@click.option(
    "--numbers",
    type=click.Choice([*PALETTES]),
    default="double",
    show_default=True,
    help="The kind of number. A double holds the first two exactly.",
)
@click.option(
    "--family",
    "families",
    multiple=True,
    metavar="NAME",
    help=f"Use only these families. May be repeated. They are {', '.join(FAMILIES)}.",
)
@click.option("--bounded", is_flag=True, help="Give every variable both bounds.")
@_count(
    "--shrinks", 1, SHRINKS, "Shrink N failures that look alike before taking any for the same."
)
def command(
    cases: int,
    seed: int,
    max_variables: int,
    max_rows: int,
    kinds: tuple[str, ...],
    numbers: str,
    families: tuple[str, ...],
    bounded: bool,
    shrinks: int,
    as_json: bool,
    **terms: Any,
) -> None:
    """Test a solver on generated models, and shrink its failures.

    Exits with 1 if there is a finding. Ctrl-C keeps what was found.
    """
    options = checked_options(
        max_variables, max_rows, kinds or None, numbers, families or None, bounded
    )
    with opened(cases, **terms) as campaign:
        campaign.shrinks = shrinks
        campaign.fuzz(cases, seed, options)
    if as_json:
        say_json(campaign.to_json())
    else:
        say(str(campaign))
    finish(campaign)
