import math
from fractions import Fraction

import pytest

pyo = pytest.importorskip("pyomo.environ")

from pyomo import dae, gdp, kernel, mpec  # noqa: E402

from bilp_exact import ModelError, Result, Status  # noqa: E402
from bilp_exact.interop import _pyomo_run  # noqa: E402
from bilp_exact.interop.pyomo import to_model  # noqa: E402

Condition = pyo.TerminationCondition


@pytest.fixture
def m():
    m = pyo.ConcreteModel()
    m.pick = pyo.Var(domain=pyo.Binary)
    m.number = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(-3, 7))
    m.level = pyo.Var(bounds=(None, 2.5))
    m.unused = pyo.Var()
    m.gain = pyo.Objective(expr=2 * m.level + 5 * m.pick + 4 * m.number + 10, sense=pyo.maximize)
    m.cap = pyo.Constraint(expr=(2, 4 * m.pick + 3 * m.number + 3 * m.level + 1, 18))
    m.part = pyo.Block()
    m.part.link = pyo.Constraint(expr=3 * m.level == m.pick + 1)
    m.off = pyo.Constraint(expr=m.level**2 <= -1)
    m.off.deactivate()
    return m


@pytest.fixture
def solver():
    return pyo.SolverFactory("bilp_exact")


def test_to_model(m):
    assert str(to_model(m)).splitlines() == [
        "maximize 2 level + 5 pick + 4 number + 10",
        "cap: 1 <= 4 pick + 3 number + 3 level <= 17",
        "part.link: 3 level - pick = 1",
        "0 <= pick <= 1, integer",
        "0 <= number <= 7, integer",
        "level <= 5/2",
    ]


def test_agrees_with_highs(m, solver):
    pytest.importorskip("highspy")
    twin = m.clone()
    pyo.SolverFactory("appsi_highs").solve(twin)
    pyo.assert_optimal_termination(solver.solve(m))
    assert pyo.value(m.gain) == pytest.approx(pyo.value(twin.gain))


def test_exact_values(m, capsys):
    with pyo.SolverFactory("bilp-exact") as solver:
        assert solver.available()
        solver.options["method"] = "enumerate"
        results = solver.solve(m, tee=True, symbolic_solver_labels=True)
    assert "92/3 (~30.6666666667), by method enumerate" in capsys.readouterr().out
    assert solver.value(m.gain) == solver.result.objective == Fraction(92, 3)
    assert solver.value(m.level) == solver.result["level"] == Fraction(1, 3)
    assert (m.level.value, m.unused.value) == (1 / 3, None)
    assert results.problem.lower_bound == results.problem.upper_bound == 92 / 3


def test_the_guide_is_passed_on(m, solver):
    pytest.importorskip("highspy")
    solver.solve(m, options={"guide": "highs"})
    assert (solver.result.stats["guide"], solver.result.objective) == ("highs", Fraction(92, 3))


def test_loading_later(m, solver):
    results = solver.solve(m, load_solutions=False)
    assert m.number.value is None
    m.solutions.load_from(results)
    assert m.number.value == 5


def test_variables_that_the_solver_did_not_set_are_stale(m, solver):
    m.unused.value = m.level.value = 0
    solver.solve(m)
    assert (m.unused.stale, m.level.stale, m.pick.stale) == (True, False, False)


def test_a_log_file(m, solver, tmp_path):
    solver.solve(m, logfile=str(tmp_path / "log"))
    assert "optimal, objective 92/3" in (tmp_path / "log").read_text()


@pytest.fixture
def lp(m):
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(m)
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m


def prices(m):
    return [m.dual[m.cap], m.dual[m.part.link], m.rc[m.pick], m.rc[m.level]]


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("at_once", [True, False])
def test_duals_agree_with_highs(lp, solver, sense, at_once):
    pytest.importorskip("highspy")
    lp.gain.sense = sense
    twin = lp.clone()
    pyo.SolverFactory("appsi_highs").solve(twin)
    lp.dual[lp.off] = 5
    results = solver.solve(lp, load_solutions=at_once)
    if not at_once:
        lp.solutions.load_from(results)
    assert prices(lp) == pytest.approx(prices(twin))
    assert lp.off not in lp.dual


