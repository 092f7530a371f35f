"""What every subcommand shares. Results go to standard output, all else to standard error."""

import os
import sys
from enum import IntEnum
from typing import TextIO

import click

from bilp_exact.model import WriteError
from bilp_exact.model.numbers import one_line


class ExitCode(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3


STANDARD_OUTPUT = frozenset(["-", "/dev/stdout", "/dev/fd/1"])

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def say(text: str) -> None:
    """Print a result. Control characters in users' names must not reach the terminal."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    _print(_printable(text).encode(encoding, "backslashreplace").decode(encoding))


def say_json(document: object) -> None:
    """Print a result as JSON."""
    import json

    _print(json.dumps(document, indent=2))


def tell(text: str) -> None:
    """Print what is no result."""
    try:
        click.echo(_printable(text), err=True)
    except OSError:
        _abandon(sys.stderr)


def warn(text: str) -> None:
    """Print a warning."""
    tell(f"warning: {text}")


def _printable(text: str) -> str:
    return "\n".join(map(one_line, text.split("\n")))


def _print(text: str) -> None:
    try:
        click.echo(text)
    except OSError as error:
        _abandon(sys.stdout)
        # A reader such as `head` has seen enough. The exit code still tells the outcome.
        if not isinstance(error, BrokenPipeError):
            raise WriteError(f"cannot write to standard output: {error.strerror}") from None


def _abandon(stream: TextIO) -> None:
    """What a failed `stream` still holds would fail once more when Python exits."""
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
