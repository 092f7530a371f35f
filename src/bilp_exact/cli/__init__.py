"""The ``bilp-exact`` command: arguments in, text out.

Each subcommand is the `command` of the module with its name, and loads only when it runs.
"""

import warnings
from importlib import import_module
from typing import Any

import click

from bilp_exact import __version__
from bilp_exact.cli.console import ExitCode, tell, warn
from bilp_exact.model import BilpError, InternalError, ReadWarning

_COMMANDS = (
    "solve",
    "explain",
    "solutions",
    "lexmax",
    "convert",
    "verify",
    "check",
    "fuzz",
    "shrink",
    "replay",
    "generate",
    "check-trace",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name.replace('-', '_')}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ReadWarning)
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            try:
                return super().invoke(ctx)
            except BilpError as error:
                tell(f"error: {error}")
                ctx.exit(ExitCode.BAD_INPUT)
            except InternalError as error:
                tell(f"error: {error}\nThis is a fault in bilp-exact, so no answer is given.")
                ctx.exit(ExitCode.FAILED)
            except MemoryError:
                tell("error: out of memory")
                ctx.exit(ExitCode.LIMIT)
            except KeyboardInterrupt:
                tell("interrupted")
                ctx.exit(ExitCode.LIMIT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="bilp-exact")
def main() -> None:
    """The exact oracle for mixed 0-1 linear programs.

    Exit codes: 0 decided or passed, 1 a check failed, 2 bad input, 3 a limit was reached.
    """
