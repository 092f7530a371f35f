"""Dual values and their ranges, against solving the changed model by enumeration."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, explain, read, solve
from bilp_exact.model import Builder
from tests.explaining.oracle import best, fixed_at, integer_names, randoms, small

NEAR, FAR = Fraction(1, 10**6), Fraction(10**6)


def optimum_without_logic(random):
    """An explained optimum, and a function that solves a variant with the same integers."""
    while (model := small(random, tightness=1)).logical_constraints or not solve(model).objective:
        pass
    why = explain(model)
    fixed = fixed_at(model, [why.result[name] for name in integer_names(model)])
    return model, why, lambda variant: best(variant, fixed).objective


def probes(ends, start):
    """Values at and just past each end of a range, and whether each is within it."""
    for sign, end in zip((-1, 1), ends, strict=True):
        if end is None:
            yield start + sign * FAR, True
        else:
            assert sign * (end - start) >= 0
            yield from [(end, True), (end + sign * NEAR, False)]


@given(randoms)
def test_a_dual_value_holds_just_over_its_range(random):
    model, why, optimum = optimum_without_logic(random)
    for name, terms, lower, upper in model.rows:
        dual = why.duals[name]
        value = sum(a * why.result[model.variables[j]] for j, a in terms.items())
        sides = [side for side in (upper, lower) if side is not None]
        side = min(sides, key=lambda side: abs(side - value))
        for moved, is_within in probes(why.side_ranges[name], side):
            variant = model.copy()
            variant.remove(name)
            Builder(variant).row(name, terms, *(moved if x == side else x for x in (lower, upper)))
            assert (optimum(variant) == why.result.objective + dual * (moved - side)) == is_within


@given(randoms)
def test_the_point_stays_optimal_just_over_each_range_of_costs(random):
    model, why, optimum = optimum_without_logic(random)
    assert list(why.cost_ranges) == [x.name for x in model.variables if not x.is_integer]
    for name, ends in why.cost_ranges.items():
        cost = model.objective.terms.get(model.variable(name).index, 0)
        for moved, is_within in probes(ends, cost):
            variant = model.copy()
            variant.objective += (moved - cost) * variant.variable(name)
            assert (optimum(variant) == why.result[variant.objective]) == is_within


def test_degeneracy_does_not_end_a_range_where_only_the_basis_changes():
    why = explain(read("max x + y\nst\n a: x <= 1\n b: y <= 1\n both: x + y <= 2\nend"))
    assert why.cost_ranges == {"x": (0, None), "y": (0, None)}
    # The true rate is 1 downwards and 0 upwards, so whichever is shown holds on one side only.
    assert why.side_ranges["both"] == ((0, 2) if why.duals["both"] else (2, None))


def test_an_indicator_has_the_range_of_its_row_while_it_is_on():
    model = Model()
    on, flow = model.binary("on"), model.continuous("flow", 0, 9)
    model.add_indicator(on == 1, 2 * flow + on <= 8, name="narrow")
    model.add_indicator(on == 0, flow >= 4, name="wide")
    model.maximize(flow + 10 * on)
    assert explain(model).side_ranges == {"narrow": (1, 19), "wide": (None, None)}


def test_ranges_that_were_not_waited_for_are_found_on_first_use(monkeypatch):
    monkeypatch.setattr("bilp_exact.explaining._SECONDS_FOR_RANGES", 0)
    why = explain(read("max x\nst\n cap: x <= 3\nend"))
    assert why.is_complete
    assert "before the ranges were found" in str(why)
    assert why.side_ranges == {"cap": (0, None)}


def test_a_result_has_the_duals_of_the_model_as_it_was_solved():
    model = read("max 3 x + y\nst\n cap: 2 x + y <= 4\nend")
    result = solve(model)
    model.remove("cap")
    model.variable("x").upper = 1
    model.minimize(model.variable("y"))
    for each in pickle.loads(pickle.dumps(result)), result:
        assert each.duals == {"cap": Fraction(3, 2)}
        assert each.reduced_costs == {"x": 0, "y": Fraction(-1, 2)}
    with pytest.raises(ModelError, match="has the status unbounded"):
        _ = solve(read("max x\nst\n x >= 1\nend")).duals
