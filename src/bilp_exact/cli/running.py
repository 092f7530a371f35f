"""What `solve` and `lexmax` share: their options, the files that they write, and the run."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import click

from bilp_exact.cli.console import STANDARD_OUTPUT, model_options, say, tell, warn
from bilp_exact.cli.progress import watched
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.model import Model, ModelError, Result, WriteError
from bilp_exact.model.numbers import quoted

_Command = TypeVar("_Command", bound=Callable[..., None])


def _iterations(_: object, __: object, texts: tuple[str, ...]) -> Sequence[int]:
    words = [word.strip() for text in texts for word in text.split(",")]
    for word in words:
        if not re.fullmatch("all|[0-9]{1,18}", word):
            raise ModelError(f"--tableau: expected an iteration or 'all', found {quoted(word)}")
    return range(sys.maxsize) if "all" in words else [int(word) for word in words]


def run_options(command: _Command) -> _Command:
    """Give `command` the argument and the options that `solve` and `lexmax` share."""
    for decorate in reversed(
        [
            click.option(
                "--order",
                metavar="NAME,...",
                multiple=True,
                help="Number these integer variables first. May be repeated.",
            ),
            click.option(
                "--tableau",
                "tableaux",
                metavar="K,...",
                multiple=True,
                callback=_iterations,
                help="Print the tableau of iteration K of each run, or of all with 'all'.",
            ),
            click.option("--trace", metavar="OUT", help="Write each iteration as JSON."),
            click.option("--report", metavar="OUT", help="Write the run as one HTML page."),
        ]
    ):
        command = decorate(command)
    return model_options(command)


def run(
    function: Callable[..., Result],
    model: Model,
    path: str,
    options: dict[str, Any],
    printer: Callable[[str], object],
    on_long_run: Callable[[], None] = lambda: None,
) -> Result:
    """Call `function`, which is `solve` or `lexmax`, or its namesake that writes a report."""
    options = options | {"order": _names_in(model, options["order"])}
    wanted, shown = options.pop("tableaux"), set()
    if (report := options.pop("report")) is not None:
        import bilp_exact.report

        function = getattr(bilp_exact.report, function.__name__)
        title = None if path == "-" else os.path.basename(path)
        options |= {"path": report, "title": title, "tableaux": wanted}

    def print_tableau(step: Step) -> None:
        from bilp_exact.paper import EtaView

        if step.iteration in wanted:
            shown.add(step.iteration)
            printer(f"{EtaView(step)}\n")

    with watched(on_long_run) as progress:
        result = function(
            model, on_step=print_tableau if wanted else None, progress=progress, **options
        )
    for missed in sorted(set(wanted) - shown) if isinstance(wanted, list) else ():
        warn(f"--tableau: no run came to an iteration {missed}")
    return result


def _names_in(model: Model, order: tuple[str, ...]) -> list[str] | None:
    """The names given to --order. One that holds a comma itself must stand alone."""
    known = {x.name for x in model.variables}
    lists = ([text] if text in known else map(str.strip, text.split(",")) for text in order)
    return [name for names in lists for name in names] or None


def check_outputs(path: str, as_json: bool, **outputs: str | None) -> Callable[[str], object]:
    """Refuse files that would overwrite the model or each other, before any time is spent.

    Returns the printer of text, which is that for standard error if standard output is taken.
    """
    owners = {_identity(path): "MODEL"} if os.path.isfile(path) and path != "-" else {}
    if as_json:
        owners[_identity("-")] = "--json"
    for option, name in outputs.items():
        if name is None:
            continue
        from bilp_exact.formats.output import whole_file

        with suppress(_Withdrawn), whole_file(name):
            raise _Withdrawn
        owner = owners.setdefault(_identity(name), f"--{option}")
        if owner != f"--{option}" and name != os.devnull:
            place = "standard output" if name in STANDARD_OUTPUT else name
            raise WriteError(f"{owner} and --{option} cannot both use {place}")
    return tell if "-" in owners else say


class _Withdrawn(Exception):
    """Ends a trial of `whole_file`, which then leaves nothing behind."""


def _identity(name: str) -> str:
    return "-" if name in STANDARD_OUTPUT else os.path.realpath(name)
