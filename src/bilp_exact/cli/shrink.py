"""``bilp-exact shrink``."""

from typing import Any

import click

from bilp_exact.cli.console import say, say_json
from bilp_exact.cli.fuzz import campaign_options, finish, opened
from bilp_exact.formats import FORMATS, read


@campaign_options
@click.command()
@click.argument("path", metavar="MODEL")
@click.option(
    "--format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="The format of MODEL, if neither its name nor its content tells.",
)
def command(path: str, format: str | None, as_json: bool, **terms: Any) -> None:
    """Shrink a model on which a solver fails.

    Exits with 1 if the solver fails on MODEL. Ctrl-C keeps the smallest model so far.
    """
    model = read(path, format=format)
    with opened(None, **terms) as campaign:
        finding = campaign.shrink(model)
    if finding and as_json:
        say_json({"version": 1, **finding.to_json()})
    elif finding:
        say(str(finding) if finding.file else f"{finding.trial}\nThere is nothing to shrink.")
    finish(campaign)