@pytest.mark.parametrize(("level", "fixed", "best"), [(1, 0, 8), (2, 0, 11), (2, 1, 5)])
def test_a_special_ordered_set(solver, level, fixed, best):
    m = pyo.ConcreteModel()
    m.x = pyo.Var("abcd", bounds=(0, 4))
    m.x["d"].fix(fixed)
    m.x["b"].setub(3)
    m.gain = pyo.Objective(expr=1.25 * m.x["a"] + m.x["b"] + 2 * m.x["c"], sense=pyo.maximize)
    m.order = pyo.SOSConstraint(var=m.x, sos=level, weights={"a": 1, "d": 2, "b": 3, "c": 4})
    solver.solve(m, verify=True)
    assert pyo.value(m.gain) == solver.value(m.gain) == best


def test_a_piecewise_linear_function(solver):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 3)), pyo.Var()
    m.f = pyo.Piecewise(m.y, m.x, pw_pts=[0, 1, 2, 3], f_rule=[0, 4, 1, 5], pw_constr_type="EQ")
    m.at, m.gain = pyo.Constraint(expr=3 * m.x == 5), pyo.Objective(expr=-m.y)
    solver.solve(m)
    assert solver.value(m.y) == 2


@pytest.fixture
def newer():
    return pytest.importorskip("pyomo.contrib.solver.common.factory").SolverFactory("bilp_exact")


def test_the_newer_interface(lp, newer, capsys):
    assert newer.available()
    results = newer.solve(lp, tee=True, rel_gap=0.1, solver_options={"method": "branch"})
    assert "by method branch" in capsys.readouterr().out
    assert results.termination_condition.name == "convergenceCriteriaSatisfied"
    assert results.incumbent_objective == results.objective_bound == 32
    assert (newer.value(lp.number), lp.number.value, lp.unused.stale) == (
        Fraction(16, 3),
        16 / 3,
        True,
    )
    assert prices(lp) == [4 / 3, -2 / 3, -1, 0]
    lp.number.value = 0
    loader = newer.solve(lp, load_solutions=False).solution_loader
    assert (lp.number.value, loader.get_duals([lp.cap])) == (0, {lp.cap: 4 / 3})
    assert loader.get_reduced_costs()[lp.pick] == -1
    loader.load_vars([lp.number])
    assert lp.number.value == 16 / 3


def test_the_newer_interface_without_a_point(m, newer):
    from pyomo.contrib.solver.common import util

    m.never = pyo.Constraint(expr=2 * m.number == 3)
    with pytest.raises(util.NoOptimalSolutionError):
        newer.solve(m)
    newer.config.raise_exception_on_nonoptimal_result = False
    with pytest.raises(util.NoFeasibleSolutionError):
        newer.solve(m)
    results = newer.solve(m, load_solutions=False)
    assert results.termination_condition.name == "provenInfeasible"
    with pytest.raises(util.NoSolutionError):
        results.solution_loader.load_vars()
    with pytest.raises(util.NoDualsError):
        results.solution_loader.get_duals()
    results = newer.solve(m, load_solutions=False, time_limit=0)
    assert results.termination_condition.name == "maxTimeLimit"


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (lambda m: 0.1 * m.level + 0.2 * m.level, "3/10 level"),
        (lambda m: -(m.level + 1) / 3, "-1/3 level - 1/3"),
        (lambda m: m.level / m.three + 1 / m.three, "1/3 level + 1/3"),
        (lambda m: (m.three + 0.1 + m.three) * m.level**m.unused, "61/10 level"),
        (lambda m: m.three**-2 * m.level * m.unused, "1/9 level"),
        (lambda m: abs(-1 / m.three) * m.named, "1/3 level + 2/3"),
        (lambda m: pyo.Expr_if(m.three >= 4, m.pick, m.level), "level"),
        (lambda m: (m.pick - m.pick) * m.level, "0"),
        (lambda m: (2**60 + 1) * m.level, "1152921504606846977 level"),
    ],
)
def test_expressions_are_read_exactly(m, expression, text):
    m.three = pyo.Param(initialize=3, mutable=True)
    m.named = pyo.Expression(expr=m.level + 2)
    m.unused.fix(1)
    m.gain.expr = expression(m)
    assert repr(to_model(m).objective) == text


