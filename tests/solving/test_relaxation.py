"""Each LP engine against enumeration, and its multipliers against the duality theorem."""

from fractions import Fraction
from importlib.util import find_spec
from random import Random

import pytest
from hypothesis import given

from bilp_exact import Model, Status, solve
from bilp_exact.lp import choice
from bilp_exact.lp.revised import lu
from bilp_exact.lp.revised import simplex as revised
from bilp_exact.lp.revised.simplex import Matrix, RevisedSimplex
from bilp_exact.lp.tableau import Relaxation
from bilp_exact.model.checks import is_improving_ray, objective_value, violations
from bilp_exact.model.limits import Limits
from bilp_exact.solving.relaxation import solve_relaxation
from tests.solving.samples import dense, randoms

ENGINES = ["dense", "sparse", "sparse under Bland's rule", *["guided"] * bool(find_spec("highspy"))]


def implied(model, costs, multipliers):
    """The greatest value of `costs` that the rows, with these weights, and the bounds allow."""
    left, total = dict(costs), 0
    for i, y in multipliers.items():
        row = model.rows[i]
        total += y * (row.upper if y > 0 else row.lower)
        for j, a in row.terms.items():
            left[j] = left.get(j, 0) - y * a
    ends = [(a, model.variables[j]) for j, a in left.items() if a]
    return total + sum(a * (x.upper if a > 0 else x.lower) for a, x in ends)


def assert_is_proved(model, answer):
    if answer.status is Status.INFEASIBLE:
        ranges = [(x.lower, x.upper) for x in [*model.variables, *model.rows]]
        is_crossed = any(None not in ends and ends[0] > ends[1] for ends in ranges)
        assert is_crossed or implied(model, {}, answer.multipliers) < 0
        return
    assert not list(violations(model, answer.point))
    if answer.status is Status.UNBOUNDED:
        assert is_improving_ray(model, answer.ray)
        return
    sign = 1 if model.sense == "max" else -1
    costs = {j: sign * a for j, a in model.objective.terms.items()}
    most = implied(model, costs, {i: sign * y for i, y in answer.multipliers.items()})
    assert sign * most + model.objective.constant == objective_value(model, answer.point)


def degenerate(random):
    """Larger, with many ties."""
    model = Model()
    xs = [model.continuous(f"x{j}", 0, random.choice([None, 1, 2])) for j in range(25)]
    for _ in range(20):
        left = sum(random.choice([-1, 1, 1, 2]) * x for x in random.sample(xs, 5))
        side = random.choice([0, 0, 1])
        model.add(random.choice([left <= side, left <= side, left >= -side, left == side]))
    model.maximize(sum(random.choice([-1, 0, 1]) * x for x in xs))
    return model


@pytest.mark.parametrize("engine", ENGINES)
@given(randoms)
def test_the_answer_comes_with_its_proof(engine, random):
    is_small = random.random() < 0.7
    model = dense(random, integers=2, continuous=4).relaxed() if is_small else degenerate(random)
    with pytest.MonkeyPatch.context() as patch:
        if engine.startswith("sparse"):
            patch.setattr(choice, "_MOST_DENSE_ROWS", -1)
            patch.setattr(revised, "_UPDATES_BEFORE_REFACTORING", 4)
            patch.setattr(revised, "_STALLS_BEFORE_PERTURBING", 1)
            patch.setattr(lu, "_LONG_BITS", 1)
        if "Bland" in engine:
            patch.setattr(revised, "_STALLS_BEFORE_BLAND", -1)
        answer = solve_relaxation(model, Limits(), "highs" if engine == "guided" else "none")
    assert_is_proved(model, answer)
    if is_small:
        assert answer.status is solve(model, method="enumerate").status


@pytest.mark.parametrize("seed", range(20))
def test_the_revised_simplex_starts_from_any_basis(seed):
    random = Random(seed)
    model = degenerate(random)
    relaxation, truth = Relaxation(model), solve(model, method="b")
    matrix = Matrix(25, dict(enumerate(relaxation.rows, 25)))
    basis = {j: random.randint(-1, 1) for j in random.sample(range(45), random.randint(0, 45))}
    simplex = RevisedSimplex(
        matrix, relaxation.costs, relaxation.lower, relaxation.upper, basis, int, int
    )
    simplex.solve()
    assert (simplex.farkas is not None) == (truth.status is Status.INFEASIBLE)
    assert (simplex.ray is not None) == (truth.status is Status.UNBOUNDED)
    if truth.status is Status.OPTIMAL:
        assert relaxation.value_of(simplex.gain) == truth.objective


def test_integrality_plays_no_part():
    model = Model()
    model.add(2 * model.integer("n", 0, "7/2") <= 9)
    model.maximize(model.variable("n"))
    assert solve_relaxation(model, Limits()).point == [Fraction(7, 2)]
