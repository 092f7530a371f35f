from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import find, given, settings

from bilp_exact import ModelError, solve
from bilp_exact.methods.b_algorithm.theorems import groups
from bilp_exact.testing import models, random_model
from bilp_exact.testing.generation import FAMILIES
from bilp_exact.testing.sketch import Sketch


def numbers_in(count, **options):
    return {a for seed in range(count) for a in Sketch.of(random_model(seed, **options)).numbers()}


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


@pytest.mark.parametrize("family", [None, *FAMILIES])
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


@pytest.mark.parametrize(
    ("family", "has_it"),
    [
        ("empty_rows", lambda m: any(not row.terms for row in m.rows)),
        ("singleton_rows", lambda m: any(len(row.terms) == 1 for row in m.rows)),
        ("duplicate_rows", lambda m: len({str(row.terms) for row in m.rows}) < len(m.rows)),
        ("equalities", lambda m: any(row.lower == row.upper for row in m.rows)),
        ("fixed_variables", lambda m: any(x.lower == x.upper for x in m.variables)),
        ("free_variables", lambda m: any(None in (x.lower, x.upper) for x in m.variables)),
        ("zero_costs", lambda m: len(m.objective.terms) < len(m.variables)),
        ("big_m", lambda m: any(a <= -20 for row in m.rows for a in row.terms.values())),
    ],
)
def test_a_family_has_what_it_is_named_for(family, has_it):
    assert sum(has_it(random_model(seed, families=family)) for seed in range(20)) >= 15


def test_theorem_4_applies_to_the_groups():
    found = [groups(random_model(seed, families="groups", bounded=True)) for seed in range(10)]
    assert all(any(len(group) > 1 for group in each) for each in found)


def test_branching_ends_on_each_model():
    assert all(len(Sketch.of(random_model(seed)).loose_integers()) <= 1 for seed in range(200))


def test_a_seed_stands_for_one_model():
    assert str(random_model("a")) == str(random_model("a")) != str(random_model("b"))


def test_the_strategy_shrinks_to_a_readable_model():
    def has_equality(model):
        return any(row.lower == row.upper and len(row.terms) > 1 for row in model.rows)

    model = find(models(), has_equality, settings=settings(max_examples=500))
    assert len(model.variables) <= 3
    assert len(model.rows) == 1
    assert all(abs(a) <= 2 for a in Sketch.of(model).numbers())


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
