"""``bilp-exact lexmax``."""

from typing import Any

import click

from bilp_exact.cli.running import finish, names_in, run_options, watched
from bilp_exact.formats import read
from bilp_exact.solving import lexmax


@click.command("lexmax")
@click.option(
    "--threshold", metavar="T", help="Count only points whose objective is T or better (E_t)."
)
@run_options
def command(
    path: str,
    format: str | None,
    order: tuple[str, ...],
    report: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Find the lexicographically greatest integer point.

    This is one run of the B-algorithm. Its iterations are counted from the zeroth. MODEL is an
    MPS, LP, OPB or JSON file, compressed or not, or - for standard input.
    """
    model = read(path, format=format)
    with watched() as progress:
        result = lexmax(model, order=names_in(model, order), progress=progress, **options)
    finish(result, as_json, iterations=result.stats["iterations"])
