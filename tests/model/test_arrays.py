"""Families of variables. Arithmetic on an array is NumPy's arithmetic on its values."""

import pickle
import sys
from fractions import Fraction

import pytest

from bilp_exact import Model, ModelError, Result, Status, solve
from bilp_exact.model import expression

np = pytest.importorskip("numpy")
sparse = pytest.importorskip("scipy.sparse")

A, V = np.array([[1, -2, 0], [4, 0, 7]]), np.array([3, 0, -5])


@pytest.fixture
def model():
    return Model()


@pytest.mark.parametrize(
    "formula",
    [
        "A @ x", "V @ x", "x @ V", "x @ A.T", "y @ V", "y @ A.T", "A.T @ y", "V[:2] @ y", "y.T",
        "sparse.csr_array(A) @ x", "sparse.coo_matrix(A) @ y.T", "y @ sparse.csc_array(A.T)",
        "A.tolist() @ x", "A * x", "y - x", "1 - y / 4", "V - (-x)", "y + x[0]", "x[1] - y",
        "V * x[0]", "x[2] / V[::2]", "A - x[0]", "y[:, 1:2] + x", "y[1]", "y[:, -1]", "x[::-2]",
        "y[-1, 1]", "x[[2, 0]]", "y[:, np.array([2, 2])]", "z[1, :, 1:]", "z.T", "x[:0].sum()",
        "y.sum()", "y.sum(0)", "z.sum(axis=1)", "z.sum(-1)", "x.sum(0)", "sum(y)", "sum(x)",
        "np.sum(y, axis=1)", "np.dot(A, x)", "np.diff(x)", "np.concatenate([x, y[0]])",
        "A[:0] @ x", "A[:, :0] @ x[:0]",
    ],
)  # fmt: skip
def test_an_array_has_the_value_of_its_formula(model, formula):
    shapes = {"x": 3, "y": (2, 3), "z": (2, 2, 3)}
    families = {name: model.integers(name, shape) for name, shape in shapes.items()}
    values = {x.name: Fraction(60 * x.index**2 + 60) for x in model.variables}
    result = Result(status=Status.LIMIT, method="b", values=values)
    numbers = {name: result[family].astype(int) for name, family in families.items()}
    expected, found = eval(formula, globals(), numbers), result[eval(formula, globals(), families)]
    assert np.shape(found) == expected.shape
    assert np.all(found == expected)


def test_each_comparison_is_a_row(model):
    x, t = model.continuous_variables("x", 3, None, V + 0.5), model.binary("t")
    model.add(np.float32([0.1, 2]) >= A @ x, "cap")
    model.add(x[:2], lower=[1, None], upper=2)
    model.add(t <= x[1:])
    model.add(each == 1 for each in x[2:])
    assert str(model).splitlines()[1:9] == [
        "cap[0]: x[0] - 2 x[1] <= 1/10",
        "cap[1]: 4 x[0] + 7 x[2] <= 2",
        "r3: 1 <= x[0] <= 2",
        "r4: x[1] <= 2",
        "r5: t - x[1] <= 0",
        "r6: t - x[2] <= 0",
        "r7: x[2] = 1",
        "x[0] <= 7/2",
    ]


def test_keys_give_a_dict(model):
    limits = {"a": 2, ("b", 1): 3}
    x = model.integers("x", iter(limits), upper=limits)
    model.maximize(sum(x.values()))
    result = solve(model)
    assert result[x] == limits
    assert result[x.values()] == [2, 3]
    assert list(result.values) == ["x[a]", "x[b,1]"]
    assert list(model.binaries("y", range(1, 3))) == [1, 2]


