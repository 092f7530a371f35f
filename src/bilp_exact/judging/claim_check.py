"""One claim about one model, and what is known of the model's exact answer."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from bilp_exact.formats.solutions import Claim, ClaimStatus
from bilp_exact.judging import questions
from bilp_exact.judging.judgement import NOTHING_KNOWN
from bilp_exact.judging.oracle import Enough, Oracle
from bilp_exact.judging.points import PrintedPoint, size_of
from bilp_exact.judging.tolerances import Tolerances
from bilp_exact.judging.witness import may_have_ray, strongest, witness_at
from bilp_exact.logic.lowering import lower_where_possible
from bilp_exact.model import Model, Result, Status
from bilp_exact.model.expression import ZERO
from bilp_exact.model.limits import Stopped


class ClaimCheck:
    """A claim under check, with what has been learnt of its model so far.

    `objective` is the claimed one as printed. `value` is the objective of the claimed point, or
    else the claimed objective. A *score* is an objective that is signed so that more is better.
    """

    def __init__(
        self, model: Model, claim: Claim, tolerances: Tolerances, oracle: Oracle, strict: bool
    ) -> None:
        self.model, self.claim, self.tolerances, self.oracle = model, claim, tolerances, oracle
        self.strict = strict
        self.sign = 1 if model.sense == "max" else -1
        self.objective = claim._number("objective")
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
        if not self.needs_answer or self._is_settled_by(witness.objective):
            return strongest(model, self.oracle.glance(model), witness)
        return strongest(model, self.oracle.attempt(model, self._is_settled_by), witness)

    def search(self, until: Enough = lambda *_: False) -> Result:
        """`exact`, after a further search if it does not yet tell enough."""
        known = self.exact
        if known.status == Status.LIMIT and not until(known.objective, known.bound):
            self.exact = strongest(self.model, self.oracle.attempt(self.model, until), known)
        return self.exact

    def _is_settled_by(self, incumbent: Fraction | None, _: Fraction | None = None) -> bool:
        """Whether a feasible point with this objective, or with none, makes a search needless."""
        status = self.claim.status
        if status in (ClaimStatus.UNBOUNDED, ClaimStatus.DUAL_INFEASIBLE):
            return self._ray_exists is False
        if status == ClaimStatus.INFEASIBLE_OR_UNBOUNDED and self._ray_exists:
            return True
        if incumbent is None:
            return False
        if self.value is None:
            return True
        return self.sign * incumbent - self.best_score > self.gap(self.value, incumbent)

    @cached_property
    def _ray_exists(self) -> bool | None:
        """Whether the relaxation has an improving ray. It is None if logic may yet block that."""
        if not may_have_ray(self.model):
            return False
        lowered = lower_where_possible(self.model, self.oracle.limits.check).model
        if not self.oracle.has_point(questions.improving_rays(lowered)):
            return False
        return None if lowered.logical_constraints else True

    def has_ray(self) -> bool:
        """Whether the model has an improving ray."""
        if self._ray_exists is not None:
            return self._ray_exists
        if self.search().status == Status.LIMIT:
            raise Stopped
        return self.exact.status != Status.OPTIMAL

    def has_tolerable_point(self, reaching: Fraction | None = None) -> bool:
        """Whether some point within the tolerances exists, or is `reaching` this objective."""
        wide = questions.widened(self.model, self.tolerances)
        return self.oracle.has_point(questions.reaching(wide, reaching))

    def need_a_point(self) -> None:
        """Raise `Stopped` unless a feasible point is known."""
        if self.exact.objective is None and self.exact.status != Status.UNBOUNDED:
            raise Stopped

    @cached_property
    def objective_slack(self) -> Fraction:
        """How far the reported objective may lie from the value of the solver's own point."""
        if self.objective is None:
            return ZERO
        costs, point = self.model.objective.terms, self.point
        size, drift = (size_of(costs, point.values), point.drift(costs)) if point else (ZERO, ZERO)
        return self.objective.margin + drift + self.tolerances._slack(self.objective.value, size)

    @cached_property
    def best_score(self) -> Fraction:
        """The best that the solver's answer may be worth, by its point and by its objective."""
        scores = [self.sign * self.point.best_objective()] if self.point else []
        if self.objective:
            slack = self.objective_slack if self.point else self.objective.margin
            scores.append(self.sign * self.objective.value + slack)
        return min(scores)

    def gap(self, value: Fraction, optimum: Fraction) -> Fraction:
        """How far `value` may lie from `optimum`."""
        return self.tolerances._gap(value, optimum, self.model.objective.constant)
