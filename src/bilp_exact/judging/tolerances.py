"""How far a floating-point solver may stray, and what each tolerance is measured against."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bilp_exact.model import ModelError, Variable
from bilp_exact.model.expression import ONE
from bilp_exact.model.numbers import Number, exact


@dataclass(frozen=True, init=False)
class Tolerances:
    """The errors that a solver is allowed, each held as an exact rational.

    `feasibility` is for rows, bounds and the reported objective. It is scaled by the size of the
    numbers compared, unless `relative` is False. `gap` is relative and `absolute_gap` is not; an
    answer needs only one of them. `optimality` is the gain per unit of a variable that a solver
    may take for zero, also known as the dual feasibility tolerance.

    >>> print(Tolerances(gap=0.01).gap)
    1/100
    """

    feasibility: Fraction
    integrality: Fraction
    gap: Fraction
    absolute_gap: Fraction
    optimality: Fraction
    relative: bool

    def __init__(
        self,
        *,
        feasibility: Number = "1e-6",
        integrality: Number = "1e-5",
        gap: Number = "1e-4",
        absolute_gap: Number = "1e-6",
        optimality: Number = "1e-7",
        relative: bool = True,
    ) -> None:
        vars(self).update(
            feasibility=_tolerance("feasibility", feasibility),
            integrality=_tolerance("integrality", integrality),
            gap=_tolerance("gap", gap),
            absolute_gap=_tolerance("absolute gap", absolute_gap),
            optimality=_tolerance("optimality", optimality),
            relative=relative,
        )

    def _replace(self, **sizes: Any) -> "Tolerances":
        """A copy with these tolerances changed."""
        return Tolerances(**(vars(self) | sizes))

    def _times(self, factor: int) -> "Tolerances":
        """Each tolerance, so many times as wide."""
        sizes = {name: size * factor for name, size in vars(self).items() if name != "relative"}
        return self._replace(**sizes)

    def _slack(self, *sizes: Fraction) -> Fraction:
        """The violation allowed where numbers of these sizes are compared."""
        scale = max(ONE, *(abs(size) for size in sizes)) if self.relative else ONE
        return self.feasibility * scale

    def _bound_slack(self, x: Variable, bound: Fraction) -> Fraction:
        """The violation allowed at a bound. An integer may stray outwards as far as inwards."""
        return max(self._slack(bound), self.integrality) if x.is_integer else self._slack(bound)

    def _gap(self, value: Fraction, optimum: Fraction, constant: Fraction) -> Fraction:
        """The distance allowed. Solvers differ on the divisor, so the largest counts."""
        sizes = value, optimum, value - constant, optimum - constant
        return max(self.absolute_gap, self.gap * max(map(abs, sizes)))


def _tolerance(name: str, number: Number) -> Fraction:
    try:
        value = exact(number)
    except ModelError as error:
        raise ModelError(f"the {name} tolerance: {error}") from None
    if value < 0:
        raise ModelError(f"the {name} tolerance cannot be negative")
    return value


NO_TOLERANCES = Tolerances()._times(0)
