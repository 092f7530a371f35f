"""``bilp-exact lexmax``."""

import sys
from typing import Any

import click

from bilp_exact.cli import running, summary
from bilp_exact.formats import read
from bilp_exact.solving import lexmax


@click.command("lexmax")
@click.option(
    "--threshold", metavar="T", help="Count only points whose objective is T or better (E_t)."
)
@running.run_options
def command(path: str, format: str | None, as_json: bool, **options: Any) -> None:
    """Find the lexicographically greatest integer point.

    This is one run of the B-algorithm. Its iterations are counted from the zeroth. MODEL is an
    MPS, LP, OPB or JSON file, compressed or not, or - for standard input.
    """
    printer = running.check_outputs(path, as_json, trace=options["trace"], report=options["report"])
    model = read(path, format=format)
    result = running.run(lexmax, model, path, options, printer)
    sys.exit(summary.show(result, model, as_json, printer, iterations=result.stats["iterations"]))
