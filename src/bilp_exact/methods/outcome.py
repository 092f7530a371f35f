"""What every method hands back."""

from fractions import Fraction
from typing import Any, NamedTuple

from bilp_exact.model import Status


class Outcome(NamedTuple):
    """A method's answer, not yet checked. `point` and `ray` are in the model's order.

    `bound` is in the model's own terms, constant included. An optimum needs none. `basis` is the
    last one of the model's own LP, by column and then by row: 0 if basic, or else the side.
    """

    status: Status
    point: list[Fraction] | None
    stats: dict[str, Any]
    bound: Fraction | None = None
    ray: list[Fraction] | None = None
    basis: dict[int, int] | None = None