def test_bounds_from_parameters(m):
    m.p = pyo.Param([0, 1], initialize={0: 3, 1: math.inf}, mutable=True)
    m.number.bounds = (-m.p[1], 10 / m.p[0])
    m.wide = pyo.Constraint(expr=m.number <= m.p[1])
    model = to_model(m)
    assert (model.variables[1].lower, model.variables[1].upper) == (0, Fraction(10, 3))
    assert model.rows[1][2:] == (None, None)


def test_no_optimum(m, solver):
    m.gain.expr = m.unused
    assert solver.solve(m).solver.termination_condition == Condition.unbounded
    m.never = pyo.Constraint(expr=2 * m.number == 3)
    assert solver.solve(m).solver.termination_condition == Condition.infeasible
    assert m.unused.value is None


def test_a_limit_without_a_point(m, solver):
    results = solver.solve(m, timelimit=0, options={"method": "enumerate"})
    assert results.solver.termination_condition == Condition.maxTimeLimit
    assert m.pick.value is None


@pytest.mark.parametrize(
    ("status", "expected"),
    [(Status.LIMIT, Condition.maxTimeLimit), (Status.EPSILON_OPTIMAL, Condition.optimal)],
)
def test_a_point_that_is_not_proved_optimal(m, solver, monkeypatch, status, expected):
    values = dict.fromkeys(["pick", "number", "level"], Fraction(1))
    result = Result(status=status, method="b", objective=21, bound=40, values=values)
    monkeypatch.setattr(_pyomo_run, "solve", lambda model: result)
    results = solver.solve(m)
    assert results.solver.termination_condition == expected
    assert (results.problem.lower_bound, results.problem.upper_bound, m.pick.value) == (21, 40, 1)


@pytest.mark.parametrize(
    ("component", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.pick * m.level <= 1), r"'bad': 'pick\*level' is non-lin"),
        (lambda m: pyo.Constraint(expr=pyo.sin(m.level) <= 1), "non-linear"),
        (lambda m: pyo.Constraint(expr=1 / m.level <= 1), "non-linear"),
        (lambda m: pyo.Constraint(expr=m.level / m.zero <= 1), "has no value"),
        (lambda m: pyo.Constraint(expr=m.level * m.blank <= 1), "'blank' has no value"),
        (lambda m: pyo.Constraint(expr=m.odd[0] <= 1), r"'odd\[0\]': its domain"),
        (lambda m: pyo.Objective(expr=m.level), "'gain' and 'bad'"),
        (lambda m: pyo.SOSConstraint(var=m.path, sos=3), "set 'bad': .* not 3"),
        (lambda m: pyo.LogicalConstraint(expr=m.flag), "LogicalConstraint"),
        (lambda m: gdp.Disjunction(expr=[[m.level <= 0], [m.level >= 1]]), "Disjunct"),
        (lambda m: mpec.Complementarity(expr=(m.level >= 0, m.pick >= 0)), "Complementarity"),
        (lambda m: dae.DerivativeVar(m.path), "DerivativeVar"),
    ],
)
def test_refusals(m, solver, component, message):
    m.odd, m.flag = pyo.Var([0, 1], domain=pyo.RangeSet(1, 9, 2)), pyo.BooleanVar()
    m.zero, m.blank = pyo.Param(initialize=0, mutable=True), pyo.Param(mutable=True)
    m.time = dae.ContinuousSet(bounds=(0, 1))
    m.path = pyo.Var(m.time)
    m.bad = component(m)
    with pytest.raises(ModelError, match=message):
        solver.solve(m)


def test_a_disjunction_is_solved_once_transformed(m, solver):
    m.either = gdp.Disjunction(expr=[[m.number <= 1], [m.number == 3]])
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    solver.solve(m)
    assert solver.value(m.number) == 3


def test_misuse(m, solver):
    for model, message in [(pyo.AbstractModel(), "abstract"), (kernel.block(), "kernel")]:
        with pytest.raises(ModelError, match=message):
            solver.solve(model)
    with pytest.raises(ModelError, match="no option 'mipgap'"):
        solver.solve(m, options={"mipgap": 0})
