"""What a script needs of a judgement."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from bilp_exact.adapters.scripts import Evidence
from bilp_exact.judging import Judgement, Verdict

# For a miss that has no size, such as NaN.
_SOME_SIZE = Fraction(1, 10**6)
_LARGEST_SIZE = Fraction(10**300)


def fault_in(judgement: Judgement | None, version: str, names: Sequence[str]) -> Evidence:
    """With no judgement, the fault is a crash or a hang."""
    if judgement is None:
        return Evidence(f"{version} crashes or hangs on this model.", names)
    verdict, claim, exact = _nearest_bug(judgement), judgement.claim, judgement.exact
    witness, size = judgement.better_point, None
    if verdict == Verdict.INFEASIBLE_POINT and judgement.violations:
        size = judgement.violations[0].amount
    elif verdict == Verdict.SUBOPTIMAL:
        value = claim.objective if judgement.value is None else judgement.value
        size = _distance(value, exact.objective)
    elif verdict == Verdict.WRONG_OBJECTIVE and judgement.value is not None:
        size = _distance(claim.objective, judgement.value)
    elif verdict == Verdict.WRONG_OBJECTIVE:
        witness, size = exact.values, _distance(claim.objective, exact.objective)
    return Evidence(
        f"{version}, {replace(judgement, certificate=None)}",
        names,
        str(verdict),
        claim.status,
        float(min(size or _SOME_SIZE, _LARGEST_SIZE)),
        [witness[name] for name in names] if witness else None,
        [exact.ray[name] for name in names] if exact.ray else None,
    )


def _nearest_bug(judgement: Judgement) -> Verdict:
    """Under `strict`, an answer within the tolerances fails too, in one of the usual ways."""
    if judgement.verdict != Verdict.WITHIN_TOLERANCE:
        return judgement.verdict
    if judgement.better_point and judgement.exact.objective is not None:
        return Verdict.SUBOPTIMAL
    if judgement.violations:
        return Verdict.INFEASIBLE_POINT
    if judgement.claim.objective not in (None, judgement.value) and not judgement.exact.ray:
        return Verdict.WRONG_OBJECTIVE
    return Verdict.WRONG_STATUS


def _distance(one: Fraction | None, other: Fraction | None) -> Fraction | None:
    return None if one is None or other is None else abs(one - other)
