"""Claims that the model has a point or an optimum, against the exact answer."""

from fractions import Fraction

from bilp_exact.formats.solutions import ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.claim_check import ClaimCheck
from bilp_exact.judging.judgement import Judgement, Verdict
from bilp_exact.model import Status
from bilp_exact.model.checks import dot
from bilp_exact.model.expression import ZERO
from bilp_exact.model.limits import Stopped
from bilp_exact.model.numbers import decimal_text

# From this size on, telling `exact` from `within_tolerance` may cost more than the solve did.
_FEWEST_VARIABLES_TO_HURRY = 100
_LEAST_SECONDS_FOR_EXACT = 0.3

_MODEST = Judgement(Verdict.UNDECIDED, "the solver claims no optimum, and what it reports holds")


def optimality(check: ClaimCheck) -> Judgement:
    """Judge a claim that some point within the tolerances bears out."""
    status = check.claim.status
    if status == ClaimStatus.LIMIT:
        return Judgement(Verdict.UNDECIDED, "a limit stopped the solver, and what it reports holds")
    if status == ClaimStatus.FEASIBLE and check.point:
        check.needs_answer = False
        if check.exact.status == Status.LIMIT:
            return _MODEST
    if check.exact.status == Status.INFEASIBLE:
        return Judgement(Verdict.WITHIN_TOLERANCE, "only the tolerances make the model feasible")
    return _status_alone(check) if check.value is None else _valued(check, check.value)


def _status_alone(check: ClaimCheck) -> Judgement:
    check.need_a_point()
    if check.claim.status == ClaimStatus.FEASIBLE:
        return Judgement(Verdict.EXACT, "the model has a feasible point")
    may_be_unbounded = check.exact.status == Status.LIMIT and check.has_ray()
    if check.exact.status != Status.UNBOUNDED and not may_be_unbounded:
        return Judgement(Verdict.EXACT, "the model has an optimum")
    return _unbounded(check)


def _valued(check: ClaimCheck, value: Fraction) -> Judgement:
    exact, sign, point = check.exact, check.sign, check.point
    is_promised = check.claim.status != ClaimStatus.FEASIBLE
    if exact.status == Status.UNBOUNDED:
        if check.claim.status is None:  # A right solver may leave such a file behind.
            return Judgement(Verdict.UNDECIDED, "the model is unbounded, and no status is given")
        return _unbounded(check) if is_promised else _MODEST
    if exact.objective is None:
        raise Stopped

    loss, allowed = sign * exact.objective - check.best_score, check.gap(value, exact.objective)
    if loss > allowed:
        return _beaten(check, value, exact.objective, allowed) if is_promised else _MODEST
    if exact.status != Status.OPTIMAL:
        raise Stopped
    if _is_exact(check, exact.objective):
        is_literal = value == exact.objective and not (point and point.violations)
        rounded = "" if is_literal else ", to the digits given"
        return Judgement(Verdict.EXACT, f"the answer is optimal{rounded}")
    if loss > 0:
        reason = f"the answer is not optimal, but the gap allows {decimal_text(allowed, 3)}"
        return Judgement(Verdict.WITHIN_TOLERANCE, reason, exact.values)
    if sign * (value - exact.objective) > allowed:
        reason = "the answer beats the optimum, which only the tolerances make possible"
        return Judgement(Verdict.WITHIN_TOLERANCE, reason)
    return Judgement(Verdict.WITHIN_TOLERANCE, "the answer is optimal within the tolerances")


def _is_exact(check: ClaimCheck, optimum: Fraction) -> bool:
    """Whether an exact optimum, rounded as the claim is, could have given its numbers.

    Both answers pass unless the check is strict, so a large LP gets only as long as the solve took.
    """
    objective, point, oracle = check.objective, check.point, check.oracle
    if objective and abs(objective.value - optimum) > objective.fine_margin:
        return False
    if point is None or (point.objective == optimum and not point.violations):
        return True
    if point.is_rounding_of(list(check.exact.values.values())):
        return True
    if not point.is_rounded:
        return False
    is_hurried = not check.strict and len(point.values) >= _FEWEST_VARIABLES_TO_HURRY
    question = point.exact_originals(optimum, pins_bounds=is_hurried)
    if not is_hurried:
        return oracle.has_point(question)
    seconds = max(check.exact.stats.get("seconds", 0), _LEAST_SECONDS_FOR_EXACT)
    return oracle.briefly(seconds).attempt(question).status == Status.OPTIMAL


def _beaten(check: ClaimCheck, value: Fraction, better: Fraction, allowed: Fraction) -> Judgement:
    """Judge an optimum that a feasible point beats by more than the gap."""
    if is_excused_by_optimality(check, value, check.best_score):
        reason = "the answer is not optimal, but by gains below the optimality tolerance"
        return Judgement(Verdict.WITHIN_TOLERANCE, reason, check.exact.values)
    reason = (
        f"a feasible point is better by {decimal_text(abs(better - value))}, "
        f"and the gap allows {decimal_text(allowed, 3)}"
    )
    if check.claim.status is None:
        reason += " (an answer with no status is judged as an optimum)"
    return Judgement(Verdict.SUBOPTIMAL, reason, check.exact.values)


def _unbounded(check: ClaimCheck) -> Judgement:
    """Judge an optimum that is claimed for a model with a point and an improving ray."""
    score = ZERO if check.value is None else check.best_score
    if is_excused_by_optimality(check, check.value, score):
        reason = "the model is unbounded, but by gains below the optimality tolerance"
        return Judgement(Verdict.WITHIN_TOLERANCE, reason, check.exact.values)
    return Judgement(Verdict.WRONG_STATUS, "the model is unbounded", check.exact.values)


def is_excused_by_optimality(check: ClaimCheck, value: Fraction | None, score: Fraction) -> bool:
    """Whether a `value`, worth `score` at best, is beaten only by gains that a solver may miss.

    So it is if it is optimal once each unit that a variable moves from the claimed point pays the
    optimality tolerance as a toll. A `value` of None stands for any finite one.
    """
    model, exact, sign, toll = check.model, check.exact, check.sign, check.tolerances.optimality
    start = check.point.values if check.point else [ZERO] * len(model.variables)

    def is_reached(best: Fraction) -> bool:
        optimum = best if exact.objective is None else exact.objective
        return value is None or sign * best <= score + check.gap(value, optimum)

    # Mostly the known ray or point still wins after the toll, and nothing need be solved.
    if exact.ray:
        ray = list(exact.ray.values())
        if abs(dot(model.objective.terms, ray)) > toll * sum(map(abs, ray)):
            return False
    elif exact.objective is not None:
        distance = sum(abs(exact.values[x.name] - start[x.index]) for x in model.variables)
        if not is_reached(exact.objective - sign * toll * distance):
            return False
    tolled = check.oracle.answer(questions.with_toll(model, start, toll)).objective
    return tolled is not None and is_reached(tolled)
