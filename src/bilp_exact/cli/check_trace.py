"""``bilp-exact check-trace``."""

import sys

import click

from bilp_exact.cli.console import ExitCode, json_option, say, say_json
from bilp_exact.formats import read
from bilp_exact.judging.traces import check_trace


@click.command("check-trace")
@click.argument("trace")
@click.option(
    "--model",
    "model_path",
    metavar="MODEL",
    help="The model that TRACE must be about. Needed if it holds none.",
)
@json_option
def command(trace: str, model_path: str | None, as_json: bool) -> None:
    """Name the first wrong step in a trace of the B-algorithm.

    TRACE is a JSON file as `lexmax --trace` writes it, compressed or not, or - for standard input.
    Exit codes: 0 every step is right, 1 one is wrong, 2 a file cannot be read.
    """
    result = check_trace(trace, None if model_path is None else read(model_path))
    if as_json:
        say_json(result.to_json())
    else:
        say(str(result))
    sys.exit(ExitCode.OK if result.valid else ExitCode.FAILED)
