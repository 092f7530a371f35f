"""Bounds, duals, Farkas vectors and rays arrive with our signs, and in the model's order."""

from collections import Counter
from random import Random

import pytest

from bilp_exact import Model, read, solve
from bilp_exact.adapters.answer import Crash, SolverError
from bilp_exact.adapters.drivers import function as driver
from bilp_exact.adapters.function import FunctionAdapter
from bilp_exact.testing import judge
from tests.adapters.solvers import ask, each, load

PARTS = "duals", "farkas", "ray"
ASKING_FOR_THEM = {
    "gurobi": {"InfUnbdInfo": 1},
    "scip": {"heuristics": "off", "propagating/maxrounds": 0, "propagating/maxroundsroot": 0},
}
LIMITS = {
    "highs": {"mip_max_improving_sols": 1},
    "scip": {"limits/nodes": 1, "separating": "off", "presolve": "off", "heuristics": "off"},
    "cbc": {"maxSolutions": 1},
    "glpk": {"mipgap": 0.2},
    "gurobi": {"NodeLimit": 1, "Cuts": 0, "Presolve": 0},
    "cplex": {"mip.limits.nodes": 0},
    "xpress": {"maxmipsol": 1},
    "cpsat": {"stop_after_first_solution": True},
}


def linear_program(seed):
    """It has ranged and free rows, a constant, and either sense."""
    random, model = Random(seed), Model()
    bounds = [(0, None), (None, None), (-2, 5), (None, 3)]
    x = [model.continuous(f"x{j}", *random.choice(bounds)) for j in range(4)]
    for side in random.choices(range(-9, 10), k=random.randint(2, 6)):
        sides = [(side, None), (None, side), (side, side), (side, side + 3), ("-inf", None)]
        lower, upper = random.choice(sides)
        model.add(sum(random.choice([-3, -2, -1, 1, 5]) * v for v in x), lower=lower, upper=upper)
    (model.maximize if seed % 2 else model.minimize)(sum(random.randint(-4, 4) * v for v in x) + 3)
    return model


@each("highs", "scip", "cbc", "glpk", "lp_solve", "gurobi", "cplex", "xpress")
def test_no_solver_is_blamed_for_its_signs(solver):
    adapter, given = load(solver), Counter()
    options = {**adapter.profile.presolve_off, **ASKING_FOR_THEM.get(solver, {})}
    for model in map(linear_program, range(40)):
        claim = ask(adapter, model, **options)
        assert judge(model, claim).verdict in ("exact", "within_tolerance"), model
        given.update((part, model.sense) for part in PARTS if getattr(claim, part))
    parts = PARTS if adapter.driver else ["duals"]
    assert set(given) == {(part, sense) for part in parts for sense in ("min", "max")}


@each(*LIMITS)
def test_a_stopped_search_gives_its_bound(solver):
    random, model = Random(1), Model()
    x = [model.binary(f"x{j}") for j in range(16)]
    for _ in range(3):
        model.add(sum(random.randint(20, 99) * v for v in x) <= 470)
    model.maximize(sum(random.randint(20, 99) * v for v in x) + 7)
    claim = ask(load(solver), model, **LIMITS[solver])
    assert claim.status in ("limit", "feasible")
    assert solve(model).objective < claim.bound < 1100


MAXIMUM = read("max 3 x + 2 y + 5\nst\na: x + y <= 4\nb: x <= 1\nend")
KNAPSACK = read("max 3 x + 2 y + 5\nst\nx + y <= 1\nbin x y\nend")


def returning(**answer):
    return FunctionAdapter(lambda c, **problem: answer)


def test_a_function_speaks_of_the_minimisation_that_it_gets():
    claim = ask(returning(status=0, x=[1, 3], fun=-9, bound=-9.5, duals=[-2, -1]), MAXIMUM)
    assert (claim.objective, claim.bound, claim.duals) == (14, 14.5, [2, 1])


def test_scipys_bound_counts_only_with_integers():
    assert ask(returning(status=1, mip_dual_bound=-4), KNAPSACK).bound == 9
    assert ask(returning(status=1, mip_dual_bound=0.0), MAXIMUM).bound is None


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"status": 0, "x": [1, 3], "duals": [1]}, "duals has 1 values for 2 rows"),
        ({"status": 2, "farkas": {"a": 1}}, "farkas must be a sequence"),
        ({"status": 3, "ray": [1, 2, 3]}, "ray has 3 values for 2 variables"),
        ({"status": 1, "bound": "high"}, "bound"),
    ],
)
def test_a_malformed_part_is_named(answer, message):
    with pytest.raises(Crash, match=f"the answer is malformed: .*{message}"):
        ask(returning(**answer), MAXIMUM)


def test_a_function_is_not_blamed_for_an_error_in_its_arguments(monkeypatch):
    monkeypatch.setattr(driver, "milp_arguments", lambda model: 1 / 0)
    with pytest.raises(SolverError, match=r"cannot make the function's arguments: .*by zero"):
        ask(returning(status=2), MAXIMUM)
