"""``bilp-exact generate``."""

from typing import Any

import click

from bilp_exact.cli.console import json_option, say, say_json
from bilp_exact.fuzzing.generation.palettes import PALETTES
from bilp_exact.testing.vectors import write_vectors


@click.command("generate")
@click.option(
    "--out", default="vectors", show_default=True, metavar="DIR", help="A new or empty folder."
)
@click.option("--cases", type=click.IntRange(min=1), default=100, show_default=True, metavar="N")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same files.")
@click.option("--max-variables", default=8, show_default=True, metavar="N")
@click.option(
    "--max-rows",
    default=6,
    show_default=True,
    metavar="N",
    help="Counted before ranges and bounds become rows of their own.",
)
@click.option("--pure", is_flag=True, help="Use no continuous variable.")
@click.option("--numbers", type=click.Choice([*PALETTES]), default="integer", show_default=True)
@json_option
def command(out: str, pure: bool, as_json: bool, **options: Any) -> None:
    """Write seeded models with exact answers and traces.

    They are test vectors for other implementations of the B-algorithm. Each model is in the
    paper's form, and DIR/index.json lists them with their answers.
    """
    index = write_vectors(out, kinds=["binary"] if pure else ["binary", "continuous"], **options)
    if as_json:
        say_json(index)
    else:
        say(f"wrote {(cases := len(index['cases'])):,} case{'' if cases == 1 else 's'} to {out}")
