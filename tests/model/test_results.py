"""What a result offers."""

import dataclasses
import pickle
from fractions import Fraction

import pytest

from bilp_exact import Model, ModelError, Status, read, solve

MIXED = "max x + y + 1 \n st \n 2 x + 3 y <= 4 \n binary \n x \n end"


def test_a_value_is_found_by_variable_by_name_or_by_expression():
    model = read(MIXED)
    result, (x, y) = solve(model), model.variables
    assert result[y] == result["y"] == Fraction(2, 3)
    assert result[3 * y - x + 5] == 6
    assert result[model.objective] == result.objective == result.bound == Fraction(8, 3)
    with pytest.raises(KeyError, match="z"):
        result["z"]


@pytest.mark.parametrize(
    ("method", "counts"),
    [("b", {"runs", "iterations"}), ("branch", {"nodes", "solutions"}), ("enumerate", {"points"})],
)
def test_every_method_gives_plain_fractions_and_its_counts(method, counts):
    result = solve(read(MIXED), method=method)
    for value in result.objective, result.bound, *result.values.values():
        assert (type(value), type(value.numerator)) == (Fraction, int)
    assert repr(result) == f"<Result: optimal 8/3, by method {method}>"
    assert result.stats.keys() >= counts | {"seconds", "pivots"}


def test_a_result_with_no_point_says_why():
    result = solve(read("min x \n st \n x <= -1 \n end"))
    assert (result.objective, result.bound, result.values, result.ray) == (None, None, {}, None)
    with pytest.raises(ModelError, match="no point: its status is infeasible"):
        result["x"]


def test_a_result_is_a_value():
    first, second = solve(read(MIXED)), solve(read(MIXED))
    second.stats["seconds"] += 1
    assert first == second == pickle.loads(pickle.dumps(first))
    with pytest.raises(dataclasses.FrozenInstanceError):
        first.objective = 0


def test_a_result_prints_past_pythons_limit_on_digits():
    model = Model()
    model.maximize(10**5000 * model.binary("x"))
    assert "1" + "0" * 5000 in repr(solve(model))


def test_a_status_is_its_text():
    assert list(Status) == ["optimal", "epsilon_optimal", "infeasible", "unbounded", "limit"]
