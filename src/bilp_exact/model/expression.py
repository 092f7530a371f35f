"""Variables, the linear expressions made of them, and the constraints made of those."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import wraps
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from bilp_exact.model.errors import ModelError
from bilp_exact.model.numbers import Floats, Number, exact, exact_bound, fraction_text, quoted

ZERO, ONE = Fraction(0), Fraction(1)
NO_STRICT_INEQUALITY = "a linear program has no strict inequalities: use <= or >="
NO_DISEQUALITY = (
    "a linear program has no !=: for an integer x != 3, add a Boolean b and the indicators "
    "add_indicator(b, x <= 2) and add_indicator(1 - b, x >= 4)"
)
ABOVE_PANDAS = 5000  # pandas leaves an operator to the operand with the higher priority.

Notation: TypeAlias = Callable[[Fraction], str]
_Operator = TypeVar("_Operator", bound=Callable[..., Any])
# A linked list, newest first, of the terms to add and whether to negate them.
_Summands: TypeAlias = "tuple[dict[int, Fraction], bool, _Summands] | None"


class Owner(Protocol):
    """What variables and expressions need of their model."""

    @property
    def floats(self) -> Floats: ...
    @property
    def variables(self) -> Sequence[Variable]: ...
    def _rename(self, x: Variable, name: str) -> None: ...
    def _allow_non_boolean(self, x: Variable) -> None: ...
    def _array(self, item: object) -> Any: ...


def _broadcasting(operator: _Operator) -> _Operator:
    """With an array as its other operand, `operator` gives an array."""

    @wraps(operator)
    def method(self: _Linear, other: Any) -> Any:
        if getattr(other, "ndim", 0):
            return getattr(self._model._array(self), operator.__name__)(other)
        return operator(self, other)

    return cast(_Operator, method)


class _Linear:
    """The arithmetic that variables and expressions share."""

    __slots__ = ("_model",)
    _model: Owner
    __array_ufunc__ = None  # NumPy scalars must not convert themselves before we see them.
    __pandas_priority__ = ABOVE_PANDAS

    def _expression(self) -> Expression:
        raise NotImplementedError

    def _factor(self, factor: object) -> Fraction:
        if isinstance(factor, _Linear):
            raise ModelError(f"a product or quotient of {self!r} and {factor!r} is not linear")
        return exact(factor, self._model.floats)

    @_broadcasting
    def __add__(self, other: _Linear | Number) -> Expression:
        return self._expression()._plus(other, False)

    __radd__ = __add__

    @_broadcasting
    def __sub__(self, other: _Linear | Number) -> Expression:
        return self._expression()._plus(other, True)

    @_broadcasting
    def __rsub__(self, other: Number) -> Expression:
        return -self + other

    def __pos__(self) -> Expression:
        return self._expression()

    def __neg__(self) -> Expression:
        return self * -1

    @_broadcasting
    def __mul__(self, factor: Number) -> Expression:
        return combination(self._model, [(self._factor(factor), self)])

    __rmul__ = __mul__

    @_broadcasting
    def __truediv__(self, divisor: Number) -> Expression:
        number = self._factor(divisor)
        if not number:
            raise ModelError(f"cannot divide {self!r} by zero")
        return self * (1 / number)

    @_broadcasting
    def __le__(self, other: _Linear | Number) -> Constraint:
        if not isinstance(other, _Linear) and exact_bound(other, 1) is None:
            return Constraint(self._expression(), None, None)
        return Constraint(self - other, None, ZERO)

    @_broadcasting
    def __ge__(self, other: _Linear | Number) -> Constraint:
        if not isinstance(other, _Linear) and exact_bound(other, -1) is None:
            return Constraint(self._expression(), None, None)
        return Constraint(self - other, ZERO, None)

    @_broadcasting
    def __eq__(self, other: _Linear | Number) -> Constraint:  # type: ignore[override]
        if other is None:
            return NotImplemented
        return Constraint(self - other, ZERO, ZERO)

    def __ne__(self, other: object) -> bool:
        if other is None:
            return True
        raise ModelError(NO_DISEQUALITY)

    def __lt__(self, other: object) -> Constraint:
        raise ModelError(NO_STRICT_INEQUALITY)

    __gt__ = __lt__


class Variable(_Linear):
    """A column of a model. A bound of None is infinite. Each assignment is checked."""

    __slots__ = ("_index", "_is_integer", "_lower", "_name", "_upper")
    __hash__ = object.__hash__

    def __init__(
        self,
        model: Owner,
        index: int,
        name: str,
        lower: Fraction | None,
        upper: Fraction | None,
        is_integer: bool,
    ) -> None:
        self._model, self._index, self._name = model, index, name
        self._lower, self._upper, self._is_integer = lower, upper, is_integer

    @property
    def index(self) -> int:
        """The place in the model's order."""
        return self._index

    @property
    def name(self) -> str:
        return self._name

    @name.setter
    def name(self, name: str) -> None:
        self._model._rename(self, name)
        self._name = name

    @property
    def lower(self) -> Fraction | None:
        return self._lower

    @lower.setter
    def lower(self, bound: Number | None) -> None:
        self._change(exact_bound(bound, -1, self._model.floats), self._upper, self._is_integer)

    @property
    def upper(self) -> Fraction | None:
        return self._upper

    @upper.setter
    def upper(self, bound: Number | None) -> None:
        self._change(self._lower, exact_bound(bound, 1, self._model.floats), self._is_integer)

    @property
    def is_integer(self) -> bool:
        return self._is_integer

    @is_integer.setter
    def is_integer(self, flag: bool) -> None:
        if isinstance(flag, _Linear) or flag not in (False, True):
            raise ModelError(f"is_integer must be True or False, not {quoted(repr(flag))}")
        self._change(self._lower, self._upper, bool(flag))

    @property
    def is_boolean(self) -> bool:
        """Whether the bounds and integrality leave no value but 0 and 1."""
        return self._is_integer and _is_within_0_and_1(self._lower, self._upper)

    def fix(self, value: Number) -> None:
        """Set both bounds to `value`."""
        number = exact(value, self._model.floats)
        self._change(number, number, self._is_integer)

    def _change(self, lower: Fraction | None, upper: Fraction | None, is_integer: bool) -> None:
        if self.is_boolean and not (is_integer and _is_within_0_and_1(lower, upper)):
            self._model._allow_non_boolean(self)
        self._lower, self._upper, self._is_integer = lower, upper, is_integer

    def _expression(self) -> Expression:
        return Expression(self._model, {self._index: ONE}, ZERO)

    def __repr__(self) -> str:
        return self._name


