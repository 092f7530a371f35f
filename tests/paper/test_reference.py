"""The reference against enumeration, and the fast engine against the reference.

BILP_MODELS=5000 makes the long run.
"""

import os
import shutil
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, Status, TooLargeError, paper, solve
from bilp_exact.paper import reference
from bilp_exact.paper.reference import Polynomial, Problem, Tableau, maximize
from bilp_exact.testing import check_trace
from tests.paper.samples import (
    booleans_of,
    cube,
    in_the_papers_form,
    random_model,
    random_problem,
    randoms,
)
from tests.solving.samples import integer_part


def untidy(random):
    """General integers, any bounds, ranges and equations. Some are infeasible or unbounded."""
    model = Model()
    for j in range(random.randint(0, 4)):
        low = random.choice([0, 0, 0, -2, 1])
        model.integer(f"n{j}", low, low + random.choice([1, 1, 1, 0, 2, 3]))
    for j in range(random.randint(0, 2)):
        model.continuous(f"y{j}", random.choice([None, 0, "-3/2"]), random.choice([None, 2]))

    def some_sum():
        return sum(Fraction(random.randint(-4, 4), random.choice([1, 1, 2])) * x for x in xs)

    xs = model.variables
    for _ in range(random.randint(0, 3)):
        low = random.randint(-4, 2)
        sides = random.choice([(low, None), (None, -low), (low, low + 3), (low, low)])
        model.add(some_sum(), lower=sides[0], upper=sides[1])
    random.choice([model.minimize, model.maximize])(some_sum() + 1)
    return model


