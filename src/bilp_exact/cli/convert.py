"""``bilp-exact convert``."""

import click

from bilp_exact.formats import FORMATS, read, write

_FORMAT = click.Choice(FORMATS, case_sensitive=False)


@click.command("convert")
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@click.option("--from", "source_format", type=_FORMAT, help="The format of IN.")
@click.option("--to", "target_format", type=_FORMAT, help="The format of OUT.")
@click.option("--portable", is_flag=True, help="Avoid the forms on which solvers disagree.")
@click.option("--scale-objective", is_flag=True, help="Scale an objective that OUT cannot hold.")
def command(
    source: str,
    target: str,
    source_format: str | None,
    target_format: str | None,
    portable: bool,
    scale_objective: bool,
) -> None:
    """Write the model IN to OUT, as MPS, LP, OPB or JSON.

    The names tell the formats, and may end in .gz, .bz2 or .xz. Use - for standard input or output.
    """
    model = read(source, format=source_format)
    write(model, target, format=target_format, portable=portable, scale_objective=scale_objective)
