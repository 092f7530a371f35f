"""``bilp-exact explain``."""

import os
import re
import sys

import click

from bilp_exact.cli.console import ExitCode, model_options, say, say_json, warn
from bilp_exact.cli.progress import watched
from bilp_exact.explaining import Explanation, explain
from bilp_exact.formats import read, write
from bilp_exact.model import Status, WriteError


@click.command("explain")
@click.option(
    "--write",
    "target",
    metavar="OUT",
    help="Write an infeasible model's subsystem as a model file.",
)
@model_options
def command(
    path: str, format: str | None, time_limit: str | None, as_json: bool, target: str | None
) -> None:
    """Say why a model is infeasible, optimal or unbounded.

    An infeasible model gets an irreducible infeasible subsystem (IIS) and its margin. An optimum
    gets its tight rows, dual values, reduced costs and ranges. MODEL is an MPS, LP, OPB or JSON
    file, compressed or not, or - for standard input. Ctrl-C prints what is proved so far.
    """
    model = read(path, format=format)
    if target is not None:
        _require_target(target, path)
    with watched() as progress:
        why = explain(model, time_limit=time_limit, progress=progress)
    if as_json:
        say_json(_document(why))
    else:
        say(str(why))
    if target is not None:
        if (subsystem := why.subsystem) is None:
            warn(f"{target} is not written, as no infeasible subsystem was found")
        else:
            write(subsystem, target)
    sys.exit(ExitCode.OK if why.is_complete else ExitCode.LIMIT)


def _require_target(target: str, path: str) -> None:
    """Refuse, before a long search, a file that cannot be written or that is the model's own."""
    if not re.search(r"\.(mps|lp|opb|json)(\.(gz|bz2|xz))?\Z", target.lower()):
        cause = "expected a name that ends in .mps, .lp, .opb or .json"
    elif not os.path.isdir(os.path.dirname(target) or "."):
        cause = "its folder does not exist"
    elif os.path.exists(target) and os.path.exists(path) and os.path.samefile(target, path):
        cause = "it is the model's own file"
    else:
        return
    raise WriteError(f"cannot write {target}: {cause}")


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
            keys = "margin", "nearest_point", "moved_rows"
            document |= {key: getattr(why, key) for key in keys}
    if why.status is Status.OPTIMAL:
        facts = "tight_rows", "duals", "reduced_costs", "is_unique"
        document |= {key: getattr(why, key) for key in facts}
        document["side_ranges"], document["cost_ranges"] = why._ranges or (None, None)
    return document
