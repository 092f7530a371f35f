"""What a solver says about a model, and how precisely it says it."""

import copy
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

import gmpy2

from bilp_exact.model import Model, ModelError, Variable
from bilp_exact.model.numbers import Number, exact, quoted

FEWEST_DIGITS_PRINTED = 6
_DIGITS_OF_A_DOUBLE = 15
_NON_FINITE = re.compile(r"\+?(-?)(?:(inf)(?:inity)?|nan(?:\(\w*\))?)")


class ClaimStatus(StrEnum):
    """How a solver says that its run ended."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"  # The model has a point; nothing is said of optimality.
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible_or_unbounded"
    DUAL_INFEASIBLE = "dual_infeasible"  # The model has an improving ray, and perhaps no point.
    LIMIT = "limit"
    ERROR = "error"  # The solver says that it failed.

    @property
    def denies_an_optimum(self) -> bool:
        """Whether a point or a value that comes with this status is only a leftover."""
        return self not in (ClaimStatus.OPTIMAL, ClaimStatus.FEASIBLE, ClaimStatus.LIMIT)


class Rounded(NamedTuple):
    """A number as printed. The solver's own lay within `margin` of it."""

    value: Fraction
    margin: Fraction = Fraction(0)

    @property
    def fine_margin(self) -> Fraction:
        """The margin, but no more than any solver's printing has. Only this one can be `exact`."""
        size = max(abs(self.value), Fraction(1, 10))
        return min(self.margin, 5 * size / Fraction(10) ** FEWEST_DIGITS_PRINTED)

    @classmethod
    def to_digits(cls, value: Fraction, digits: int) -> "Rounded":
        """`value`, known to so many significant digits.

        >>> print(Rounded.to_digits(Fraction("33.3333"), 6).margin)
        1/20000
        """
        if not value:
            return cls(value)
        size = abs(value)
        power = gmpy2.num_digits(size.numerator) - gmpy2.num_digits(size.denominator) + 1
        while Fraction(10) ** power > size:
            power -= 1
        return cls(value, Fraction(10) ** (power + 1 - digits) / 2)


