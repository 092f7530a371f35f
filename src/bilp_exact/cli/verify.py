"""``bilp-exact verify``: check a certificate."""

import click

from bilp_exact.certificate import verify
from bilp_exact.cli.console import ExitCode, json_option, say, say_json
from bilp_exact.model.numbers import optional_text


@click.command("verify")
@click.argument("certificate")
@click.option(
    "--model", "model_path", metavar="MODEL", help="Also confirm that it is about this model."
)
@json_option
def command(certificate: str, model_path: str | None, as_json: bool) -> None:
    """Check a certificate: a VIPR proof, or a point and a ray.

    Exit codes: 0 it proves its claim, 1 it is refused, 2 a file cannot be read.
    """
    model = None
    if model_path is not None:
        from bilp_exact.formats import read

        model = read(model_path)
    result = verify(certificate, model)
    if as_json:
        say_json(
            {
                "version": 1,
                "valid": result.valid,
                "claim": result.claim,
                "kind": result.kind,
                "lower": optional_text(result.lower),
                "upper": optional_text(result.upper),
                "line": result.line,
                "reason": result.reason,
            }
        )
    else:
        say(str(result))
    raise click.exceptions.Exit(ExitCode.OK if result.valid else ExitCode.FAILED)
