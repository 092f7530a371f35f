"""CBC, through its command."""

from functools import partial

from bilp_exact.testing.solvers.adapter import Adapter
from bilp_exact.testing.solvers.command import run, stated_version

_COMMAND = ("cbc", "{model}", "solve", "solution", "{solution}")


def load(solver: str, fractions: bool) -> Adapter:
    version = stated_version(["cbc", "-quit"], r"Version: (\S+)")
    return Adapter(partial(run, _COMMAND), f"CBC {version}")
