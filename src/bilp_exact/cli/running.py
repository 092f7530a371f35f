"""What `solve` and `lexmax` share: their options, the files that they write, and the run."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import click

from bilp_exact.cli.console import STANDARD_OUTPUT, model_options
from bilp_exact.cli.progress import watched
from bilp_exact.model import Model, Result, WriteError

_Command = TypeVar("_Command", bound=Callable[..., None])


def run_options(command: _Command) -> _Command:
    """The argument and options of both commands."""
    for decorate in reversed(
        [
            click.option(
                "--order",
                metavar="NAME,...",
                multiple=True,
                help="Number these integer variables first. May be repeated.",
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
    order: tuple[str, ...],
    report: str | None,
    options: dict[str, Any],
    on_long_run: Callable[[], None] = lambda: None,
) -> Result:
    """Call `function`, which is `solve` or `lexmax`, or its namesake that writes a `report`."""
    if report is not None:
        import bilp_exact.report

        function = getattr(bilp_exact.report, function.__name__)
        title = None if path == "-" else os.path.basename(path)
        options = options | {"path": report, "title": title}
    with watched(on_long_run) as progress:
        return function(model, order=_names_in(model, order), progress=progress, **options)


def _names_in(model: Model, order: tuple[str, ...]) -> list[str] | None:
    """The names given to --order. One that holds a comma itself must stand alone."""
    known = {x.name for x in model.variables}
    lists = ([text] if text in known else map(str.strip, text.split(",")) for text in order)
    return [name for names in lists for name in names] or None


def check_outputs(path: str, as_json: bool, **outputs: str | None) -> None:
    """Refuse files that would overwrite the model or each other, before any time is spent."""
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


class _Withdrawn(Exception):
    """Ends a trial of `whole_file`, which then leaves nothing behind."""


def _identity(name: str) -> str:
    return "-" if name in STANDARD_OUTPUT else os.path.realpath(name)
