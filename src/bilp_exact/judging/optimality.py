"""Claims that the model has a point or an optimum, against the exact answer."""

from fractions import Fraction

from bilp_exact.formats.solutions import ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.hearing import Hearing, Ruling
from bilp_exact.judging.judgement import Verdict
from bilp_exact.judging.oracle import OutOfTime
from bilp_exact.model import Status
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ZERO
from bilp_exact.model.numbers import decimal_text

_MODEST = Ruling(Verdict.UNDECIDED, "the solver claims no optimum, and what it reports holds")


def optimality(hearing: Hearing) -> Ruling:
    """Judge a claim that some point within the tolerances bears out."""
    status = hearing.claim.status
    if status == ClaimStatus.LIMIT:
        return Ruling(Verdict.UNDECIDED, "a limit stopped the solver, and what it reports holds")
    if status == ClaimStatus.FEASIBLE and hearing.point:
        hearing.needs_answer = False
        if hearing.exact.status == Status.LIMIT:
            return _MODEST
    if hearing.exact.status == Status.INFEASIBLE:
        return Ruling(Verdict.WITHIN_TOLERANCE, "only the tolerances make the model feasible")
    return _status_alone(hearing) if hearing.value is None else _valued(hearing, hearing.value)


def _status_alone(hearing: Hearing) -> Ruling:
    hearing.need_a_point()
    if hearing.claim.status == ClaimStatus.FEASIBLE:
        return Ruling(Verdict.EXACT, "the model has a feasible point")
    truth = hearing.exact.status
    if truth == Status.OPTIMAL or (truth != Status.UNBOUNDED and not hearing.has_ray):
        return Ruling(Verdict.EXACT, "the model has an optimum")
    return _unbounded(hearing)


def _valued(hearing: Hearing, value: Fraction) -> Ruling:
    exact, sign, point = hearing.exact, hearing.sign, hearing.point
    is_promised = hearing.claim.status != ClaimStatus.FEASIBLE
    if exact.status == Status.UNBOUNDED:
        if hearing.claim.status is None:  # A right solver may leave such a file behind.
            return Ruling(Verdict.UNDECIDED, "the model is unbounded, and no status is given")
        return _unbounded(hearing) if is_promised else _MODEST
    if exact.objective is None:
        raise OutOfTime

    loss, allowed = sign * exact.objective - hearing.best_score, hearing.gap(value, exact.objective)
    if loss > allowed:
        return _beaten(hearing, value, exact.objective, allowed) if is_promised else _MODEST
    if exact.status != Status.OPTIMAL:
        raise OutOfTime
    if _is_exact(hearing, exact.objective):
        is_literal = value == exact.objective and not (point and point.violations)
        rounded = "" if is_literal else ", to the digits given"
        return Ruling(Verdict.EXACT, f"the answer is optimal{rounded}")
    if loss > 0:
        reason = f"the answer is not optimal, but the gap allows {decimal_text(allowed, 3)}"
        return Ruling(Verdict.WITHIN_TOLERANCE, reason, exact.values)
    if sign * (value - exact.objective) > allowed:
        reason = "the answer beats the optimum, which only the tolerances make possible"
        return Ruling(Verdict.WITHIN_TOLERANCE, reason)
    return Ruling(Verdict.WITHIN_TOLERANCE, "the answer is optimal only within the tolerances")


def _is_exact(hearing: Hearing, optimum: Fraction) -> bool:
    """Whether an exact optimum, rounded as the claim is, could have given its numbers."""
    worth, point = hearing.worth, hearing.point
    if worth and abs(worth.value - optimum) > worth.fine_margin:
        return False
    if point is None or (point.objective == optimum and not point.violations):
        return True
    return point.is_rounded and hearing.oracle.has_point(
        questions.reaching(point.exact_originals(), optimum)
    )


def _beaten(hearing: Hearing, value: Fraction, better: Fraction, allowed: Fraction) -> Ruling:
    """Judge an optimum that a feasible point beats by more than the gap."""
    values, start, most = hearing.exact.values, _start(hearing), hearing.best_score + allowed
    distance = sum(abs(values[x.name] - start[x.index]) for x in hearing.model.variables)
    if hearing.sign * better - hearing.tolerances.optimality * distance <= most:
        tolled = _best_with_toll(hearing)
        if tolled is not None and hearing.sign * tolled <= most:
            reason = "the answer is not optimal, but by gains below the optimality tolerance"
            return Ruling(Verdict.WITHIN_TOLERANCE, reason, values)
    reason = (
        f"a feasible point is better by {decimal_text(abs(better - value))}, "
        f"and the gap allows {decimal_text(allowed, 3)}"
    )
    if hearing.claim.status is None:
        reason += " (an answer with no status is judged as an optimum)"
    return Ruling(Verdict.SUBOPTIMAL, reason, values)


def _unbounded(hearing: Hearing) -> Ruling:
    """Judge an optimum that is claimed for a model with a point and an improving ray."""
    model, exact, value = hearing.model, hearing.exact, hearing.value
    ray = [(exact.ray or {}).get(x.name, ZERO) for x in model.variables]
    if abs(dot(model.objective.terms, ray)) <= hearing.tolerances.optimality * sum(map(abs, ray)):
        tolled = _best_with_toll(hearing)
        if tolled is not None and (
            value is None
            or hearing.sign * tolled <= hearing.best_score + hearing.gap(value, tolled)
        ):
            reason = "the model is unbounded, but by gains below the optimality tolerance"
            return Ruling(Verdict.WITHIN_TOLERANCE, reason, exact.values)
    return Ruling(Verdict.WRONG_STATUS, "the model is unbounded", exact.values)


def _start(hearing: Hearing) -> list[Fraction]:
    return hearing.point.values if hearing.point else [ZERO] * len(hearing.model.variables)


def _best_with_toll(hearing: Hearing) -> Fraction | None:
    """The optimum once tiny gains are discounted, or None if it is still unbounded."""
    tolled = questions.with_toll(hearing.model, _start(hearing), hearing.tolerances.optimality)
    return hearing.oracle.answer(tolled).objective
