"""One solve from start to end: lower the logic, run a method, prove its answer, and check it."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

from bilp_exact.logic.lowering import lower_where_possible
from bilp_exact.methods.b_algorithm import canonical, search
from bilp_exact.methods.b_algorithm.boolean_form import Order
from bilp_exact.methods.b_algorithm.steps import OnStep, Step
from bilp_exact.methods.choice import choose
from bilp_exact.methods.outcome import Outcome, is_better
from bilp_exact.methods.warm_start import WarmStart
from bilp_exact.model import InternalError, Model, Result, Status
from bilp_exact.model.checks import objective_value
from bilp_exact.model.errors import NoBigMError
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
    """The options of `solve` or `lexmax`, once they have been checked."""

    limits: Limits
    method: str = "auto"
    guide: str = "auto"
    symmetry: str = "auto"
    bisect: bool = False
    epsilon: Fraction | None = None
    order: Order = None
    verify: bool = False
    certificate: str | PathLike[str] | None = None
    trace: str | PathLike[str] | None = None
    on_step: OnStep = None
    is_lexmax: bool = False
    threshold: Fraction | None = None  # Of `lexmax`.
    start: list[Fraction] | None = None  # A feasible point.
    warm: WarmStart | None = None
    node_limit: int | None = None

    def part(self, seconds: float | None = None, **changes: Any) -> Job:
        """The job of solving another model on the way, which writes no file and tells no step."""
        limits = self.limits.child(seconds)
        limits.is_timed = self.limits.is_timed
        quiet = dict.fromkeys(["certificate", "trace", "on_step", "start", "warm"])
        return self._replace(**{"limits": limits, **quiet, **changes})

    def after(self, earlier: Result, model: Model) -> Job:
        """This job with the basis of an `earlier` result, for the linear program `model`."""
        warm, is_free = earlier._basis, self.method == "auto" and self.guide != "highs"
        if warm and is_free and warm.suits_a_tableau(model, earlier.values.values()):
            return self._replace(warm=warm, method="b")
        return self._replace(warm=warm)

    @property
    def wants_steps(self) -> bool:
        """Whether a trace or a callback is to be told the steps of the B-algorithm."""
        return self.trace is not None or not isinstance(self.on_step, Observer | None)

    def solve(self, model: Model) -> Result:
        """Solve the user's `model`. The result has been held against it."""
        try:
            lowering = lower_where_possible(model, self.limits.check)
        except Stopped:
            for path in filter(None, [self.certificate, self.trace]):
                message = f"{path} is not written: the run was stopped before it began"
                warnings.warn(message, RuntimeWarning, stacklevel=3)
            method = "branch" if self.method == "auto" else self.method
            stats = {"iterations": 0} if method == "b" else {}
            return self._result(model, Outcome(Status.LIMIT, None, stats), method)
        if lowering.model is model:
            return self._traced(model)
        if lowering.obstacle:
            result = self._by_cases(lowering.model, lowering.obstacle)
        else:
            start = None if self.start is None else lowering.lift(self.start)
            result = self._replace(start=start)._traced(lowering.model)
        # The user's variables come first in the lowered model.
        point, ray = (
            [*vector.values()][: len(model.variables)] if vector else None
            for vector in (result.values, result.ray)
        )
        outcome = Outcome(result.status, point, result.stats, result.bound, ray)
        return self._result(model, outcome, result.method)

    def _by_cases(self, model: Model, obstacle: str) -> Result:
        from bilp_exact.logic.cases import solve_by_cases

        if self.is_lexmax or self.wants_steps:
            raise NoBigMError(f"{obstacle}. Without it, no one run of the B-algorithm takes it all")
        if self.certificate is not None:
            raise NoBigMError(
                f"{obstacle}. Without it the model is solved case by case, and no single "
                "certificate covers the cases; verify=True (--verify) checks the proof of each"
            )
        return solve_by_cases(model, self.limits, lambda case: self.part().solve(case))

    def _traced(self, model: Model) -> Result:
        if self.trace is None:
            return self._certified(model)
        from bilp_exact.formats.output import whole_file
        from bilp_exact.methods.b_algorithm.trace import TraceWriter

        def write_and_tell(step: Step) -> None:
            writer.add(step)
            if self.on_step:
                self.on_step(step)

        with whole_file(self.trace) as stream:
            writer = TraceWriter(stream)
            result = self._replace(on_step=write_and_tell)._certified(model)
            # A start that no run has come to is no part of a trace.
            is_start = result.status is Status.LIMIT and [*result.values.values()] == self.start
            writer.finish(model, replace(result, objective=None) if is_start else result)
        return result

    def _certified(self, model: Model) -> Result:
        if self.certificate is None and not self.verify:
            return self._run(model, None)
        from bilp_exact.certificate.recording import record

        return record(
            model, lambda proof: self._run(model, proof), self.certificate, verify=self.verify
        )

    def _run(self, model: Model, proof: Proof | None) -> Result:
        """Run a method, and leave in `proof` the closure that the result's claim needs."""
        method = self.method
        try:
            if method == "auto":
                method = "branch"  # What is reported if a limit comes before the choice.
                method = choose(model, self.limits, self.guide, self.symmetry)
            outcome = self._dispatch(model, method, proof)
        except Stopped:
            outcome = Outcome(Status.LIMIT, None, {"iterations": 0} if method == "b" else {})
        result = self._result(model, outcome, method)
        has_claim = result.bound is not None or result.status is Status.INFEASIBLE
        if proof and has_claim and not proof.closure:
            result = self._result(model, self._prove(model, outcome, result.bound, proof), method)
        return result

    def _dispatch(self, model: Model, method: str, proof: Proof | None) -> Outcome:
        limits, epsilon = self.limits, self.epsilon
        if self.is_lexmax:
            return canonical.lexmax(model, limits, self.order, self.threshold, self.on_step)
        if method == "b":
            return search.solve(
                model,
                limits,
                bisect=self.bisect,
                # Steps tell of the paper's algorithm alone.
                head_start=self.method == "auto" and self.on_step is None,
                epsilon=epsilon,
                known=None if self.start is None else objective_value(model, self.start),
                warm=self.warm,
                order=self.order,
                on_step=self.on_step,
                proof=proof,
            )
        if method == "branch":
            from bilp_exact.methods import branch

            settings = branch.Settings(self.guide, self.symmetry, node_limit=self.node_limit)
            start, warm = self.start, self.warm
            return branch.solve(
                model, limits, settings, epsilon=epsilon, start=start, warm=warm, proof=proof
            )
        if method == "reference":
            from bilp_exact.paper import method as reference

            return reference.solve(model, limits, epsilon)
        from bilp_exact.methods import enumeration

        return enumeration.solve(model, limits)

    def _prove(
        self, model: Model, outcome: Outcome, bound: Fraction | None, proof: Proof
    ) -> Outcome:
        """Prove by branching an answer whose own run cannot be told in the user's variables."""
        from bilp_exact.methods import branch

        is_late = outcome.status is Status.LIMIT
        limits = Limits(_SECONDS_TO_PROVE_AFTER_A_LIMIT) if is_late else self.part().limits
        settings = branch.Settings(guide="none", symmetry=self.symmetry)
        second = branch.solve(model, limits, settings, to_beat=bound, proof=proof)
        if second.status is Status.LIMIT:
            return outcome._replace(status=Status.LIMIT, bound=second.bound)
        if second.status is not Status.INFEASIBLE:
            raise InternalError("branching found a point that the first method had ruled out")
        return outcome

    def _result(self, model: Model, outcome: Outcome, method: str) -> Result:
        """The checked result of `outcome`. A stopped run falls back on a start that is better."""
        if self.start is not None and outcome.status is not Status.UNBOUNDED:
            found = None if outcome.point is None else objective_value(model, outcome.point)
            if found is None or is_better(model, objective_value(model, self.start), found):
                if outcome.status in (Status.OPTIMAL, Status.INFEASIBLE):
                    raise InternalError("the start is better than the answer that was proved")
                outcome = outcome._replace(point=self.start)
        is_optimum = not self.is_lexmax
        return checked_result(
            model, outcome, method, self.limits, is_optimum=is_optimum, threshold=self.threshold
        )


def solve_within(
    model: Model, limits: Limits, *, verify: bool = False, is_patient: bool = False
) -> Result:
    """Solve `model` at the default options, as one part of the run that `limits` belong to.

    Unless it `is_patient`, it gives up on a search over unbounded integers that shows no end.
    """
    limits = limits.child()
    limits.is_timed = is_patient
    return Job(limits, verify=verify).solve(model)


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
    objective = outcome.check(model, threshold)
    status, point, stats, bound, ray, warm = outcome
    names = [x.name for x in model.variables]
    return Result(
        status=status,
        method=method,
        objective=objective,
        bound=objective if status is Status.OPTIMAL and is_optimum else bound,
        values={} if point is None else dict(zip(names, point, strict=True)),
        ray=None if ray is None else dict(zip(names, ray, strict=True)),
        stats={"seconds": limits.seconds, "pivots": limits.pivots, "guide": None} | stats,
        _basis=warm,
    )
