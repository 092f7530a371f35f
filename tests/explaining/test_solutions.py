"""`solutions` against enumeration, by either way of listing and across the change between them."""

from itertools import islice, product

import pytest
from click.testing import CliRunner
from hypothesis import given

from bilp_exact import Model, ModelError, read, solutions
from bilp_exact.cli import main
from bilp_exact.solving.listing import lexicographic, walk
from tests.explaining.oracle import all_parts, integer_names, randoms, small
from tests.formats.samples import CASES


def listed(model, results):
    return [(tuple(r[name] for name in integer_names(model)), r.objective) for r in results]


@given(randoms)
def test_the_lists_are_those_of_enumeration(random):
    model = small(random)
    feasible = all_parts(model)
    values = [value for _, value in feasible]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(walk, "WORK_TO_START_WITH", random.choice([0, 40, 400, 10_000]))
        patch.setattr(walk, "WORK_FOR_EACH_TERM", 0)
        patch.setattr(lexicographic, "MANY_POINTS", random.choice([1, 3, 8]))
        assert listed(model, solutions(model, optimal=False)) == feasible
        if None in values:
            with pytest.raises(ModelError, match="unbounded along the variable 'y"):
                next(solutions(model))
        else:
            optimum = (max if model.sense == "max" else min)(values, default=None)
            optima = [(part, value) for part, value in feasible if value == optimum]
            assert listed(model, solutions(model)) == optima


@pytest.fixture(params=["walk", "oracle"])
def method(request, monkeypatch):
    if request.param == "oracle":
        monkeypatch.setattr(walk, "WORK_TO_START_WITH", -(10**9))


def test_the_first_of_very_many_come_at_once(method):
    model = Model()
    count = model.integer("count", 0, 10**12)
    xs = [model.binary(f"x{j}") for j in range(40)]
    model.add(sum(xs) <= 20)
    first = list(islice(solutions(model, optimal=False), 3))
    assert [each[count] for each in first] == [10**12] * 3
    assert [[j for j, x in enumerate(xs) if each[x]] for each in first] == [
        [*range(19), last] for last in (19, 20, 21)
    ]


def test_rows_and_the_objective_may_bound_an_integer(method):
    model = Model()
    x, y, z = model.integer("x"), model.integer("y", None, 2), model.integer("z", None, None)
    model.add(x + y == 1)
    model.add(z - x, lower=0, upper="1/2")
    model.add(y >= -1)
    assert [each[z] for each in solutions(model)] == [2, 1, 0]
    endless = Model()
    x, y = endless.integer("x"), endless.integer("y")
    endless.add(x + y >= 2)
    endless.minimize(x + y)
    assert [each[x] for each in solutions(endless)] == [2, 1, 0]


@pytest.mark.parametrize(
    ("lower", "upper", "way"), [(0, None, "rise"), (None, 0, "fall"), (None, None, "fall")]
)
def test_an_infinite_set_is_refused_by_name(lower, upper, way):
    model = Model()
    model.add(model.integer("tame") <= 3)
    model.integer("wild", lower, upper)
    with pytest.raises(ModelError, match=f"'wild' can {way} without end"):
        next(solutions(model))


def test_an_empty_set_is_not_infinite():
    model = Model()
    model.add(2 * model.integer("x") - 2 * model.integer("y") == 1)
    assert list(solutions(model, optimal=False)) == []


def test_a_limit_is_the_last_item(method, monkeypatch):
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    model, found = Model(), []
    for j in range(30):
        model.binary(f"x{j}")
    for result in solutions(model, progress=lambda _: len(found) >= 2):
        found.append(result)
    assert [each.status for each in found] == ["optimal", "optimal", "limit"]
    assert not found[-1].values
    assert [each.status for each in solutions(model, time_limit=0)] == ["limit"]


def test_an_edit_between_two_points_changes_nothing():
    model = Model()
    x = model.integer("x", 0, 2)
    results = solutions(model)
    model.add(x <= 0)
    assert [each[x] for each in results] == [2, 1, 0]


def test_bad_arguments_are_refused_by_the_call():
    with pytest.raises(ModelError, match="expected a Model"):
        solutions("model.lp")
    with pytest.raises(ModelError, match="time limit"):
        solutions(Model(), time_limit=-1)
    for best in -1, 2.5, True:
        with pytest.raises(ModelError, match="best must be a count"):
            solutions(Model(), best=best)


@given(randoms)
def test_the_k_best_are_those_of_enumeration(random):
    model, count = small(random), random.choice([0, 1, 3, 12])
    feasible = all_parts(model)
    if any(value is None for _, value in feasible):
        with pytest.raises(ModelError, match="unbounded"):
            next(solutions(model, best=count))
        return
    found = listed(model, solutions(model, best=count))
    ranked = sorted((value for _, value in feasible), reverse=model.sense == "max")
    assert [value for _, value in found] == ranked[:count]
    assert len(set(found)) == len(found)
    assert set(found) <= set(feasible)


@given(randoms)
def test_a_walk_skips_no_solution_of_an_equation(random):
    model, ranges = Model(), [range(-3, 5)] * random.randint(1, 4)
    xs = [model.integer(f"x{j}", -3, 4) for j in range(len(ranges))]
    points = list(product(*ranges))[::-1]
    for _ in range(random.randint(1, 2)):
        weights = [random.choice([-10, -6, -1, 0, 2, 3, 4, 6, 15]) for _ in xs]
        side = sum(a * random.randint(-3, 4) for a in weights) + random.choice([0, 0, 0, 1])
        model.add(sum(a * x for a, x in zip(weights, xs, strict=True)) / 4 == side / 4)
        points = [p for p in points if sum(map(int.__mul__, weights, p)) == side]
    assert [tuple(each[xs]) for each in solutions(model)] == points


def test_the_best_of_infinitely_many():
    model = Model()
    x, y = model.integer("x", None, None), model.continuous("y", None, None)
    model.add(y >= 3 * x - 1)
    model.add(y >= 1 - 3 * x)
    model.minimize(y)
    assert [each[x] for each in solutions(model, best=5)] == [0, 1, -1, 2, -2]


def test_logic_with_no_big_m_may_be_what_bounds_an_integer():
    model = Model()
    b, x, y = model.binary("b"), model.integer("x"), model.continuous("y")
    model.add_indicator(b, x + y <= 1)
    model.add_sos(1, [x, y])
    model.add(y + b >= 1)
    assert [each[[b, x]] for each in solutions(model)] == [[1, 1], [1, 0], [0, 0]]


def test_the_command_says_what_it_counts():
    def last_line(name, *options):
        arguments = ["solutions", str(CASES / "open" / name), *options]
        return CliRunner().invoke(main, arguments).stdout.splitlines()[-1]

    assert "Only integer values are counted" in last_line("segment_of_optima.lp")
    assert last_line("no_big_m.lp", "--best", "1") == "1 best solution. There are more."
    assert last_line("no_big_m.lp", "--best", "3").startswith("2 best solutions. Any other has")


@pytest.mark.slow
def test_every_way_to_give_change_is_listed():
    assert sum(1 for _ in solutions(read(CASES / "open/coins.lp"))) == 59_576
