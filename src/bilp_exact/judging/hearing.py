"""One claim about one model, and what is known of the model's exact answer."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.judgement import Verdict
from bilp_exact.judging.oracle import NOTHING_KNOWN, Oracle, OutOfTime
from bilp_exact.judging.points import PrintedPoint
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.judging.witness import may_have_ray, strongest, witness_at
from bilp_exact.logic.lowering import lower
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.expression import ZERO


class Ruling(NamedTuple):
    verdict: Verdict
    reason: str
    better_point: dict[str, Fraction] | None = None
    blames_rounding: bool = False


class Hearing:
    """A `score` is an objective, signed so that more is better.

    `value` is the objective of the claimed point, or else the claimed objective.
    """

    def __init__(self, model: Model, claim: Claim, tolerances: Tolerances, oracle: Oracle) -> None:
        self.model, self.claim, self.tolerances, self.oracle = model, claim, tolerances, oracle
        self.sign = 1 if model.sense == "max" else -1
        self.worth = claim._worth()
        numbers = claim._point(model)
        self.point = None if numbers is None else PrintedPoint(model, numbers, tolerances)
        self.value = self.point.objective if self.point else claim.objective
        self.witness = NOTHING_KNOWN
        self.needs_answer = True

    @cached_property
    def exact(self) -> Result:
        """The exact answer, or as much of it as the verdict needs and the time allows."""
        model, witness = self.model, self.witness
        if witness.status == Status.UNBOUNDED:
            return witness
        if not model.objective.terms:
            # With no costs, a feasible point is optimal, however hard it is for us to find one.
            if self.point and not witness.values:
                witness = replace(witness_at(model, self.point.values), method="claim")
            if witness.values:
                return replace(witness, status=Status.OPTIMAL, bound=witness.objective)
        if not self.needs_answer or self.is_settled_by(witness.objective):
            return strongest(model, self.oracle.glance(model), witness)
        return strongest(model, self.oracle.attempt(model, self.is_settled_by), witness)

    def is_settled_by(self, incumbent: Fraction | None) -> bool:
        """Whether a feasible point with this objective, or with none, makes a search needless."""
        status = self.claim.status
        if status in (ClaimStatus.UNBOUNDED, ClaimStatus.DUAL_INFEASIBLE):
            return not self.has_ray
        if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED and self.has_ray:
            return True
        if incumbent is None:
            return False
        if self.value is None:
            return True
        return self.sign * incumbent - self.best_score > self.gap(self.value, incumbent)

    @cached_property
    def has_ray(self) -> bool:
        if not may_have_ray(self.model):
            return False
        return self.oracle.has_point(questions.improving_rays(lower(self.model).model))

    def has_tolerable_point(self) -> bool:
        wide = questions.widened(self.model, self.tolerances)
        return self.oracle.has_point(questions.without_costs(wide))

    def need_a_point(self) -> None:
        if self.exact.objective is None and self.exact.status != Status.UNBOUNDED:
            raise OutOfTime

    @cached_property
    def objective_slack(self) -> Fraction:
        """How far the reported objective may lie from the value of the solver's own point."""
        if self.worth is None:
            return ZERO
        costs, point = self.model.objective.terms, self.point
        size, drift = (point.size(costs), point.drift(costs)) if point else (ZERO, ZERO)
        return self.worth.margin + drift + self.tolerances._slack(self.worth.value, size)

    @cached_property
    def best_score(self) -> Fraction:
        """The best that the solver's answer may be worth, by its point and by its objective."""
        scores = [self.sign * self.point.best_objective()] if self.point else []
        if self.worth:
            slack = self.objective_slack if self.point else self.worth.margin
            scores.append(self.sign * self.worth.value + slack)
        return min(scores)

    def gap(self, value: Fraction, optimum: Fraction) -> Fraction:
        return self.tolerances._gap(value, optimum, self.model.objective.constant)