def test_alone_in_a_folder_it_solves_the_readmes_example(tmp_path):
    shutil.copy(reference.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", "reference.py"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "x = 1 0 1\nf(x) = 7\n"


def test_many_seeded_models_agree_with_b_and_enumeration():
    statuses = Counter()
    for seed in range(int(os.environ.get("BILP_MODELS", 50))):
        model = (untidy if seed % 3 else random_model)(Random(seed))
        truth = solve(model, method="enumerate")
        statuses[str(truth.status)] += 1
        for method in "reference", "b":
            result = solve(model, method=method)
            assert (result.status, result.objective) == (truth.status, truth.objective), seed
            if truth.status is Status.OPTIMAL:
                assert integer_part(model, result) == integer_part(model, truth), seed
    print(dict(statuses))
    assert len(statuses) == 3


@given(randoms)
def test_maximize_agrees_with_enumeration(random):
    n1, n2, m = random.randint(0, 3), random.randint(0, 1), random.randint(0, 3)
    c, *A = ([random.randint(-3, 5) for _ in range(n1 + n2)] for _ in range(m + 1))
    b, equations = [random.randint(0, 5) for _ in A], random.randint(0, min(m, 1))
    model = Model()
    xs = [model.binary(f"x{j}") if j < n1 else model.continuous(f"x{j}") for j in range(n1 + n2)]
    objective, *rows = (sum(a * x for a, x in zip(row, xs, strict=True)) for row in (c, *A))
    for i, row in enumerate(rows):
        model.add(row, lower=b[i] if i >= m - equations else None, upper=b[i])
    model.maximize(objective)
    truth = solve(model, method="enumerate")
    if truth.status is Status.UNBOUNDED:
        with pytest.raises(ValueError, match="the objective is unbounded"):
            maximize(c, A, b, booleans=n1, equations=equations)
    elif (x := maximize(c, A, b, booleans=n1, equations=equations)) is None:
        assert truth.status is Status.INFEASIBLE
    else:
        assert {type(x_j) for x_j in x} <= {Fraction}
        assert x[:n1] == integer_part(model, truth)
        for variable, x_j in zip(xs, x, strict=True):
            model.add(variable == x_j)
        assert solve(model, method="enumerate").objective == truth.objective


@given(randoms, st.sampled_from([Fraction(1, 7), 1, 5]))
def test_theorem_1_and_the_gap(random, epsilon):
    model = random_model(random, booleans=(2, 3))
    truth = solve(model, method="enumerate")
    result = solve(model, method="reference", epsilon=epsilon)
    if truth.status is Status.OPTIMAL:
        low, high = sorted([result.objective, result.bound])
        assert low <= truth.objective <= high < low + epsilon
        problem, _ = in_the_papers_form(model, None)
        most = paper.theorem_1(*reference.objective_range(problem), epsilon)
        assert len(list(reference.bisection(problem, epsilon))) <= most


def test_a_hair_between_two_mixed_values_is_seen():
    large = 10**20
    assert maximize([0, 1], [[1, large]], [large + 1], booleans=1) == [0, 1 + Fraction(1, large)]


def iterations_of_both(random):
    model, order, threshold = random_problem(random)
    problem, t = in_the_papers_form(model, order, threshold)
    ours = list(reference.b_algorithm(problem, t))
    return model, order, threshold, ours, list(paper.steps(model, order=order, threshold=threshold))


def test_the_fast_engine_has_the_references_iterates():
    """Only at a degenerate iterate may two bases, and with them the cuts kept, differ."""
    compared = 0
    for seed in range(60):
        _, order, _, iterations, steps = iterations_of_both(Random(seed))
        for (cuts, x), step in zip(iterations, steps, strict=False):
            if cuts != [cut.number for cut in step._cuts]:
                break
            assert booleans_of(step) == (x and tuple(x[: len(order)]))
        else:
            assert len(iterations) == len(steps)
            compared += 1
        last = iterations[-1].x
        assert booleans_of(steps[-1]) == (last and tuple(last[: len(order)]))
    assert compared >= 55


@given(randoms)
def test_the_references_iterates_pass_the_check_of_traces(random):
    model, order, threshold, iterations, _ = iterations_of_both(random)
    steps = [
        {
            "threshold": threshold,
            "point": x and dict(zip(order, x, strict=False)),
            "dropped": [r for r in cuts if r not in following.cuts],
        }
        for (cuts, x), following in pairwise([*iterations, iterations[-1]])
    ]
    trace = {"format": "bilp-exact-trace", "version": 1, "order": order, "runs": [{"steps": steps}]}
    assert check_trace(trace, model).reason is None


def test_theorem_3_is_reached():
    problem, _ = in_the_papers_form(cube(3), None)
    assert len(list(reference.b_algorithm(problem, None))) == 2**3


coefficients = st.lists(st.integers(-3, 3).map(Fraction), max_size=4)


@given(coefficients, coefficients)
def test_polynomials_are_ordered_as_for_a_small_eta(first, second):
    p, q = Polynomial(first), Polynomial(second)
    u, v = (sum(a / 100**k for k, a in enumerate(each)) for each in (first, second))
    assert (p < q, p == q, p > q, p > 0) == (u < v, u == v, u > v, u > 0)
    assert (p / -2 + q >= 1) == (v - u / 2 >= 1)


def test_beales_example_does_not_cycle():
    pivots = []

    def watch(event):
        pivots.append(event)
        assert len(pivots) < 50

    tableau = Tableau(4, watch)
    tableau.add_inequality([Fraction(1, 4), -8, -1, 9], 0)
    tableau.add_inequality([Fraction(1, 2), -12, Fraction(-1, 2), 3], 0)
    tableau.add_inequality([0, 0, 1], 1)
    assert tableau.primal_simplex([Fraction(3, 4), -20, Fraction(1, 2), -6]) == Fraction(5, 4)


def test_the_remark():
    problem = Problem([Fraction(1, 4), Fraction(1, 6), Fraction(0)], [], [], 2)
    assert reference.exact_epsilon(problem) == Fraction(1, 12)


def test_a_float_is_the_decimal_that_it_prints_as():
    assert maximize([1, 1], [[0.1, 0.2]], [0.3], booleans=2) == [1, 1]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": [[1]]}, "2 columns"),
        ({"b": []}, "0 rows"),
        ({"booleans": 3}, "booleans must be from 0 to 2"),
        ({"equations": 2}, "equations from 0 to 1"),
        ({"epsilon": 0}, "must be positive"),
        ({"c": [1, float("nan")]}, "nan"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        maximize(**{"c": [1, 1], "A": [[1, 1]], "b": [1], "booleans": 2} | changes)


def odd_sum(booleans):
    model = Model()
    model.add(sum(2 * model.binary(f"x{j}") for j in range(booleans)) == booleans | 1)
    return model


def test_a_limit_stops_it():
    assert solve(odd_sum(40), method="reference", time_limit=0.05).status is Status.LIMIT


def test_a_stopped_run_keeps_its_point_and_bound(monkeypatch):
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    model = Model()
    x, y = model.binary("x"), model.binary("y")
    model.add(2 * x + 2 * y <= 3)
    model.minimize(1 - x - 9 * y)
    result = solve(model, method="reference", progress=lambda now: now.bound is not None)
    assert (result.status, result.objective, result.bound) == ("limit", 0, Fraction(-17, 2))


def test_a_model_past_its_size_is_refused():
    with pytest.raises(TooLargeError, match="takes 64 variables"):
        solve(odd_sum(65), method="reference")
