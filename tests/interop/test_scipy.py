import copy
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import ModelError, Result, Status, milp
from bilp_exact.interop import scipy as adapter

np = pytest.importorskip("numpy")
optimize = pytest.importorskip("scipy.optimize")
sparse = pytest.importorskip("scipy.sparse")

A, UPPER = [[-1, 1], [3, 2], [2, 3]], [1, 12, 12]
RELAXED = [Fraction(9, 5), Fraction(14, 5)]


@given(st.integers(0, 2**32))
def test_agrees_with_scipy(seed):
    rng = random.Random(seed)
    size, height = rng.randint(1, 4), rng.randint(1, 3)

    def numbers(count, low, high):
        return np.array([rng.randint(low, high) for _ in range(count)])

    c, matrix = numbers(size, -5, 5), numbers(height * size, -4, 4).reshape(height, size)
    problem = {
        "integrality": numbers(size, 0, 1),
        "bounds": optimize.Bounds(numbers(size, -2, 0), numbers(size, 1, 3)),
        "constraints": optimize.LinearConstraint(matrix, -2, numbers(height, -2, 4)),
    }
    ours, theirs = milp(c, **problem), optimize.milp(c, **problem, options={"presolve": False})
    assert set(ours) >= set(theirs)
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    if ours.success:
        assert float(ours.fun) == pytest.approx(theirs.fun, abs=1e-4)
        assert c @ ours.x == ours.fun


def test_the_guide_is_passed_on():
    pytest.importorskip("highspy")
    answer = milp([0, -1], constraints=(A, None, UPPER), options={"guide": "highs"})
    assert (answer.result.stats["guide"], answer.x) == ("highs", RELAXED)


@pytest.mark.parametrize("cost", [1, -1])
@pytest.mark.parametrize("kinds", [[2, 3], np.array([3.0, 2.0]), 2])
def test_semicontinuous_variables_agree_with_scipy(kinds, cost):
    problem = {"integrality": kinds, "bounds": ([2, 3], [4, 5]), "constraints": ([2, 2], 1, 9)}
    ours, theirs = (solver([cost, 1.5 * cost], **problem) for solver in (milp, optimize.milp))
    assert [*ours.x, ours.fun] == pytest.approx([*theirs.x, theirs.fun])


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "constraints",
    [
        lambda: (A, None, UPPER),
        lambda: [A, -math.inf, UPPER],
        lambda: [(A, [None, "-inf", -np.inf], UPPER)],
        lambda: [(row, None, side) for row, side in zip(A, UPPER, strict=True)],
        lambda: tuple(([row], [None], [side]) for row, side in zip(A, UPPER, strict=True)),
        lambda: [(A[0], None, 1), (A[1:], None, 12)],
        lambda: [(-np.array(A), -np.array(UPPER))],
        lambda: [([], [], []), (np.empty((0, 2)), 0, 0), (A, None, UPPER)],
        lambda: (np.matrix(A), None, np.array(UPPER, dtype=np.float32)),
        lambda: (np.array(A, dtype=object) / Fraction(12), None, ["1/12", Decimal(1), True]),
        lambda: optimize.LinearConstraint(A, ub=UPPER),
        lambda: optimize.LinearConstraint(sparse.csc_array(A), ub=UPPER),
        lambda: [optimize.LinearConstraint(a, ub=b) for a, b in zip(A, UPPER, strict=True)],
        lambda: [(sparse.coo_array(a), None, b) for a, b in zip(A, UPPER, strict=True)],
        lambda: (sparse.csr_matrix(A), None, UPPER),
        lambda: (sparse.dok_array(A), None, UPPER),
    ],
)
def test_every_form_of_constraints(constraints):
    assert milp([0, -1], constraints=constraints()).x == RELAXED


@pytest.mark.parametrize(
    ("bounds", "x"),
    [
        (("1/3", 2), [Fraction(1, 3), 2]),
        (([-1, None], [math.inf, 10**400]), [-1, 10**400]),
        ([[1], range(4, 6)], [1, 5]),
        ((np.array(0.1), np.float32(0.7)), [Fraction(1, 10), Fraction(7, 10)]),
        ((0, np.array([0.1, 0.7], dtype=np.float32)), [0, Fraction(7, 10)]),
        (optimize.Bounds(-1, [np.inf, 0.3]), [-1, Fraction(3, 10)]),
    ],
)
def test_every_form_of_bounds(bounds, x):
    assert milp([1, -1], bounds=bounds).x == x


@pytest.mark.parametrize("integrality", [1, True, [1], [0, 1], np.ones(2), np.array([True, True])])
def test_every_form_of_integrality(integrality):
    assert milp([0, -1], integrality=integrality, constraints=(A, None, UPPER)).fun == -2


