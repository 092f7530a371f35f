"""What every subcommand shares. Results go to standard output, all else to standard error."""

import sys
from enum import IntEnum

import click


class ExitCode(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def say(text: str) -> None:
    """Print a result. Control characters in users' names must not reach the terminal."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(_printable(text).encode(encoding, "backslashreplace").decode(encoding))


def say_json(document: object) -> None:
    """Print a result as JSON."""
    import json

    click.echo(json.dumps(document, indent=2))


def warn(text: str) -> None:
    """Print a warning."""
    click.echo(f"warning: {_printable(text)}", err=True)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
