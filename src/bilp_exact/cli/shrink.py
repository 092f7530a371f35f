"""``bilp-exact shrink``."""

from typing import Any

import click

from bilp_exact.adapters.options import parse_options
from bilp_exact.cli.console import say, say_json, warn
from bilp_exact.cli.fuzz import finish, harness_options, opened, out_option, vary_option
from bilp_exact.formats import FORMATS
from bilp_exact.fuzzing.cases import Problem
from bilp_exact.fuzzing.folder import read_saved
from bilp_exact.judging import completed, read_claim
from bilp_exact.logic.lowering import lower


@harness_options
@click.command()
@click.argument("path", metavar="MODEL")
@click.option(
    "--format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="The format of MODEL, if neither its name nor its content tells.",
)
@click.option(
    "--reference",
    metavar="SOLUTION",
    help="A better answer for MODEL than the solver's. It spares us a full solve.",
)
@vary_option
@out_option
def command(
    path: str,
    format: str | None,
    reference: str | None,
    settings: tuple[str, ...],
    as_json: bool,
    **terms: Any,
) -> None:
    """Shrink a model on which a solver fails.

    MODEL is a model file, or the folder of a finding. Exits with 1 if the solver fails on it.
    Ctrl-C keeps the smallest model so far.
    """
    saved, *others = read_saved(path, format)
    if others:
        raise click.UsageError(f"{path} holds {1 + len(others)} findings: name one of them")
    model = saved.model
    problem = Problem(saved.editable(), {**saved.options, **parse_options(settings)})
    if reference is not None:
        if point := completed(model, read_claim(reference, model), time_limit=terms["time_limit"]):
            problem.model.point = lower(model).lift(point)
        else:
            warn("the reference is not used: no feasible point has its rounded integers")
    with opened(None, [problem], **terms) as campaign:
        finding = campaign.shrink(problem, saved)
    if finding and as_json:
        say_json({"version": 1, **finding.to_json()})
    elif finding:
        say(str(finding) if finding.folder else f"{finding.failure}\nThere is nothing to shrink.")
    finish(campaign)