def test_variables_are_nonnegative_by_default():
    assert milp(3, constraints=[]).x == [0]


def test_duplicate_sparse_entries_are_summed_exactly():
    matrix = sparse.coo_array(([0.1, 0.2, 1, -1], ([0] * 4, [0, 0, 1, 1])))
    assert milp([-1, 1], constraints=(matrix, None, 0.3)).x == [1, 0]
    assert matrix.nnz == 4


@pytest.mark.parametrize(("floats", "status"), [("decimal", 0), ("binary", 2)])
def test_what_a_float_means(floats, status):
    options = {"floats": floats}
    answer = milp([1, 1], bounds=(1, 1), constraints=([0.1, 0.2], 0.3, 0.3), options=options)
    assert answer.status == status


def test_the_result_is_a_dict_with_attributes():
    answer = milp([0, -1], constraints=(A, None, UPPER))
    assert answer.x is answer["x"]
    assert (answer.success, answer.mip_dual_bound, answer.mip_gap) == (True, answer.fun, 0)
    assert all(type(value) is Fraction for value in [answer.fun, *answer.x])
    assert answer.result.values == {"x0": RELAXED[0], "x1": RELAXED[1]}
    assert not hasattr(answer, "nit")
    assert pickle.loads(pickle.dumps(answer)) == copy.deepcopy(answer) == answer
    assert "x: [9/5, 14/5]" in repr(answer)
    assert "0" * 5000 in repr(milp([1], bounds=(10**5000, None)))


@pytest.mark.parametrize(("bounds", "status"), [((1, 0), 2), ((None, 0), 3), ((None,), 3)])
def test_no_optimum(bounds, status):
    answer = milp([1], bounds=bounds)
    assert (answer.status, answer.success, answer.x, answer.fun) == (status, False, None, None)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"node_limit": 0}])
def test_limits(limit):
    answer = milp([1], integrality=1, bounds=(0, 9), options={"method": "enumerate", **limit})
    assert (answer.status, answer.success, answer.x, answer.mip_gap) == (1, False, None, None)


@pytest.mark.parametrize(
    ("status", "fun", "code", "gap"),
    [(Status.LIMIT, -4, 1, Fraction(1, 4)), (Status.EPSILON_OPTIMAL, 0, 0, math.inf)],
)
def test_a_point_with_a_gap(monkeypatch, status, fun, code, gap):
    fun = Fraction(fun)
    result = Result(status=status, method="b", objective=fun, bound=-5, values={"x0": fun})
    monkeypatch.setattr(adapter, "solve", lambda model: result)
    answer = milp([1])
    assert (answer.status, answer.x, answer.mip_gap) == (code, [fun], gap)


def test_options(capsys):
    options = {"disp": True, "presolve": False, "mip_rel_gap": 0.5, "method": "enumerate"}
    milp([1], options=options)
    assert capsys.readouterr().out == "bilp-exact: optimal, objective 0, by method enumerate\n"
    assert len(options) == 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"c": []}, "^c: expected at least one"),
        ({"c": [1, math.nan]}, "^c: .*nan"),
        ({"c": [[1, 2]]}, r"^c: .*\[1, 2\]"),
        ({"c": sparse.coo_array([[1, 2]])}, "^c: expected a dense"),
        ({"integrality": np.array([4, 0])}, "^integrality: .* 2 or 3, found '4'"),
        ({"integrality": 0.5}, "^integrality: .*1/2"),
        ({"integrality": [1, 1, 1]}, "^integrality: expected one value or 2, found 3"),
        ({"bounds": 5}, "^bounds: expected Bounds"),
        ({"bounds": (math.inf, None)}, "^bounds: a lower bound cannot be inf"),
        ({"constraints": 5}, "^constraints: .*found int"),
        ({"constraints": ([[1, 2], [3]], 0, 1)}, "a row of A has 1 entries, but c has 2"),
        ({"constraints": (sparse.eye(3), 0, 1)}, "a row of A has 3 entries"),
        ({"constraints": [(A, 0, 1), (A, 0, [1, 2])]}, r"^constraints\[1\]: .* or 3, found 2"),
        ({"constraints": optimize.NonlinearConstraint(sum, 0, 1)}, "NonlinearConstraint"),
        ({"options": {"time_limt": 1}}, "no option 'time_limt'"),
        ({"options": {"node_limit": -1}}, "node_limit"),
        ({"options": ["disp"]}, "options must be a dict"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ModelError, match=message):
        milp(**{"c": [1, 1], **arguments})


def test_a_semicontinuous_variable_needs_no_upper_bound():
    answer = milp([3, 1], integrality=[0, 2], bounds=([0, 5], None), constraints=([1, 1], 2, None))
    assert (answer.fun, answer.x) == (5, [0, 5])
