"""Certificates of chosen models: the readers' cases, a real one, and the corners."""

import os
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest

from bilp_exact import Model, read
from tests.certificates.checking import (
    WAYS,
    assert_viprchk_accepts,
    certified,
    cut_short,
    needs_viprchk,
)
from tests.formats.samples import AWKWARD_NAMES, CASES, cases, quiet_read

SOLVABLE = {name: row for name, row in cases().items() if row["status"] != "refused"}
each_way = pytest.mark.parametrize("way", WAYS)
KNAPSACK = """max 9 a + 11 b + 13 c + 15 d + 8 e + 3 y + 1
st
6 a + 5 b + 9 c + 7 d + 4 e + 2 y <= 18.5
bounds
e <= 1
y <= 1
binary
a b c d
general
e
end"""


@pytest.fixture(params=["ours", pytest.param("viprchk", marks=needs_viprchk)])
def prove(request, path):
    """`certified`, and in a second test with viprchk's word on it too."""

    def prove(model, **options):
        result = certified(model, path, **options)
        if request.param == "viprchk" and result.status != "unbounded":
            assert_viprchk_accepts(path)
        return result

    return prove


@pytest.mark.parametrize("name", SOLVABLE)
def test_each_case_is_proved(prove, name):
    result, row = prove(quiet_read(CASES / name)), SOLVABLE[name]
    assert result.status == row["status"]
    assert result.objective == (None if row["objective"] == "-" else Fraction(row["objective"]))


@pytest.mark.skipif("BILP_SHARED" not in os.environ, reason="BILP_SHARED is not set")
def test_p0033_is_proved(prove):
    assert prove(quiet_read(Path(os.environ["BILP_SHARED"], "miplib/p0033.mps.gz"))).bound == 3089


@each_way
@pytest.mark.parametrize("kind", ["general", "binary"])
def test_an_equation_is_made_an_inequality_before_it_is_rounded(prove, way, kind):
    model = read(f"max x \n st \n 2 x = 1 \n {kind} \n x \n end")
    assert prove(model, **WAYS[way]).status == "infeasible"


@each_way
@pytest.mark.parametrize("variables", [0, 2])
def test_a_model_with_no_bound_and_no_row(prove, way, variables):
    model = Model()
    for j in range(variables):
        model.continuous(f"y{j}", None)
    model.maximize(3)
    assert prove(model, **WAYS[way]).objective == 3


def test_any_name_can_be_written(prove):
    model = Model()
    for name in dict.fromkeys([*AWKWARD_NAMES, "a b", "a%20b", "%", "{", "\n", "OBJ", "\ud800"]):
        model.add(2 * model.integer(name) <= 3, name)
    model.maximize(sum(model.variables))
    assert prove(model).objective == len(model.variables)


def test_numbers_may_pass_pythons_limit_on_digits(prove):
    model, huge = Model(), 10**5000
    x, y = model.binary("x"), model.continuous("y")
    model.add(huge * x + 3 * y <= huge + 1)
    model.maximize(huge * x + y + huge)
    assert prove(model).objective == 2 * huge + Fraction(1, 3)


@each_way
def test_an_unbounded_model_gets_a_point_and_a_ray(path, way):
    model = read("min - y - x \n st \n 2 x >= 1 \n y - 3 z = 0.5 \n binary \n x \n end")
    assert certified(model, path, verify=True, **WAYS[way]).status == "unbounded"
    assert '"format": "bilp-exact-ray"' in path.read_text()


@pytest.mark.parametrize("way", ["sweep", "bisect", "branch"])
def test_a_wide_epsilon_leaves_a_proved_gap(prove, way):
    result = prove(read(KNAPSACK), epsilon=15, **WAYS[way])
    assert result.status == "epsilon_optimal"


@pytest.mark.parametrize("way", ["sweep", "bisect", "branch"])
@pytest.mark.parametrize("most", [1, 2])
def test_a_run_may_be_stopped_at_any_moment(path, way, most):
    model, known = read(KNAPSACK.replace("e <= 1", f"e <= {most}")), set()
    for looks in count():
        result = cut_short(model, path, looks, **WAYS[way])
        if result.status != "limit":
            break
        known.add((result.objective is not None, result.bound is not None))
    assert result.status == "optimal"
    assert known >= {(False, False), (False, True), (True, True)}


@each_way
def test_a_run_stopped_by_its_progress_callback_claims_nothing_yet(prove, way):
    result = prove(read(KNAPSACK), progress=lambda _: True, **WAYS[way])
    assert (result.status, result.objective) == ("limit", None)
