"""``bilp-exact solve``."""

import sys
from functools import cache
from typing import Any

import click

from bilp_exact.cli import running, summary
from bilp_exact.cli.console import tell
from bilp_exact.formats import read
from bilp_exact.methods.options import SEARCHES
from bilp_exact.model import Status
from bilp_exact.solving import GUIDES, METHODS, SYMMETRIES, solve


@click.command("solve")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="b is the B-algorithm, and reference its plain, slow twin. auto takes b for small models, "
    "and branch for others.",
)
@click.option(
    "--guide",
    type=click.Choice(GUIDES),
    default="auto",
    show_default=True,
    help="The floating-point solver that guides branch. auto takes highs where it pays.",
)
@click.option(
    "--symmetry",
    type=click.Choice(SYMMETRIES),
    default="auto",
    show_default=True,
    help="Use the model's symmetry in branch. auto starts when the tree stalls, but not for a "
    "certificate file. It needs the extra 'symmetry'.",
)
@click.option(
    "--search",
    type=click.Choice(SEARCHES),
    help="How the B-algorithm moves its threshold.  [default: sweep, or bisect with --epsilon]",
)
@click.option("--epsilon", metavar="NUMBER", help="Stop once the gap is below this, such as 1/100.")
@click.option("--start", metavar="SOLUTION", help="Begin with this solution, which may be partial.")
@click.option("--certificate", metavar="OUT", help="Write a proof of the answer (.vipr, .vipr.gz).")
@click.option("--verify", is_flag=True, help="Check the proof of the answer before printing it.")
@click.option("--solution", metavar="OUT", help="Write the answer as a MIPLIB solution file.")
@running.run_options
def command(
    path: str, format: str | None, solution: str | None, as_json: bool, **options: Any
) -> None:
    """Solve a model exactly.

    MODEL is an MPS, LP, OPB or JSON file, compressed or not, or - for standard input.
    Ctrl-C stops the run and prints the best point and bound so far.
    """
    outputs = {name: options[name] for name in ("certificate", "trace", "report")}
    printer = running.check_outputs(path, as_json, **outputs, solution=solution)
    model = read(path, format=format)
    if options["start"] is not None:
        from bilp_exact.formats.solutions import read_start

        options["start"] = read_start(options["start"], model)
    is_b_asked_for = any(options[name] for name in ("order", "search", "trace", "tableaux"))
    may_branch = options["method"] == "branch" or (
        options["method"] == "auto" and not is_b_asked_for
    )
    advise = cache(lambda: _advise_a_guide(options["guide"]) if may_branch else None)
    result = running.run(solve, model, path, options, printer, advise)
    if result.status is Status.LIMIT:
        if hint := result.stats.get("hint", ""):
            tell(f"note: {hint}")
        if "highs" not in hint:
            advise()
    is_lowered = model.logical_constraints and "cases" not in result.stats
    has_claim = result.status is not Status.LIMIT or result.bound is not None
    if is_lowered and has_claim and (options["certificate"] or options["verify"]):
        tell("note: the certificate proves the lowered model, which is the big-M form of yours")
    try:
        if solution is not None:
            from bilp_exact.formats.solutions.writer import write_solution

            write_solution(result, solution, model)
    finally:  # A file that cannot hold the answer must not lose it.
        code = summary.show(result, model, as_json, printer)
    sys.exit(code)


def _advise_a_guide(guide: str) -> None:
    from bilp_exact.lp.choice import has_guide

    if not has_guide():
        tell(
            "note: the extra 'highs' would speed up a large model: pip install 'bilp-exact[highs]' "
            "(the guide needs highspy 1.11 or later)"
        )
    elif guide == "none":
        tell("note: the extra 'highs' would speed up a large model: leave out --guide none")
