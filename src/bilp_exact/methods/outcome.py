"""What every method hands back, and the check that it must pass before anyone sees it."""

from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.model import InternalError, Model, Status
from bilp_exact.model.checks import is_improving_ray, objective_value, violations


class Outcome(NamedTuple):
    """A method's answer, not yet checked. `point` and `ray` are in the model's order.

    `bound` is in the model's own terms, constant included. An optimum needs none. A linear program
    leaves a `warm` start.
    """

    status: Status
    point: list[Fraction] | None
    stats: dict[str, Any]
    bound: Fraction | None = None
    ray: list[Fraction] | None = None
    warm: Any = None

    def check(self, model: Model, threshold: Fraction | None = None) -> Fraction | None:
        """Hold this against `model`, and return the objective's value, if there is one."""
        if self.point is None:
            if self.status not in (Status.INFEASIBLE, Status.LIMIT):
                raise InternalError(f"the status {self.status} came with no point")
            return None
        for violation in violations(model, self.point):
            raise InternalError(f"the point found breaks the {violation.kind} {violation.name!r}")
        value = objective_value(model, self.point)
        if is_better(model, value, self.bound) or is_better(model, threshold, value):
            raise InternalError("the point found is on the wrong side of a bound or a threshold")
        if self.status is not Status.UNBOUNDED:
            return value
        if self.ray is None or not is_improving_ray(model, self.ray, self.point):
            raise InternalError("the ray found does not show that the model is unbounded")
        return None


def is_better(model: Model, value: Fraction | None, other: Fraction | None) -> bool:
    """Whether both values are known, and `model` prefers the first."""
    if value is None or other is None:
        return False
    return value > other if model.sense == "max" else value < other
