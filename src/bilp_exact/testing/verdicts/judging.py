"""From a claim to its verdict.

A claim is blamed only with evidence, and only after each excuse that the tolerances and the
printing could give it has been refuted, in exact arithmetic. The claim is first held against
itself, which needs no search, and then against the exact answer.
"""

import os
import shutil
import tempfile
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from bilp_exact.formats.output import whole_file
from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.model import Model, ModelError, Result, Status
from bilp_exact.model.checks import dot
from bilp_exact.model.numbers import Number, decimal_text, quoted
from bilp_exact.solving import solve
from bilp_exact.testing.verdicts import questions
from bilp_exact.testing.verdicts.judgement import Judgement, Verdict
from bilp_exact.testing.verdicts.oracle import OnProgress, Oracle, OutOfTime
from bilp_exact.testing.verdicts.points import Point
from bilp_exact.testing.verdicts.tolerances import Tolerances

ROUNDED_INTEGERS = ", as if its integers were rounded after the rest was solved"

# A verdict that does not need the exact answer waits only this long for it.
_SECONDS_FOR_CONTEXT = 2.0
_ZERO = Fraction(0)


def judge(
    model: Model,
    claim: Claim,
    *,
    tolerances: Tolerances | None = None,
    strict: bool = False,
    time_limit: Number | None = None,
    exact: Result | None = None,
    certificate: str | os.PathLike[str] | None = None,
    progress: OnProgress | None = None,
) -> Judgement:
    """Judge what a solver claims about `model`.

    With `strict`, only `exact` passes. `exact` is the model's answer, if it is already known.
    For `suboptimal` and `wrong_status`, a proof of that answer is written to `certificate`, unless
    that takes longer than `time_limit` once more. `progress` is as for `solve`.

    >>> model = Model()
    >>> model.maximize(model.integer("count", 0, "7/2"))
    >>> print(judge(model, Claim("optimal", 2, {"count": 2})))
    suboptimal: a feasible point is better by 1, and the gap allows 0.0003
      claimed:   optimal, objective 2
      exact:     optimal, objective 3
      off by:    1
      feasible:  count = 3
    """
    tolerances = Tolerances() if tolerances is None else tolerances
    for given, kind in ((model, Model), (claim, Claim), (tolerances, Tolerances)):
        if not isinstance(given, kind):
            raise ModelError(f"expected a {kind.__name__} object, found {quoted(repr(given))}")
    judgement = _Case(model, claim, tolerances, Oracle(time_limit, progress), exact).decide(strict)
    if certificate is None or judgement.verdict not in (Verdict.SUBOPTIMAL, Verdict.WRONG_STATUS):
        return judgement
    with tempfile.TemporaryDirectory() as folder:
        draft = os.path.join(folder, "proof")
        proved = solve(
            model, time_limit=time_limit, certificate=draft, verify=True, progress=progress
        )
        if proved.status == Status.LIMIT:  # The bounds that it proves may refute nothing.
            return judgement
        with open(draft, "rb") as source, whole_file(certificate, binary=True) as target:
            shutil.copyfileobj(source, target)
    return replace(judgement, certificate=os.fspath(certificate))


class _Ruling(NamedTuple):
    verdict: Verdict
    reason: str
    better_point: dict[str, Fraction] | None = None


_MODEST = _Ruling(Verdict.UNDECIDED, "the solver claims no optimum, and what it reports holds")