def test_numpy_is_optional(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    x = model.binaries("x", (2, 2))
    model.add([1, 1] @ x == 1)
    model.maximize((x * [[1, 5], [3, 2]]).sum())
    assert solve(model)[x] == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m, x: A.T @ x, r"shapes \(3, 2\) and \(3,\)"),
        (lambda m, x: x @ x, "not linear"),
        (lambda m, x: x * x, "not linear"),
        (lambda m, x: x <= [1, 2], "do not match"),
        (lambda m, x: x + [[1, 2, 3], [1]], "of one length"),  # noqa: RUF005
        (lambda m, x: 0 <= x <= 1, "no truth value"),
        (lambda m, x: x < 1, "strict"),
        (lambda m, x: x.sum(1), "no axis 1"),
        (lambda m, x: m.maximize(x), "expected a rational"),
        (lambda m, x: m.add(x, upper=[1, 2, "a"]), "found 'a'"),
        (lambda m, x: m.add_indicator(x[0], x <= 1), "expected one row"),
        (lambda m, x: m.add(x, upper=A), "does not fit"),
        (lambda m, x: m.add(x <= 1, "r"), r"already has a row named 'r\[2\]'"),
        (lambda m, x: m.binaries("x", [5, 2]), r"already has a variable named 'x\[2\]'"),
        (lambda m, x: m.binaries("y", [1, "1"]), "two keys"),
        (lambda m, x: m.binaries("y", [[1]]), "hashable"),
        (lambda m, x: m.binaries("y", (2, -1)), "negative"),
        (lambda m, x: m.binaries("y", "abc"), "a count, a shape or keys"),
        (lambda m, x: m.binaries("y", 2.0), "a count, a shape or keys"),
        (lambda m, x: m.binaries("", 2), "non-empty"),
        (lambda m, x: m.integers("y", ["a", "b"], upper={"a": 1}), "lack the key 'b'"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(model, mistake, message):
    x = model.binaries("x", 3)
    model.add(x[0] <= 1, "r[2]")
    before = str(model)
    with pytest.raises(ModelError, match=message):
        mistake(model, x)
    assert str(model) == before


@pytest.mark.parametrize("key", [2, (0, -4), (0, 0, 0), [True, False], ([0], [1])])
def test_a_bad_index_is_refused(model, key):
    with pytest.raises(IndexError):
        model.binaries("x", (2, 3))[key]


def test_a_long_sum_copies_each_term_only_a_few_times(model, monkeypatch):
    x, copied = model.binaries("x", 3000), []
    gather = expression.Expression._gathered

    def counting(self):
        copied.append(len(terms := gather(self)))
        return terms

    monkeypatch.setattr(expression.Expression, "_gathered", counting)
    head = sum(x)
    model.maximize(head - x[1] + x[1])
    assert (head + x[0]).terms[0] == 2
    assert head.terms == dict.fromkeys(range(3000), 1)
    assert sum(copied) < 6 * 3000
    assert pickle.loads(pickle.dumps(model)).objective.terms == head.terms


def test_pandas_may_stand_on_the_left():
    pandas = pytest.importorskip("pandas")
    model = Model()
    x, y = model.integers("x", 2, upper=9), model.integer("y")
    costs, table = pandas.Series([0.1, 3]), pandas.DataFrame([[1, 2], [3, 0.5]])
    assert repr(costs * x) == repr(x * costs) == "[1/10 x[0], 3 x[1]]"
    assert repr(costs * y) == "[1/10 y, 3 y]"
    assert repr(costs @ x) == "1/10 x[0] + 3 x[1]"
    assert repr(table * x) == "[[x[0], 2 x[1]], [3 x[0], 1/2 x[1]]]"
    assert repr(costs >= x) == repr(x <= costs)
    rows = model.add(table @ x, upper=costs)
    assert [(row.terms, row.upper) for row in rows] == [
        ({0: 1, 1: 2}, Fraction(1, 10)),
        ({0: 3, 1: Fraction(1, 2)}, 3),
    ]
    with pytest.raises(ModelError, match="pandas Series"):
        model.add(table @ x <= costs)


def test_not_equal_says_what_to_write_instead():
    model = Model()
    x = model.integers("x", 2)
    for left in x, x[0], x[0] + 1:
        with pytest.raises(ModelError, match=r"no !=.*add_indicator"):
            model.add(left != 3)


def test_a_model_as_arrays_is_the_same_problem_to_scipy():
    optimize = pytest.importorskip("scipy.optimize")
    model = Model()
    x, y = model.integer("x", None, 4), model.continuous("y")
    model.add(x + y / 3, lower=1, upper="9/2")
    model.add(y - x <= 2)
    model.maximize(x + y + 7)
    c, a, row_lower, row_upper, lower, upper, integrality, sense, constant = model.to_arrays()
    answer = optimize.milp(
        -c, integrality=integrality, bounds=(lower, upper), constraints=(a, row_lower, row_upper)
    )
    assert (sense, constant - answer.fun) == ("max", pytest.approx(solve(model).objective))
    assert model.to_arrays(exact=True).A[0, 1] == Fraction(1, 3)
    assert Model().to_arrays().A.shape == (0, 0)
    model.add_sos(1, [x, y], "one")
    with pytest.raises(ModelError, match="'one'"):
        model.to_arrays()
