"""Numbers of any origin to `Fraction`, and back to text. Text never passes through a float.

Long integers are converted by gmpy2, because Python refuses those past 4,300 digits.
"""

import math
import operator
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, Literal, SupportsFloat, TypeAlias

import gmpy2

from bilp_exact.model.errors import ModelError, TooLargeError

Number: TypeAlias = int | Fraction | Decimal | str | SupportsFloat
Floats: TypeAlias = Literal["decimal", "binary"]

MAX_DIGITS = 100_000
MAX_EXPONENT = 10_000

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]+))?")
_INFINITIES = {
    sign + word: -1 if sign == "-" else 1
    for sign in ("", "+", "-")
    for word in ("inf", "infinity", "oo")
}


def exact(value: object, floats: Floats = "decimal") -> Fraction:
    """The rational that `value` stands for.

    A float means the shortest decimal that prints as it, unless `floats` is "binary".

    >>> exact(0.1), exact("5/2"), exact(0.1, "binary").denominator == 2**55
    (Fraction(1, 10), Fraction(5, 2), True)
    """
    if type(value) is Fraction:
        return value
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, str | Decimal):
        return parse_number(str(value).strip())
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ModelError(f"expected a finite number, found {value}")
        return Fraction(value) if floats == "binary" else parse_number(float.__repr__(value))
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return _foreign(value, floats)


def exact_bound(value: object, side: Literal[-1, 1], floats: Floats = "decimal") -> Fraction | None:
    """A lower (`side` -1) or upper (+1) bound. None and that side's infinity mean no bound."""
    if value is None:
        return None
    if not isinstance(value, int | Fraction | Rational):
        sign = _INFINITIES.get(str(value).strip().lower())
        if sign == side:
            return None
        if sign:
            which = "an upper" if side > 0 else "a lower"
            raise ModelError(f"{which} bound cannot be {value}")
    return exact(value, floats)


def parse_number(text: str) -> Fraction:
    """Read an integer, a decimal with an optional E or D exponent, or a quotient of two.

    >>> [str(parse_number(text)) for text in ("1.5D+3", ".5", "5.", "-1/3")]
    ['1500', '1/2', '5', '-1/3']
    """
    above, slash, below = text.partition("/")
    value = _parse_decimal(above, text)
    if not slash:
        return value
    divisor = _parse_decimal(below, text)
    if not divisor:
        raise ModelError(f"the number {quoted(text)} divides by zero")
    return value / divisor


def _parse_decimal(text: str, whole_text: str) -> Fraction:
    if len(text) > MAX_DIGITS and sum(map(str.isdigit, text)) > MAX_DIGITS:
        raise TooLargeError(f"a number has more than {MAX_DIGITS:,} digits, the limit")
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise ModelError(f"expected a number, found {quoted(whole_text)}")
    sign, whole, decimals, exponent = match.groups("")
    power = _parse_integer(exponent.removeprefix("+")) if exponent else 0
    if abs(power) > MAX_EXPONENT:
        raise TooLargeError(
            f"the exponent of {quoted(whole_text)} is past the limit of {MAX_EXPONENT:,}"
        )
    digits = _parse_integer(whole + decimals) * (-1 if sign == "-" else 1)
    power -= len(decimals)
    return Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power)


def _parse_integer(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(gmpy2.mpz(digits, 10))


def _foreign(value: Any, floats: Floats) -> Fraction:
    """The floats of NumPy, SymPy and gmpy2, each at its own precision."""
    origin = type(value).__module__.partition(".")[0]
    if origin == "numpy" and value.ndim == 0:
        scalar = value[()]
        if scalar.dtype.kind != "f" or not math.isfinite(scalar):
            return exact(scalar.item() if scalar.dtype.kind != "f" else float(scalar), floats)
        if floats == "binary":
            return Fraction(*scalar.as_integer_ratio())
        return parse_number(str(scalar))
    if origin == "sympy" and getattr(value, "is_Float", False):
        negative, mantissa, exponent, _ = value._mpf_
        with gmpy2.context(precision=max(value._prec, 2)):
            value = gmpy2.mul_2exp(gmpy2.mpfr(-mantissa if negative else mantissa), exponent)
    if isinstance(value, gmpy2.mpfr) and gmpy2.is_finite(value):
        if floats == "binary":
            return Fraction(*map(int, value.as_integer_ratio()))
        texts = (format(value, f".{digits}g") for digits in range(1, value.precision + 2))
        return parse_number(next(t for t in texts if gmpy2.mpfr(t, value.precision) == value))
    if hasattr(value, "__index__") and origin != "numpy":
        return Fraction(operator.index(value))
    raise ModelError(f"expected a rational number, found {quoted(repr(value))}")


def nearest_float(value: Fraction) -> float:
    """`value` for a tool that holds floats. Past their range it is infinite."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def quoted(text: str) -> str:
    """Users' text for a message: quoted, with control characters escaped, and not too long."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def one_line(text: str) -> str:
    """A user's `text` with its line breaks and other control characters spelt out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def fraction_text(value: Fraction | int) -> str:
    """`str(value)`, for any number of digits."""
    return str(gmpy2.mpq(value.numerator, value.denominator))


def optional_text(value: Fraction | int | None) -> str | None:
    """`fraction_text` of a number that may be missing, as our JSON formats write it."""
    return None if value is None else fraction_text(value)


def decimal_text(value: Fraction | int, digits: int = 12) -> str:
    """`value` rounded to so many significant digits, for people to read.

    >>> decimal_text(Fraction(62, 3)), decimal_text(Fraction(1, 10**400)), decimal_text(3000)
    ('20.6666666667', '1e-400', '3000')
    """
    rounded = gmpy2.mpfr(gmpy2.mpq(value.numerator, value.denominator), 4 * digits + 64)
    return format(rounded, f".{digits}g").removesuffix(".0")


def plain_text(value: Fraction | int) -> str:
    """The exact value: as a decimal if it has a short one, and else as a fraction.

    >>> [plain_text(Fraction(1, n)) for n in (1, 8, 3)]
    ['1', '0.125', '1/3']
    """
    if value.denominator > 1 and 10**40 % value.denominator == 0:
        text = decimal_text(value, 20)
        if parse_number(text) == value:
            return text
    return fraction_text(value)


def readable_text(value: Fraction | int) -> str:
    """The exact value, with a decimal beside it unless it is an integer.

    >>> readable_text(Fraction(62, 3)), readable_text(Fraction(5, 2)), readable_text(7)
    ('62/3 (~20.6666666667)', '5/2 (2.5)', '7')
    """
    if value.denominator == 1:
        return fraction_text(value)
    decimal = decimal_text(value)
    is_exact = gmpy2.mpq(Decimal(decimal)) == gmpy2.mpq(value.numerator, value.denominator)
    return f"{fraction_text(value)} ({'' if is_exact else '~'}{decimal})"
