"""Variables, the linear expressions made of them, and the constraints made of those."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from bilp_exact.model.errors import ModelError
from bilp_exact.model.numbers import Number, exact, exact_bound, fraction_text

if TYPE_CHECKING:
    from bilp_exact.model.model import Model

ZERO, ONE = Fraction(0), Fraction(1)


class _Linear:
    """The arithmetic that variables and expressions share."""

    __slots__ = ()
    __array_ufunc__ = None  # NumPy scalars must not convert themselves before we see them.

    def _expression(self) -> Expression:
        raise NotImplementedError

    def __add__(self, other: _Linear | Number) -> Expression:
        return self._expression()._plus(other, ONE)

    __radd__ = __add__

    def __sub__(self, other: _Linear | Number) -> Expression:
        return self._expression()._plus(other, -ONE)

    def __rsub__(self, other: Number) -> Expression:
        return -self + other

    def __pos__(self) -> Expression:
        return self._expression()

    def __neg__(self) -> Expression:
        return self * -1

    def __mul__(self, factor: Number) -> Expression:
        this = self._expression()
        number = this._factor(factor)
        terms = {j: a * number for j, a in this.terms.items()} if number else {}
        return Expression(this._model, terms, this.constant * number)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> Expression:
        number = self._expression()._factor(divisor)
        if not number:
            raise ModelError(f"cannot divide {self!r} by zero")
        return self * (1 / number)

    def __le__(self, other: _Linear | Number) -> Constraint:
        if not isinstance(other, _Linear) and exact_bound(other, 1) is None:
            return Constraint(self._expression(), None, None)
        return Constraint(self - other, None, ZERO)

    def __ge__(self, other: _Linear | Number) -> Constraint:
        if not isinstance(other, _Linear) and exact_bound(other, -1) is None:
            return Constraint(self._expression(), None, None)
        return Constraint(self - other, ZERO, None)

    def __eq__(self, other: _Linear | Number) -> Constraint:  # type: ignore[override]
        if other is None:
            return NotImplemented
        return Constraint(self - other, ZERO, ZERO)

    def __lt__(self, other: object) -> Constraint:
        raise ModelError("a linear program has no strict inequalities: use <= or >=")

    __gt__ = __lt__


class Variable(_Linear):
    """A column of a model. A bound of None is infinite. `Model` makes these."""

    __slots__ = ("_model", "index", "is_integer", "lower", "name", "upper")
    __hash__ = object.__hash__

    def __init__(
        self,
        model: Model,
        index: int,
        name: str,
        lower: Fraction | None,
        upper: Fraction | None,
        is_integer: bool,
    ) -> None:
        self._model, self.index, self.name = model, index, name
        self.lower, self.upper, self.is_integer = lower, upper, is_integer

    @property
    def is_boolean(self) -> bool:
        """Whether the bounds and integrality leave no value but 0 and 1."""
        lower, upper = self.lower, self.upper
        if not self.is_integer or lower is None or upper is None:
            return False
        return lower.numerator > -lower.denominator and upper.numerator < 2 * upper.denominator

    def _expression(self) -> Expression:
        return Expression(self._model, {self.index: ONE}, ZERO)

    def __repr__(self) -> str:
        return self.name


class Expression(_Linear):
    """`constant` plus the sum of `terms`, which maps a variable's index to its coefficient."""

    __slots__ = ("_model", "constant", "terms")

    def __init__(self, model: Model, terms: dict[int, Fraction], constant: Fraction) -> None:
        self._model, self.terms, self.constant = model, terms, constant

    def _expression(self) -> Expression:
        return self

    def _factor(self, factor: object) -> Fraction:
        if isinstance(factor, _Linear):
            raise ModelError(f"a product or quotient of {self!r} and {factor!r} is not linear")
        return exact(factor, self._model.floats)

    def _plus(self, other: _Linear | Number, sign: Fraction) -> Expression:
        that = self._model._expression(other)
        terms = self.terms.copy()
        for j, a in that.terms.items():
            terms[j] = terms.get(j, ZERO) + sign * a
            if not terms[j]:
                del terms[j]
        return Expression(self._model, terms, self.constant + sign * that.constant)

    def __repr__(self) -> str:
        variables = self._model.variables
        return sum_text(((variables[j].name, a) for j, a in self.terms.items()), self.constant)


class Constraint:
    """`lower <= expression <= upper`, as a comparison yields it for `Model.add`."""

    __slots__ = ("_expression", "_lower", "_upper")

    def __init__(
        self, expression: Expression, lower: Fraction | None, upper: Fraction | None
    ) -> None:
        self._expression, self._lower, self._upper = expression, lower, upper

    def __bool__(self) -> bool:
        # Python would turn `1 <= x <= 2` into its second half alone.
        raise ModelError(
            "a constraint has no truth value; for two sides write "
            "model.add(expression, lower=..., upper=...)"
        )

    def __repr__(self) -> str:
        return range_text(repr(self._expression), self._lower, self._upper)


def sum_text(terms: Iterable[tuple[str, Fraction]], constant: Fraction = ZERO) -> str:
    """A linear sum as people write it.

    >>> sum_text([("x", Fraction(-1)), ("y", Fraction(2, 3))], Fraction(-4))
    '-x + 2/3 y - 4'
    """
    parts = [(a, name if abs(a) == 1 else f"{fraction_text(abs(a))} {name}") for name, a in terms]
    if constant or not parts:
        parts.append((constant, fraction_text(abs(constant))))
    (first, head), *rest = parts
    tail = "".join(f" {'-' if a < 0 else '+'} {text}" for a, text in rest)
    return f"{'-' if first < 0 else ''}{head}{tail}"


def range_text(middle: str, lower: Fraction | None, upper: Fraction | None) -> str:
    """`middle` between its sides, as people write it."""
    if lower is None:
        return f"{middle} free" if upper is None else f"{middle} <= {fraction_text(upper)}"
    if upper is None:
        return f"{middle} >= {fraction_text(lower)}"
    if lower == upper:
        return f"{middle} = {fraction_text(upper)}"
    return f"{fraction_text(lower)} <= {middle} <= {fraction_text(upper)}"
