"""Numbers of every origin, against `Fraction` and `Decimal`."""

import math
from decimal import Context, Decimal
from fractions import Fraction

import gmpy2
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import ModelError, TooLargeError
from bilp_exact.model.numbers import decimal_text, exact, exact_bound, fraction_text, readable_text

doubles = st.floats(allow_nan=False, allow_infinity=False)


def assert_is(value, expected):
    """A fraction of foreign integers would overflow or fail to print, far from here."""
    assert (type(value), type(value.numerator), type(value.denominator)) == (Fraction, int, int)
    assert value == Fraction(expected)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (2**53 + 1, 2**53 + 1),
        (True, 1),
        (0.1, "1/10"),
        (-0.0, 0),
        (1e23, 10**23),
        (5e-324, "5e-324"),
        (Decimal("-1.10E+3"), -1100),
        (" -7/2 ", "-7/2"),
        ("+.5", "1/2"),
        ("1.5d-3", "3/2000"),
        ("0.1/0.3", "1/3"),
        ("007", 7),
        ("1e+010", 10**10),
        (gmpy2.mpz(10) ** 30, 10**30),
        (gmpy2.mpq(-2, 6), "-1/3"),
        (gmpy2.mpfr("0.1", 20), "1/10"),
        (gmpy2.mpfr("0.1", 200), "1/10"),
        (sympy.Rational(2, 7), "2/7"),
        (sympy.Integer(-4), -4),
        (sympy.Float("-0.1"), "-1/10"),
        (sympy.Float("0.1234567890123456789012345", 40), "0.1234567890123456789012345"),
    ],
    ids=repr,
)
def test_a_number_means_what_it_prints_as(value, expected):
    assert_is(exact(value), expected)


def test_numpy_numbers_keep_their_own_precision():
    numpy = pytest.importorskip("numpy")
    for kind in numpy.float16, numpy.float32, numpy.float64:
        assert_is(exact(kind(0.1)), "1/10")
        assert_is(exact(kind(0.1), "binary"), float(kind(0.1)))
    assert_is(exact(numpy.uint64(2**64 - 1)), 2**64 - 1)
    assert_is(exact(numpy.array(0.25)), "1/4")
    assert_is(exact(numpy.bool_(True)), 1)
    assert exact_bound(numpy.float32("-inf"), -1) is None
    for value in numpy.float32("nan"), numpy.array([1]), numpy.complex128(1):
        with pytest.raises(ModelError, match="expected a"):
            exact(value)


@given(doubles)
def test_a_float_is_its_shortest_decimal_or_its_binary_value(value):
    assert_is(exact(value), repr(value))
    for same in value, gmpy2.mpfr(value), sympy.Float(value):
        assert_is(exact(same, "binary"), value)


@given(
    st.from_regex(
        r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,3})?", fullmatch=True
    )
)
def test_text_is_read_as_decimal_reads_it(text):
    assert_is(exact(text), Decimal(text))


@pytest.mark.parametrize(
    "value",
    [
        *["", ".", "-", "1e", "e5", "1,5", "1_000", "0x10", "--1", "1 2", "1/", "1/2/3", "\u0661"],
        *["nan", "inf", math.nan, math.inf, Decimal("NaN"), gmpy2.mpfr("inf"), sympy.oo],
        *[None, [1], b"1", 1j, sympy.sqrt(2), sympy.Symbol("x")],
    ],
    ids=repr,
)
def test_what_is_no_rational_is_refused(value):
    with pytest.raises(ModelError, match=r"expected a .*number, found"):
        exact(value)


def test_a_zero_denominator_is_refused():
    with pytest.raises(ModelError, match=r"'1/0\.0' divides by zero"):
        exact("1/0.0")


@pytest.mark.parametrize("infinity", [math.inf, Decimal("inf"), gmpy2.mpfr("inf"), sympy.oo])
def test_only_an_infinity_on_its_own_side_is_no_bound(infinity):
    assert exact_bound(infinity, 1) is exact_bound(-infinity, -1) is None
    with pytest.raises(ModelError, match="a lower bound cannot be"):
        exact_bound(infinity, -1)
    with pytest.raises(ModelError, match="an upper bound cannot be"):
        exact_bound(-infinity, 1)


def test_a_huge_bound_is_a_bound():
    assert exact_bound(1e30, 1) == 10**30
    assert exact_bound(10**5000, 1) == 10**5000


def test_the_limits_are_where_the_manual_says():
    assert exact("9" * 100_000) + 1 == 10**100_000
    assert exact("1e10000") * exact("1e-10000") == 1
    for text in "9" * 100_001, "1e10001", "1e-10001", "1e" + "9" * 5000:
        with pytest.raises(TooLargeError, match="limit") as error:
            exact(text)
        assert len(str(error.value)) < 200


@given(st.fractions(), st.sampled_from([0, 5000]))
def test_exact_text_reads_back_at_any_length(value, zeros):
    value *= 10**zeros
    assert exact(fraction_text(value)) == value


@given(st.fractions().filter(bool), st.sampled_from([-400, 0, 400]))
def test_decimal_text_has_twelve_right_digits(value, power):
    value *= Fraction(10) ** power
    error = abs(Fraction(decimal_text(value)) - value)
    place = Context(prec=60).divide(value.numerator, value.denominator).adjusted()
    assert error <= Fraction(10) ** (place - 11) / 2


@given(st.fractions(max_denominator=40).filter(lambda value: value.denominator > 1))
def test_a_rounded_decimal_is_marked(value):
    text, decimal = readable_text(value).split()
    assert Fraction(text) == value
    assert ("~" in decimal) == (Fraction(decimal.strip("(~)")) != value)
