"""What `solve` and `lexmax` share: options, progress, Ctrl-C and the printing of a result."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from typing import Any, TypeVar

import click

from bilp_exact.cli.console import ExitCode, json_option, say, say_json
from bilp_exact.model import Model, Progress, Result, Status
from bilp_exact.model.numbers import decimal_text, fraction_text, readable_text

_QUIET_SECONDS = 1
_Command = TypeVar("_Command", bound=Callable[..., None])


def run_options(command: _Command) -> _Command:
    """The argument and options of both commands."""
    for decorate in reversed(
        [
            click.argument("path", metavar="MODEL"),
            click.option(
                "--format",
                type=click.Choice(["mps", "lp", "opb", "json"], case_sensitive=False),
                help="The format of MODEL, if neither its name nor its content tells.",
            ),
            click.option("--time-limit", metavar="SECONDS", help="Stop with the status 'limit'."),
            click.option(
                "--order",
                metavar="NAME,...",
                multiple=True,
                help="Number these integer variables first. May be repeated.",
            ),
            click.option("--trace", metavar="OUT", help="Write each iteration as JSON."),
            click.option("--report", metavar="OUT", help="Write the run as one HTML page."),
            json_option,
        ]
    ):
        command = decorate(command)
    return command


def names_in(model: Model, order: tuple[str, ...]) -> list[str] | None:
    """The names given to --order. One that holds a comma itself must stand alone."""
    known = {x.name for x in model.variables}
    lists = ([text] if text in known else map(str.strip, text.split(",")) for text in order)
    return [name for names in lists for name in names] or None


@contextmanager
def watched() -> Iterator[Callable[[Progress], bool]]:
    """A progress callback that shows a long run on a terminal, and stops it after Ctrl-C."""
    interrupts: list[int] = []
    display: Any = None

    def on_interrupt(number: int, _: object) -> None:
        if interrupts:
            raise KeyboardInterrupt
        interrupts.append(number)

    def on_progress(progress: Progress) -> bool:
        nonlocal display
        if progress.seconds >= _QUIET_SECONDS and sys.stderr.isatty():
            from rich.console import Console

            display = display or stack.enter_context(Console(stderr=True).status(""))
            display.update(_progress_line(progress))
        return bool(interrupts)

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, on_interrupt))
        yield on_progress


def _progress_line(progress: Progress) -> str:
    best, bound = (
        "none" if value is None else decimal_text(value)
        for value in (progress.objective, progress.bound)
    )
    return f"{progress.seconds:.0f} s, {progress.steps:,} steps, best {best}, bound {bound}"


def finish(result: Result, as_json: bool, **more_keys: object) -> None:
    """Print `result` and exit with its code."""
    if as_json:
        say_json(_document(result) | more_keys)
    else:
        say("\n".join(_lines(result)))
    sys.exit(ExitCode.LIMIT if result.status is Status.LIMIT else ExitCode.OK)


def _document(result: Result) -> dict[str, object]:
    def text(value: Fraction | None) -> str | None:
        return None if value is None else fraction_text(value)

    return {
        "version": 1,
        "status": result.status,
        "objective": text(result.objective),
        "bound": text(result.bound),
        "values": {name: text(value) for name, value in result.values.items()},
        "ray": result.ray and {name: text(step) for name, step in result.ray.items()},
        "method": result.method,
        "stats": result.stats,
    }


def _lines(result: Result) -> Iterator[str]:
    yield f"status     {result.status}"
    if result.objective is not None:
        yield f"objective  {readable_text(result.objective)}"
    if result.bound is not None and result.status is not Status.OPTIMAL:
        yield f"bound      {readable_text(result.bound)}"
    counts = (
        f"{count:,} {name if count != 1 else name[:-1]}"
        for name in ("runs", "iterations", "nodes", "points", "pivots")
        if (count := result.stats.get(name)) is not None
    )
    yield f"method     {result.method}: {', '.join(counts)}, {result.stats['seconds']:.2f} s"
    for theorem, most in result.stats.get("bounds", {}).items():
        key, what = ("runs", "runs") if theorem == "theorem_1" else ("longest_run", "iterations")
        yield f"{theorem.replace('_', ' '):<11}{result.stats[key]:,} of at most {most:,} {what}"
    yield from _vector("point", result.values)
    yield from _vector("ray", result.ray or {})


def _vector(title: str, values: Mapping[str, Fraction]) -> Iterator[str]:
    shown = {name: value for name, value in values.items() if value or len(values) <= 20}
    if values:
        yield title if len(shown) == len(values) else f"{title} (zeros left out)"
    for name, value in shown.items():
        yield f"  {name} = {readable_text(value)}"
