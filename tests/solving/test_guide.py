"""A wrong guide costs time, never an answer. BILP_MODELS=20000 makes the long run."""

import math
import os
import subprocess
import sys
import time
from collections import Counter
from fractions import Fraction
from functools import cache
from random import Random

import pytest

from bilp_exact import Model, Status, solve
from bilp_exact.lp.guide.interface import Advice
from bilp_exact.methods.branch import search
from tests.formats.samples import CASES, cases, quiet_read
from tests.solving.samples import hurry, sample, stubborn

highspy = pytest.importorskip("highspy")
highs = pytest.importorskip("bilp_exact.lp.guide.highs")
Honest = highs.HighsGuide


def model_of(seed):
    return (sample, stubborn)[seed % 2](Random(seed))


@cache
def truth_of(seed):
    return solve(model_of(seed), method="enumerate")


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


def noisy(random, numbers):
    return [
        x * random.choice([1, 1, -1, 0, 1 + 1e-7, 3]) + random.choice([0, 0, 1]) for x in numbers
    ]


def fail(*_):
    raise RuntimeError("the guide is broken")


def claim(status):
    return lambda random, advice: advice._replace(status=status)


def call_everything_optimal(random, advice):
    values = [random.choice([0, 0.5, 1, 1.5, -0.5]) for _ in range(random.columns)]
    return Advice("optimal", 1e6, values, advice.multipliers, advice.start)


# For each lie, the method whose answer is changed, and how.
LIES = {
    "wrong multipliers": ("solve", lambda r, a: a._replace(multipliers=noisy(r, a.multipliers))),
    "no multipliers": ("solve", lambda r, a: a._replace(multipliers=[])),
    "wrong point": ("solve", lambda r, a: a._replace(values=noisy(r, a.values))),
    "rounded point": ("solve", lambda r, a: a._replace(values=[round(x) for x in a.values])),
    "low gain": ("solve", lambda r, a: a._replace(gain=-1e30)),
    "NaN multipliers": ("solve", lambda r, a: a._replace(multipliers=[math.nan] * 99)),
    "NaN point": ("solve", lambda r, a: a._replace(gain=math.nan, values=[math.nan] * r.columns)),
    "infinite point": ("solve", lambda r, a: a._replace(values=[math.inf] * r.columns)),
    "no numbers": ("solve", lambda r, a: a._replace(values=[None] * r.columns)),
    "false infeasible": ("solve", claim("infeasible")),
    "false cutoff": ("solve", claim("cut off")),
    "false optimal": ("solve", call_everything_optimal),
    "wrong basis": ("statuses", lambda r, s: r.sample(s, len(s))),
    "singular basis": ("statuses", lambda r, s: ["basic"] * len(s)),
    "empty basis": ("statuses", lambda r, s: ["upper"] * len(s)),
    "wrong inverse": ("inverse_rows", lambda r, rows: [noisy(r, row) for row in rows]),
    "wrong probe": ("probe", lambda r, gain: r.choice([None, math.nan, -math.inf, 1e300])),
    "wrong incumbent": ("search", lambda r, found: ((noisy(r, x), True) for x, _ in found)),
    "poor incumbent": ("search", lambda r, found: (([0] * r.columns, True) for _ in found)),
    "rows not added": ("add_rows", fail),
} | {f"exception in {name}": (name, fail) for name in ("__init__", "solve", "statuses", "search")}


@pytest.mark.parametrize("lie", LIES)
def test_a_lying_guide_changes_no_answer(lie, monkeypatch):
    name, distort = LIES[lie]
    random, lies = Random(lie), []

    def lying(self, *arguments):
        answer = getattr(Honest, name)(self, *arguments)
        random.columns = len(self._lower)
        lies.append(name)
        return distort(random, answer) if len(lies) % 5 else answer

    monkeypatch.setattr(highs, "HighsGuide", type("Liar", (Honest,), {name: lying}))
    if name != "search":
        monkeypatch.setattr(search, "_GUIDE_SECONDS", 0)  # Its incumbent would end most searches.
        hurry(monkeypatch)
    for seed in range(int(os.environ.get("BILP_MODELS", 140)) // 10):
        assert_is_right(seed, verify=True)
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
    print(result.objective, result.stats["guide"], sys.modules.get("highspy") is not None)
"""


def test_auto_imports_the_guide_only_where_it_pays():
    assert run_python(f"{WIDE}wide(12); wide(80)").stdout == "6 None False\n40 highs True\n"


def test_a_missing_guide_is_done_without():
    assert run_python(f"{WIDE}sys.modules['highspy'] = None; wide(80)").stdout == "40 None False\n"


@pytest.mark.parametrize("threads", [2, 3])
def test_the_users_own_highs_runs_before_and_after(threads):
    def run_own():
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", threads)
        own.addVar(0, 1)
        return own.run()

    highs.release_threads()
    assert run_own() == highspy.HighsStatus.kOk
    assert_is_right(1)
    assert run_own() == highspy.HighsStatus.kOk
    highs.release_threads()


def test_a_limit_acts_while_highs_stalls(monkeypatch):
    is_released, looks = [], []

    def stall(self):
        while not is_released:
            time.sleep(0.01)

    def progress(_):
        looks.append(None)
        return len(looks) > 2

    monkeypatch.setattr(highspy.Highs, "run", stall)
    try:
        assert solve(model_of(1), guide="highs", progress=progress).status is Status.LIMIT
    finally:
        is_released.append(True)


def test_an_error_in_the_users_callback_is_not_taken_for_the_guides(monkeypatch):
    def progress(now):
        if now.seconds > 0.1:
            raise ZeroDivisionError

    monkeypatch.setattr(highspy.Highs, "run", lambda self: time.sleep(0.3))
    with pytest.raises(ZeroDivisionError):
        solve(model_of(1), guide="highs", progress=progress)
