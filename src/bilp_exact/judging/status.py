"""Claims that show no point, against the exact answer.

Tolerances add points to a model. They take none away, and they add no ray.
"""

from bilp_exact.formats.solutions import ClaimStatus
from bilp_exact.judging.claim_check import ClaimCheck
from bilp_exact.judging.judgement import Judgement, Verdict
from bilp_exact.model import Status


def no_optimum(check: ClaimCheck, status: ClaimStatus) -> Judgement:
    """Judge a status that denies an optimum."""
    exact, truth = check.exact, check.exact.status
    right = Judgement(Verdict.EXACT, f"the model is {truth}")
    if status == ClaimStatus.INFEASIBLE:
        if truth == Status.INFEASIBLE:
            return right
        check.need_a_point()
        return Judgement(Verdict.WRONG_STATUS, "the model has a feasible point", exact.values)
    if truth == Status.UNBOUNDED:
        return right
    if truth == Status.OPTIMAL:
        return Judgement(Verdict.WRONG_STATUS, "the model has an optimum", exact.values)
    if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED and truth == Status.INFEASIBLE:
        return right

    if not check.has_ray():
        if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED:
            check.need_a_point()
        reason = "the model has no improving ray"
        return Judgement(Verdict.WRONG_STATUS, reason, exact.values or None)
    if status != ClaimStatus.UNBOUNDED:
        return Judgement(Verdict.EXACT, "the model has an improving ray, and so no optimum")
    if truth != Status.INFEASIBLE:
        check.need_a_point()
        return Judgement(Verdict.EXACT, "the model is unbounded")
    if check.has_tolerable_point():
        reason = "the model has an improving ray, but only the tolerances make it feasible"
        return Judgement(Verdict.WITHIN_TOLERANCE, reason)
    return Judgement(Verdict.WRONG_STATUS, "the model has an improving ray but no point")


def without_a_point(check: ClaimCheck) -> Judgement | None:
    """Refute a claim that there is a point, if none within the tolerances could bear it out."""
    exact, sign = check.exact, check.sign
    if exact.status == Status.INFEASIBLE and not check.has_tolerable_point():
        return Judgement(Verdict.WRONG_STATUS, "no point is feasible, even within the tolerances")
    if check.objective is None or exact.status == Status.UNBOUNDED:
        return None
    least = check.objective.value - sign * check.objective_slack
    if exact.objective is not None and sign * (exact.objective - least) >= 0:
        return None
    if check.has_tolerable_point(reaching=least):
        return None
    return Judgement(Verdict.WRONG_OBJECTIVE, "no point is that good, even within the tolerances")
