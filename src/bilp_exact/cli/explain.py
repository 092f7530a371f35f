"""``bilp-exact explain``."""

import sys

import click

from bilp_exact.cli.console import ExitCode, model_options, say, say_json
from bilp_exact.cli.progress import watched
from bilp_exact.explaining import Explanation, explain
from bilp_exact.formats import read
from bilp_exact.model import Status


@click.command("explain")
@model_options
def command(path: str, format: str | None, time_limit: str | None, as_json: bool) -> None:
    """Say why a model is infeasible, optimal or unbounded.

    An infeasible model gets an irreducible infeasible subsystem (IIS) and its margin. An optimum
    gets its tight rows, dual values and reduced costs. MODEL is an MPS, LP, OPB or JSON file,
    compressed or not, or - for standard input. Ctrl-C prints what is proved so far.
    """
    model = read(path, format=format)
    with watched() as progress:
        why = explain(model, time_limit=time_limit, progress=progress)
    if as_json:
        say_json(_document(why))
    else:
        say(str(why))
    sys.exit(ExitCode.OK if why.is_complete else ExitCode.LIMIT)


def _document(why: Explanation) -> dict[str, object]:
    result = why.result
    document: dict[str, object] = {"version": 1, "status": why.status, "complete": why.is_complete}
    if why.status is not Status.INFEASIBLE:
        document |= {key: getattr(result, key) for key in ("objective", "bound", "values", "ray")}
    else:
        document["rows"] = [member._asdict() for member in why.rows]
        document["bounds"] = [member._asdict() for member in why.bounds]
        document["is_irreducible"] = why.is_irreducible
        document["needs_integrality"] = why.needs_integrality
        if why.is_margin_known:  # A null would say that there is none.
            document["margin"] = why.margin
    if why.status is Status.OPTIMAL:
        keys = "tight_rows", "duals", "reduced_costs", "is_unique"
        document |= {key: getattr(why, key) for key in keys}
    return document
