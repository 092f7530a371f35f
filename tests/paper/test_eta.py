"""The polynomials in η, and the bound η0."""

import pickle
import re
import subprocess
import sys
from fractions import Fraction
from itertools import groupby, product

import pytest
from hypothesis import given, settings

from bilp_exact import Model, ModelError, paper, read, solve
from bilp_exact.model.numbers import exact
from tests.paper.samples import (
    cube,
    dot,
    greatest,
    named,
    objective_at,
    random_model,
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


def assert_is_the_tableau_of(view, step, cuts):
    """Each row is an identity between linear forms, and the basis shows what the step says."""
    model = step.model
    forms = {("variable", x.name): {x.name: 1} for x in model.variables}
    forms |= {("row", row.name): named(model, row.terms) for row in model.rows}
    forms |= {("cut", cut.number): cut.terms for cut in cuts}
    forms["threshold", "t"] = named(model, model.objective.terms)
    assert view.values.keys() == forms.keys()
    point = {x.name: view.values["variable", x.name] for x in model.variables}
    assert step.values in (None, point)
    assert view.values["threshold", "t"] == objective_at(model, point)
    for key, row in view.rows.items():
        assert row.keys() == forms.keys() - view.rows.keys()
        for name in point:
            total = sum(rate * forms[column].get(name, 0) for column, rate in row.items())
            assert total == forms[key].get(name, 0)
    if step.cut:
        assert {number for kind, number in view.rows if kind == "cut"} == set(step.dropped)
    is_within = [
        (low is None or low <= view.values[key]) and (high is None or view.values[key] <= high)
        for key, (low, high) in view._sides.items()
    ]
    assert all(is_within) == (step.values is not None)


@pytest.mark.parametrize("search", ["sweep", "bisect"])
@settings(max_examples=settings.default.max_examples // 3)
@given(randoms)
def test_every_iteration_of_solve_has_its_tableau(search, random):
    model, steps = random_model(random), []
    solve(model, search=search, on_step=steps.append)
    for _, run in groupby(steps, lambda step: step.run):
        for step, cuts in with_cuts(run):
            assert_is_the_tableau_of(paper.EtaView(step), step, cuts)
    step = random.choice(steps)
    view = paper.in_eta(model, search=search, run=step.run, iteration=step.iteration)
    assert str(view) == str(paper.EtaView(step))


def test_the_iteration_at_which_the_sweep_ends_is_shown():
    view = paper.in_eta(read("examples/polygon.lp"), iteration=3)
    assert (view.step.threshold, view.step.values) == (4, None)
    assert "the set is empty" in str(view)


def test_the_tableau_as_text_and_in_a_notebook():
    model = Model()
    model.add(10 * model.binary("<b>\x1b") + 2 * model.binary("y") <= 11, name="cap")
    view = paper.in_eta(model)
    assert [re.split("  +", line) for line in str(view).splitlines()] == [
        [r"run 0, iteration 0: y is fractional, so cut 1 is <b>\x1b + y <= 1"],
        ["basic", "value", r"<b>\x1b = 1", "row cap = 11"],
        ["0 <= y <= 1", "1/2", "-5", "1/2"],
        ["objective", "0", "0", "0"],
        ["η row", "1 + 1/2 η", "1 - 5 η", "1/2 η"],
    ]
    assert "<td>1 + 1/2 η</td>" in view._repr_html_()
    assert "<b>" not in view._repr_html_()


def test_a_step_keeps_its_tableau_in_a_pickle():
    step = list(paper.steps(cube(3)))[4]
    assert str(paper.EtaView(pickle.loads(pickle.dumps(step)))) == str(paper.EtaView(step))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"iteration": 4}, "the run ends at 3"),
        ({"run": 1}, "no run 1: the last one is 0"),
        ({"iteration": -1}, "from 0"),
        ({"iteration": "1"}, "from 0"),
        ({"search": "guess"}, "search must be one of"),
        ({"search": "sweep", "threshold": 0}, "leave out `threshold`"),
    ],
)
def test_an_iteration_that_does_not_exist_is_refused(options, message):
    with pytest.raises(ModelError, match=message):
        paper.in_eta(cube(2), **options)


def test_sympy_is_loaded_only_when_it_is_needed():
    code = "import sys, bilp_exact.paper; print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
