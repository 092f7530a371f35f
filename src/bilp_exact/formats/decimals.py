"""Fractions as finite decimals, which is all that other solvers read."""

from collections.abc import Iterable
from fractions import Fraction

import gmpy2

from bilp_exact.model import InternalError, WriteError
from bilp_exact.model.numbers import MAX_DIGITS, MAX_EXPONENT, fraction_text

_TOO_LONG = f"a number would have more than {MAX_DIGITS:,} digits, the limit"


def least_factor(values: Iterable[Fraction], to_integers: bool) -> int:
    """The least integer whose product with each value is an integer, or a finite decimal."""
    factor = gmpy2.mpz(1)
    for denominator in {value.denominator for value in values} - {1}:
        factor = gmpy2.lcm(factor, denominator)
        if factor.num_digits() > 2 * MAX_DIGITS:
            raise WriteError(_TOO_LONG)
    return int(factor if to_integers else gmpy2.remove(gmpy2.remove(factor, 2)[0], 5)[0])


def is_decimal(value: Fraction) -> bool:
    """Whether `value` has a finite decimal."""
    return bool(gmpy2.remove(gmpy2.remove(value.denominator, 2)[0], 5)[0] == 1)


def exact_decimal(value: Fraction, *, exponent: bool = True) -> str:
    """A finite decimal in full. Long runs of zeros, which CBC refuses, become an exponent.

    >>> [exact_decimal(Fraction(text)) for text in ("-5/2", "1/1000", "1e9", "25e-40")]
    ['-2.5', '0.001', '1000000000', '2.5e-39']
    """
    places = max(gmpy2.remove(value.denominator, prime)[1] for prime in (2, 5))
    digits, rest = divmod(abs(value.numerator) * gmpy2.mpz(10) ** places, value.denominator)
    if rest:
        raise InternalError(f"{fraction_text(value)} is not a finite decimal")
    text = str(digits).rjust(places + 1, "0")
    text = f"{text[:-places]}.{text[-places:]}" if places else text
    if exponent and len(text) > 20:
        significant, power = str(digits).rstrip("0"), len(str(digits)) - 1 - places
        if abs(power) <= MAX_EXPONENT:
            text = min(
                text, f"{significant[0]}.{significant[1:]}".rstrip(".") + f"e{power}", key=len
            )
    if len(text) - ("." in text) > MAX_DIGITS:
        raise WriteError(_TOO_LONG)
    return f"-{text}" if value < 0 else text
