"""Other solvers read what we write as we mean it, and we read MIPLIB as HiGHS does."""

import math
import os
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bilp_exact import Model, read, solve, write
from tests.formats.samples import (
    AWKWARD_NAMES,
    CASES,
    cases,
    contents,
    quiet_read,
    quiet_write,
    with_warnings,
)


def highs_with(path):
    highspy = pytest.importorskip("highspy")
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(path)) != highspy.HighsStatus.kError
    return solver


def highs(path):
    """The optimum, or None if the model is infeasible. So for each peer."""
    solver = highs_with(path)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus())
    return {"Optimal": solver.getObjectiveValue(), "Infeasible": None}[status]


def scip(path):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.optimize()
    return None if solver.getStatus() == "infeasible" else solver.getObjVal()


def output_of(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not on the PATH")
    return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout


def cbc(path):
    return float(re.search(r"Objective value:\s+(\S+)", output_of("cbc", path, "solve"))[1])


def glpk(path):
    flag = "--lp" if path.suffix == ".lp" else "--freemps"
    report = output_of("glpsol", flag, path, "-o", "/dev/stdout")
    return float(re.search(r"Objective:\s+\S+ = (\S+)", report)[1])


def assert_same_optimum(model, path, peers, **options):
    quiet_write(model, path, **options)
    optimum = solve(model).objective
    if optimum is not None:
        sign = 1 if quiet_read(path).sense == model.sense else -1
        optimum = pytest.approx(float(sign * optimum), abs=1e-4)
    for peer in peers:
        assert peer(path) == optimum, (peer.__name__, path.read_text())


@st.composite
def gentle_models(draw, binary):
    """Bounded models with small numbers, so that floating point gets them right."""
    numbers = st.sampled_from([1, 2, 3, 7]).flatmap(
        lambda below: st.integers(-9, 9).map(lambda above: Fraction(above, below))
    )
    model, slack = Model(), numbers.map(abs)
    for name in draw(st.lists(st.sampled_from(AWKWARD_NAMES), min_size=1, max_size=4, unique=True)):
        if binary:
            model.binary(name)
        else:
            lower = draw(numbers)
            add = draw(st.sampled_from([model.integer, model.continuous]))
            add(name, lower, lower + draw(slack))
    for name in draw(st.lists(st.sampled_from(AWKWARD_NAMES), max_size=3, unique=True)):
        terms = [(draw(numbers), x) for x in model.variables]
        middle = sum(a * math.ceil(x.lower) for a, x in terms)
        sides = {"lower": middle - draw(slack), "upper": middle + draw(slack)}
        sides.pop(draw(st.sampled_from(["", "lower", "upper"])), None)
        model.add(sum(a * x for a, x in terms), name, **sides)
    cost = st.integers(-9, 9)
    objective = sum(draw(cost) * x for x in model.variables) + draw(cost)
    draw(st.sampled_from([model.minimize, model.maximize]))(objective)
    return model


@pytest.mark.parametrize("format", ["mps", "lp", "opb"])
@given(data=st.data())
def test_highs_and_scip_reach_our_optimum(tmp_path_factory, format, data):
    model = data.draw(gentle_models(binary=format == "opb"))
    peers = [scip] if format == "opb" else [highs, scip]
    path = tmp_path_factory.getbasetemp() / f"peer.{format}"
    assert_same_optimum(model, path, peers, portable=data.draw(st.booleans()))


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_highs_and_scip_solve_each_trap_once_we_have_written_it(tmp_path, format):
    for name, row in cases().items():
        fits_a_double = "/num_" not in name and "big_integers" not in name
        if row["status"] in ("optimal", "infeasible") and fits_a_double:
            model, path = quiet_read(CASES / name), tmp_path / f"m.{format}"
            if model.logical_constraints:  # HiGHS lacks most of them, so it gets the lowered model.
                assert_same_optimum(model, path, [highs], portable=True)
            assert_same_optimum(model, path, [scip] if model.logical_constraints else [highs, scip])


@pytest.mark.parametrize("format", ["mps", "lp"])
@pytest.mark.parametrize("peer", [highs, scip, cbc, glpk])
def test_every_peer_reads_a_portable_file_with_awkward_names(tmp_path, format, peer):
    model, path = Model(), tmp_path / f"m.{format}"
    for j, name in enumerate(AWKWARD_NAMES):
        x = model.integer(name, None, j + Fraction(1, 3)) if j % 2 else model.continuous(name, None)
        model.add(x / 7, name, lower=Fraction(-j, 7), upper=99)
    # An integer rises to its bound, j, and a continuous variable falls to its row's side, -j.
    model.maximize(sum(x if x.is_integer else -x for x in model.variables) + 10)
    quiet_write(model, path, portable=True)
    optimum = sum(range(len(AWKWARD_NAMES))) + 10
    assert peer(path) == pytest.approx(-optimum if format == "mps" else optimum)


@pytest.mark.parametrize("power", [24, 40, -110, 70, 200])
def test_cbc_reads_the_long_numbers_of_a_portable_file(tmp_path, power):
    model, path = Model(), tmp_path / "m.mps"
    x, y = model.integer("x", 0, 9), model.continuous("y", 0, 1)
    number = Fraction(1, 2) ** power / (10**33 if power < 0 else 1)
    model.add((1 + number) * x + number * y >= Fraction(7, 2))
    model.minimize(x)
    _, notes = with_warnings(write, model, path, portable=True)
    is_rounded = any("rounded" in note for note in notes)
    assert (contents(read(path)) != contents(model)) == is_rounded == (power > 51)
    assert cbc(path) == solve(model).objective


@pytest.mark.skipif("BILP_SHARED" not in os.environ, reason="BILP_SHARED is not set")
def test_miplib_is_read_as_highs_reads_it():
    def ends(items):
        return [
            (
                item.name,
                -math.inf if item.lower is None else float(item.lower),
                math.inf if item.upper is None else float(item.upper),
            )
            for item in items
        ]

    paths = sorted(Path(os.environ["BILP_SHARED"], "miplib").glob("*.mps.gz"))
    assert paths
    for path in paths:
        model, lp = quiet_read(path), highs_with(path).getLp()
        columns = zip(lp.col_names_, lp.col_lower_, lp.col_upper_, strict=True)
        assert ends(model.variables) == list(columns), path
        rows = zip(lp.row_names_, lp.row_lower_, lp.row_upper_, strict=True)
        assert ends(model.rows) == list(rows), path
        integers = [kind.name == "kInteger" for kind in lp.integrality_]
        assert [x.is_integer for x in model.variables] == integers, path
        costs = [float(model.objective.terms.get(x.index, 0)) for x in model.variables]
        objective = lp.sense_.name[1:4].lower(), list(lp.col_cost_), lp.offset_
        assert (model.sense, costs, model.objective.constant) == objective, path
        starts, places, values = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
        assert {
            (i, j): float(a) for i, row in enumerate(model.rows) for j, a in row.terms.items()
        } == {
            (places[k], j): values[k]
            for j in range(lp.num_col_)
            for k in range(starts[j], starts[j + 1])
        }, path