@dataclass(frozen=True, init=False)
class Claim:
    """A solver's answer. Each part is optional.

    `values` is a point: a mapping from names, in which a missing variable is 0, or a sequence in
    the model's order. A point or an objective with no status is offered as the optimum. `digits`
    says that the numbers were rounded to so many significant digits; a float has 15 at most.

    `bound` is a value that no feasible point beats; one that is not finite says nothing. `duals`
    and `farkas` have a number for each row, and `ray` for each variable, by name or in order.

    >>> claim = Claim("optimal", 20.5, {"count": 5, "level": "1/4"})
    >>> claim.objective, claim.values["level"]
    (Fraction(41, 2), Fraction(1, 4))
    """

    status: ClaimStatus | None
    objective: Fraction | None
    values: dict[str, Fraction] | list[Fraction] | None
    bound: Fraction | None = field(repr=False)
    duals: dict[str, Fraction] | list[Fraction] | None = field(repr=False)
    farkas: dict[str, Fraction] | list[Fraction] | None = field(repr=False)
    ray: dict[str, Fraction] | list[Fraction] | None = field(repr=False)
    _objective_margin: Fraction = field(repr=False)
    _margins: list[Fraction] = field(repr=False)
    # An objective or a point with "nan", "inf" or "-inf" in it is None above, and is noted here.
    _non_finite_objective: str | None = field(repr=False)
    _non_finite_values: dict[str | int, str] = field(repr=False)
    # The variables whose values the solver did not print. They are 0 in `values`.
    _unlisted: frozenset[str] = field(repr=False)

    def __init__(
        self,
        status: str | None = None,
        objective: Number | Rounded | None = None,
        values: Mapping[Any, Number | Rounded] | Iterable[Number | Rounded] | None = None,
        *,
        bound: Number | Rounded | None = None,
        duals: Mapping[Any, Number | Rounded] | Iterable[Number | Rounded] | None = None,
        farkas: Mapping[Any, Number | Rounded] | Iterable[Number | Rounded] | None = None,
        ray: Mapping[Any, Number | Rounded] | Iterable[Number | Rounded] | None = None,
        digits: int | None = None,
    ) -> None:
        check_digits(digits)
        known = None if status is None else _status(status)
        if known and known.denies_an_optimum:
            objective = values = None
        odd_objective = non_finite(objective)
        worth = None
        if objective is not None and not odd_objective:
            worth = _rounded(objective, digits, "the objective")
        if known == ClaimStatus.LIMIT and values is None and odd_objective != "nan":
            odd_objective = None  # An infinite objective only says that there is no incumbent.

        given = _keyed(values)
        odd_values = {key: word for key, x in given.items() if (word := non_finite(x))}
        point: dict[str, Fraction] | list[Fraction] | None = None
        numbers: list[Rounded] = []
        if values is not None and not odd_values:
            is_named = isinstance(values, Mapping)
            place = "the value of {!r}" if is_named else "values[{}]"
            numbers = [_rounded(x, digits, place.format(key)) for key, x in given.items()]
            listed = [x.value for x in numbers]
            point = dict(zip(given, listed, strict=True)) if is_named else listed

        vars(self).update(
            status=known,
            objective=worth.value if worth else None,
            values=point,
            _objective_margin=worth.margin if worth else Fraction(0),
            _margins=[x.margin for x in numbers],
            _non_finite_objective=odd_objective,
            _non_finite_values=odd_values,
            _unlisted=frozenset(),
            bound=None,
        )
        if bound is not None and not non_finite(bound):
            vars(self)["bound"] = _rounded(bound, digits, "the bound").value
        for part, vector in ("duals", duals), ("farkas", farkas), ("ray", ray):
            read = {key: _rounded(x, digits, part).value for key, x in _keyed(vector).items()}
            kept = read if isinstance(vector, Mapping) else list(read.values())
            vars(self)[part] = None if vector is None else kept

    @property
    def _is_finite(self) -> bool:
        """Whether no number of the claim is NaN or an infinity."""
        return not (self._non_finite_objective or self._non_finite_values)

    def _rescaled(self, factor: Fraction, constant: Fraction) -> "Claim":
        """The same claim about the objective `factor` * (this one's) + `constant`."""
        duals = self.duals
        if isinstance(duals, dict):
            duals = {name: factor * y for name, y in duals.items()}
        elif duals is not None:
            duals = [factor * y for y in duals]
        return self._amended(
            objective=None if self.objective is None else factor * self.objective + constant,
            _objective_margin=abs(factor) * self._objective_margin,
            bound=None if self.bound is None else factor * self.bound + constant,
            duals=duals,
        )

    def _amended(self, **fields: object) -> "Claim":
        claim = copy.copy(self)
        vars(claim).update(fields)
        return claim

    def _worth(self) -> Rounded | None:
        return None if self.objective is None else Rounded(self.objective, self._objective_margin)

    def _point(self, model: Model) -> list[Rounded] | None:
        """The claimed point, in the model's order."""
        if self.values is None:
            return None
        size = len(model.variables)
        if isinstance(self.values, list):
            if len(self.values) != size:
                raise ModelError(f"the claim has {len(self.values)} values for {size} variables")
            return list(map(Rounded, self.values, self._margins))
        point = [Rounded(Fraction(0))] * size
        for (name, value), margin in zip(self.values.items(), self._margins, strict=True):
            point[model.variable(name).index] = Rounded(value, margin)
        return point


def non_finite(number: object) -> str | None:
    """Which of "nan", "inf" and "-inf" a number or its text is, if any.

    >>> [non_finite(x) for x in (float("inf"), "-nan(ind)", "-Infinity", 1e308)]
    ['inf', 'nan', '-inf', None]
    """
    if isinstance(number, Rounded | Rational):
        return None
    match = _NON_FINITE.fullmatch(str(number).strip().lower())
    return match and ("nan" if match[2] is None else f"{match[1]}inf")


def check_digits(digits: int | None) -> None:
    """Refuse what cannot be a count of significant digits."""
    if digits is not None and not (isinstance(digits, int) and 1 <= digits <= 1000):
        raise ModelError(f"digits must be a whole number from 1 to 1000, not {digits!r}")


def _keyed(values: object) -> dict[Any, Any]:
    """A point's numbers by name, or by index if it is a sequence."""
    if isinstance(values, Mapping):
        return {key.name if isinstance(key, Variable) else key: x for key, x in values.items()}
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return dict(enumerate(values))
    if values is not None:
        raise ModelError(f"values must be a mapping or a sequence, not {quoted(str(values))}")
    return {}


def _status(status: str) -> ClaimStatus:
    try:
        return ClaimStatus("feasible" if status == "epsilon_optimal" else status)
    except ValueError:
        choices = ", ".join(ClaimStatus)
        raise ModelError(f"the status {quoted(str(status))} is not one of {choices}") from None


def _rounded(number: Number | Rounded, digits: int | None, what: str) -> Rounded:
    if isinstance(number, Rounded):
        return number
    try:
        value = exact(number)
    except ModelError as error:
        raise type(error)(f"{what}: {error}") from None
    if isinstance(number, float):
        digits = min(digits or _DIGITS_OF_A_DOUBLE, _DIGITS_OF_A_DOUBLE)
    return Rounded(value) if digits is None else Rounded.to_digits(value, digits)
