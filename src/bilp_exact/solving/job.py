"""Running one method, and holding its answer against the model before anyone sees it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from bilp_exact.logic.lowering import Lowering, lower
from bilp_exact.methods.b_algorithm import search
from bilp_exact.methods.b_algorithm.boolean_form import Order
from bilp_exact.methods.b_algorithm.steps import Step
from bilp_exact.methods.choice import choose
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model import InternalError, Model, Result, Status
from bilp_exact.model.checks import is_improving_ray, objective_value, violations
from bilp_exact.model.limits import Limits, Stopped

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Proof

_SECONDS_TO_PROVE_AFTER_A_LIMIT = 1


class Observer(NamedTuple):
    """An `on_step` that hears the B-algorithm if that runs, but does not ask for it."""

    hear: Callable[[Step], None]

    def __call__(self, step: Step) -> None:
        self.hear(step)


class Job(NamedTuple):
    """A model and the valid options to solve it with."""

    model: Model
    limits: Limits
    method: str
    guide: str
    bisect: bool
    epsilon: Fraction | None
    order: Order

    def run(self, on_step: Callable[[Step], None] | None, proof: Proof | None) -> Result:
        """Solve, and leave in `proof` the closure that the result's claim needs."""
        model, limits, method = self.model, self.limits, self.method
        try:
            if method == "auto":
                method = "branch"  # What is reported if a limit comes before the choice.
                method = choose(model, limits, self.guide)
            outcome = self._dispatch(method, on_step, proof)
        except Stopped:
            outcome = Outcome(Status.LIMIT, None, {})
        result = checked_result(model, outcome, method, limits)
        if proof and not proof.closure and (result.bound is not None or _is_infeasible(result)):
            result = checked_result(model, self._prove(outcome, result, proof), method, limits)
        return result

    def _dispatch(
        self, method: str, on_step: Callable[[Step], None] | None, proof: Proof | None
    ) -> Outcome:
        if method == "b":
            return search.solve(
                self.model,
                self.limits,
                bisect=self.bisect,
                # Steps and proofs tell of the paper's algorithm alone.
                head_start=self.method == "auto" and on_step is None and proof is None,
                epsilon=self.epsilon,
                order=self.order,
                on_step=on_step,
                proof=proof,
            )
        if method == "branch":
            from bilp_exact.methods import branch

            return branch.solve(
                self.model, self.limits, guide=self.guide, epsilon=self.epsilon, proof=proof
            )
        from bilp_exact.methods import enumeration

        return enumeration.solve(self.model, self.limits)

    def _prove(self, outcome: Outcome, result: Result, proof: Proof) -> Outcome:
        """Prove by branching an answer whose own run cannot be told in the user's variables."""
        from bilp_exact.methods import branch

        is_late = outcome.status is Status.LIMIT
        limits = Limits(_SECONDS_TO_PROVE_AFTER_A_LIMIT) if is_late else self.limits
        second = branch.solve(self.model, limits, guide="none", to_beat=result.bound, proof=proof)
        if second.status is Status.LIMIT:
            return outcome._replace(status=Status.LIMIT, bound=second.bound)
        if second.status is not Status.INFEASIBLE:
            raise InternalError("branching found a point that the first method had ruled out")
        return outcome


def solve_within(
    model: Model, limits: Limits, *, verify: bool = False, is_patient: bool = False
) -> Result:
    """Solve `model` at the default options, as one part of the run that `limits` belong to.

    Unless it `is_patient`, it gives up on a search over unbounded integers that shows no end.
    """
    limits = limits.child()
    limits.is_timed = is_patient
    lowering = lower(model)
    job = Job(lowering.model, limits, "auto", "auto", False, None, None)
    if not verify:
        return in_own_variables(lowering, job.run(None, None))
    from bilp_exact.certificate.recording import record

    result = record(job.model, lambda proof: job.run(None, proof), None, verify=True)
    return in_own_variables(lowering, result)


def _is_infeasible(result: Result) -> bool:
    return result.status is Status.INFEASIBLE


def checked_result(
    model: Model,
    outcome: Outcome,
    method: str,
    limits: Limits,
    *,
    is_optimum: bool = True,
    threshold: Fraction | None = None,
) -> Result:
    """The result for `outcome`, unless its point, ray or bound does not bear checking."""
    status, point, stats, bound, ray, _ = outcome
    objective = None
    if point is not None:
        _check_point(model, point)
        objective = objective_value(model, point)
        if _is_better(model, objective, bound) or _is_better(model, threshold, objective):
            raise InternalError("the point found is on the wrong side of a bound")
    elif status not in (Status.INFEASIBLE, Status.LIMIT):
        raise InternalError(f"the status {status} came with no point")
    if status is Status.UNBOUNDED:
        _check_ray(model, ray, point)
        objective = None
    names = [x.name for x in model.variables]
    return Result(
        status=status,
        method=method,
        objective=objective,
        bound=objective if status is Status.OPTIMAL and is_optimum else bound,
        values={} if point is None else dict(zip(names, point, strict=True)),
        ray=None if ray is None else dict(zip(names, ray, strict=True)),
        stats={"seconds": limits.seconds, "pivots": limits.pivots, "guide": None} | stats,
    )


def in_own_variables(lowering: Lowering, result: Result) -> Result:
    """The lowered model's `result` in the user's variables, held against the user's model."""
    model = lowering.original
    if lowering.model is model or not result.values:
        return result
    values = {x.name: result.values[x.name] for x in model.variables}
    ray = result.ray and {name: result.ray[name] for name in values}
    _check_point(model, list(values.values()))
    if ray:
        _check_ray(model, list(ray.values()), list(values.values()))
    return replace(result, values=values, ray=ray)


def _check_point(model: Model, point: list[Fraction]) -> None:
    for violation in violations(model, point):
        raise InternalError(f"the point found breaks the {violation.kind} {violation.name!r}")


def _check_ray(model: Model, ray: list[Fraction] | None, start: list[Fraction] | None) -> None:
    if ray is None or not is_improving_ray(model, ray, start):
        raise InternalError("the ray found does not show that the model is unbounded")


def _is_better(model: Model, value: Fraction | None, other: Fraction | None) -> bool:
    if value is None or other is None:
        return False
    return value > other if model.sense == "max" else value < other
