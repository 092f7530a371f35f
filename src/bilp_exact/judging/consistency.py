"""A claim against itself: its point must be feasible, and must have its objective."""

from fractions import Fraction

from bilp_exact.formats.solutions import ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.hearing import Hearing, Ruling
from bilp_exact.judging.judgement import Verdict
from bilp_exact.judging.points import PrintedPoint
from bilp_exact.model import Status
from bilp_exact.model.numbers import decimal_text, quoted


def against_itself(hearing: Hearing) -> Ruling | None:
    """The ruling, if it takes no knowledge of the model's answer."""
    point, worth, status = hearing.point, hearing.worth, hearing.claim.status
    if status == ClaimStatus.ERROR:
        return Ruling(Verdict.CRASH, "the solver reports an error")
    for key, word in hearing.claim._non_finite_values.items():
        variables = hearing.model.variables
        name = variables[key].name if isinstance(key, int) and key < len(variables) else str(key)
        return Ruling(Verdict.INFEASIBLE_POINT, f"the value of {quoted(name)} is {word}")
    if text := hearing.claim._non_finite_objective:
        return Ruling(Verdict.WRONG_OBJECTIVE, f"the objective is {text}")
    if point is not None:
        return _infeasible(hearing, point) or (worth and _misreported(hearing, worth.value, point))
    if worth is None and status == ClaimStatus.LIMIT:
        return Ruling(Verdict.UNDECIDED, "a limit stopped the solver, which vouches for no point")
    if worth is None and status is None:
        return Ruling(Verdict.UNDECIDED, "the solver claims nothing about the model")
    return None


def _infeasible(hearing: Hearing, point: PrintedPoint) -> Ruling | None:
    if point.is_tolerable:
        return None
    worst, blames_rounding = point.violations[0], False
    reason = f"the point breaks {worst.subject}"
    if worst.amount <= worst.allowed:
        if hearing.oracle.has_point(point.tolerable_originals()):
            return None
        reason += ", and no point that prints the same is within the tolerances"
    elif blames_rounding := point.blames_rounded_integers(worst):
        reason += ", as if its integers were rounded after the rest was solved"
    reason += _once_completed(hearing, point)
    return Ruling(Verdict.INFEASIBLE_POINT, reason, blames_rounding=blames_rounding)


def _once_completed(hearing: Hearing, point: PrintedPoint) -> str:
    """Whether the fault is in the integers or only in the rest, in words."""
    if len({x.is_integer for x in hearing.model.variables}) < 2:
        return ""
    best = hearing.oracle.glance(questions.completions(hearing.model, point.values))
    if best.status == Status.INFEASIBLE:
        return "; no continuous part fits its rounded integers"
    if best.status == Status.OPTIMAL and best.objective is not None:
        worth = decimal_text(best.objective)
        return f"; another continuous part fits its rounded integers, and is worth {worth}"
    return ""


def _misreported(hearing: Hearing, objective: Fraction, point: PrintedPoint) -> Ruling | None:
    """Refute an objective that is not its point's, and name the usual slips."""
    value, constant = point.objective, hearing.model.objective.constant
    allowed = hearing.objective_slack + point.margin(hearing.model.objective.terms)
    if (miss := abs(objective - value)) <= allowed:
        return None
    slips = {
        "the constant were left out": value - constant,
        "the constant had the other sign": value - 2 * constant,
        "the objective were negated": -value,
    }
    hints = (f", as if {slip}" for slip, x in slips.items() if abs(objective - x) <= allowed)
    reason = f"the objective is {decimal_text(miss)} away from that of its own point"
    return Ruling(Verdict.WRONG_OBJECTIVE, reason + next(hints, ""))
