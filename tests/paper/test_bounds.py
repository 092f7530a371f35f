"""Every theorem's bound holds, and is the number that the theorem states."""

from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, TooLargeError, lexmax, paper, solve
from bilp_exact.methods.b_algorithm.theorems import tallies
from tests.paper.samples import (
    boolean_names,
    booleans_of,
    cube,
    feasible_booleans,
    greatest,
    random_model,
    random_problem,
    randoms,
    sign,
)


def nodes(steps):
    """The 0-1 prefixes at which cuts were made."""
    return [booleans_of(step)[: step.alpha - 1] for step in steps if step.cut]


@pytest.mark.parametrize(
    ("width", "problems"),
    [(0, 1), ("1/4", 1), ("0.999", 1), (1, 2), ("1.999", 2), (2, 3), (7, 4), (2**300 - 1, 301)],
)
def test_theorem_1_as_a_formula(width, problems):
    assert paper.theorem_1(-5, Fraction(width) / 3 - 5, "1/3") == problems


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((None, 1, 1), "bounded"), ((2, 1, 1), "above the maximum"), ((0, 1, 0), "positive")],
)
def test_theorem_1_refuses_what_the_paper_assumes_away(arguments, message):
    with pytest.raises(ModelError, match=message):
        paper.theorem_1(*arguments)


@given(randoms)
def test_theorem_1_counts_the_problems_of_bisection(random):
    model = random_model(random, is_mixed=random.random() < 0.7)
    epsilon = random.choice([Fraction(1, 50), Fraction(1, 2), 2, 100])
    result = solve(model, method="b", epsilon=epsilon)
    bound = paper.theorem_1(*paper.objective_range(model), epsilon)
    assert result.stats["runs"] <= result.stats["bounds"].get("theorem_1", 1) <= bound
    assert result.stats["longest_run"] <= result.stats["bounds"]["theorem_4"]
    optimum = solve(model, method="enumerate").objective
    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert 0 <= sign(model) * (optimum - result.objective) < epsilon


@given(randoms)
def test_theorem_3_no_prefix_is_cut_twice(random):
    model, order, threshold = random_problem(random, booleans=(1, 7))
    steps = list(paper.steps(model, order=order, threshold=threshold))
    assert len(set(nodes(steps))) == len(steps) - 1
    assert len(steps) <= paper.theorem_3(model) == 2 ** len(order)


@pytest.mark.parametrize("n", range(1, 7))
def test_theorem_3_is_tight_on_the_cube_without_corners(n):
    result = lexmax(cube(n))
    assert (result.status, result.stats["iterations"]) == ("infeasible", 2**n)


@given(randoms)
def test_theorem_4_holds_for_interleaved_groups(random):
    model, shapes = Model(), []
    for group in "abc"[: random.randint(2, 3)]:
        members = [model.binary(f"{group}{j}") for j in range(random.randint(2, 3))]
        is_equation, scale = random.random() < 0.6, random.choice([1, -2, Fraction(1, 3)])
        model.add(scale * sum(members) == scale if is_equation else -sum(members) >= -1)
        shapes.append(paper.Group(tuple(x.name for x in members), is_equation))
    # Doubled coefficients against an odd side leave G empty, so that the run is long.
    weights = random.sample(range(-5, 6), len(model.variables))
    model.add(sum(2 * w * x for w, x in zip(weights, model.variables, strict=True)) == 1)
    order = random.sample(boolean_names(model), len(model.variables))
    assert sorted(paper.groups(model)) == shapes
    bound = prod(len(names) if is_equation else len(names) + 1 for names, is_equation in shapes)
    assert len(list(paper.steps(model, order=order))) <= paper.theorem_4(model) == bound


def test_theorem_4_is_tight_for_interleaved_groups():
    model = Model()
    a0, b0, a1, b1, a2 = (model.binary(name) for name in ["a0", "b0", "a1", "b1", "a2"])
    model.add(a0 + a1 + a2 == 1)
    model.add(b0 + b1 == 1)
    for a, b in product([a0, a1, a2], [b0, b1]):
        model.add(a + b <= "7/4")
    assert len(list(paper.steps(model))) == paper.theorem_4(model) == 6


