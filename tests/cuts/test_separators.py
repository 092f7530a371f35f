"""Each separator, against enumeration and against the checker."""

import os
from itertools import islice, product
from random import Random
from types import SimpleNamespace

import pytest

from bilp_exact import Model, solve
from bilp_exact.lp.interface import LpStatus
from bilp_exact.lp.tableau.engine import DenseLP
from bilp_exact.methods.branch.conflict_graph import ConflictGraph
from bilp_exact.methods.branch.cuts import SEPARATORS
from bilp_exact.methods.branch.cuts.scaling import ScaledCut, scaled_cut
from bilp_exact.methods.branch.cuts.separator import LpPoint
from tests.cuts.conftest import Case
from tests.cuts.families import (
    arcs,
    covering,
    cumulative,
    facilities,
    implications,
    network,
    packing,
)
from tests.solving.samples import hurry, stubborn

MODELS = int(os.environ.get("BILP_MODELS", 25))
FAMILIES = {
    "clique": packing,
    "implied_bound": facilities,
    "path": lambda random: random.choice([network, arcs, cumulative])(random),
    "zero_half": covering,
    "aggregation": stubborn,
    "gomory": stubborn,
}


def nothing():
    pass


def test_every_separator_is_tested():
    assert FAMILIES.keys() == SEPARATORS.keys()


@pytest.mark.parametrize("name", FAMILIES)
def test_a_cut_removes_the_lp_optimum_and_no_point(name, cases):
    cuts = 0
    for case in cases(FAMILIES[name], MODELS):
        if name not in ("clique", "zero_half"):  # Presolve would do their work.
            case.presolve(probing=False)
        lp = DenseLP(case.formulation, nothing)
        if lp.solve(None) is not LpStatus.OPEN or not lp.fractional:
            continue
        point = LpPoint(ConflictGraph(case.formulation, nothing), lp, lp, nothing)
        for cut in SEPARATORS[name](point):
            case.assert_holds(cut.terms, cut.rhs, fact := cut.derive(case.proof))
            assert sum(a * lp.values[j] for j, a in cut.terms.items()) > cut.rhs
            if short := scaled_cut(point, cut, [10, 1000]):
                assert sum(a * lp.values[j] for j, a in short.terms.items()) > short.rhs
                case.assert_holds(short.terms, short.rhs, short.derive(lp, case.proof, fact))
                cuts += 1
    assert cuts >= 10


@pytest.mark.parametrize(
    ("name", "guide"), [*product([*FAMILIES, "all"], ["none"]), ("all", "highs")]
)
def test_cuts_prove_the_true_answer_by_the_same_steps_as_with_no_proof(name, guide, monkeypatch):
    if guide == "highs":
        pytest.importorskip("highspy")
    names = frozenset(FAMILIES if name == "all" else [name])
    others = {"diving": False, "guide_search": False, "learning_work": 0, "symmetry": "off"}
    hurry(monkeypatch, separators=names, **others)
    derived, derive = [], ScaledCut.derive
    monkeypatch.setattr(ScaledCut, "derive", lambda *given: derived.append(1) or derive(*given))
    for seed in range(MODELS):
        random = Random(seed)
        model = (FAMILIES.get(name) or random.choice([implications, *FAMILIES.values()]))(random)
        truth = solve(model, method="enumerate")
        plain = solve(model, method="branch", guide=guide)
        proved = solve(model, method="branch", guide=guide, verify=True)
        assert (proved.status, proved.objective) == (truth.status, truth.objective)
        assert (plain.values, plain.stats["nodes"]) == (proved.values, proved.stats["nodes"])
    assert derived


def point_at(case, values):
    """What a wrong guide might call the optimum."""
    f = case.formulation
    lp = SimpleNamespace(values=values, fractional=[j for j in f.integers if values[j] % 1])
    return LpPoint(ConflictGraph(f, nothing), f, lp, nothing)


@pytest.mark.parametrize("name", sorted(FAMILIES.keys() - {"gomory"}))
def test_a_cut_from_any_point_is_valid(name, cases):
    random, cuts = Random(0), 0
    for case in cases(FAMILIES[name], MODELS // 2):
        case.presolve(probing=False)
        values = [random.choice([-1, 0, 0, 0.1, 0.5, 0.5, 0.9, 1, 7]) for _ in case.model.variables]
        for cut in islice(SEPARATORS[name](point_at(case, values)), 2):
            case.assert_holds(cut.terms, cut.rhs, cut.derive(case.proof))
            cuts += 1
    assert cuts


def test_a_path_cut_gives_up_an_inflow_that_the_walk_has_closed_in(cases):
    random, cuts = Random(0), 0
    for case in cases(arcs, MODELS // 2):
        values = [random.choice([0.1, 0.3, 1]) for _ in range(6)] + random.choices(range(6), k=6)
        for cut in SEPARATORS["path"](point_at(case, values)):
            case.proof.derive(case.formulation, *cut[:2], [(cut.derive(case.proof), 1)])
            cuts += 1
    assert cuts >= 10


def test_a_path_with_huge_gains_is_left_before_floats_overflow():
    model, carried = Model(), 0
    for t in range(9):
        made, kept = model.continuous(f"x{t}", 0, 9), model.continuous(f"s{t}", 0, 9)
        model.add(made <= 9 * model.binary(f"y{t}"))
        model.add(10**55 * carried + made - kept == 1)
        carried = kept
    assert not list(SEPARATORS["path"](point_at(Case(model), [0, 1, 0.5] * 9)))
