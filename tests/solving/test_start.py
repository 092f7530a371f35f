"""`solve(start=)`: a start never changes an answer, and a good one is not lost."""

import copy
import pickle
import warnings
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

from bilp_exact import Model, ModelError, Status, solve
from tests.solving.samples import dense, integer_part, randoms, stubborn

WAYS = [{}, {"method": "b"}, {"search": "bisect"}, {"method": "branch"}, {"method": "enumerate"}]


@pytest.fixture
def shop():
    model = Model()
    a, b, level = model.binary("a"), model.binary("b"), model.continuous("level", 0, 9)
    model.add(2 * a + 2 * b <= 3, name="either")
    model.add(3 * level <= a + 4 * b, name="supply")
    model.maximize(a + level)
    return model


def first_incumbent(model, start, **options):
    """What is left of a run whose method is stopped at once."""
    from bilp_exact.model.limits import Stopped
    from bilp_exact.solving.job import Job

    dispatch = Job._dispatch

    def stopping(job, *arguments):
        if job.node_limit is None:  # Completing a start is a run too.
            raise Stopped
        return dispatch(job, *arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Job, "_dispatch", stopping)
        result = solve(model, start=start, **options)
    assert result.status is Status.LIMIT
    return result.values


@given(randoms)
def test_no_start_changes_the_answer(random):
    model = random.choice([dense, stubborn])(random)
    truth, other = solve(model, method="enumerate"), model.copy()
    other.maximize(sum(random.randint(-1, 1) * x for x in other.variables))
    values = solve(other).values or {x.name: 0 for x in model.variables}
    start = random.choice(
        [truth, values, dict([*values.items()][::2]), {name: x + 1 for name, x in values.items()}]
    )
    with warnings.catch_warnings(action="ignore"):
        result = solve(model, start=start, verify=random.random() < 0.5, **random.choice(WAYS))
    assert (result.status, result.objective) == (truth.status, truth.objective)
    if result.method == "b" and result.status is Status.OPTIMAL:
        assert integer_part(model, result) == integer_part(model, truth)


@pytest.mark.parametrize("options", [*WAYS, {"method": "reference"}])
def test_a_stopped_run_returns_the_start(shop, options):
    result = solve(shop, start=[0, 1, "1/2"], time_limit=0, verify=True, **options)
    assert (result.status, result.objective) == (Status.LIMIT, Fraction(1, 2))


def test_the_start_is_the_first_threshold(shop):
    steps = []
    solve(shop, start={"a": 0, "b": 1, "level": 1}, on_step=steps.append)
    assert steps[0].threshold == 1


def test_a_partial_start_is_completed_as_well_as_can_be(shop):
    with warnings.catch_warnings(action="error"):
        values = first_incumbent(shop, {shop.variable("b"): 1})
    assert values == {"a": 0, "b": 1, "level": Fraction(4, 3)}


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([1, 1, 0], "infeasible: it breaks the row 'either', so it is not used"),
        ({"a": 1, "b": 1}, "infeasible, whatever the values that it leaves out"),
        ({"a": 2}, "infeasible: it breaks the bound 'a'"),
    ],
)
def test_an_infeasible_start_gives_a_warning(shop, start, message):
    with pytest.warns(UserWarning, match=message) as caught:
        assert solve(shop, start=start).objective == Fraction(4, 3)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_integers_of_a_rounded_answer_are_kept(shop):
    with pytest.warns(UserWarning, match="only its integers are used"):
        values = first_incumbent(shop, [1e-9, 0.999999999, 1.3333334])
    assert values == {"a": 0, "b": 1, "level": Fraction(4, 3)}


@pytest.mark.parametrize("upper", [5, None], ids=["lowered", "by cases"])
def test_a_start_meets_the_logical_constraints(upper):
    model = Model()
    x, y = model.continuous("x", 0, upper), model.continuous("y", 0, upper)
    model.add_sos(1, [x, y])
    model.add(x + 2 * y >= 2)
    model.minimize(x + y)
    assert first_incumbent(model, [3, 0]) == {"x": 3, "y": 0}
    assert solve(model, start=[3, 0], verify=True).values == {"x": 0, "y": 1}
    with pytest.warns(UserWarning, match="infeasible"):
        solve(model, start=[1, 1])


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"nobody": 1}, "the start: .*no variable named 'nobody'"),
        ({0: 1}, "expected a variable or a name"),
        ({"a": "many"}, "the start: expected a number"),
        ({"a": float("nan")}, "the start: "),
        ([1, 0], "expected 3 values, found 2"),
        ("best.sol", "expected a Result, or values, found str"),
        (7, "found int"),
    ],
)
def test_a_bad_start_is_refused(shop, start, message):
    with pytest.raises(ModelError, match=message):
        solve(shop, start=start)


def change(model, random):
    def some_sum():
        return sum(random.randint(-4, 4) * x for x in model.variables)

    match random.choice(["row", "row", "row", "bound", "bound", "cost", "column", "removal"]):
        case "row":
            model.add(some_sum(), lower=random.choice([None, -6]), upper=random.randint(-1, 9))
        case "bound":
            x = random.choice(model.variables)
            x.lower, x.upper = random.choice([None, -2, 0, 1]), random.choice([None, 0, 1, 3, 4])
        case "cost":
            random.choice([model.minimize, model.maximize])(some_sum())
        case "column" if len(model.variables) < 4:
            model.continuous(f"y{len(model.variables)}", 0, 1)
        case "removal" if model.rows:
            model.remove(random.choice(model.rows))


@given(randoms)
def test_a_linear_program_is_solved_again_after_any_change(random):
    model = Model()
    model.maximize(sum(model.continuous(f"y{j}", 0, 5) for j in range(3)))
    results = [solve(model)]
    for _ in range(6):
        change(model, random)
        start, truth = random.choice(results[-2:]), solve(model, method="enumerate")
        method = random.choice(["auto", "auto", "branch"])
        with warnings.catch_warnings(action="error"):
            result = solve(model, method=method, start=start, verify=random.random() < 0.3)
        assert (result.status, result.objective) == (truth.status, truth.objective)
        results.append(result)


def packing(variables):
    model, random = Model(), Random(0)
    xs = [model.continuous(f"x{j}") for j in range(variables)]
    for _ in xs:
        model.add(sum(random.randint(1, 9) * x for x in xs) <= 99)
    model.maximize(sum(xs))
    return model


@pytest.mark.parametrize("method", ["auto", "branch"])
def test_a_result_hands_on_its_basis(method):
    model = packing(12)
    first = solve(model, method=method)
    model.add(model.objective <= first.objective - Fraction(1, 100))
    again, afresh = solve(model, method=method, start=first), solve(model, method=method)
    assert again.objective == afresh.objective
    assert again.stats["pivots"] == 1 < afresh.stats["pivots"]


def test_only_a_small_tableau_is_resumed():
    model = Model()
    xs = [model.continuous(f"x{j}", 0, 2) for j in range(200)]
    model.maximize(sum(xs))
    first = solve(model)
    for count, method in (30, "b"), (170, "branch"):
        for x in xs[:count]:
            model.add(x <= 1)
        result = solve(model, start=first, guide="none")
        assert (result.method, result.objective) == (method, 400 - count)


def test_a_result_can_still_be_pickled_and_copied():
    model = packing(5)
    first = solve(model)
    for twin in pickle.loads(pickle.dumps(first)), copy.deepcopy(first):
        assert solve(model, method="branch", start=twin).stats["pivots"] == 0
        assert solve(model, start=twin).objective == first.objective
