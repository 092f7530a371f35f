"""A run of the B-algorithm, held against the paper's definitions."""

from fractions import Fraction
from itertools import pairwise, product
from random import Random

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, lexmax, paper
from bilp_exact.lp.tableau import Relaxation
from bilp_exact.model import InternalError
from tests.paper.samples import (
    booleans_of,
    cube,
    dot,
    feasible_booleans,
    lexicographic_maximum,
    objective_at,
    random_problem,
    randoms,
    sign,
    with_cuts,
)


def run(random):
    model, order, threshold = random_problem(random)
    return model, order, threshold, list(paper.steps(model, order=order, threshold=threshold))


def test_the_random_runs_reach_every_case():
    runs = [run(Random(seed))[-1] for seed in range(60)]
    assert sum(len(steps) > 2 for steps in runs) > 15
    assert sum(any(step.dropped for step in steps) for steps in runs) > 5
    assert 10 < sum(steps[-1].values is None for steps in runs) < 50


@given(randoms)
def test_each_iterate_is_the_maximum_over_the_cuts_kept(random):
    model, order, threshold, steps = run(random)
    for iteration, (step, cuts) in enumerate(with_cuts(steps)):
        assert (step.iteration, step.order, step.threshold) == (iteration, tuple(order), threshold)
        assert booleans_of(step) == lexicographic_maximum(model, order, threshold, cuts)


@given(randoms)
def test_no_cut_removes_a_point_of_g(random):
    model, order, threshold, steps = run(random)
    for point in feasible_booleans(model, order, threshold):
        values = dict(zip(order, point, strict=True))
        assert all(dot(step.cut.terms, values) <= step.cut.upper for step in steps[:-1])


@given(randoms)
def test_each_cut_is_formula_13_and_removes_its_iterate(random):
    _, order, _, steps = run(random)
    for step in steps[:-1]:
        *prefix, fraction = booleans_of(step)[: step.alpha]
        assert set(prefix) <= {0, 1}
        assert 0 < fraction < 1
        assert dot(step.cut.terms, step.values) > step.cut.upper
        for x in product([0, 1], repeat=len(order)):
            phi = sum((1 - x[j]) * p + x[j] * (1 - p) for j, p in enumerate(prefix))
            phi += 1 - x[step.alpha - 1]
            assert phi - 1 == step.cut.upper - dot(step.cut.terms, dict(zip(order, x, strict=True)))


@given(randoms)
def test_iterates_fall_strictly(random):
    iterates = [booleans_of(step) for step in run(random)[-1] if step.values]
    assert all(earlier > later for earlier, later in pairwise(iterates))


@given(randoms)
def test_dropping_cuts_leaves_the_iterate_the_maximum(random):
    model, order, threshold, steps = run(random)
    for step, cuts in with_cuts(steps):
        if step.cut:
            kept = [cut for cut in cuts if cut.number not in step.dropped]
            assert all(dot(cut.terms, step.values) == cut.upper for cut in kept)
            if step.dropped:
                assert lexicographic_maximum(model, order, threshold, kept) == booleans_of(step)


@given(randoms)
def test_a_run_ends_at_the_greatest_point_or_a_true_infeasible(random):
    model, order, threshold, steps = run(random)
    best = next(iter(feasible_booleans(model, order, threshold)), None)
    assert booleans_of(steps[-1]) == best
    assert (steps[-1].alpha, steps[-1].cut, steps[-1].dropped) == (None, None, ())
    point = paper.canonical_problem(model, threshold, order=order)
    assert (point and tuple(point[name] for name in order)) == best
    if point and threshold is not None:
        assert sign(model) * (objective_at(model, point) - threshold) >= 0


def test_steps_are_computed_one_at_a_time():
    model = Model()  # No 0-1 point has an odd sum of twos, and a whole run would take years.
    model.add(sum(2 * model.binary(f"x{j}") for j in range(60)) == 61)
    steps = paper.steps(model)
    assert [next(steps).cut.number for _ in range(3)] == [1, 2, 3]


def test_a_run_does_not_see_later_changes_to_the_model():
    model = Model()
    x, y = model.binary("x"), model.binary("y")
    model.add(2 * x + 2 * y <= 3)
    steps = paper.steps(model, order=[y])
    next(steps)
    model.add(y + model.binary("z") <= 0)
    assert [step.values for step in steps] == [{"x": 0, "y": 1}]


def test_the_steps_are_those_that_lexmax_takes():
    seen = []
    lexmax(cube(3), order=["x2"], on_step=seen.append)
    steps = paper.steps(cube(3), order=["x2"])
    assert [step[:-1] for step in steps] == [step[:-1] for step in seen]


def test_e_t_answers_in_the_users_own_integers():
    model = Model()
    a, b = model.integer("a", -3, 9), model.integer("b")
    model.add(2 * a + 3 * b <= 7)
    model.minimize(a - b + 1)
    assert paper.canonical_problem(model, None) == {"a": 3, "b": 0}
    assert paper.canonical_problem(model, -1) == {"a": 0, "b": 2}
    assert paper.canonical_problem(model, -1, order=[b]) == {"a": -3, "b": 4}
    assert paper.canonical_problem(model, "-6.01") is None
    assert paper.canonical_problem(Model(), 0) == {}


@pytest.mark.parametrize(("value", "fault"), [(2, "breaks the bound"), (0, "threshold")])
def test_a_wrong_point_is_never_returned(monkeypatch, value, fault):
    model = Model()
    model.maximize(model.binary("x"))
    monkeypatch.setattr(Relaxation, "point", lambda *_: [Fraction(value)])
    with pytest.raises(InternalError, match=fault):
        paper.canonical_problem(model, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": ["nobody"]}, "no variable named 'nobody'"),
        ({"order": ["x0", "x0"]}, "names 'x0' twice"),
        ({"order": "x0"}, "must be a list"),
        ({"threshold": "high"}, "the threshold: expected a number"),
    ],
)
def test_bad_options_are_refused_before_the_first_step(options, message):
    with pytest.raises(ModelError, match=message):
        paper.steps(cube(2), **options)


@pytest.mark.parametrize(
    "function",
    [paper.steps, paper.objective_range, paper.exact_epsilon, paper.groups, paper.in_eta],
)
def test_a_file_name_is_no_model(function):
    with pytest.raises(ModelError, match="expected a Model, found str"):
        function("model.lp")
