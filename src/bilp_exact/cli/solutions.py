"""``bilp-exact solutions``."""

import sys
from collections.abc import Container

import click

from bilp_exact.cli.console import ExitCode, model_options, say, say_json
from bilp_exact.cli.progress import watched
from bilp_exact.formats import read
from bilp_exact.model import Result, Status, unnamed_products
from bilp_exact.model.numbers import fraction_text, one_line
from bilp_exact.solving.listing import solutions


@click.command("solutions")
@click.option("--feasible", is_flag=True, help="List every feasible integer part, optimal or not.")
@click.option("--max", "most", type=click.IntRange(min=0), metavar="N", help="List at most N.")
@model_options
def command(
    path: str,
    feasible: bool,
    most: int | None,
    format: str | None,
    time_limit: str | None,
    as_json: bool,
) -> None:
    """List all optimal solutions, one for each integer part.

    The lexicographically greatest comes first. MODEL is an MPS, LP, OPB or JSON file, compressed or
    not, or - for standard input. Ctrl-C ends the list early.
    """
    model = read(path, format=format)
    hidden = unnamed_products(model)
    kept: list[Result] = []
    count, has_more, is_stopped = 0, False, False
    with watched() as progress:
        for result in solutions(
            model, optimal=not feasible, time_limit=time_limit, progress=progress
        ):
            if result.status is Status.LIMIT:
                is_stopped = True
                break
            if count == most:
                has_more = True
                break
            count += 1
            if as_json:
                kept.append(result)
            elif not say(_line(result, hidden)):
                return
    if as_json:
        say_json(
            {
                "version": 1,
                "complete": not (has_more or is_stopped),
                "points": [each.values for each in kept],
                "objectives": [each.objective for each in kept],
            }
        )
    else:
        kind = f"{'feasible' if feasible else 'optimal'} solution{'' if count == 1 else 's'}"
        ending = "There are more." if has_more else "There are no others."
        if is_stopped:
            ending = "A limit was reached, so there may be more."
        elif not count and not has_more:
            ending = "The model is infeasible."
        say(f"{count:,} {kind}. {ending}")
    sys.exit(ExitCode.LIMIT if is_stopped else ExitCode.OK)


def _line(result: Result, hidden: Container[str]) -> str:
    shown = {name: x for name, x in result.values.items() if x and name not in hidden}
    values = [f"{one_line(name)} = {fraction_text(x)}" for name, x in shown.items()]
    objective = "unbounded" if result.objective is None else fraction_text(result.objective)
    return f"objective {objective}: {', '.join(values) or 'all 0'}"
