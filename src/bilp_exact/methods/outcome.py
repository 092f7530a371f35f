"""What every method hands back."""

from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.model import Status


class Outcome(NamedTuple):
    """A method's answer, not yet checked. `point` and `ray` are in the model's order.

    `bound` is in the model's own terms, constant included. An optimum needs none.
    """

    status: Status
    point: list[Fraction] | None
    stats: dict[str, Any]
    bound: Fraction | None = None
    ray: list[Fraction] | None = None
