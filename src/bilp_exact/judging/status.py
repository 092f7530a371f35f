"""Claims that show no point, against the exact answer.

Tolerances add points to a model. They take none away, and they add no ray.
"""

from bilp_exact.formats.solutions import ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.hearing import Hearing, Ruling
from bilp_exact.judging.judgement import Verdict
from bilp_exact.model import Status


def no_optimum(hearing: Hearing, status: ClaimStatus) -> Ruling:
    """Judge a status that denies an optimum."""
    exact, truth = hearing.exact, hearing.exact.status
    right = Ruling(Verdict.EXACT, f"the model is {truth}")
    if status == ClaimStatus.INFEASIBLE:
        if truth == Status.INFEASIBLE:
            return right
        hearing.need_a_point()
        return Ruling(Verdict.WRONG_STATUS, "the model has a feasible point", exact.values)
    if truth == Status.UNBOUNDED:
        return right
    if truth == Status.OPTIMAL:
        return Ruling(Verdict.WRONG_STATUS, "the model has an optimum", exact.values)
    if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED and truth == Status.INFEASIBLE:
        return right

    if not hearing.has_ray:
        if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED:
            hearing.need_a_point()
        reason = "the model has no improving ray"
        return Ruling(Verdict.WRONG_STATUS, reason, exact.values or None)
    if status != ClaimStatus.UNBOUNDED:
        return Ruling(Verdict.EXACT, "the model has an improving ray, and so no optimum")
    if truth != Status.INFEASIBLE:
        hearing.need_a_point()
        return Ruling(Verdict.EXACT, "the model is unbounded")
    if hearing.has_tolerable_point():
        reason = "the model has an improving ray, but only the tolerances make it feasible"
        return Ruling(Verdict.WITHIN_TOLERANCE, reason)
    return Ruling(Verdict.WRONG_STATUS, "the model has an improving ray but no point")


def without_a_point(hearing: Hearing) -> Ruling | None:
    """Refute a claim that there is a point, if none within the tolerances could bear it out."""
    exact, sign = hearing.exact, hearing.sign
    if exact.status == Status.INFEASIBLE and not hearing.has_tolerable_point():
        return Ruling(Verdict.WRONG_STATUS, "no point is feasible, even within the tolerances")
    if hearing.worth is None or exact.status == Status.UNBOUNDED:
        return None
    least = hearing.worth.value - sign * hearing.objective_slack
    if exact.objective is not None and sign * (exact.objective - least) >= 0:
        return None
    wide = questions.widened(hearing.model, hearing.tolerances)
    if hearing.oracle.has_point(questions.reaching(wide, least)):
        return None
    return Ruling(Verdict.WRONG_OBJECTIVE, "no point is that good, even within the tolerances")
