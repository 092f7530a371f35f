import math
from fractions import Fraction

import pytest

pulp = pytest.importorskip("pulp")

from bilp_exact import ModelError, Result, Status  # noqa: E402
from bilp_exact.interop import pulp as adapter  # noqa: E402
from bilp_exact.interop.pulp import BilpExact, to_model  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture
def problem():
    problem = pulp.LpProblem("tiny", pulp.LpMaximize)
    pick, count = pulp.LpVariable("pick", cat="Binary"), pulp.LpVariable("count", 0, 7, "Integer")
    level = pulp.LpVariable("level", upBound=2.5)
    problem += 5 * pick + 4 * count + 2 * level + 10
    problem += 4 * pick + 3 * count + 3 * level <= 17, "cap"
    problem += 3 * level - pick == 1, "link"
    problem += 0.1 * count + level + 0 * pick >= 0.2
    return problem


def test_to_model(problem):
    assert str(to_model(problem)).splitlines() == [
        "maximize 5 pick + 4 count + 2 level + 10",
        "cap: 4 pick + 3 count + 3 level <= 17",
        "link: 3 level - pick = 1",
        "_C1: 1/10 count + level >= 1/5",
        "0 <= count <= 7, integer",
        "level <= 5/2",
        "0 <= pick <= 1, integer",
    ]
    assert to_model(problem, floats="binary").rows[2].lower == Fraction(0.2)


@pytest.mark.parametrize("mip", [True, False])
def test_agrees_with_highs(problem, mip):
    pytest.importorskip("highspy")
    problem.solve(pulp.HiGHS(mip=mip, msg=False))
    expected = [x.varValue for x in problem.variables()]
    assert problem.solve(BilpExact(mip=mip)) == pulp.LpStatusOptimal
    assert [x.varValue for x in problem.variables()] == pytest.approx(expected)


def test_exact_values(problem, capsys):
    solver = BilpExact(msg=True, method="enumerate", gapRel=0.5).copy()
    problem.solve(solver)
    assert "92/3" in capsys.readouterr().out
    assert (solver.result.method, problem.sol_status) == ("enumerate", pulp.LpSolutionOptimal)
    assert solver.value(problem.objective) == solver.result.objective == Fraction(92, 3)
    assert solver.value(problem.variablesDict()["level"]) == Fraction(1, 3)
    assert problem.constraints["cap"].slack == 1


@pytest.mark.parametrize(("objective", "value"), [(None, 0), (7, 7)])
def test_an_objective_without_variables(problem, objective, value):
    problem.objective = objective and pulp.LpAffineExpression(objective)
    solver = BilpExact()
    for _ in range(2):
        assert problem.solve(solver) == pulp.LpStatusOptimal
        assert solver.result.objective == value
        assert list(solver.result.values) == ["count", "level", "pick"]


def test_no_optimum_clears_the_old_point(problem):
    solver, free = BilpExact(), pulp.LpVariable("free")
    problem.solve(solver)
    problem.setObjective(free)
    assert problem.solve(solver) == pulp.LpStatusUnbounded
    problem += pulp.lpSum([]) >= 1
    assert problem.solve(solver) == pulp.LpStatusInfeasible
    assert {x.varValue for x in problem.variables()} == {None}
    with pytest.raises(ModelError, match="infeasible"):
        solver.value(free)


def test_a_limit_without_a_point(problem):
    assert problem.solve(BilpExact(timeLimit=0, method="enumerate")) == pulp.LpStatusNotSolved
    assert problem.sol_status == pulp.LpSolutionNoSolutionFound


@pytest.mark.parametrize(
    ("status", "expected"),
    [(Status.LIMIT, pulp.LpStatusNotSolved), (Status.EPSILON_OPTIMAL, pulp.LpStatusOptimal)],
)
def test_a_point_that_is_not_proved_optimal(problem, monkeypatch, status, expected):
    values = {"count": Fraction(2), "level": Fraction(-(10**400)), "pick": Fraction(0)}
    result = Result(status=status, method="b", objective=Fraction(1), values=values)
    monkeypatch.setattr(adapter, "solve", lambda model, **_: result)
    assert problem.solve(BilpExact()) == expected
    assert problem.sol_status == pulp.LpSolutionIntegerFeasible
    assert [x.varValue for x in problem.variables()] == [2, -math.inf, 0]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda problem: problem.sos1.update(s={problem.variables()[0]: 1}), "SOS"),
        (lambda problem: problem.sos2.update(s={problem.variables()[0]: 1}), "SOS"),
        (lambda problem: problem.add(pulp.LpVariable("pick") >= 0), "already has .* 'pick'"),
        (lambda problem: problem.add(pulp.LpVariable("n", cat="int") >= 0), "'n'.*'int'"),
    ],
)
def test_refusals(problem, spoil, message):
    spoil(problem)
    with pytest.raises(ModelError, match=message):
        problem.solve(BilpExact())


def test_misuse():
    with pytest.raises(ModelError, match="no option 'metod'"):
        BilpExact(metod="b")
    with pytest.raises(ModelError, match="solve a model first"):
        BilpExact().value(pulp.LpVariable("x"))
