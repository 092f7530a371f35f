"""GLPK, through its command."""

import re

from bilp_exact.adapters.adapter import Adapter, Profile, RawAnswer
from bilp_exact.adapters.command import CommandAdapter, printed_by, stated_version
from bilp_exact.adapters.options import Options, Value, refused, unknown

_SWITCHES = "nopresol nointopt noscale dual std bib nosteep norelax flip first mostf pcost dfs"
_VARIATIONS: dict[str, list[Value]] = {
    name: [True] for name in [*_SWITCHES.split(), "fpump", "gomory", "mir", "cover", "clique"]
}


def load(solver: str) -> Adapter:
    return GlpkAdapter()


class GlpkAdapter(CommandAdapter):
    reads_log = True

    def __init__(self) -> None:
        version = stated_version(["glpsol", "--version"], r"Solver,? v?(\S+)")
        super().__init__(
            ["glpsol", "--freemps", "{model}", "{options}", "--write", "{solution}"],
            Profile(f"GLPK {version}", _VARIATIONS, {"nopresol": True, "nointopt": True}),
        )

    def spelled(self, options: Options) -> list[str]:
        """A switch is given with the value true."""
        words = []
        for name, value in options.items():
            if value is not False:
                words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
        return words

    def probe(self, name: str, value: Value) -> None:
        """Given good options and no model, glpsol asks for a model."""
        if "Invalid option" in printed_by(["glpsol", f"--{name}"]):
            raise unknown("GLPK", name, _VARIATIONS)
        if "No input problem" not in printed_by(
            ["glpsol", *self.spelled({name: value}), "--check"]
        ):
            raise refused(name, value)

    def read_log(self, log: str) -> RawAnswer | None:
        """Where the relaxation has no optimum, the solution file says no more than "undefined"."""
        if re.search(r"HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
            return RawAnswer("infeasible")
        if re.search(r"HAS (NO DUAL FEASIBLE|UNBOUNDED( PRIMAL)?) SOLUTION", log):
            return RawAnswer("dual_infeasible")
        return None
