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
    outputs = {"trace": options["trace"], "report": report}
    running.check_outputs(path, as_json, **outputs)
    result = running.run(lexmax, read(path, format=format), path, order, report, options)
    summary.show(result, as_json, outputs, iterations=result.stats["iterations"])
    sys.exit(summary.exit_code(result))
