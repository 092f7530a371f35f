"""A wrong guide costs time, never an answer. BILP_MODELS=20000 makes the long run."""

import math
import os
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from bilp_exact import Model, solve
from bilp_exact.lp import choice
from bilp_exact.lp.guide.process import Guide
from tests.formats.samples import CASES, cases, quiet_read
from tests.guide.samples import extreme, knapsacks
from tests.solving.samples import hurry, sample, stubborn

pytest.importorskip("highspy")


def model_of(seed):
    return (sample, stubborn)[seed % 2](Random(seed))


@cache
def truth_of(seed):
    return solve(model_of(seed), method="enumerate")


@cache
def knapsacks_optimum():
    return solve(knapsacks(), guide="none").objective


def assert_is_right(seed, **options):
    truth, result = truth_of(seed), solve(model_of(seed), guide="highs", **options)
    assert (result.status, result.objective) == (truth.status, truth.objective)
    assert result.stats["guide"] == "highs"
    return result.status


def test_many_seeded_models():
    seeds = range(int(os.environ.get("BILP_MODELS", 60)))
    statuses = Counter(assert_is_right(seed, verify=seed % 3 == 0) for seed in seeds)
    print(dict(statuses))
    assert len(statuses) == 3


@pytest.mark.filterwarnings("ignore::bilp_exact.lp.guide.process.GuideWarning")
@pytest.mark.parametrize("count", [30, pytest.param(600, marks=pytest.mark.slow)])
def test_many_seeded_models_with_extreme_numbers(count):
    statuses = Counter()
    for seed in range(int(os.environ.get("BILP_MODELS", count))):
        model = extreme(Random(seed))
        truth, result = solve(model, method="enumerate"), solve(model, guide="highs", verify=True)
        assert (result.status, result.objective) == (truth.status, truth.objective), seed
        assert result.stats["guide"] == "highs"
        statuses[result.status] += 1
    print(dict(statuses))
    assert len(statuses) == 3


def noisy(random, numbers):
    return [
        x * random.choice([1, 1, -1, 0, 1 + 1e-7, 3]) + random.choice([0, 0, 1]) for x in numbers
    ]


def in_solve(**fields):
    """A lie that changes these fields of the reply to `solve`."""
    names = "status", "objective", "values", "multipliers", "pivots", "has_basis"

    def distort(random, reply):
        pairs = zip(names, reply, strict=True)
        return [fields[name](random, x) if name in fields else x for name, x in pairs]

    return "solve", distort


def in_search(distort):
    """A lie that changes each point of the search, and calls the last one optimal."""
    return "search", lambda r, a: (a[0], [(z - 1, distort(r, x)) for z, x in a[1]], "kOptimal")


def always(value):
    return lambda *_: value


def each(value):
    return lambda _, numbers: [value] * len(numbers)


def halves(random, _):
    return [random.choice([0, 0.5, 1, 1.5, -0.5]) for _ in range(random.columns)]


# For each lie, the request whose reply is changed, and how.
LIES = {
    "wrong multipliers": in_solve(multipliers=noisy),
    "no multipliers": in_solve(multipliers=always([])),
    "wrong point": in_solve(values=noisy),
    "rounded point": in_solve(values=lambda _, values: [*map(round, values)]),
    "low gain": in_solve(objective=always(1e30)),
    "NaN multipliers": in_solve(multipliers=always([math.nan] * 99)),
    "NaN point": in_solve(objective=always(math.nan), values=each(math.nan)),
    "infinite point": in_solve(values=each(math.inf)),
    "no numbers": in_solve(values=each(None)),
    "false infeasible": in_solve(status=always("kInfeasible")),
    "false cutoff": in_solve(status=always("kObjectiveBound")),
    "false optimal": in_solve(status=always("kOptimal"), objective=always(-1e6), values=halves),
    "wrong basis": ("statuses", lambda r, codes: r.sample(codes, len(codes))),
    "singular basis": ("statuses", each(1)),
    "empty basis": ("statuses", each(2)),
    "wrong inverse": ("inverse_rows", lambda r, rows: [noisy(r, row) for row in rows]),
    "wrong probe": ("probe", lambda r, _: r.choice([None, math.nan, -math.inf, 1e300])),
    "wrong incumbent": in_search(noisy),
    "poor incumbent": in_search(each(0)),
    "NaN incumbent": in_search(each(math.nan)),
    "no incumbent": ("search", always((1, [], "kInfeasible"))),
    "endless search": ("search", always((0, [], None))),
} | {f"failure in {name}": (name, always(None)) for name in ("solve", "statuses", "search")}


