"""A model without its integrality, as a tableau: the paper's set (2)-(4)."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import NamedTuple, cast

from gmpy2 import isqrt, lcm, mpq, mpz

from bilp_exact.lp.tableau.tableau import Tableau
from bilp_exact.model import Model, TooLargeError
from bilp_exact.model.expression import ONE, ZERO

MAX_TABLEAU_ENTRIES = 20_000_000
_ONE = mpq(1)
_COMMON = {(0, 1): mpq(0), (1, 1): _ONE}


class ScaledRow(NamedTuple):
    """A row of the model times the `scale` that makes its terms coprime integers."""

    terms: dict[int, int]
    scale: mpq
    lower: mpq | None
    upper: mpq | None


class Relaxation:
    """The model's rows and objective, each scaled to coprime integers.

    The objective is one more row, with no sides. Its variable `objective` is the *gain*: the
    model's objective without its constant, scaled, and negated if need be so that more is better.
    """

    def __init__(
        self,
        model: Model,
        on_pivot: Callable[[], None] = lambda: None,
        check: Callable[[], None] = lambda: None,
        scaled: Sequence[ScaledRow] = (),
    ) -> None:
        """`scaled` holds the first rows, if an earlier relaxation has them already."""
        self.model, self.on_pivot, self._check = model, on_pivot, check
        self.scaled = list(scaled)
        for row in model.rows[len(scaled) :]:
            check()
            terms, scale = _coprime(row.terms, 1)
            lower = None if row.lower is None else to_mpq(row.lower) * scale
            upper = None if row.upper is None else to_mpq(row.upper) * scale
            self.scaled.append(ScaledRow(terms, scale, lower, upper))
        self.rows = [row.terms for row in self.scaled]
        self.scales = [row.scale for row in self.scaled]
        self.lower = _bounds([x.lower for x in model.variables]) + [r.lower for r in self.scaled]
        self.upper = _bounds([x.upper for x in model.variables]) + [r.upper for r in self.scaled]
        self.costs, self.scale = _coprime(model.objective.terms, 1 if model.sense == "max" else -1)
        self.objective = len(self.lower)
        self.gain_is_integer = all(model.variables[j].is_integer for j in self.costs)

    def tableau(self, at_upper: Iterable[int] = ()) -> Tableau:
        """A new tableau, at the basis of the rows' own variables."""
        rows, count = [*self.rows, self.costs], len(self.model.variables)
        if count * len(rows) > MAX_TABLEAU_ENTRIES:
            raise TooLargeError(
                f"a tableau of {len(self.rows):,} rows and {count:,} columns is past the limit "
                f"of {MAX_TABLEAU_ENTRIES:,} entries: use the method 'branch'"
            )
        return Tableau(
            rows,
            [*self.lower, None],
            [*self.upper, None],
            set(at_upper),
            self.on_pivot,
            self._check,
        )

    def value_of(self, gain: mpq) -> Fraction:
        """The model's objective at this gain."""
        return to_fraction(gain / self.scale + to_mpq(self.model.objective.constant))

    def gain_of(self, value: Fraction) -> mpq:
        """The gain at this value of the model's objective."""
        return to_mpq(value - self.model.objective.constant) * self.scale

    def point(self, values: list[mpq]) -> list[Fraction]:
        """The model's variables among a tableau's `values`."""
        return [to_fraction(value) for value in values[: len(self.model.variables)]]

    def ray(self, direction: Mapping[int, mpq]) -> list[Fraction]:
        """The model's variables in a tableau's ray, scaled to integers."""
        steps = [direction.get(j, mpq(0)) for j in range(len(self.model.variables))]
        common = lcm(*[step.denominator for step in steps])
        return [to_fraction(step * common) for step in steps]

    @cached_property
    def denominators(self) -> tuple[mpz, mpz]:
        """The sides' common denominator, and Hadamard's bound on minors, also with cuts (13)."""
        squares = [len(self.model.variables)] * len(self.model.variables)
        for row in *self.rows, self.costs:
            for j, a in row.items():
                squares[j] += a * a
        sides = lcm(*[side.denominator for side in self.lower + self.upper if side is not None])
        return sides, isqrt(math.prod(squares, start=mpz(1))) + 1


@Rational.register
class _LowestTerms(NamedTuple):
    """A ratio in lowest terms, which `Fraction` takes with no quadratic time to cancel it."""

    numerator: int
    denominator: int


def to_mpq(value: Fraction) -> mpq:
    """The same number as gmpy2 holds it."""
    return mpq(*value.as_integer_ratio())


def to_fraction(value: mpq) -> Fraction:
    """The same number as Python holds it."""
    if not value:
        return ZERO
    if value == _ONE:
        return ONE
    numerator, denominator = int(value.numerator), int(value.denominator)
    if denominator.bit_length() < 1_000:
        return Fraction(numerator, denominator)
    return Fraction(cast(Rational, _LowestTerms(numerator, denominator)))


def over_one_denominator(form: Mapping[int, mpq]) -> tuple[dict[int, int], int]:
    """The numerators of `form` over its least common denominator, and that denominator."""
    common = lcm(*{a.denominator for a in form.values()})
    return {j: int(a * common) for j, a in form.items()}, int(common)


def _bounds(bounds: list[Fraction | None]) -> list[mpq | None]:
    ratios = [None if bound is None else bound.as_integer_ratio() for bound in bounds]
    return [ratio and (_COMMON[ratio] if ratio in _COMMON else mpq(*ratio)) for ratio in ratios]


def _coprime(terms: Mapping[int, Fraction], sign: int) -> tuple[dict[int, int], mpq]:
    """`terms` times a scale of this sign that makes them coprime integers, and that scale."""
    if not terms:
        return {}, mpq(sign)
    ratios = [(j, a.as_integer_ratio()) for j, a in terms.items()]
    common = sign * math.lcm(*[below for _, (_, below) in ratios])
    whole = {j: common // below * above for j, (above, below) in ratios}
    if (divisor := math.gcd(*whole.values())) > 1:
        whole = {j: a // divisor for j, a in whole.items()}
    return whole, mpq(common, divisor)
