"""Judging another solver's answer against the exact one.

`judge` (judging.py) makes a `ClaimCheck`, which holds the claim and what is known of the model. The
claim is held first against itself (consistency.py), which needs no search, and then against the
exact answer (status.py, optimality.py). A feasible point (witness.py) may stand in for that
answer. Its bound and certificates come last (duality.py). A claim is blamed only after each excuse
that the tolerances and the printing could give it has been refuted. Each excuse is a model
(questions.py), which the `Oracle` solves exactly. Cuts and presolve are judged in reductions.py.
"""

from bilp_exact.formats.solutions import Claim, ClaimStatus, read_claim
from bilp_exact.judging.judgement import NOTHING_KNOWN, Judgement, Verdict
from bilp_exact.judging.judging import completed, judge, refute
from bilp_exact.judging.reductions import judge_cut, judge_presolve
from bilp_exact.judging.tolerances import Tolerances

__all__ = [
    "NOTHING_KNOWN",
    "Claim",
    "ClaimStatus",
    "Judgement",
    "Tolerances",
    "Verdict",
    "completed",
    "judge",
    "judge_cut",
    "judge_presolve",
    "read_claim",
    "refute",
]