@pytest.mark.parametrize("lie", LIES)
def test_a_lying_guide_changes_no_answer(lie, monkeypatch):
    request, distort = LIES[lie]
    random, lies, ask = Random(lie), [], Guide.ask

    def lying(guide, name, *arguments, **options):
        reply = ask(guide, name, *arguments, **options)
        if name == "load":
            random.columns = len(arguments[0])
        if name != request or reply is None:
            return reply
        lies.append(name)
        return distort(random, reply) if len(lies) % 5 else reply

    monkeypatch.setattr(Guide, "ask", lying)
    if request != "search":
        hurry(monkeypatch, guide_search=False)  # Its incumbent would end most searches.
    for seed in range(int(os.environ.get("BILP_MODELS", 100)) // 10):
        assert_is_right(seed, verify=True)
    assert solve(knapsacks(), guide="highs").objective == knapsacks_optimum()
    assert lies


def expected(name):
    row = cases()[name]
    return row["status"], None if row["objective"] == "-" else Fraction(row["objective"])


@pytest.mark.parametrize("name", [name for name in cases() if "/num_" in name])
def test_numbers_that_defeat_floats(name):
    result = solve(quiet_read(CASES / name), guide="highs", verify=True)
    assert (result.status, result.objective) == expected(name)


@pytest.mark.parametrize("unit", [10**400, Fraction(1, 10**400), 2**53 + 1])
def test_numbers_that_no_double_holds(unit):
    model = Model()
    xs = [model.integer(f"x{j}", 0, 3) for j in range(4)]
    y = model.continuous("y", 0, unit)
    model.add(sum((unit * (j + 2) + 1) * x for j, x in enumerate(xs)) + y <= 11 * unit + 3)
    model.maximize(sum((unit * (j + 3) - j) * x for j, x in enumerate(xs)) + y)
    truth = solve(model, method="enumerate")
    assert solve(model, guide="highs", verify=True).objective == truth.objective


@pytest.mark.parametrize("method", ["b", "enumerate"])
def test_the_core_never_uses_a_guide(method):
    assert solve(model_of(1), method=method, guide="highs").stats["guide"] is None


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


WIDE = """
import sys
from bilp_exact import Model, solve
def wide(count):
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(count)]
    for x, y in zip(xs, xs[1:]):
        model.add(x + y <= 1)
    model.maximize(sum(xs))
    result = solve(model, method="branch")
    print(result.objective, result.stats["guide"], "subprocess" in sys.modules)
"""


def test_auto_starts_the_guide_only_where_it_pays():
    assert run_python(f"{WIDE}wide(12); wide(80)").stdout == "6 None False\n40 highs True\n"


def test_a_missing_guide_is_done_without():
    assert run_python(f"{WIDE}sys.modules['highspy'] = None; wide(80)").stdout.startswith("40 None")


def test_the_guide_is_called_in_by_the_work_done(monkeypatch):
    hurry(monkeypatch, cut_rounds=0, learning_work=0)
    monkeypatch.setattr(choice, "_WORK_OF_LOADING", 500_000)
    few, many = (solve(knapsacks(items=items), method="branch") for items in (4, 18))
    assert (few.stats["guide"], many.stats["guide"]) == (None, "highs")
    assert many.stats["pivots"] > few.stats["pivots"]
    assert many.objective == knapsacks_optimum()


@pytest.mark.parametrize("work", [200_000, 300_000, 400_000, 500_000])
def test_a_proof_does_not_change_when_the_guide_is_called_in(work, monkeypatch):
    hurry(monkeypatch, cut_rounds=0, learning_work=0)
    monkeypatch.setattr(choice, "_WORK_OF_LOADING", work)
    plain, verified = (solve(knapsacks(), method="branch", verify=each) for each in (False, True))
    assert plain.stats["guide"] == "highs"
    assert all(plain.stats[key] == verified.stats[key] for key in ("nodes", "pivots", "guide"))
