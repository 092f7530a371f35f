"""Whatever the simplex says of a random LP comes with a proof that plain arithmetic accepts."""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, TooLargeError
from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation, maximize, relaxation, reoptimize
from tests.simplex.plain import Lp, set_patience

randoms = st.randoms(use_true_random=True)


@pytest.fixture(scope="module", params=[None, 0], ids=["greedy", "Bland"])
def _rule(request):
    with pytest.MonkeyPatch.context() as patch:
        set_patience(patch, request.param)
        yield


both_rules = pytest.mark.usefixtures("_rule")


def random_lp(random, *, boxed=False):
    """Many bounds pass through one point, so that bases are degenerate. The last row is free."""
    size = random.choice([1, 3, 9, 10**30])
    point = [Fraction(random.randint(-6, 6), 2) for _ in range(random.randint(1, 6))]
    rows = [
        [random.choice([0, 1, 1]) * random.randint(-size, size) for _ in point]
        for _ in range(random.randint(1, 7))
    ]

    def around(value, gaps):
        low, high = random.choices(gaps, k=2)
        return None if low is None else value - low, None if high is None else value + high

    bounds = [around(x, [0, 1, 2] if boxed else [0, 1, 2, None, None]) for x in point]
    for row in rows[:-1]:
        value = sum(a * x for a, x in zip(row, point, strict=True))
        if random.random() < 0.1:
            value += random.randint(-9, 9) * size
        bounds.append(around(value, [0, 0, size, None, None]))
    at_upper = [j for j in range(len(point)) if boxed or random.random() < 0.5]
    return Lp(rows, [*bounds, (None, None)], at_upper), len(bounds)


def endings(random):
    """Optimise one variable after another, each from the basis that the last has left."""
    lp, objective = random_lp(random)
    for j in objective, *random.choices(list(lp.forms), k=3):
        direction = random.choice([-1, 1])
        yield lp.check(maximize(lp.tableau, j, direction), j, direction)


@both_rules
@given(randoms)
def test_each_ending_is_proved(random):
    found = set(endings(random))
    assert found == {"infeasible"} or "infeasible" not in found


@both_rules
def test_all_three_endings_occur():
    seen = Counter(ending for seed in range(200) for ending in endings(Random(seed)))
    assert min(seen[ending] for ending in ("optimal", "infeasible", "unbounded")) >= 20


@both_rules
@given(randoms)
def test_the_dual_simplex_follows_new_rows_and_bounds(random):
    lp, objective = random_lp(random, boxed=True)
    if lp.check(maximize(lp.tableau, objective), objective) == "infeasible":
        return
    cuts = []
    for _ in range(8):
        before = lp.feasible_point()
        for j in [j for j in cuts if j in lp.tableau.basic and random.random() < 0.5]:
            lp.drop_row(j)
            cuts.remove(j)
        depth = Fraction(random.randint(0, 2), 5)
        if random.random() < 0.6:
            terms = {j: a for j in range(objective) if (a := random.randint(-2, 2))}
            cuts.append(lp.add_row(terms, sum(a * before[j] for j, a in terms.items()) - depth))
        else:
            j, side = random.randrange(objective), random.choice([LOWER, UPPER])
            lp.tighten(j, side, before[j] - side * depth)
        if (conflict := reoptimize(lp.tableau, [objective])) is not None:
            lp.check_refutation(conflict)
            return
        assert lp.optimum(objective) <= before[objective]


@both_rules
@given(randoms)
def test_the_lexicographic_maximum_is_one_maximum_after_another(random):
    lp, _ = random_lp(random, boxed=True)
    order = random.sample(range(lp.width), random.randint(1, lp.width))
    if (conflict := reoptimize(lp.tableau, order)) is not None:
        lp.check_refutation(conflict)
        return
    point = lp.feasible_point()
    for j in order:
        assert maximize(lp.tableau, j) == (None, None)
        assert lp.optimum(j) == point[j]
        lp.tighten(j, LOWER, point[j])


@given(randoms)
def test_fixed_columns_can_be_forgotten(random):
    lp, objective = random_lp(random, boxed=True)
    full = lp.tableau
    if reoptimize(full, []) is not None:
        return
    fixed = random.sample(full.nonbasic, random.randint(1, lp.width))
    for j in fixed:
        for side in LOWER, UPPER:
            lp.tighten(j, side, lp.feasible_point()[j])
    narrow = full.copy()
    narrow.keep_columns([k for k, j in enumerate(narrow.nonbasic) if j not in fixed])
    assert maximize(narrow, objective) == maximize(full, objective) == (None, None)
    best, lp.tableau = lp.optimum(objective), narrow
    assert lp.feasible_point()[objective] == best


@pytest.mark.parametrize("bounds", [[(2, 1), (0, 9)], [(0, 9), (2, 1)]])
def test_crossed_bounds_refute_themselves(bounds):
    lp = Lp([[1]], bounds)
    assert lp.check(maximize(lp.tableau, 0), 0) == "infeasible"


def test_a_relaxation_answers_in_the_terms_of_its_model():
    model = Model()
    x, y = model.integer("x", 0, 4), model.continuous("y", None)
    model.add(x / 3 + y / 2, lower="1/4", upper=7)
    model.minimize(x / 5 + 3 * y / 5 + 10)
    relaxed = Relaxation(model)
    tableau = relaxed.tableau()
    assert maximize(tableau, relaxed.objective) == (None, None)
    gain = tableau.values[relaxed.objective]
    assert relaxed.point(tableau.values) == [4, Fraction(-13, 6)]
    assert relaxed.value_of(gain) == Fraction(19, 2)
    assert relaxed.gain_of(Fraction(19, 2)) == gain


def test_a_tableau_past_the_limit_is_refused():
    model = Model()
    for j in range(int(relaxation.MAX_TABLEAU_ENTRIES**0.5) + 1):
        model.add(model.binary(f"x{j}") <= 1)
    with pytest.raises(TooLargeError, match="past the limit of 20,000,000 entries"):
        Relaxation(model).tableau()
