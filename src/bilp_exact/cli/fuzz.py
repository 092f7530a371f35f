"""``bilp-exact fuzz``, and the options and display that ``shrink`` and ``replay`` share with it."""

import math
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from bilp_exact.adapters import BUILT_IN
from bilp_exact.adapters.isolation import Solver
from bilp_exact.adapters.options import parse_options, parse_variations
from bilp_exact.cli import check
from bilp_exact.cli.console import ExitCode, json_option, say, say_json, tell, warn
from bilp_exact.fuzzing.campaign import SHRINKS, Campaign
from bilp_exact.fuzzing.cases import Plan, Problem
from bilp_exact.fuzzing.folder import Saved, findings_in, read_saved
from bilp_exact.fuzzing.generation import FAMILIES, SHAPES, checked_options
from bilp_exact.fuzzing.generation.options import KINDS
from bilp_exact.fuzzing.generation.palettes import PALETTES
from bilp_exact.fuzzing.harness import TIME_LIMIT, TIMEOUT, Harness, with_a_point
from bilp_exact.fuzzing.runners import Runner, running
from bilp_exact.judging import Tolerances, Verdict
from bilp_exact.model import BilpError
from bilp_exact.model.editable import EditableModel
from bilp_exact.model.limits import Limits
from bilp_exact.model.numbers import one_line

CASES, MAX_VARIABLES, MAX_ROWS = 1000, 40, 40

_SECONDS_BETWEEN_LINES = 10
_VARIABLES_PER_SECOND = 20
_OF_GENERATED_MODELS = ("max_variables", "max_rows", "kinds", "numbers", "families", "bounded")
_Command = TypeVar("_Command", bound=Callable[..., None])

