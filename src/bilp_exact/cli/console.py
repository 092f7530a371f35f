"""What every subcommand shares. Results go to standard output, all else to standard error."""

import os
import sys
from collections.abc import Callable
from enum import IntEnum
from typing import TextIO, TypeVar

import click

from bilp_exact.model import WriteError
from bilp_exact.model.numbers import fraction_text, one_line


class ExitCode(IntEnum):
    """What a command's exit code says."""

    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    LIMIT = 3


STANDARD_OUTPUT = frozenset(["-", "/dev/stdout", "/dev/fd/1"])

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


_Command = TypeVar("_Command", bound=Callable[..., None])


def model_options(command: _Command) -> _Command:
    """The argument and the options of every command that solves a model."""
    command = json_option(command)
    command = click.option("--time-limit", metavar="SECONDS", help="Stop after so long.")(command)
    command = click.option(
        "--format",
        type=click.Choice(["mps", "lp", "opb", "json"], case_sensitive=False),
        help="The format of MODEL, if neither its name nor its content tells.",
    )(command)
    return click.argument("path", metavar="MODEL")(command)


def say(text: str) -> bool:
    """Print a result, and return False if its reader has just gone away.

    Control characters in users' names must not reach the terminal.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return _print(_printable(text).encode(encoding, "backslashreplace").decode(encoding))


def say_json(document: object) -> None:
    """Print a result as JSON. A fraction becomes a string, such as "-7/2"."""
    import json

    _print(json.dumps(document, indent=2, default=fraction_text))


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


def _print(text: str) -> bool:
    try:
        click.echo(text)
    except OSError as error:
        _abandon(sys.stdout)
        # A reader such as `head` has seen enough. The exit code still tells the outcome.
        if not isinstance(error, BrokenPipeError):
            raise WriteError(f"cannot write to standard output: {error.strerror}") from None
        return False
    return True


def _abandon(stream: TextIO) -> None:
    """What a failed `stream` still holds would fail once more when Python exits."""
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
