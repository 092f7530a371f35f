"""What a solver says about a model, and how precisely it says it."""

import copy
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias, cast

import gmpy2

from bilp_exact.model import Model, ModelError, Variable
from bilp_exact.model.expression import ONE, ZERO
from bilp_exact.model.numbers import Number, exact, quoted

FEWEST_DIGITS_PRINTED = 6
_FINE_MARGIN_NEAR_0 = Fraction(1, 2 * 10**FEWEST_DIGITS_PRINTED)
_DIGITS_OF_A_DOUBLE = 15
PARTS = "objective", "values", "bound", "duals", "farkas", "ray"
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

    @property
    def parts(self) -> tuple[str, ...]:
        """The parts of a claim that mean something with this status. The others are leftovers."""
        return {
            ClaimStatus.OPTIMAL: ("objective", "values", "bound", "duals"),
            ClaimStatus.INFEASIBLE: ("farkas",),
            ClaimStatus.UNBOUNDED: ("ray",),
            ClaimStatus.INFEASIBLE_OR_UNBOUNDED: ("farkas", "ray"),
            ClaimStatus.DUAL_INFEASIBLE: ("ray",),
            ClaimStatus.ERROR: (),
        }.get(self, ("objective", "values", "bound"))


class Rounded(NamedTuple):
    """A number as printed. The solver's own lay within `margin` of it."""

    value: Fraction
    margin: Fraction = Fraction(0)

    @property
    def fine_margin(self) -> Fraction:
        """The margin that the verdict `exact` allows: no more than six digits would have."""
        if self.margin <= _FINE_MARGIN_NEAR_0:
            return self.margin
        return min(self.margin, _FINE_MARGIN_NEAR_0 * max(10 * abs(self.value), ONE))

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
        while _power_of_ten(power) > size:
            power -= 1
        return cls(value, _power_of_ten(power + 1 - digits) / 2)


@lru_cache(1000)
def _power_of_ten(exponent: int) -> Fraction:
    return Fraction(10) ** exponent


Printed: TypeAlias = Rounded | str  # The text is "nan", "inf" or "-inf".
_Vector: TypeAlias = Mapping[Any, Number | Rounded] | Iterable[Number | Rounded]
_Exact: TypeAlias = dict[str, Fraction] | list[Fraction]


