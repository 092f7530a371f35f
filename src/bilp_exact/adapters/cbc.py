"""The facts about CBC, which runs through its command."""

import re
from fractions import Fraction

from bilp_exact.adapters.adapter import AS_A_MINIMISATION, Profile, Switch
from bilp_exact.adapters.command import CommandAdapter
from bilp_exact.adapters.options import Options, Value, refused, unknown, value_text
from bilp_exact.adapters.thresholds import Thresholds
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import Model

_CUTS = "clique flowCover gomory knapsack mixedIntegerRounding probing twoMir zeroHalf"
_HEURISTICS = "feasibilityPump greedyHeuristic roundingHeuristic Rins DivingCoefficient"


class CbcAdapter(CommandAdapter):
    words = ("cbc", "{model}", "{options}", "solve", "solution", "{solution}")
    version_query = "-quit", r"Version: (\S+)"
    profile = Profile(
        "CBC",
        # By default CBC takes only solutions that improve by 1e-5, which is more than our
        # absolute gap, and lists only the values that are not 0.
        settings={"increment": 0, "printingOptions": "all"},
        restatement=AS_A_MINIMISATION,
        formats=("lp", "mps"),
        thresholds=Thresholds("CBC", infinite=1e15, zero=1e-12, keeps_zero=True),
        presolve_off={"presolve": "off", "preprocess": "off"},
        heuristics_off={"heuristics": "off"},
        variations={
            "presolve": ["off", "more"],
            "preprocess": ["off", "equal", "aggregate"],
            "cuts": ["off", "root", "forceOn"],
            "heuristics": ["off"],
            "scaling": ["off", "geometric", "equilibrium"],
            "nodeStrategy": ["depth", "fewest"],
            "strongBranching": [0],
            "randomCbcSeed": [1, 2, 3],
        },
        switches=[
            *(Switch(f"{name}Cuts", "off", f"separator {name}") for name in _CUTS.split()),
            *(Switch(name, "off", f"heuristic {name}") for name in _HEURISTICS.split()),
            Switch("strongBranching", 0, "strong branching"),
            Switch("perturbation", "off", "perturbation"),
            Switch("presolve", "off", "presolve of the LP", is_coarse=True),
            Switch("preprocess", "off", "integer preprocessing", is_coarse=True),
            Switch("cuts", "off", "cuts", is_coarse=True),
            Switch("heuristics", "off", "heuristics", is_coarse=True),
            Switch("scaling", "off", "scaling", is_coarse=True),
        ],
    )

    def spelled(self, options: Options) -> list[str]:
        return [word for name, value in options.items() for word in (f"-{name}", value_text(value))]

    def probe(self, name: str, value: Value) -> None:
        """CBC goes on after a bad option, and says so only in its log."""
        if not name.isalnum():
            raise unknown("CBC", name)
        log = self.printed(f"-{name}", value_text(value), "-quit")
        if re.search(rf"(No match|Multiple matches|Short match) for {name}\b", log, re.IGNORECASE):
            raise unknown("CBC", name, self.profile.variations)
        if re.search(r"No match for|Possible options|is illegal for|valid range is", log):
            raise refused(name, value)

    def claim(self, solution: str, log: str, model: Model) -> Claim:
        """At a limit, the log has the dual bound to three decimals."""
        claim = super().claim(solution, log, model)
        bound = re.search(r"^Lower bound: +(-?\d+\.\d{3})$", log, re.MULTILINE)
        if bound and claim.status == ClaimStatus.LIMIT and model.sense == "min":
            return claim._replace(bound=Fraction(bound[1]) - Fraction(1, 2000))
        return claim
