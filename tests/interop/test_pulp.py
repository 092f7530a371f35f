"""These run against whichever of PuLP 3 and PuLP 4 is installed."""

import math
from fractions import Fraction

import pytest

pulp = pytest.importorskip("pulp")

from bilp_exact import ModelError, Result, Status  # noqa: E402
from bilp_exact.interop import pulp as adapter  # noqa: E402
from bilp_exact.interop.pulp import BilpExact, to_model  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


IS_3 = not hasattr(pulp, "LpSolveStatus")


def variable(problem, *args, **kwargs):
    return (pulp.LpVariable if IS_3 else problem.add_variable)(*args, **kwargs)


def constraint(problem, name):
    return problem.constraints[name] if IS_3 else problem.get_constraint_by_name(name)


def ending(problem, solver):
    """The status, and whether there is a point."""
    answer = problem.solve(solver)
    if IS_3:
        assert answer == problem.status
        return pulp.LpStatus[answer], pulp.LpSolution[problem.sol_status]
    return answer.status_str, answer.has_solution


OPTIMAL = ("Optimal", "Optimal Solution Found" if IS_3 else True)


@pytest.fixture
def problem():
    problem = pulp.LpProblem("tiny", pulp.LpMaximize)
    count = variable(problem, "count", 0, 7, "Integer")
    level, pick = variable(problem, "level", upBound=2.5), variable(problem, "pick", cat="Binary")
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
    assert ending(problem, BilpExact(mip=mip)) == OPTIMAL
    assert [x.varValue for x in problem.variables()] == pytest.approx(expected)


@pytest.mark.parametrize(("guide", "used"), [("highs", "highs"), ("none", None)])
def test_the_guide_is_passed_on(problem, guide, used):
    pytest.importorskip("highspy")
    assert ending(problem, solver := BilpExact(guide=guide)) == OPTIMAL
    assert solver.result.stats["guide"] == used


def test_exact_values(problem, capsys):
    solver = BilpExact(msg=True, method="enumerate", gapRel=0.5).copy()
    assert ending(problem, solver) == OPTIMAL
    assert "92/3" in capsys.readouterr().out
    assert solver.result.method == "enumerate"
    assert solver.value(problem.objective) == solver.result.objective == Fraction(92, 3)
    assert solver.value(problem.variablesDict()["level"]) == Fraction(1, 3)
    assert constraint(problem, "cap").slack == 1


@pytest.mark.parametrize(("objective", "value"), [(None, 0), (7, 7)])
def test_an_objective_without_variables(problem, objective, value):
    problem.objective = objective and pulp.lpSum([objective])
    solver = BilpExact()
    for _ in range(2):
        assert ending(problem, solver) == OPTIMAL
        assert solver.result.objective == value
        assert list(solver.result.values) == ["count", "level", "pick"]


def test_no_optimum_clears_the_old_point(problem):
    solver, free = BilpExact(), variable(problem, "free")
    problem.solve(solver)
    problem.setObjective(free)
    assert ending(problem, solver)[0] == "Unbounded"
    problem += pulp.lpSum([]) >= 1
    assert ending(problem, solver)[0] == "Infeasible"
    for value in constraint(problem, "link").pi, *(x.varValue for x in problem.variables()):
        assert value is None or (not IS_3 and math.isnan(value))
    with pytest.raises(ModelError, match="infeasible"):
        solver.value(free)


def test_a_limit_without_a_point(problem):
    expected = ("Not Solved", "No Solution Found") if IS_3 else ("TimeLimit", False)
    assert ending(problem, BilpExact(timeLimit=0, method="enumerate")) == expected


@pytest.mark.parametrize(
    ("status", "in_3", "in_4"),
    [(Status.LIMIT, "Not Solved", "TimeLimit"), (Status.EPSILON_OPTIMAL, "Optimal", "GapLimit")],
)
def test_a_point_that_is_not_proved_optimal(problem, monkeypatch, status, in_3, in_4):
    values = {"count": Fraction(2), "level": Fraction(-(10**400)), "pick": Fraction(0)}
    result = Result(status=status, method="b", objective=Fraction(1), values=values)
    monkeypatch.setattr(adapter, "solve", lambda model, **_: result)
    assert ending(problem, BilpExact()) == ((in_3, "Solution Found") if IS_3 else (in_4, True))
    assert [x.varValue for x in problem.variables()] == [2, -math.inf, 0]


def test_duals_are_the_gain_for_each_unit_of_a_side(problem):
    # One more unit of "cap" buys 1/3 of count. One of "link" trades 1/3 of count for 1/3 of level.
    problem.solve(BilpExact(mip=False))
    assert [constraint(problem, name).pi for name in ("cap", "link")] == [4 / 3, -2 / 3]
    assert [x.dj for x in problem.variables()] == [0, 0, -1]


def add_set(problem, type, members):
    if IS_3:
        (problem.sos1 if type == 1 else problem.sos2)["s"] = members
    else:
        problem.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{type}"), "s", members)


@pytest.mark.parametrize(("type", "values"), [(1, [0, 0, 4, 0]), (2, [0, 3, 4, 0])])
def test_a_special_ordered_set(type, values):
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    a, b, c, idle = (variable(problem, name, 0, top) for name, top in zip("abcd", [4, 3, 4, 1]))  # noqa: B905
    problem += a + b + 2 * c
    add_set(problem, type, {c: 3, a: 1, idle: 1.5, b: 2})
    assert ending(problem, BilpExact(verify=True)) == OPTIMAL
    assert [x.varValue for x in (a, b, c, idle)] == values


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda p: add_set(p, 2, dict.fromkeys(p.variables(), 1)), "SOS2 's': .* same weight"),
        (lambda p: p.add(variable(p, "pick") >= 0), "already has .* 'pick'"),
        *[(lambda p: p.add(variable(p, "n", cat="int") >= 0), "'n'.*'int'")] * IS_3,
    ],
)
def test_refusals(problem, spoil, message):
    spoil(problem)
    with pytest.raises(ModelError, match=message):
        problem.solve(BilpExact())


def test_misuse(problem):
    with pytest.raises(ModelError, match="no option 'metod'"):
        BilpExact(metod="b")
    with pytest.raises(ModelError, match="solve a model first"):
        BilpExact().value(problem.objective)