_HARNESS_OPTIONS = (
    click.option(
        "--solver",
        required=True,
        metavar="SOLVER",
        help=f"{', '.join(BUILT_IN)}, package.module:function, or a command with {{model}} and "
        "{solution}.",
    ),
    click.option(
        "--option",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help="Set an option of the solver. May be repeated.",
    ),
    click.option("--python", metavar="EXE", help="Run the solver in this Python's environment."),
    click.option(
        "--timeout",
        type=float,
        show_default=f"{TIMEOUT:g}, or more for a large model",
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
out_option = click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="findings",
    show_default=True,
    metavar="DIR",
    help="Save each finding in a folder here.",
)
vary_option = click.option(
    "--vary",
    multiple=True,
    metavar="NAME=A,B",
    help="Values of an option that must not change the answer. May be repeated.",
)


def harness_options(command: click.Command) -> click.Command:
    """The options that `started` takes, --option and --json. The tolerances are `check`'s."""
    for decorate in _HARNESS_OPTIONS:
        decorate(command)
    command.params.sort(key=lambda option: not option.required)
    names = {field.name for field in fields(Tolerances)}
    command.params += [option for option in check.command.params if option.name in names]
    return command


def given_options() -> list[click.Parameter]:
    """The options that the command line has, and that were not left at their defaults."""
    context = click.get_current_context()
    sources = (
        (each, context.get_parameter_source(each.name or "")) for each in context.command.params
    )
    return [option for option, source in sources if source != ParameterSource.DEFAULT]


@contextmanager
def started(
    models: Sequence[EditableModel],
    *,
    solver: str,
    python: str | None,
    timeout: float | None,
    time_limit: float,
    fractions: bool,
    jobs: int | None,
    scheduler: str | None,
    strict: bool,
    vary: Sequence[str] = (),
    **tolerances: Any,
) -> Iterator[Runner]:
    """A runner for the user's `models`, which SIGTERM ends as gently as Ctrl-C does."""
    if jobs is not None and scheduler is not None:
        raise click.UsageError("give --jobs or --scheduler, but not both")
    if timeout is None:
        variables = max((len(model.columns) for model in models), default=0)
        timeout = max(TIMEOUT, variables / _VARIABLES_PER_SECOND)
    harness = Harness(
        Solver(solver, fractions, python=python),
        Tolerances(**tolerances),
        strict,
        timeout,
        time_limit,
        parse_variations(vary),
    )
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with running(harness, jobs=jobs or 1, scheduler=scheduler) as runner:
            yield runner
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def opened(
    cases: int | None, problems: Sequence[Problem], *, out: Path, **terms: Any
) -> Iterator[Campaign]:
    """A campaign that shows its progress."""
    campaign = None
    try:
        with started([model for model, _ in problems], **terms) as runner, _shown(cases) as report:
            yield (campaign := Campaign(runner, out, report))
    except BilpError:
        if campaign and campaign.findings:
            warn(f"what was found so far is saved in {out}")
        raise


@contextmanager
def _shown(cases: int | None) -> Iterator[Callable[[int, str], None]]:
    """A bar on a terminal, and elsewhere a line now and then."""
    if sys.stderr.isatty():
        from rich import progress
        from rich.console import Console

        counts = (progress.MofNCompleteColumn(), progress.TimeRemainingColumn()) if cases else ()
        note = progress.TextColumn("{task.description}", markup=False)
        columns = (progress.BarColumn(), *counts, note)
        with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("starting the solver", total=cases)
            yield lambda done, note: bar.update(task, completed=done, description=one_line(note))
        return
    pause = Limits(_SECONDS_BETWEEN_LINES)

    def report(done: int, note: str) -> None:
        nonlocal pause
        if pause.is_reached():
            pause = Limits(_SECONDS_BETWEEN_LINES)
            progress = f"{done:,} of {cases:,}" if cases else f"{done:,}"
            tell(f"{progress} cases, {note}" if cases or done > 1 else note)

    yield report


def finish(campaign: Campaign) -> None:
    """Exit with the campaign's code."""
    undecided, cases = campaign.verdicts[Verdict.UNDECIDED], campaign.cases
    if campaign.interrupted:
        warn("interrupted; what was found so far is saved")
    if undecided:
        reason, _ = campaign.doubts.most_common(1)[0]
        warn(f"{undecided:,} of {cases:,} undecided, most often because {reason}")
    if campaign.findings:
        sys.exit(ExitCode.FAILED)
    sys.exit(ExitCode.LIMIT if campaign.interrupted or undecided == cases else ExitCode.OK)


def _count(flag: str, least: int, default: int, text: str) -> Callable[[_Command], _Command]:
    kind = click.IntRange(min=least)
    return click.option(flag, type=kind, default=default, show_default=True, metavar="N", help=text)


@harness_options
@click.command()
@click.argument("more_parents", nargs=-1, metavar="")
@click.option(
    "--cases",
    type=click.IntRange(min=1),
    metavar="N",
    show_default=f"{CASES}, or no limit with --seconds",
    help="Try N models.",
)
@click.option("--seconds", type=float, metavar="S", help="Try models for so long.")
@click.option("--vary-options", is_flag=True, help="Draw options that must not change the answer.")
@vary_option
@out_option
@click.option(
    "--known",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    multiple=True,
    metavar="DIR",
    help="Findings of known faults, which are reported apart. May be repeated.",
)
@click.option(
    "--from",
    "parents",
    multiple=True,
    metavar="MODEL...",
    help="Mutate these models, findings or folders of findings, in place of generating models.",
)
@click.option("--judge-all", is_flag=True, help="Solve every case exactly, and screen none.")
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
    default="decimal",
    show_default=True,
    help="The kind of number. A double holds the first two exactly.",
)
@click.option(
    "--family",
    "families",
    multiple=True,
    metavar="NAME",
    help=f"Use only these families. May be repeated. They are {', '.join(FAMILIES + SHAPES)}.",
)
@click.option("--bounded", is_flag=True, help="Give every variable both bounds.")
@_count(
    "--shrinks", 0, SHRINKS, "Shrink N failures that look alike before taking any for the same."
)
def command(
    more_parents: tuple[str, ...],
    cases: int | None,
    seconds: float | None,
    vary_options: bool,
    parents: tuple[str, ...],
    known: tuple[Path, ...],
    judge_all: bool,
    seed: int,
    shrinks: int,
    settings: tuple[str, ...],
    as_json: bool,
    **terms: Any,
) -> None:
    """Test a solver on generated models, and shrink its failures.

    Exits with 1 if there is a finding that is not known. Ctrl-C keeps what was found.
    """
    _check_usage(parents, more_parents, seconds)
    wishes = {name: terms.pop(name) for name in _OF_GENERATED_MODELS}
    wishes["kinds"], wishes["families"] = wishes["kinds"] or None, wishes["families"] or None
    models = checked_options(**wishes)
    problems = [_parent(each) for path in (*parents, *more_parents) for each in read_saved(path)]
    corpus = [each for folder in known for each in findings_in(folder)]
    options, variations = parse_options(settings), parse_variations(terms["vary"])
    if both := options.keys() & variations.keys():
        raise click.UsageError(f"give {min(both)!r} to --option or to --vary, but not to both")
    plan = Plan(models, seed, problems, options, vary_options, judge_all, variations)
    cases = cases or (None if seconds else CASES)
    with opened(cases, problems, **terms) as campaign:
        campaign.shrinks = shrinks
        for remark in campaign.know(corpus, options):
            warn(remark)
        campaign.fuzz(plan, cases=cases, seconds=seconds or math.inf)
    if as_json:
        say_json(campaign.to_json())
    else:
        say(str(campaign))
    finish(campaign)


def _check_usage(parents: Sequence[str], more: Sequence[str], seconds: float | None) -> None:
    if seconds is not None and not seconds > 0:
        raise click.UsageError(f"--seconds must be more than 0, not {seconds:g}")
    if more and not parents:
        raise click.UsageError(f"to start from the model {more[0]!r}, put --from before it")
    for option in given_options() if parents else ():
        if option.name in _OF_GENERATED_MODELS:
            raise click.UsageError(f"{option.opts[0]} is for generated models, and not for --from")


def _parent(saved: Saved) -> Problem:
    return Problem(with_a_point(saved.editable(), Limits()), saved.options)
