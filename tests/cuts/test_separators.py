"""Each separator, against enumeration and against the checker."""

import os
from random import Random

import pytest

from bilp_exact import solve
from bilp_exact.lp.interface import LpStatus
from bilp_exact.lp.tableau.engine import DenseLP
from bilp_exact.methods.branch.conflict_graph import ConflictGraph
from bilp_exact.methods.branch.cuts import SEPARATORS
from bilp_exact.methods.branch.cuts.scaling import scaled_cut
from bilp_exact.methods.branch.cuts.separator import LpPoint
from tests.cuts.families import covering, cumulative, facilities, implications, network, packing
from tests.solving.samples import hurry, stubborn

MODELS = int(os.environ.get("BILP_MODELS", 25))
FAMILIES = {
    "clique": packing,
    "implied_bound": facilities,
    "path": lambda random: random.choice([network, network, cumulative])(random),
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


@pytest.mark.parametrize("guide", ["none", "highs"])
@pytest.mark.parametrize("name", [*FAMILIES, "all"])
def test_cuts_prove_the_true_answer_by_the_same_steps_as_with_no_proof(name, guide, monkeypatch):
    if guide == "highs":
        pytest.importorskip("highspy")
    names = frozenset(FAMILIES if name == "all" else [name])
    hurry(monkeypatch, separators=names, diving=False, guide_search=False)
    for seed in range(MODELS if guide == "none" else MODELS // 4):
        random = Random(seed)
        model = (FAMILIES.get(name) or random.choice([implications, *FAMILIES.values()]))(random)
        truth = solve(model, method="enumerate")
        plain = solve(model, method="branch", guide=guide)
        proved = solve(model, method="branch", guide=guide, verify=True)
        assert (proved.status, proved.objective) == (truth.status, truth.objective)
        assert (plain.values, plain.stats["nodes"]) == (proved.values, proved.stats["nodes"])
