"""Judging another solver's answer against the exact one."""

from bilp_exact.formats.solutions import Claim, ClaimStatus, read_claim
from bilp_exact.testing.verdicts.judgement import Judgement, Verdict
from bilp_exact.testing.verdicts.judging import judge
from bilp_exact.testing.verdicts.tolerances import Tolerances

__all__ = ["Claim", "ClaimStatus", "Judgement", "Tolerances", "Verdict", "judge", "read_claim"]
