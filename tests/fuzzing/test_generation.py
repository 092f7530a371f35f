import hashlib
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import find, given, settings

from bilp_exact import ModelError, solve
from bilp_exact.fuzzing.generation import FAMILIES, SHAPES, build, checked_options
from bilp_exact.fuzzing.generation.choices import seeded
from bilp_exact.methods.b_algorithm.theorems import groups
from bilp_exact.model.editable import EditableModel
from bilp_exact.testing import models, random_model


def numbers_in(count, **options):
    return {
        a
        for seed in range(count)
        for a in EditableModel.of(random_model(seed, **options)).numbers()
    }


def test_each_status_has_a_healthy_share():
    shares = Counter(solve(random_model(seed)).status for seed in range(200))
    assert shares["optimal"] >= 100
    assert shares["infeasible"] >= 16
    assert shares["unbounded"] >= 16


def test_the_strategy_reaches_each_status():
    shares = Counter()

    @settings(max_examples=100)
    @given(models())
    def count(model):
        shares[solve(model).status] += 1

    count()
    assert min(shares[status] for status in ("optimal", "infeasible", "unbounded")) >= 5


def test_a_double_holds_each_number_and_prints_as_it():
    for number in numbers_in(200):
        assert Fraction(float(number)) == Fraction(repr(float(number))) == number


def test_the_other_kinds_of_number():
    assert {a.denominator for a in numbers_in(60, numbers="integer")} == {1}
    decimals = {a.denominator for a in numbers_in(60, numbers="decimal")}
    assert 10 in decimals
    assert all(10**60 % below == 0 for below in decimals)
    assert any(a.denominator % 3 == 0 for a in numbers_in(60, numbers="rational"))


@pytest.mark.parametrize("family", [None, *FAMILIES, *SHAPES])
def test_each_family_keeps_to_the_options(family):
    for seed in range(12):
        size, rows = 1 + seed % 5, seed % 4
        kind = ("binary", "integer", "continuous")[seed % 3]
        model = random_model(
            seed, max_variables=size, max_rows=rows, kinds=kind, families=family, bounded=True
        )
        assert 1 <= len(model.variables) <= size
        assert len(model.rows) <= rows
        for x in model.variables:
            assert x.is_integer == (kind != "continuous")
            assert None not in (x.lower, x.upper)
            assert kind != "binary" or {x.lower, x.upper} <= {0, 1}


def is_knapsack(m):
    [row] = m.rows
    profits, size = m.objective.terms.values(), len(m.variables)
    return (
        all(x.is_boolean for x in m.variables)
        and (m.sense, len(profits), len(row.terms), row.lower) == ("max", size, size, None)
        and min(*profits, *row.terms.values()) > 0
        and 0 < row.upper < sum(row.terms.values())
    )


def is_assignment(m):
    n = len(m.rows) // 2
    cells = {tuple(i for i, row in enumerate(m.rows) if x.index in row.terms) for x in m.variables}
    return (
        len(m.variables) == n * n > 1
        and cells == set(product(range(n), range(n, 2 * n)))
        and all({row.lower, row.upper, *row.terms.values()} == {1} for row in m.rows)
    )


def is_covering(m):
    numbers = [a for row in m.rows for a in (row.lower, *row.terms.values())]
    is_least_cost = m.sense == "min" and min(m.objective.terms.values()) > 0
    return is_least_cost and min(numbers) > 0 and all(row.upper is None for row in m.rows)


def is_network(m):
    arcs = [[row.terms[x.index] for row in m.rows if x.index in row.terms] for x in m.variables]
    return all(sorted(arc) == [-1, 1] for arc in arcs)


def has_twins(m):
    kinds = Counter((x.lower, x.upper, m.objective.terms.get(x.index)) for x in m.variables)
    return min(kinds.values()) > 1


def columns(m):
    return [[row.terms.get(x.index, 0) for row in m.rows] for x in m.variables]


def equations(m):
    return [set(row.terms) for row in m.rows if row.lower == row.upper]


