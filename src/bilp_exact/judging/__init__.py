"""Judging another solver's answer against the exact one.

`judge` (judging.py) opens a `Hearing`, which holds the claim and what is known of the model. The
claim is held first against itself (consistency.py), which needs no search, and then against the
exact answer (status.py, optimality.py). A feasible point (witness.py) may stand in for that
answer. A claim is blamed only after each excuse that the tolerances and the printing could give
it has been refuted. Each excuse is a model (questions.py), which the `Oracle` solves exactly.
"""

from bilp_exact.formats.solutions import Claim, ClaimStatus, read_claim
from bilp_exact.judging.judgement import Judgement, Verdict
from bilp_exact.judging.judging import judge
from bilp_exact.judging.tolerances import Tolerances

__all__ = ["Claim", "ClaimStatus", "Judgement", "Tolerances", "Verdict", "judge", "read_claim"]
