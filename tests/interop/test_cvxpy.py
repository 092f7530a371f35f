"""The solver for CVXPY, against CVXPY's own way to HiGHS."""

from fractions import Fraction

import pytest

from bilp_exact import ModelError

cp = pytest.importorskip("cvxpy")
np = pytest.importorskip("numpy")

from bilp_exact.interop.cvxpy import BilpExact  # noqa: E402


def test_the_exact_result_stands_beside_the_floats():
    count, level = cp.Variable(integer=True, bounds=[0, 5]), cp.Variable(nonneg=True)
    cap = count + 3 * level <= 7
    problem, solver = cp.Problem(cp.Maximize(count + level + 0.1), [cap]), BilpExact(verify=True)
    assert problem.solve(solver=solver) == pytest.approx(17 / 3 + 0.1)
    assert (problem.status, level.value, cap.dual_value) == ("optimal", 2 / 3, 1 / 3)
    assert (solver.value(count), solver.value(level)) == (5, Fraction(2, 3))
    assert solver.result.objective == Fraction(17, 3) + Fraction(1, 10)
    assert problem.solver_stats.extra_stats is solver.result


@pytest.mark.parametrize("seed", range(6))
def test_points_and_duals_are_those_of_highs(seed):
    random = np.random.default_rng(seed)
    x = cp.Variable((2, 3))
    rows = [
        cp.sum(cp.multiply(random.random((2, 3)).round(2), x), axis=1) == 1,
        x >= -random.random((2, 3)).round(2),
        x[0] + 2 * x[1] <= 2 + random.random(3).round(2),
    ]
    goal = (cp.Minimize, cp.Maximize)[seed % 2](cp.sum(cp.multiply(random.normal(size=(2, 3)), x)))
    problem, solver = cp.Problem(goal, rows), BilpExact()
    theirs = [problem.solve(solver=cp.SCIPY), x.value, *(row.dual_value for row in rows)]
    ours = [problem.solve(solver=solver), x.value, *(row.dual_value for row in rows)]
    for mine, other in zip(ours, theirs, strict=True):
        assert mine == pytest.approx(other, abs=1e-7)
    assert (solver.value(x).astype(float) == x.value).all()


def test_atoms_and_parameters_work_and_one_solver_serves_two_problems():
    x, pick, goal = cp.Variable(2), cp.Variable(2, boolean=True), cp.Parameter()
    rows = [3 * x == pick + goal, cp.sum(pick) == 1]
    least = cp.Problem(cp.Minimize(cp.norm1(x)), rows)
    most = cp.Problem(cp.Maximize(cp.min(x)), rows)
    solver = BilpExact()
    for goal.value in 1, 4:
        least.solve(solver=solver)
        assert solver.result.objective == Fraction(2 * int(goal.value) + 1, 3)
        most.solve(solver=solver)
        assert solver.result.objective == Fraction(int(goal.value), 3)


def test_no_tolerance_makes_a_problem_feasible():
    x = cp.Variable(boolean=True)
    problem = cp.Problem(cp.Minimize(x), [x >= 1e-9, x <= 1 - 1e-9])
    assert (problem.solve(solver=BilpExact()), problem.status) == (np.inf, "infeasible")
    problem = cp.Problem(cp.Maximize(cp.Variable(integer=True)))
    assert (problem.solve(solver=BilpExact()), problem.status) == (np.inf, "unbounded")


def test_what_cannot_be_done_is_named():
    x, solver = cp.Variable(), BilpExact()
    problem = cp.Problem(cp.Minimize(x), [x >= 1, x <= np.inf])
    with pytest.raises(ModelError, match="no values yet"):
        solver.value(x)
    with pytest.raises(ModelError, match="no option 'gap'"):
        problem.solve(solver=solver, gap=1)
    with pytest.raises(cp.SolverError, match="limit"):
        problem.solve(solver=solver, time_limit=0)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(x**2)).solve(solver=solver)
    problem.solve(solver=solver)
    with pytest.raises(ModelError, match="expected a variable of the problem"):
        solver.value(cp.Variable())


def test_a_variable_with_a_structure_is_not_misread():
    x, y = cp.Variable((2, 2), symmetric=True), cp.Variable(3)
    solver = BilpExact()
    cp.Problem(cp.Minimize(cp.sum(x) + cp.sum(y)), [x >= np.eye(2), y >= 7]).solve(solver=solver)
    with pytest.raises(ModelError, match="expected a variable of the problem"):
        solver.value(x)