NAMED_FOR = {
    "knapsack": is_knapsack,
    "assignment": is_assignment,
    "covering": is_covering,
    "network": is_network,
    "partitioning": lambda m: all({row.upper, *row.terms.values()} == {1} for row in m.rows),
    "groups": lambda m: sum(len(group.names) > 1 for group in groups(m)) > 1,
    "big_m": lambda m: any(a <= -20 for row in m.rows for a in row.terms.values()),
    "symmetry": has_twins,
    "empty_rows": lambda m: any(not row.terms for row in m.rows),
    "singleton_rows": lambda m: any(len(row.terms) == 1 for row in m.rows),
    "duplicate_rows": lambda m: len({str(row.terms) for row in m.rows}) < len(m.rows),
    "equalities": equations,
    "chains": lambda m: any(one & other for one, other in combinations(equations(m), 2)),
    "ranges": lambda m: any(None not in (r.lower, r.upper) and r.lower < r.upper for r in m.rows),
    "empty_columns": lambda m: not all(map(any, columns(m))),
    "singleton_columns": lambda m: any(sum(map(bool, each)) == 1 for each in columns(m)),
    "fixed_variables": lambda m: any(x.lower == x.upper for x in m.variables),
    "free_variables": lambda m: any(x.lower is x.upper is None for x in m.variables),
    "unbounded_above": lambda m: any(x.upper is None for x in m.variables),
    "negative_bounds": lambda m: any(x.lower is None or x.lower < 0 for x in m.variables),
    "zero_costs": lambda m: len(m.objective.terms) < len(m.variables),
}


@pytest.mark.parametrize("family", NAMED_FOR)
def test_a_family_always_gives_what_it_is_named_for(family):
    for seed in range(40):
        model = random_model(seed, families=family)
        assert NAMED_FOR[family](model), f"{seed}: {model}"


def test_the_strategy_keeps_a_named_family_whole():
    @given(models(families="knapsack"))
    def check(model):
        assert is_knapsack(model)

    check()


@pytest.mark.parametrize("numbers", ["double", "decimal"])
def test_feasible_models_have_a_point_and_bounded_ones_an_optimum(numbers):
    @settings(max_examples=30)
    @given(models(feasible=True, numbers=numbers), models(feasible=True, bounded=True))
    def check(feasible, bounded):
        assert solve(feasible).status != "infeasible"
        assert solve(bounded).status == "optimal"

    check()


def test_a_large_model_is_grown_around_a_feasible_point():
    options = checked_options(40, 40, numbers="decimal")
    drawn = [build(seeded(seed), options) for seed in range(40)]
    large = [model for model in drawn if len(model.columns) > 12]
    assert max(len(model.columns) for model in large) > 30
    assert all(model.has_feasible_point() for model in large)


def test_branching_ends_on_each_model():
    assert all(
        len(EditableModel.of(random_model(seed)).loose_integers()) <= 1 for seed in range(200)
    )


def test_a_seed_stands_for_one_model():
    assert str(random_model("a")) == str(random_model("a")) != str(random_model("b"))


def test_a_seed_keeps_the_model_that_it_had_in_a_release():
    large = {"max_variables": 40, "max_rows": 40, "numbers": "decimal"}
    options = {}, large, {"families": ["knapsack", "chains"]}
    drawn = [EditableModel.of(random_model(seed, **each)) for seed in range(40) for each in options]
    text = str([(list(map(str, model.numbers())), model.sense) for model in drawn])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "3d66f670ea09d363"


@pytest.mark.parametrize("numbers", ["integer", "double", "decimal"])
def test_the_shapes_have_their_sizes_and_a_feasible_point(numbers):
    def drawn(shape):
        options = checked_options(40, 40, numbers=numbers, families=shape)
        return [build(seeded(seed), options) for seed in range(30)]

    wide, tall = drawn("large_bounds"), drawn("tall_dense")
    assert all(model.has_feasible_point() for model in wide + tall)
    assert max(x.upper for model in wide for x in model.columns) == 10**8
    for model in tall:
        assert 2 * len(model.columns) <= len(model.rows) <= 5 * len(model.columns)
    entries = [len(row.terms) / len(model.columns) for model in tall for row in model.rows]
    assert sum(entries) > 0.8 * len(entries)


def test_a_shape_and_a_structure_take_turns():
    drawn = [random_model(seed, families=["knapsack", "tall_dense"]) for seed in range(20)]
    assert {len(model.rows) == 1 and is_knapsack(model) for model in drawn} == {False, True}


def test_the_strategy_shrinks_to_a_readable_model():
    def has_equality(model):
        return any(row.lower == row.upper and len(row.terms) > 1 for row in model.rows)

    model = find(models(), has_equality, settings=settings(max_examples=500))
    assert len(model.variables) <= 3
    assert len(model.rows) == 1
    assert all(abs(a) <= 2 for a in EditableModel.of(model).numbers())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_variables": 0}, "max_variables must be an integer of at least 1, not 0"),
        ({"max_rows": 2.5}, "max_rows must be an integer"),
        ({"kinds": ["boolean"]}, "kinds must be among .* found 'boolean'"),
        ({"kinds": []}, "found nothing"),
        ({"numbers": "float"}, "found 'float'"),
        ({"families": 3}, "found 3"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(ModelError, match=message):
        models(**options)
