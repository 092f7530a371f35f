"""The polynomials in η, and the bound η0."""

import subprocess
import sys
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, paper
from bilp_exact.model.numbers import exact
from tests.paper.reference import (
    cube,
    dot,
    greatest,
    named,
    random_problem,
    randoms,
    with_cuts,
)


def some_iteration(random):
    """A model, one step of a run with the cuts then in force, and that step's view."""
    while True:
        model, order, threshold = random_problem(random, booleans=(2, 4))
        options = {"order": order, "threshold": threshold}
        if steps := [pair for pair in with_cuts(paper.steps(model, **options)) if pair[0].values]:
            step, cuts = random.choice(steps)
            return model, step, cuts, paper.in_eta(model, iteration=step.iteration, **options)


@given(randoms)
def test_the_reduced_costs_add_up_to_the_objective(random):
    model, step, cuts, view = some_iteration(random)
    forms = {("variable", x.name): {x.name: 1} for x in model.variables}
    forms |= {("row", row.name): named(model, row.terms) for row in model.rows}
    forms |= {("cut", cut.number): cut.terms for cut in cuts}
    forms["threshold", "t"] = named(model, model.objective.terms)
    costs = {
        column: exact(cost.xreplace({view.eta: 7})) for column, cost in view.reduced_costs.items()
    }
    powers = {name: 7**j for j, name in enumerate(step.order)}
    for x in model.variables:
        total = sum(cost * forms[column].get(x.name, 0) for column, cost in costs.items())
        assert total == powers.get(x.name, 0)
    assert exact(view.value.xreplace({view.eta: 7})) == dot(powers, step.values)


@given(randoms)
def test_up_to_eta_0_the_numeric_objective_has_the_same_optimum(random):
    model, step, cuts, view = some_iteration(random)
    for eta in view.eta_0, view.eta_0 / 1000:
        powers = {name: eta**j for j, name in enumerate(step.order)}
        assert greatest(model, powers, step.threshold, cuts) == dot(powers, step.values)
        corners = list(product([0, 1], repeat=len(powers)))
        sums = [dot(powers, dict(zip(powers, corner, strict=True))) for corner in corners]
        assert sums == sorted(set(sums))


@pytest.mark.parametrize("steepness", [3, 10**30])
def test_no_one_number_serves_for_eta(steepness):
    model = Model()
    model.add(steepness * model.binary("x") + model.binary("y") <= steepness)
    eta_0 = paper.in_eta(model).eta_0
    assert eta_0 == Fraction(1, steepness + 1)
    assert greatest(model, {"x": 1, "y": eta_0}) == 1
    assert greatest(model, {"x": 1, "y": 2 * eta_0}) > 1


def test_names_stay_names():
    model = Model()
    model.add(model.binary("eta") + model.binary("1/0") <= 1, name="eta")
    view = paper.in_eta(model)
    assert sorted(map(str, view.objective.free_symbols - {view.eta})) == ["1/0", "eta"]
    assert view.reduced_costs["row", "eta"] + view.reduced_costs["variable", "eta"] == 1


@pytest.mark.parametrize(
    ("iteration", "message"),
    [(3, "iteration 3 is empty"), (4, "the run ends at 3"), (-1, "from 0"), ("1", "from 0")],
)
def test_an_iteration_with_no_basis_is_refused(iteration, message):
    with pytest.raises(ModelError, match=message):
        paper.in_eta(cube(2), iteration=iteration)


def test_sympy_is_loaded_only_when_it_is_needed():
    code = "import sys, bilp_exact.paper; print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