def test_only_true_groups_are_found():
    model = Model()
    a, b, c, d, e, f = map(model.binary, "abcdef")
    model.add(a + b + c == 1)
    model.add(c + d + e == 1)  # Without c, what is left of it may sum to 0.
    model.add(a + b + c + d + e + f <= 2)
    model.add(a + b + c + d + e + f >= 1)
    model.add(a + b + d + e - f <= 1)
    model.add(a + b + d + f + model.continuous("slack", -1, 0) <= 1)
    assert paper.groups(model) == [(("a", "b", "c"), True), (("d", "e"), False), (("f",), False)]


def test_the_bounds_count_the_digits_of_general_integers():
    model = Model()
    model.add(model.integer("a", -1, 1) + model.integer("b", -1, 1) <= 1)
    assert paper.theorem_3(model) == paper.theorem_4(model) == 16


def least_k_by_definition(model, order, threshold):
    feasible = feasible_booleans(model, order, threshold)
    if not feasible:
        return None
    best = feasible[0]

    def rises_above(prefix):
        """Whether a point of R(t) that starts with this 0-1 prefix lies above the best."""
        fixed = dict(zip(order, prefix, strict=False))
        if prefix != best[: len(prefix)]:
            return prefix > best and greatest(model, {}, threshold, fixed=fixed) is not None
        name, bit = order[len(prefix)], best[len(prefix)]
        if greatest(model, {name: 1}, threshold, fixed=fixed) > bit:
            return True
        return len(prefix) + 1 < len(order) and rises_above((*prefix, bit))

    ks = range(1, len(order))
    return next((k for k in ks if not any(map(rises_above, product([0, 1], repeat=k)))), None)


@given(randoms)
def test_theorem_5_with_the_least_k_by_definition(random):
    model, order, threshold = random_problem(random)
    options = {"order": order, "threshold": threshold}
    k = least_k_by_definition(model, order, threshold)
    stats = lexmax(model, **options).stats
    assert paper.least_k(model, **options) == k
    assert paper.theorem_5(model, **options) == stats["bounds"].get("theorem_5") == (k and 2**k)
    assert k is None or stats["iterations"] <= 2**k


def test_theorem_5_is_tight_and_refuses_a_large_model():
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(20)]
    for corner in product([0, 1], repeat=3):
        if any(corner):
            model.add(sum(1 - xs[j] if c else xs[j] for j, c in enumerate(corner)) >= "1/2")
    assert (paper.least_k(model), lexmax(model).stats["iterations"]) == (3, 8)
    model.binary("one more")
    with pytest.raises(TooLargeError, match="at most 20 Booleans, and the model has 21"):
        paper.least_k(model)


@given(randoms)
def test_the_sweep_cuts_each_prefix_once_in_all(random):
    model, steps = random_model(random, booleans=(2, 7)), []
    stats = solve(model, method="b", search="sweep", on_step=steps.append).stats
    found = [booleans_of(step) for step in steps if step.values and not step.cut]
    assert (stats["runs"], stats["iterations"], stats["solutions"]) == (1, len(steps), len(found))
    assert len(set(nodes(steps))) == stats["cuts"]
    assert found == sorted(set(found), reverse=True)
    assert len(steps) <= paper.theorem_4(model) + len(found)
    assert len(steps) <= stats["bounds"]["theorem_4"] <= paper.theorem_3(model) + len(found)


@pytest.mark.parametrize("run", [lexmax, partial(solve, method="b")])
def test_a_limit_in_the_set_up_leaves_every_count(run):
    model = Model()
    model.add(2 * model.binary("x") + 2 * model.binary("y") <= 3)
    stopped = run(model, time_limit=0)
    assert (stopped.status, stopped.stats["pivots"], stopped.stats["runs"]) == ("limit", 0, 0)
    assert stopped.stats.keys() == run(model).stats.keys()


@given(randoms)
def test_each_problem_of_a_sweep_keeps_the_papers_own_bounds(random):
    model, steps = Model(), []
    xs = [model.binary(f"x{j}") for j in range(5)]
    model.add(sum(xs[: random.randint(2, 4)]) <= 1)
    model.add(sum(2 * random.randint(-3, 3) * x for x in xs) <= 1)
    model.maximize(sum(random.randint(1, 9) * x for x in xs))
    stats = solve(model, on_step=steps.append).stats
    longest = max(Counter(step.threshold for step in steps).values())
    assert tallies(stats) == [(3, longest, 32), (4, longest, paper.theorem_4(model))]
    assert longest <= paper.theorem_4(model)
