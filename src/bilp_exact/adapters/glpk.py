"""The facts about GLPK, which runs through its command."""

import re
from collections.abc import Sequence
from fractions import Fraction

from bilp_exact.adapters.adapter import AS_A_MINIMISATION, Profile, Switch
from bilp_exact.adapters.command import CommandAdapter
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.options import Options, Value, flag_words, refused, unknown
from bilp_exact.adapters.thresholds import Thresholds
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import Model

_FLAGS = (
    "nopresol nointopt noscale dual std bib nosteep norelax flip first mostf pcost dfs fpump "
    "gomory mir cover clique"
)


class GlpkAdapter(CommandAdapter):
    words = ("glpsol", "--freemps", "{model}", "{options}", "--write", "{solution}")
    version_query = "--version", r"Solver,? v?(\S+)"
    profile = Profile(
        "GLPK",
        restatement=f"{AS_A_MINIMISATION} The bounds of its integers are rounded inward.",
        formats=("lp", "mps"),
        thresholds=Thresholds(
            "GLPK's reader", zero=1e-12, keeps_zero=True, zero_is_for_entries_only=False
        ),
        presolve_off={"nopresol": True, "nointopt": True},
        variations={name: [True] for name in _FLAGS.split()},
        switches=[
            Switch("norelax", True, "Harris's ratio test"),
            Switch("nosteep", True, "steepest edge pricing"),
            Switch("first", True, "the branching rule of Driebeck and Tomlin"),
            Switch("nopresol", True, "presolve of the LP", is_coarse=True),
            Switch("nointopt", True, "integer presolve", is_coarse=True),
            Switch("noscale", True, "scaling", is_coarse=True),
        ],
    )

    def spelled(self, options: Options) -> list[str]:
        return flag_words("--", options)

    def probe(self, name: str, value: Value) -> None:
        """Given good options and no model, glpsol asks for a model."""
        if "Invalid option" in self.printed(f"--{name}"):
            raise unknown("GLPK", name, self.profile.variations)
        if "No input problem" not in self.printed(*self.spelled({name: value}), "--check"):
            raise refused(name, value)

    def handed(self, model: FlatModel) -> FlatModel:
        return super().handed(model.with_whole_bounds())

    def words_for(self, kind: str) -> Sequence[str]:
        return [word.replace("freemps", "lp") if kind == "lp" else word for word in self.words]

    def claim(self, solution: str, log: str, model: Model) -> Claim:
        """Only the log says why there is no optimum, and what the dual bound is at a limit."""
        if re.search(r"HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
            return Claim("infeasible")
        if re.search(r"HAS (NO DUAL FEASIBLE|UNBOUNDED( PRIMAL)?) SOLUTION", log):
            return Claim("dual_infeasible")
        claim = super().claim(solution, log, model)
        bounds = re.findall(r"^\+ *\d+: .* [<>]= +(-?\d\.\d+e[-+]\d+)", log, re.MULTILINE)
        if bounds and claim.status in (ClaimStatus.LIMIT, ClaimStatus.FEASIBLE):
            return claim._replace(bound=Fraction(bounds[-1]))
        return claim
