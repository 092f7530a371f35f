"""Each technique of branch and cut, on models small enough to list all their points.

An easy model never gets as far as most techniques, so these tests call them directly or bring
them forward.
"""

import itertools
import math
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

from bilp_exact import Model, Status, solve
from bilp_exact.lp import choice
from bilp_exact.lp.bounds import sides_of
from bilp_exact.lp.interface import LpStatus
from bilp_exact.lp.tableau import Relaxation, to_fraction
from bilp_exact.lp.tableau.engine import DenseLP
from bilp_exact.methods.branch import Settings
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.heuristics import dive, rins
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.model.checks import violations
from bilp_exact.model.limits import Limits
from tests.solving.samples import configure, hurry, models, randoms, stubborn


def nothing():
    pass


def facts(formulation, bounds):
    """All that the bounds of variables and rows claim, as `terms <= rhs`."""
    return {
        (tuple(formulation.signed(j, side).items()), rhs)
        for j in [*range(formulation.size), *formulation.rows]
        for side, rhs in sides_of(bounds, j)
    }


class AtRoot:
    """A model at its LP optimum."""

    def __init__(self, seed):
        self.model = stubborn(Random(seed))
        self.truth = solve(self.model, method="enumerate")
        self.relaxation = Relaxation(self.model)
        self.formulation = Formulation(self.relaxation, None)
        self.incumbent = Incumbent(self.formulation, None, None)
        self.context = Context(self.formulation, self.incumbent, Limits(), Settings())
        self.lp = DenseLP(self.formulation, nothing)
        self.node = Node(self.lp, None)
        self.is_open = self.lp.solve(None) is LpStatus.OPEN and self.context.solve(self.node)

    def facts(self):
        return facts(self.formulation, self.lp)

    def assert_keeps_every_point(self, claims):
        for terms, rhs in claims:
            self.model.maximize(sum(to_fraction(a) * self.model.variables[j] for j, a in terms))
            most = solve(self.model, method="enumerate")
            assert most.status is Status.INFEASIBLE or most.objective <= to_fraction(rhs)


def roots(count=25):
    return itertools.islice((r for r in map(AtRoot, itertools.count()) if r.is_open), count)


def propagated(r):
    r.context.start_propagating(r.node)
    assert not r.node.propagate() or r.truth.status is Status.INFEASIBLE
    return r.facts()


def test_propagation_keeps_every_point():
    learned = 0
    for r in roots(40):
        before = r.facts()
        r.assert_keeps_every_point(new := propagated(r) - before)
        learned += len(new)
    assert learned >= 5


def test_reduced_cost_fixing_keeps_every_better_point():
    fixed = 0
    for r in roots():
        if r.truth.status is Status.OPTIMAL:
            least = r.truth.objective - 2
            r.context.incumbent = Incumbent(r.formulation, None, r.relaxation.gain_of(least))
            before = r.facts()
            r.context.fix(r.node)
            r.model.add(r.model.objective >= least + Fraction(1, 10**9))
            r.assert_keeps_every_point(new := r.facts() - before)
            fixed += len(new)
    assert fixed >= 10


@pytest.mark.parametrize(
    "heuristic",
    [lambda r: dive(r.context, r.node), lambda r: rins(r.context, r.node, 20)],
    ids=["dive", "rins"],
)
def test_a_heuristic_finds_true_points_and_leaves_the_root_alone(heuristic):
    found = 0
    for r in roots():
        before = r.facts(), r.lp.values.copy()
        heuristic(r)
        assert (r.facts(), r.lp.values) == before
        if r.incumbent.values:
            assert not list(violations(r.model, r.relaxation.point(r.incumbent.values)))
            found += 1
    assert found >= 10


@pytest.mark.parametrize("way", ["dense", "sparse", "shelved and depth first"])
@pytest.mark.parametrize("family", [models, randoms.map(stubborn)], ids=["any", "stubborn"])
def test_all_techniques_at_once_prove_the_true_answer(family, way, monkeypatch):
    hurry(monkeypatch)
    if way == "sparse":
        monkeypatch.setattr(choice, "_MOST_DENSE_ROWS", -1)
    if way.startswith("shelved"):
        configure(monkeypatch, bytes_for_lps=0, bytes_for_nodes=0)

    @given(family)
    def check(model):
        truth, result = solve(model, method="enumerate"), solve(model, method="branch", verify=True)
        assert (result.status, result.objective) == (truth.status, truth.objective)

    check()


def test_a_wide_knapsack_agrees_with_dynamic_programming():
    """Wide enough for restarts to fix many columns, and hard enough for several phases."""
    random, model = Random(5), Model()
    weights = [random.randint(20, 99) for _ in range(90)]
    profits = [weight + random.randint(20, 22) for weight in weights]
    xs = [model.binary(f"x{j}") for j in range(90)]
    model.add(sum(map(math.prod, zip(weights, xs, strict=True))) <= 777)
    model.maximize(sum(map(math.prod, zip(profits, xs, strict=True))))
    best = Counter()
    for weight, profit in zip(weights, profits, strict=True):
        for room in range(777, weight - 1, -1):
            best[room] = max(best[room], best[room - weight] + profit)
    result = solve(model, guide="none", verify=True)
    assert result.objective == best[777]
    assert result.stats["nodes"] > Settings().first_nodes
