from fractions import Fraction

import pytest
import sympy
from sympy import And, Eq, Ne, Or, Rational, Symbol, oo, pi, sqrt

from bilp_exact import ModelError, solve
from bilp_exact.interop.sympy import to_model

x, y, z = sympy.symbols("x y z")


def test_solving():
    relations = [4 * x + 3 * y + 3 * z <= 17, Eq(3 * z, x + 1), And(y >= 0, y <= 7)]
    model = to_model(relations, maximize=5 * x + 4 * y + 2 * z + 10, integers=[y], binaries=[x])
    result = solve(model)
    assert result.objective == Fraction(92, 3)
    assert result.values == {"x": 0, "y": 5, "z": Fraction(1, 3)}


@pytest.mark.parametrize(
    ("relations", "lines"),
    [
        (x >= 2 * (y - 1) / 3, ["r1: -x + 2/3 y <= 2/3", "x free", "y free"]),
        (Eq(0.1 * x + y, 0.3), ["r1: 1/10 x + y = 3/10", "x free", "y free"]),
        ([-3 * x <= 1, x >= -5, x <= 9, [2 * x <= 7]], ["-1/3 <= x <= 7/2"]),
        (Eq(-2 * x, 1), ["x = -1/2"]),
        ([x <= oo, x >= -oo, sympy.true], ["x free"]),
        (x <= x + 1, ["x free"]),
        (x >= x + 1, ["r1: 0 <= -1", "x free"]),
        (Eq(x, x + 1, evaluate=False), ["r1: 0 = 1", "x free"]),
        (sympy.false, ["r1: 0 <= -1"]),
        (
            sympy.Sum(y * sympy.IndexedBase("a")[y], (y, 1, 2)) <= 1,
            ["r1: a[1] + 2 a[2] <= 1", "a[1] free", "a[2] free"],
        ),
    ],
)
def test_relations(relations, lines):
    assert str(to_model(relations)).splitlines() == ["minimize 0", *lines]


@pytest.mark.parametrize(
    ("assumptions", "line"),
    [
        ({"real": True}, "n free"),
        ({"nonnegative": True}, "n >= 0"),
        ({"nonpositive": True, "rational": True}, "n <= 0"),
        ({"integer": True, "positive": True}, "n >= 1, integer"),
        ({"integer": True, "negative": True}, "n <= -1, integer"),
    ],
)
def test_assumptions(assumptions, line):
    assert str(to_model(minimize=Symbol("n", **assumptions))).splitlines()[1] == line


def test_numbers():
    assert to_model(minimize=0.1 * x, floats="binary").objective.terms == {0: Fraction(0.1)}
    assert to_model(x * Rational(1, 10**5000) <= 1).variables[0].upper == 10**5000


@pytest.mark.parametrize(
    ("relation", "message"),
    [
        (x * y + z <= 1, r"'x\*y' is non-linear"),
        (x**2 <= 1, r"'x\*\*2' is non-linear"),
        (1 / x <= 1, "non-linear"),
        (abs(x) <= 1, "non-linear"),
        (10**5000 * x * y <= 1, "non-linear"),
        (sqrt(2) * x <= 1, r"'sqrt\(2\)' is irrational"),
        (x <= pi, "'pi' is irrational"),
        (Eq(x, sympy.I), "'I' .* rational"),
        (x >= oo, "'oo' .* finite"),
        (x < 1, "'x < 1' is strict"),
        (Ne(x, 1), "strict"),
        (Or(x <= 0, x >= 1), "expected a relation"),
        (x + 1, "expected a relation"),
        ("x <= 1", "expected a relation"),
        (x == 1, r"write Eq\("),
        (Eq(sympy.Matrix([x, y]), sympy.Matrix([1, 2])), "matrix"),
        (x + Symbol("p", positive=True) <= 1, "'p' is strict"),
        (x + Symbol("e", even=True) <= 1, "'e' is assumed even"),
        (x + Symbol("n", nonzero=True) <= 1, "'n' is assumed .*zero"),
        (x + Symbol("x", integer=True) <= 1, "already has a variable named 'x'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(relation, message):
    with pytest.raises(ModelError, match=message):
        to_model([relation])


def test_misuse():
    with pytest.raises(ModelError, match="not both"):
        to_model(minimize=x, maximize=x)
    with pytest.raises(ModelError, match="integers must hold symbols"):
        to_model(minimize=x, integers=["x"])


def test_a_result_takes_symbols_and_expressions():
    a, v = sympy.Symbol("a", integer=True), sympy.IndexedBase("v")
    result = solve(to_model([2 * a <= 7, 3 * v[1] <= a], maximize=a + v[1] / 2))
    assert (result[a], result[v[1]], result[a / 2 + v[1]]) == (3, 1, Fraction(5, 2))
    assert list(result[sympy.Matrix([a, v[1]])]) == result[[a, v[1]]] == [3, 1]
    with pytest.raises(KeyError, match="b"):
        result[sympy.Symbol("b")]
