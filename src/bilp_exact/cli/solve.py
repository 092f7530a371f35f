"""``bilp-exact solve``."""

import sys
from typing import Any

import click

from bilp_exact.cli import running, summary
from bilp_exact.formats import read
from bilp_exact.solving import GUIDES, METHODS, SEARCHES, solve


@click.command("solve")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="b is the B-algorithm. auto takes it for small models, and branch for others.",
)
@click.option(
    "--guide",
    type=click.Choice(GUIDES),
    default="auto",
    show_default=True,
    help="The floating-point solver that guides branch. auto takes highs where it pays.",
)
@click.option(
    "--search",
    type=click.Choice(SEARCHES),
    help="How the B-algorithm moves its threshold.  [default: sweep, or bisect with --epsilon]",
)
@click.option("--epsilon", metavar="NUMBER", help="Stop once the gap is below this, such as 1/100.")
@click.option("--certificate", metavar="OUT", help="Write a proof of the answer (.vipr, .vipr.gz).")
@click.option("--verify", is_flag=True, help="Check the proof of the answer before printing it.")
@click.option("--solution", metavar="OUT", help="Write the answer as a MIPLIB solution file.")
@running.run_options
def command(
    path: str,
    format: str | None,
    order: tuple[str, ...],
    solution: str | None,
    report: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve a model exactly.

    MODEL is an MPS, LP, OPB or JSON file, compressed or not, or - for standard input.
    Ctrl-C stops the run and prints the best point and bound so far.
    """
    outputs = {name: options[name] for name in ("certificate", "trace")}
    outputs |= {"solution": solution, "report": report}
    running.check_outputs(path, as_json, **outputs)
    model = read(path, format=format)
    result = running.run(solve, model, path, order, report, options)
    try:
        if solution is not None:
            from bilp_exact.formats.solution_file import write_solution

            write_solution(result, solution)
    finally:  # A file that cannot hold the answer must not lose it.
        summary.show(result, as_json, outputs)
    sys.exit(summary.exit_code(result))