def _is_within_0_and_1(lower: Fraction | None, upper: Fraction | None) -> bool:
    """Whether no other integer lies between these bounds."""
    if lower is None or upper is None:
        return False
    return lower.numerator > -lower.denominator and upper.numerator < 2 * upper.denominator


class Expression(_Linear):
    """`constant` plus the sum of `terms`, which maps a variable's index to its coefficient.

    A copy of the terms at each `+` would make `sum` quadratic. So summands wait in a list until
    they outnumber the terms, or someone looks.
    """

    __slots__ = ("_constant", "_state")

    def __init__(self, model: Owner, terms: dict[int, Fraction], constant: Fraction) -> None:
        self._model, self._constant = model, constant
        # The terms so far, the summands that wait, and how many terms those hold.
        self._state: tuple[dict[int, Fraction], _Summands, int] = terms, None, 0

    @property
    def terms(self) -> dict[int, Fraction]:
        return self._gathered() if self._state[1] else self._state[0]

    @property
    def constant(self) -> Fraction:
        return self._constant

    @constant.setter
    def constant(self, value: Number) -> None:
        self._constant = exact(value, self._model.floats)

    def _expression(self) -> Expression:
        return self

    def _plus(self, other: _Linear | Number, is_negated: bool) -> Expression:
        that = as_expression(self._model, other)
        terms, summands, count = self._state
        total = Expression(self._model, terms, self._constant)
        if that._constant:
            total._constant += -that._constant if is_negated else that._constant
        count += len(that.terms) + 1
        total._state = terms, (that.terms, is_negated, summands), count
        if count > len(terms):
            total._gathered()
        return total

    def _gathered(self) -> dict[int, Fraction]:
        terms, summands, _ = self._state
        terms, waiting = terms.copy(), []
        while summands:
            summand, is_negated, summands = summands
            waiting.append({j: -a for j, a in summand.items()} if is_negated else summand)
        for summand in reversed(waiting):
            _add_to(terms, summand.items())
        self._state = terms, None, 0
        return terms

    def __getstate__(self) -> object:
        self._gathered()  # The linked list may be too deep for pickle.
        return super().__getstate__()

    def __repr__(self) -> str:
        variables = self._model.variables
        return sum_text(((variables[j].name, a) for j, a in self.terms.items()), self.constant)


