"""GLPK, through its command."""

import re
from functools import partial

from bilp_exact.formats.solutions import Claim
from bilp_exact.testing.solvers.adapter import Adapter
from bilp_exact.testing.solvers.command import run, stated_version

_COMMAND = ("glpsol", "--freemps", "{model}", "--write", "{solution}")


def load(solver: str, fractions: bool) -> Adapter:
    version = stated_version(["glpsol", "--version"], r"Solver,? v?(\S+)")
    return Adapter(partial(run, _COMMAND, read_log=_read_log), f"GLPK {version}")


def _read_log(log: str) -> Claim | None:
    """Where the relaxation has no optimum, the solution file says no more than "undefined"."""
    if re.search(r"HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
        return Claim("infeasible")
    if re.search(r"HAS (NO DUAL FEASIBLE|UNBOUNDED( PRIMAL)?) SOLUTION", log):
        return Claim("dual_infeasible")
    return None