@dataclass(frozen=True, init=False, repr=False)
class Claim:
    """A solver's answer. Each part is optional.

    `values` is a point. A point or an objective with no status is offered as the optimum. `bound`
    is a value that no feasible point beats. `duals` and `farkas` have a number for each row, and
    `ray` has one for each variable. A vector is a mapping from names, in which a missing entry is
    0, or a sequence in the model's order. `digits` says that the numbers were rounded to so many
    significant digits; a float has 15 at most.

    >>> claim = Claim("optimal", 20.5, {"count": 5, "level": "1/4"})
    >>> claim.objective, claim.values["level"]
    (Fraction(41, 2), Fraction(1, 4))
    """

    # A part that holds NaN or an infinity is None here.
    status: ClaimStatus | None
    objective: Fraction | None
    values: _Exact | None
    bound: Fraction | None
    duals: _Exact | None
    farkas: _Exact | None
    ray: _Exact | None
    _printed: dict[str, Any]  # Each part that was given, with `Printed` numbers.
    _unlisted: frozenset[str] = frozenset()  # Variables that are 0 only for not being printed.
    _doubt: str | None = field(default=None, compare=False)  # Why the point may be misread.

    def __init__(
        self,
        status: str | None = None,
        objective: Number | Rounded | None = None,
        values: _Vector | None = None,
        *,
        bound: Number | Rounded | None = None,
        duals: _Vector | None = None,
        farkas: _Vector | None = None,
        ray: _Vector | None = None,
        digits: int | None = None,
    ) -> None:
        check_digits(digits)
        known = None if status is None else _status(status)
        numbers = {"objective": objective, "bound": bound}
        vectors = {"values": values, "duals": duals, "farkas": farkas, "ray": ray}
        if non_finite(bound):
            del numbers["bound"]
        is_infinite = non_finite(objective) in ("inf", "-inf")
        if is_infinite and known == ClaimStatus.LIMIT and values is None:
            del numbers["objective"]  # It only says that there is no incumbent.
        printed: dict[str, Any] = {}
        for part in PARTS if known is None else known.parts:
            if (number := numbers.get(part)) is not None:
                printed[part] = _printed(number, digits, f"the {part}")
            elif (vector := vectors.get(part)) is not None:
                printed[part] = _printed_vector(vector, digits, part)
        vars(self).update(dict.fromkeys(PARTS), status=known, _printed=printed)
        for part, given in printed.items():
            if all(isinstance(x, Rounded) for _, x in _entries(given)):
                vars(self)[part] = _mapped(given, lambda x: x.value)

    def __repr__(self) -> str:
        more = [part for part in PARTS[2:] if part in self._printed]
        parts = (f"{part}={getattr(self, part)!r}" for part in ("status", *PARTS[:2], *more))
        return f"Claim({', '.join(parts)})"

    def _amended(self, **notes: object) -> "Claim":
        """A copy in which `_unlisted` or `_doubt` is set."""
        claim = copy.copy(self)
        vars(claim).update(notes)
        return claim

    def _replace(self, **parts: Any) -> "Claim":
        """A copy with another status or other parts."""
        claim = Claim(**{"status": self.status, **self._printed, **parts})
        return claim._amended(_unlisted=self._unlisted, _doubt=self._doubt)

    def _rescaled(self, factor: Fraction, constant: Fraction) -> "Claim":
        """The same claim about an objective that is `factor` times this one's, plus `constant`."""

        def moved(part: str, shift: Fraction) -> Any:
            def move(x: Rounded) -> Rounded:
                return Rounded(factor * x.value + shift, abs(factor) * x.margin)

            return _mapped(self._printed[part], move)

        shifts = {"objective": constant, "bound": constant, "duals": ZERO}
        finite = [part for part in shifts if getattr(self, part) is not None]
        return self._replace(**{part: moved(part, shifts[part]) for part in finite})

    def _in_order(self, model: Model) -> "Claim":
        """The same claim with no names, for a model in the same order as `model`."""
        variables, rows = [x.name for x in model.variables], [row.name for row in model.rows]
        names = {"values": variables, "ray": variables, "duals": rows, "farkas": rows}
        lists = {part: self._vector(part, names[part]) for part in names}
        claim = self._replace(**{part: x for part, x in lists.items() if x is not None})
        unlisted = frozenset(model.variable(name).index for name in self._unlisted)
        return claim._amended(_unlisted=unlisted, _doubt=None)

    def _by_rows(self, places: Sequence[int | None]) -> "Claim":
        """The same claim, whose lists by row are rearranged. A row with no place gets a 0."""
        lists = {
            part: x for part in ("duals", "farkas") if (x := self._printed.get(part)) is not None
        }
        return self._replace(
            **{part: [0 if k is None else x[k] for k in places] for part, x in lists.items()}
        )

    @property
    def _is_finite(self) -> bool:
        """Whether no number of the claim is NaN or an infinity."""
        return all(getattr(self, part) is not None for part in self._printed)

    def _non_finite(self, part: str) -> tuple[str | int, str] | None:
        """The name or index of the first number in `part` that is not finite, and what it is."""
        entries = _entries(self._printed.get(part, []))
        return next(((key, x) for key, x in entries if isinstance(x, str)), None)

    def _number(self, part: str) -> Rounded | None:
        """The objective or the bound, as it was printed."""
        return None if getattr(self, part) is None else cast(Rounded, self._printed[part])

    def _vector(self, part: str, names: Sequence[str]) -> list[Rounded] | None:
        """A vector as it was printed, in the order of `names`."""
        if getattr(self, part) is None:
            return None
        given, kind = self._printed[part], "variable" if part in ("values", "ray") else "row"
        if isinstance(given, list):
            if len(given) != len(names):
                what = "values" if part == "values" else f"values in `{part}`"
                raise ModelError(f"the claim has {len(given)} {what} for {len(names)} {kind}s")
            return given
        for name in given.keys() - set(names):
            raise ModelError(f"the model has no {kind} named {quoted(str(name))}")
        return [given.get(name, Rounded(ZERO)) for name in names]

    def _point(self, model: Model) -> list[Rounded] | None:
        """The claimed point, in the model's order."""
        return self._vector("values", [x.name for x in model.variables])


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


def _status(status: str) -> ClaimStatus:
    try:
        return ClaimStatus("feasible" if status == "epsilon_optimal" else status)
    except ValueError:
        choices = ", ".join(ClaimStatus)
        raise ModelError(f"the status {quoted(str(status))} is not one of {choices}") from None


def _printed(number: Number | Rounded, digits: int | None, what: str) -> Printed:
    if isinstance(number, Rounded):
        return number
    if word := non_finite(number):
        return word
    try:
        value = exact(number)
    except ModelError as error:
        raise type(error)(f"{what}: {error}") from None
    if isinstance(number, float):
        digits = min(digits or _DIGITS_OF_A_DOUBLE, _DIGITS_OF_A_DOUBLE)
    return Rounded(value) if digits is None else Rounded.to_digits(value, digits)


def _printed_vector(
    vector: _Vector, digits: int | None, part: str
) -> dict[str, Printed] | list[Printed]:
    if isinstance(vector, Mapping):
        named = {key.name if isinstance(key, Variable) else key: x for key, x in vector.items()}
        return {name: _printed(x, digits, f"{part}[{name!r}]") for name, x in named.items()}
    if not isinstance(vector, Iterable) or isinstance(vector, str | bytes):
        raise ModelError(f"{part} must be a mapping or a sequence, not {quoted(str(vector))}")
    return [_printed(x, digits, f"{part}[{k}]") for k, x in enumerate(vector)]


def _entries(part: Any) -> Iterable[tuple[str | int, Printed]]:
    """The numbers of a part of a claim, each with its name or index."""
    if isinstance(part, dict):
        return part.items()
    return enumerate(part if isinstance(part, list) else [part])


def _mapped(part: Any, function: Callable[[Rounded], object]) -> Any:
    """A part of a claim, with `function` applied to each of its numbers."""
    if isinstance(part, dict):
        return {name: function(x) for name, x in part.items()}
    return list(map(function, part)) if isinstance(part, list) else function(part)