def as_expression(model: Owner, value: object) -> Expression:
    """A number, or a variable or an expression of `model`, as an expression."""
    if not isinstance(value, _Linear):
        return Expression(model, {}, exact(value, model.floats))
    if value._model is not model:
        raise ModelError(f"{value!r} belongs to another model")
    return value._expression()


def combination(model: Owner, parts: Iterable[tuple[Fraction, object]]) -> Expression:
    """The sum of each factor times its expression."""
    terms: dict[int, Fraction] = {}
    constant = ZERO
    for factor, part in parts:
        expression = as_expression(model, part)
        if factor:
            items = expression.terms.items()
            _add_to(terms, ((j, factor if a is ONE else factor * a) for j, a in items))
        if expression._constant:
            constant += factor * expression._constant
    return Expression(model, terms, constant)


def _add_to(terms: dict[int, Fraction], more: Iterable[tuple[int, Fraction]]) -> None:
    for j, a in more:
        if j not in terms:
            terms[j] = a
        elif total := terms[j] + a:
            terms[j] = total
        else:
            del terms[j]


class Constraint:
    """`lower <= expression <= upper`, as a comparison yields it for `Model.add`."""

    __slots__ = ("_expression", "_lower", "_upper")

    def __init__(
        self, expression: Expression, lower: Fraction | None, upper: Fraction | None
    ) -> None:
        self._expression, self._lower, self._upper = expression, lower, upper

    def __bool__(self) -> bool:
        # Python would turn `1 <= x <= 2` into its second half alone, and pandas a row into True.
        raise ModelError(
            "a constraint has no truth value; for two sides write "
            "model.add(expression, lower=..., upper=...), and likewise for a pandas Series"
        )

    def __repr__(self) -> str:
        return range_text(repr(self._expression), self._lower, self._upper)


def sum_text(
    terms: Iterable[tuple[str, Fraction]],
    constant: Fraction = ZERO,
    number: Notation = fraction_text,
) -> str:
    """A linear sum as people write it.

    >>> sum_text([("x", Fraction(-1)), ("y", Fraction(2, 3))], Fraction(-4))
    '-x + 2/3 y - 4'
    """
    parts = [(a, name if abs(a) == 1 else f"{number(abs(a))} {name}") for name, a in terms]
    if constant or not parts:
        parts.append((constant, number(abs(constant))))
    (first, head), *rest = parts
    tail = "".join(f" {'-' if a < 0 else '+'} {text}" for a, text in rest)
    return f"{'-' if first < 0 else ''}{head}{tail}"


def range_text(
    middle: str, lower: Fraction | None, upper: Fraction | None, number: Notation = fraction_text
) -> str:
    """`middle` between its sides, as people write it."""
    if lower is None:
        return f"{middle} free" if upper is None else f"{middle} <= {number(upper)}"
    if upper is None:
        return f"{middle} >= {number(lower)}"
    if lower == upper:
        return f"{middle} = {number(upper)}"
    return f"{number(lower)} <= {middle} <= {number(upper)}"
