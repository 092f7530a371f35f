"""Arithmetic on variables is arithmetic on their values."""

import math
import operator
from decimal import Decimal
from fractions import Fraction

import gmpy2
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, ModelError

numbers = st.fractions(-3, 3, max_denominator=3)
points = st.tuples(numbers, numbers, numbers)
# A formula is a variable's index, or an operator with its operands.
formulas = st.recursive(
    st.integers(0, 2),
    lambda inner: st.one_of(
        st.tuples(st.sampled_from([operator.neg, operator.pos]), inner),
        st.tuples(st.sampled_from([operator.add, operator.sub]), inner, inner),
        st.tuples(st.sampled_from([operator.add, operator.sub, operator.mul]), inner, numbers),
        st.tuples(st.sampled_from([operator.add, operator.sub, operator.mul]), numbers, inner),
        st.tuples(st.just(operator.truediv), inner, numbers.filter(bool)),
    ),
    max_leaves=6,
)


def evaluate(formula, leaves):
    if isinstance(formula, tuple):
        return formula[0](*(evaluate(operand, leaves) for operand in formula[1:]))
    return leaves[formula] if isinstance(formula, int) else formula


def three_variables(**options):
    model = Model(**options)
    return model, [model.continuous(name) for name in "xyz"]


def total(terms, point):
    return sum(a * point[j] for j, a in terms.items())


@given(formulas, points)
def test_an_expression_has_the_value_of_its_formula(formula, point):
    expression = +evaluate(formula, three_variables()[1])
    assert total(expression.terms, point) + expression.constant == evaluate(formula, point)
    assert all(expression.terms.values())


@pytest.mark.parametrize("compare", [operator.le, operator.ge, operator.eq])
@given(formulas, formulas | numbers, points)
def test_a_row_holds_where_its_comparison_does(compare, left, right, point):
    model, variables = three_variables()
    for first, second in (left, right), (right, left):
        row = model.add(compare(evaluate(first, variables), evaluate(second, variables)))
        value = total(row.terms, point)
        holds = (row.lower is None or row.lower <= value) and (
            row.upper is None or value <= row.upper
        )
        assert holds == compare(evaluate(first, point), evaluate(second, point))


@pytest.mark.parametrize(
    "tenth",
    [0.1, "1/10", Decimal("0.1"), gmpy2.mpq(1, 10), gmpy2.mpfr("0.1"), sympy.Rational(1, 10)],
    ids=repr,
)
def test_any_number_may_stand_on_either_side(tenth):
    model, (x, y, _) = three_variables()
    row = model.add(tenth >= tenth * x + y * tenth)
    assert row[1:] == ({0: Fraction(1, 10), 1: Fraction(1, 10)}, None, Fraction(1, 10))


def test_a_numpy_scalar_on_the_left_is_not_widened():
    numpy = pytest.importorskip("numpy")
    _, (x, _, _) = three_variables()
    assert (numpy.float32(0.1) * x).terms == {0: Fraction(1, 10)}


def test_binary_floats_hold_in_every_place():
    model, (x, _, _) = three_variables(floats="binary")
    tenth = Fraction(0.1)
    assert model.add(0.1 * x <= 0.1)[1:] == ({0: tenth}, None, tenth)
    assert model.add(x / 0.1, lower=0.1)[1:] == ({0: 1 / tenth}, tenth, None)
    assert model.continuous("w", 0.1).lower == (x + 0.1).constant == tenth


def test_no_operation_changes_its_operands():
    model, (x, y, _) = three_variables()
    first = second = x + y
    row = model.add(first, upper=1)
    second += x
    second *= 2
    assert first.terms == row.terms == {0: 1, 1: 1}
    assert second.terms == {0: 4, 1: 2}


def test_an_infinite_side_is_no_side():
    model, (x, _, _) = three_variables()
    assert model.add(x + 1 <= math.inf)[2:] == model.add(x >= -math.inf)[2:] == (None, None)


def test_expressions_print_as_people_write_them():
    _, (x, y, _) = three_variables()
    assert [repr(each) for each in (2 * y / 3 - x - 4, -x, x - x, 2 * x >= y, x == 1)] == [
        "2/3 y - x - 4",
        "-x",
        "0",
        "2 x - y >= 0",
        "x - 1 = 0",
    ]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda x, y: x * y, "of x and y is not linear"),
        (lambda x, y: x / (y + 1), "is not linear"),
        (lambda x, y: x / 0, "cannot divide x by zero"),
        (lambda x, y: x < 1, "no strict inequalities"),
        (lambda x, y: x > y, "no strict inequalities"),
        (lambda x, y: 1 <= x <= 2, "no truth value"),
        (lambda x, y: x != y, "no !="),
        (lambda x, y: x + math.nan, "finite number"),
        (lambda x, y: x >= math.inf, "a lower bound cannot be inf"),
        (lambda x, y: x + Model().binary("other"), "other belongs to another model"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    _, (x, y, _) = three_variables()
    with pytest.raises(ModelError, match=message):
        mistake(x, y)
