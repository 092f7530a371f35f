"""``bilp-exact solutions``."""

import sys
from collections.abc import Container

import click

from bilp_exact.cli.console import ExitCode, model_options, say, say_json
from bilp_exact.cli.progress import watched
from bilp_exact.formats import read
from bilp_exact.model import Model, Result, Status, unnamed_products
from bilp_exact.model.numbers import fraction_text, one_line
from bilp_exact.solving.listing import solutions


@click.command("solutions")
@click.option("--feasible", is_flag=True, help="List every feasible integer part, optimal or not.")
@click.option("--best", type=click.IntRange(min=0), metavar="K", help="List the K best, in order.")
@click.option("--max", "most", type=click.IntRange(min=0), metavar="N", help="List at most N.")
@model_options
def command(
    path: str,
    feasible: bool,
    best: int | None,
    most: int | None,
    format: str | None,
    time_limit: str | None,
    as_json: bool,
) -> None:
    """List all optimal solutions, one for each integer part.

    The lexicographically greatest comes first, except with --best. MODEL is an MPS, LP, OPB or JSON
    file, compressed or not, or - for standard input. Ctrl-C ends the list early.
    """
    model = read(path, format=format)
    hidden = unnamed_products(model)
    if best is not None:  # One more tells whether the list is complete.
        most, best = best if most is None else min(most, best), best + 1
    kept: list[Result] = []
    count, has_more, is_stopped = 0, False, False
    with watched() as progress:
        for result in solutions(
            model, optimal=not feasible, best=best, time_limit=time_limit, progress=progress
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
        kind = "best" if best is not None else "feasible" if feasible else "optimal"
        if is_stopped:
            verdict = "A limit was reached, so there may be more."
        elif has_more:
            verdict = "There are more."
        else:
            verdict = _no_others(model) if count else "The model is infeasible."
        say(f"{count:,} {kind} solution{'' if count == 1 else 's'}. {verdict}")
    sys.exit(ExitCode.LIMIT if is_stopped else ExitCode.OK)


def _no_others(model: Model) -> str:
    """What a complete list shows, given that only the integers tell solutions apart."""
    if all(x.is_integer for x in model.variables):
        return "There are no others."
    if any(x.is_integer for x in model.variables):
        return "Any other has the same integer values as one of these: only those are counted."
    return "Only integer values are counted, and the model has none: other points may be as good."


def _line(result: Result, hidden: Container[str]) -> str:
    shown = {name: x for name, x in result.values.items() if x and name not in hidden}
    values = [f"{one_line(name)} = {fraction_text(x)}" for name, x in shown.items()]
    objective = "unbounded" if result.objective is None else fraction_text(result.objective)
    return f"objective {objective}: {', '.join(values) or 'all 0'}"