class _Case:
    """One claim before the judge. A `score` is an objective, signed so that more is better."""

    def __init__(
        self,
        model: Model,
        claim: Claim,
        tolerances: Tolerances,
        oracle: Oracle,
        exact: Result | None,
    ) -> None:
        self.model, self.claim, self.tolerances = model, claim, tolerances
        self.oracle = oracle
        self.sign = 1 if model.sense == "max" else -1
        self.worth = claim._worth()
        numbers = claim._point(model)
        self.point = None if numbers is None else Point(model, numbers, tolerances)
        self.value = self.point.objective if self.point else claim.objective
        if exact is not None:
            self.exact = exact

    @cached_property
    def exact(self) -> Result:
        point = self.point
        if point is None or point.violations or self.model.objective.terms:
            return self.oracle.attempt(self.model)
        # With no costs, a feasible point is optimal, however hard it would be for us to find one.
        values = {x.name: point.values[x.index] for x in self.model.variables}
        worth = point.objective
        return Result(
            status=Status.OPTIMAL, method="claim", objective=worth, bound=worth, values=values
        )

    def decide(self, strict: bool) -> Judgement:
        timed_out = False
        try:
            ruling = self.against_itself() or self.against_the_truth()
        except OutOfTime:
            ruling, timed_out = _Ruling(Verdict.UNDECIDED, "our time limit came first"), True
        self.oracle.hurry(_SECONDS_FOR_CONTEXT)
        optimum = self.exact.objective if self.exact.status == Status.OPTIMAL else None
        return Judgement(
            verdict=ruling.verdict,
            reason=ruling.reason,
            better_point=ruling.better_point,
            claim=self.claim,
            exact=self.exact,
            strict=strict,
            violations=self.point.violations if self.point else [],
            value=self.point.objective if self.point else None,
            error=None if optimum is None or self.value is None else abs(self.value - optimum),
            timed_out=timed_out,
        )

    # The claim against itself.

    def against_itself(self) -> _Ruling | None:
        point = self.point
        if point is None:
            if self.worth is None and self.claim.status == ClaimStatus.LIMIT:
                return _Ruling(
                    Verdict.UNDECIDED, "a limit stopped the solver, which vouches for no point"
                )
            if self.worth is None and self.claim.status is None:
                return _Ruling(Verdict.UNDECIDED, "the solver claims nothing about the model")
            return None
        if not point.is_tolerable:
            worst = point.violations[0]
            what = f"the {worst.kind} of" if worst.kind != "row" else "row"
            reason = f"the point breaks {what} {quoted(worst.name)}"
            if worst.amount > worst.allowed:
                if point.blames_rounded_integers(worst):
                    reason += ROUNDED_INTEGERS
                return _Ruling(Verdict.INFEASIBLE_POINT, reason + self.once_mended(point))
            if not self.oracle.has_point(point.tolerable_originals()):
                reason += ", and no point that prints the same is within the tolerances"
                return _Ruling(Verdict.INFEASIBLE_POINT, reason + self.once_mended(point))
        return None if self.worth is None else self.misreported(self.worth.value, point)

    def misreported(self, objective: Fraction, point: Point) -> _Ruling | None:
        """Refute an objective that is not its point's, and name the usual slips."""
        value, constant = point.objective, self.model.objective.constant
        allowed = self.objective_slack() + point.margin(self.model.objective.terms)
        if (miss := abs(objective - value)) <= allowed:
            return None
        slips = {
            "the constant were left out": value - constant,
            "the constant had the other sign": value - 2 * constant,
            "the objective were negated": -value,
        }
        hints = (f", as if {slip}" for slip, x in slips.items() if abs(objective - x) <= allowed)
        reason = f"the objective is {decimal_text(miss)} away from that of its own point"
        return _Ruling(Verdict.WRONG_OBJECTIVE, reason + next(hints, ""))

    def once_mended(self, point: Point) -> str:
        """Whether the fault is in the integers or only in the rest, in words."""
        if len({x.is_integer for x in self.model.variables}) < 2:
            return ""
        self.oracle.hurry(_SECONDS_FOR_CONTEXT)
        mended = self.oracle.attempt(point.mended())
        if mended.status == Status.INFEASIBLE:
            return "; no continuous part fits its rounded integers"
        if mended.status == Status.OPTIMAL and mended.objective is not None:
            worth = decimal_text(mended.objective)
            return f"; another continuous part fits its rounded integers, and is worth {worth}"
        return ""

    def objective_slack(self) -> Fraction:
        """How far the reported objective may lie from the value of the solver's own point."""
        if self.worth is None:
            return _ZERO
        costs, point = self.model.objective.terms, self.point
        size, drift = (point.size(costs), point.drift(costs)) if point else (_ZERO, _ZERO)
        return self.worth.margin + drift + self.tolerances._slack(self.worth.value, size)

    # The claim against the exact answer.

    def against_the_truth(self) -> _Ruling:
        status = self.claim.status
        if status and status.denies_an_optimum:
            return self.no_optimum(status)
        if self.point is None and (ruling := self.without_a_point()):
            return ruling
        if status == ClaimStatus.LIMIT:
            return _Ruling(
                Verdict.UNDECIDED, "a limit stopped the solver, and what it reports holds"
            )
        if status == ClaimStatus.FEASIBLE and self.point:
            self.oracle.hurry(_SECONDS_FOR_CONTEXT)
            if self.exact.status == Status.LIMIT:
                return _MODEST
        if self.exact.status == Status.INFEASIBLE:
            return _Ruling(Verdict.WITHIN_TOLERANCE, "only the tolerances make the model feasible")
        if self.value is None:
            return self.status_alone()
        return self.optimality(self.value)

    def no_optimum(self, status: ClaimStatus) -> _Ruling:
        """Tolerances add points to a model. They take none away, and they add no ray."""
        truth = self.exact.status
        right = _Ruling(Verdict.EXACT, f"the model is {truth}")
        if status == ClaimStatus.INFEASIBLE:
            if truth == Status.INFEASIBLE:
                return right
            self.need_a_point()
            return _Ruling(
                Verdict.WRONG_STATUS, "the model has a feasible point", self.exact.values
            )
        if truth == Status.UNBOUNDED:
            return right
        if truth == Status.OPTIMAL:
            return _Ruling(Verdict.WRONG_STATUS, "the model has an optimum", self.exact.values)
        if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED and truth == Status.INFEASIBLE:
            return right

        has_ray = self.oracle.has_point(questions.improving_rays(self.model))
        if has_ray and status != ClaimStatus.UNBOUNDED:
            return _Ruling(Verdict.EXACT, "the model has an improving ray, and so no optimum")
        if not has_ray:
            if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED:
                self.need_a_point()
            return _Ruling(Verdict.WRONG_STATUS, "the model has no improving ray")
        if truth != Status.INFEASIBLE:
            raise OutOfTime
        if self.has_tolerable_point():
            reason = "the model has an improving ray, but only the tolerances make it feasible"
            return _Ruling(Verdict.WITHIN_TOLERANCE, reason)
        return _Ruling(Verdict.WRONG_STATUS, "the model has an improving ray but no point")

    def without_a_point(self) -> _Ruling | None:
        """Refute a claim that shows no point, if none within the tolerances could bear it out."""
        exact = self.exact
        if exact.status == Status.INFEASIBLE and not self.has_tolerable_point():
            return _Ruling(Verdict.WRONG_STATUS, "no point is feasible, even within the tolerances")
        if self.worth is None or exact.status == Status.UNBOUNDED:
            return None
        least = self.worth.value - self.sign * self.objective_slack()
        if exact.objective is not None and self.sign * (exact.objective - least) >= 0:
            return None
        wide = questions.relaxed(self.model, self.tolerances)
        if self.oracle.has_point(questions.reaching(wide, least)):
            return None
        return _Ruling(Verdict.WRONG_OBJECTIVE, "no point is that good, even within the tolerances")

    def status_alone(self) -> _Ruling:
        """`optimal` or `feasible`, said of a model that is not known to be infeasible."""
        self.need_a_point()
        if self.claim.status == ClaimStatus.FEASIBLE:
            return _Ruling(Verdict.EXACT, "the model has a feasible point")
        if self.exact.status != Status.UNBOUNDED and (
            self.exact.status == Status.OPTIMAL
            or not self.oracle.has_point(questions.improving_rays(self.model))
        ):
            return _Ruling(Verdict.EXACT, "the model has an optimum")
        return self.unbounded()

    def optimality(self, value: Fraction) -> _Ruling:
        """Judge a value that some point within the tolerances has."""
        exact, score = self.exact, self.best_score()
        is_promised = self.claim.status != ClaimStatus.FEASIBLE
        if exact.status == Status.UNBOUNDED:
            if self.claim.status is None:  # A right solver may leave such a file behind.
                return _Ruling(Verdict.UNDECIDED, "the model is unbounded, and no status is given")
            return self.unbounded() if is_promised else _MODEST

        if exact.objective is not None:
            loss, allowed = self.sign * exact.objective - score, self.gap(value, exact.objective)
            if loss > allowed:
                if not is_promised:
                    return _MODEST
                return self.beaten(value, exact.objective, allowed)
        if exact.objective is None or exact.status != Status.OPTIMAL:
            raise OutOfTime
        if self.is_exact(exact.objective):
            is_literal = value == exact.objective and not (self.point and self.point.violations)
            rounded = "" if is_literal else ", to the digits given"
            return _Ruling(Verdict.EXACT, f"the answer is optimal{rounded}")
        if loss > 0:
            reason = f"the answer is not optimal, but the gap allows {decimal_text(allowed, 3)}"
            return _Ruling(Verdict.WITHIN_TOLERANCE, reason, exact.values)
        if self.sign * (value - exact.objective) > allowed:
            reason = "the answer beats the optimum, which only the tolerances make possible"
            return _Ruling(Verdict.WITHIN_TOLERANCE, reason)
        return _Ruling(Verdict.WITHIN_TOLERANCE, "the answer is optimal only within the tolerances")

    def best_score(self) -> Fraction:
        """The best that the solver's answer may be worth, by its point and by its objective."""
        scores = [self.sign * self.point.best_objective()] if self.point else []
        if self.worth:
            slack = self.objective_slack() if self.point else self.worth.margin
            scores.append(self.sign * self.worth.value + slack)
        return min(scores)

    def is_exact(self, optimum: Fraction) -> bool:
        """Whether an exact optimum, rounded as the claim is, could have given its numbers."""
        if self.worth and abs(self.worth.value - optimum) > self.worth.fine_margin:
            return False
        point = self.point
        if point is None or (point.objective == optimum and not point.violations):
            return True
        return point.is_rounded and self.oracle.has_point(
            questions.reaching(point.exact_originals(), optimum)
        )

    def beaten(self, value: Fraction, better: Fraction, allowed: Fraction) -> _Ruling:
        start, score = self.start(), self.best_score()
        distance = sum(
            abs(self.exact.values[x.name] - start[x.index]) for x in self.model.variables
        )
        if self.sign * better - self.tolerances.optimality * distance <= score + allowed:
            tolled = self.best_with_toll()
            if tolled is not None and self.sign * tolled <= score + allowed:
                reason = "the answer is not optimal, but by gains below the optimality tolerance"
                return _Ruling(Verdict.WITHIN_TOLERANCE, reason, self.exact.values)
        reason = (
            f"a feasible point is better by {decimal_text(abs(better - value))}, "
            f"and the gap allows {decimal_text(allowed, 3)}"
        )
        if self.claim.status is None:
            reason += " (an answer with no status is judged as an optimum)"
        return _Ruling(Verdict.SUBOPTIMAL, reason, self.exact.values)

    def unbounded(self) -> _Ruling:
        """Judge an optimum that is claimed for a model with a point and an improving ray."""
        ray = [(self.exact.ray or {}).get(x.name, _ZERO) for x in self.model.variables]
        gain = abs(dot(self.model.objective.terms, ray))
        if gain <= self.tolerances.optimality * sum(map(abs, ray)):
            tolled = self.best_with_toll()
            if tolled is not None and (
                self.value is None
                or self.sign * tolled <= self.best_score() + self.gap(self.value, tolled)
            ):
                reason = "the model is unbounded, but by gains below the optimality tolerance"
                return _Ruling(Verdict.WITHIN_TOLERANCE, reason, self.exact.values)
        return _Ruling(Verdict.WRONG_STATUS, "the model is unbounded", self.exact.values)

    # Questions to the exact solver.

    def start(self) -> list[Fraction]:
        return self.point.values if self.point else [_ZERO] * len(self.model.variables)

    def gap(self, value: Fraction, optimum: Fraction) -> Fraction:
        return self.tolerances._gap(value, optimum, self.model.objective.constant)

    def best_with_toll(self) -> Fraction | None:
        """The optimum once tiny gains are discounted, or None if it is still unbounded."""
        tolled = questions.with_toll(self.model, self.start(), self.tolerances.optimality)
        return self.oracle.answer(tolled).objective

    def need_a_point(self) -> None:
        if self.exact.objective is None and self.exact.status != Status.UNBOUNDED:
            raise OutOfTime

    def has_tolerable_point(self) -> bool:
        wide = questions.relaxed(self.model, self.tolerances)
        wide._set_objective("min", {})
        return self.oracle.has_point(wide)
