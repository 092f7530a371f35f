"""The B-algorithm takes the same steps on packed columns as on packed rows."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

from bilp_exact import Model, lexmax, solve
from bilp_exact.lp.tableau import columns
from bilp_exact.lp.tableau.columns import ColumnTableau
from tests.paper.reference import cube, randoms
from tests.simplex.plain import set_patience


def random_model(random):
    """Small numbers make ties, and long ones fill the slots. Most rows pass near one point."""
    most = random.choice([1, 3, 20, 10**6, 10**30])

    def number():
        return Fraction(random.randint(-most, most), random.choice([1, 1, 1, 2, 3, most]))

    def sides(middle):
        below, above = random.choice([(0, 0), (1, 1), (1, 2), (None, 1), (1, None), (None, 0)])
        gap = abs(number())
        return [None if k is None else middle + k * gap for k in (below and -below, above)]

    model, inside = Model(), []
    for j in range(random.randint(1, 9)):
        if j == 0 or random.random() < 0.75:
            model.binary(f"x{j}")
            inside.append(Fraction(random.choice([0, 0, 1, 2, 2]), 2))
        else:
            inside.append(number())
            model.continuous(f"x{j}", *sides(inside[-1]))
    for _ in range(random.randint(0, 6)):
        row = {x: number() for x in model.variables if random.random() < 0.8}
        lower, upper = sides(sum(a * inside[x.index] for x, a in row.items()))
        model.add(
            sum((a * x for x, a in row.items()), 0 * model.variables[0]), lower=lower, upper=upper
        )
    random.choice([model.minimize, model.maximize])(sum(number() * x for x in model.variables))
    return model, number()


def steps_on(most_bits, run, patience=None):
    steps = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columns, "MOST_BITS", most_bits)
        set_patience(patch, patience)
        result = run(steps.append)
    return [step._replace(model=None) for step in steps], result.status, result.values


def compare(run, patience=None):
    on_rows = steps_on(-1, run, patience)
    assert steps_on(10**9, run, patience) == on_rows
    return on_rows[0]


def compare_all(random):
    model, threshold = random_model(random)
    patience = random.choice([None, None, 0, 1])
    options = random.choice(
        [{}, {}, {"search": "bisect"}, {"epsilon": Fraction(1, random.randint(1, 10**12))}]
    )
    compare(lambda on_step: lexmax(model, threshold=threshold, on_step=on_step), patience)
    compare(lambda on_step: solve(model, method="b", on_step=on_step, **options), patience)


@given(randoms)
def test_columns_and_rows_reach_the_same_iterates(random):
    compare_all(random)


def test_the_random_models_reach_every_part(monkeypatch):
    calls = {"_pivot": 0, "_wins_tie": 0, "_worst": 0, "drop_cut": 0, "_widen": 0}

    def counting(name, method):
        def counted(*arguments):
            calls[name] += 1
            return method(*arguments)

        return counted

    for name in calls:
        monkeypatch.setattr(ColumnTableau, name, counting(name, getattr(ColumnTableau, name)))
    for seed in range(300):
        compare_all(Random(seed))
    assert min(calls.values()) > 50


def test_the_longest_run_is_the_same():
    assert len(compare(lambda on_step: lexmax(cube(5), on_step=on_step))) == 2**5


def test_rows_that_attain_hadamards_bound_fit():
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(8)]
    for i in range(8):
        row = [(-1) ** (i & j).bit_count() * 1000 + (i == j) for j in range(8)]
        model.add(sum(a * x for a, x in zip(row, xs, strict=True)) == Fraction(sum(row), 3))
    first, *_ = compare(lambda on_step: lexmax(model, on_step=on_step))
    assert set(first.values.values()) == {Fraction(1, 3)}


@pytest.mark.parametrize(
    ("bounds", "status"), [((None, None), "optimal"), ((-1, -2), "infeasible")]
)
def test_a_free_variable_or_crossed_bounds_are_left_to_the_rows(bounds, status):
    model = Model()
    x, y = model.binary("x"), model.continuous("y", *bounds)
    model.add(x + y <= "-1/2")
    assert lexmax(model).status == status
