"""The facts about lp_solve, which runs through its command."""

import os
import re

from bilp_exact.adapters.adapter import AS_A_MINIMISATION, Profile, Switch
from bilp_exact.adapters.answer import Crash
from bilp_exact.adapters.command import CommandAdapter
from bilp_exact.adapters.options import Options, Value, flag_words, refused, unknown
from bilp_exact.adapters.thresholds import Thresholds
from bilp_exact.formats.solutions import Claim
from bilp_exact.model import Model

# Its presolve is left out, since lp_solve prints no value for what that removes.
_FLAGS = "piv0 piv1 piv3 s0 s4 s7 simplexpp simplexdd cc cf B1 B3 B5 Bb Bg BB C2 improve0"


class LpSolveAdapter(CommandAdapter):
    words = ("lp_solve", "-fmps", "{model}", "{options}")
    version_query = "-h", r"version ([\d.]+)"
    profile = Profile(
        "lp_solve",
        settings={"S4": True},  # Print the duals too.
        restatement=AS_A_MINIMISATION,
        log_on={"v5": True},
        formats=("mps",),  # Its LP format is one of its own.
        thresholds=Thresholds("lp_solve", 1e30, zero=1e-12, zero_is_for_entries_only=False),
        variations={name: [True] for name in _FLAGS.split()},
        switches=[
            Switch("improve0", True, "bound flips and accuracy checks"),
            Switch("piv1", True, "Devex pricing"),
            Switch("simplexpp", True, "the dual simplex"),
            Switch("B0", True, "the branching rule, with fixing by reduced costs"),
            Switch("cf", True, "the choice of the first branch"),
            Switch("s0", True, "scaling", is_coarse=True),
        ],
    )

    def spelled(self, options: Options) -> list[str]:
        return flag_words("-", options)

    def probe(self, name: str, value: Value) -> None:
        """Given a bad option, lp_solve prints its usage."""
        words = self.spelled({name: True if value is False else value})
        if not self.printed(os.devnull, "-parse_only", *words).startswith("Usage"):
            return
        if value is True or self.printed(os.devnull, "-parse_only", words[0]).startswith("Usage"):
            raise unknown("lp_solve", name, self.profile.variations)
        raise refused(name, value)

    def claim(self, solution: str, log: str, model: Model) -> Claim:
        if error := re.search(r"^(lp_solve failed|Accuracy error).*", log, re.M | re.I):
            raise Crash(f"lp_solve ends with {error[0]!r}")
        return super().claim(solution, log, model)
