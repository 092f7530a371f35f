"""A claim against itself: its point must be feasible, and must have its objective."""

from fractions import Fraction

from bilp_exact.formats.solutions import ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.claim_check import ClaimCheck
from bilp_exact.judging.judgement import Judgement, Verdict
from bilp_exact.judging.points import PrintedPoint
from bilp_exact.model import Status
from bilp_exact.model.numbers import decimal_text, quoted


def against_itself(check: ClaimCheck) -> Judgement | None:
    """The judgement, if it takes no knowledge of the model's answer."""
    point, objective, status = check.point, check.objective, check.claim.status
    if status == ClaimStatus.ERROR:
        return Judgement(Verdict.CRASH, "the solver reports an error")
    if found := check.claim._non_finite("values"):
        (key, word), variables = found, check.model.variables
        name = variables[key].name if isinstance(key, int) and key < len(variables) else str(key)
        return Judgement(Verdict.INFEASIBLE_POINT, f"the value of {quoted(name)} is {word}")
    if found := check.claim._non_finite("objective"):
        return Judgement(Verdict.WRONG_OBJECTIVE, f"the objective is {found[1]}")
    if point is not None:
        return _infeasible(check, point) or (
            objective and _misreported(check, objective.value, point)
        )
    if objective is None and status == ClaimStatus.LIMIT:
        return Judgement(
            Verdict.UNDECIDED, "a limit stopped the solver, which vouches for no point"
        )
    if objective is None and status is None:
        return Judgement(Verdict.UNDECIDED, "the solver claims nothing about the model")
    return None


def _infeasible(check: ClaimCheck, point: PrintedPoint) -> Judgement | None:
    if point.is_tolerable:
        return None
    worst, blames_rounding = point.violations[0], False
    reason = f"the point breaks {worst.subject}"
    if worst.amount <= worst.allowed:
        if check.oracle.has_point(point.tolerable_originals()):
            return None
        reason += ", and no point that prints the same is within the tolerances"
    elif blames_rounding := point.blames_rounded_integers(worst):
        reason += ", as if its integers were rounded after the rest was solved"
    reason += _once_completed(check, point)
    return Judgement(Verdict.INFEASIBLE_POINT, reason, blames_rounding=blames_rounding)


def _once_completed(check: ClaimCheck, point: PrintedPoint) -> str:
    """Whether the fault is in the integers or only in the rest, in words."""
    if len({x.is_integer for x in check.model.variables}) < 2:
        return ""
    best = check.oracle.glance(questions.completions(check.model, point.values))
    if best.status == Status.INFEASIBLE:
        return "; no continuous part fits its rounded integers"
    if best.status == Status.OPTIMAL and best.objective is not None:
        value = decimal_text(best.objective)
        return f"; another continuous part fits its rounded integers, and is worth {value}"
    return ""


def _misreported(check: ClaimCheck, objective: Fraction, point: PrintedPoint) -> Judgement | None:
    """Refute an objective that is not its point's, and name the usual slips."""
    value, constant = point.objective, check.model.objective.constant
    allowed = check.objective_slack + point.margin(check.model.objective.terms)
    if (miss := abs(objective - value)) <= allowed:
        return None
    slips = {
        "the constant were left out": value - constant,
        "the constant had the other sign": value - 2 * constant,
        "the objective were negated": -value,
    }
    hints = (f", as if {slip}" for slip, x in slips.items() if abs(objective - x) <= allowed)
    reason = f"the objective is {decimal_text(miss)} away from that of its own point"
    return Judgement(Verdict.WRONG_OBJECTIVE, reason + next(hints, ""))
