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
from bilp_exact.methods.branch import frontier, root
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.cuts.aggregation import Aggregator
from bilp_exact.methods.branch.cuts.gomory import gomory_bases
from bilp_exact.methods.branch.cuts.mir import rounding
from bilp_exact.methods.branch.cuts.shrinking import shrink
from bilp_exact.methods.branch.dive import dive
from bilp_exact.methods.branch.fixing import fix_by_reduced_costs
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.neighbourhood import search_nearby
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.program import Program
from bilp_exact.methods.branch.propagation import Activities
from bilp_exact.methods.branch.tightening import tighten_bounds, tighten_coefficients
from bilp_exact.methods.run import Limits
from bilp_exact.model.checks import violations
from bilp_exact.simplex import Relaxation, maximize, to_fraction
from tests.solving.samples import models, randoms, stubborn


class Root:
    """A model at its LP optimum. `facts` are all that the tableau claims, as `terms <= rhs`."""

    def __init__(self, seed):
        self.model = stubborn(Random(seed))
        self.truth = solve(self.model, method="enumerate")
        self.relaxation = relaxation = Relaxation(self.model)
        self.program = Program(relaxation, None)
        self.incumbent = Incumbent(
            is_integer=relaxation.gain_is_integer, epsilon=None, conceded=None
        )
        self.context = Context(self.program, self.incumbent, Limits())
        self.node = Node(self.program.start(), None)
        self.tableau = self.node.tableau
        is_solved = maximize(self.tableau, self.program.objective) == (None, None)
        self.fractional = is_solved and self.context.settle(self.node)

    def facts(self):
        return {
            (tuple(self.program.signed(j, side).items()), side * bound)
            for j in [*range(self.program.size), *self.program.rows]
            for side, bound in [(-1, self.tableau.lower[j]), (1, self.tableau.upper[j])]
            if bound is not None
        }

    def assert_keeps_every_point(self, facts):
        for terms, rhs in facts:
            self.model.maximize(sum(to_fraction(a) * self.model.variables[j] for j, a in terms))
            most = solve(self.model, method="enumerate")
            assert most.status is Status.INFEASIBLE or most.objective <= to_fraction(rhs)


def roots(count=25):
    return itertools.islice((r for r in map(Root, itertools.count()) if r.fractional), count)


def propagate(r):
    r.node.activities = Activities(r.program, r.tableau)
    assert r.node.activities.propagate(r.node) or r.truth.status is Status.INFEASIBLE


@pytest.mark.parametrize(
    "technique",
    [
        lambda r: tighten_bounds(r.program, r.tableau),
        lambda r: tighten_coefficients(r.program, r.tableau),
        propagate,
    ],
    ids=["bounds", "coefficients", "propagation"],
)
def test_tightening_keeps_every_point(technique):
    learned = 0
    for r in roots(40):
        before = r.facts()
        technique(r)
        r.assert_keeps_every_point(new := r.facts() - before)
        learned += len(new)
    assert learned >= 5


@pytest.mark.parametrize(
    "bases",
    [
        lambda r: gomory_bases(r.program, r.tableau, r.fractional),
        lambda r: Aggregator(r.program, r.tableau).bases(),
    ],
    ids=["gomory", "aggregation"],
)
def test_a_cut_removes_the_lp_optimum_and_no_point(bases):
    cuts = 0
    for r in roots():
        for base in list(bases(r)):
            exact = rounding(r.program, r.tableau, base)
            terms = exact and r.program.expand(exact.form)
            if exact and (cut := shrink(r.program, r.tableau, dict(terms), exact.rhs)):
                assert sum(a * r.tableau.values[j] for j, a in cut.terms.items()) > cut.rhs
                r.assert_keeps_every_point(
                    [(terms.items(), exact.rhs), (cut.terms.items(), cut.rhs)]
                )
                cuts += 1
    assert cuts >= 15


def test_reduced_cost_fixing_keeps_every_better_point():
    fixed = 0
    for r in roots():
        if r.truth.status is Status.OPTIMAL:
            least = r.truth.objective - 2
            r.incumbent.gain = r.incumbent.rounded(r.relaxation.gain_of(least))
            before = r.facts()
            fix_by_reduced_costs(r.program, r.node, r.incumbent)
            r.model.add(r.model.objective >= least + Fraction(1, 10**9))
            r.assert_keeps_every_point(new := r.facts() - before)
            fixed += len(new)
    assert fixed >= 10


@pytest.mark.parametrize(
    "search",
    [lambda r: dive(r.context, r.node), lambda r: search_nearby(r.context, r.node, 20)],
    ids=["dive", "neighbourhood"],
)
def test_a_search_for_points_finds_true_ones_and_leaves_the_root_alone(search):
    found = 0
    for r in roots():
        before = r.facts(), r.tableau.values.copy()
        search(r)
        assert (r.facts(), r.tableau.values) == before
        assert r.incumbent.ceiling == r.incumbent.gain
        if r.incumbent.values:
            assert not list(violations(r.model, r.relaxation.point(r.incumbent.values)))
            found += 1
    assert found >= 10


@pytest.mark.parametrize("memory", [frontier._MOST_BYTES, -1], ids=["best first", "depth first"])
@pytest.mark.parametrize("family", [models, randoms.map(stubborn)], ids=["any", "stubborn"])
def test_all_techniques_at_once_prove_the_true_answer(family, memory, monkeypatch):
    monkeypatch.setattr(root, "_PLAIN_NODES", 0)
    monkeypatch.setattr(root, "_FIRST_PHASE", 1)
    monkeypatch.setattr(frontier, "_MOST_BYTES", memory)

    @given(family)
    def check(model):
        truth, result = solve(model, method="enumerate"), solve(model, method="branch", verify=True)
        assert (result.status, result.objective) == (truth.status, truth.objective)

    check()


def test_a_wide_knapsack_agrees_with_dynamic_programming():
    """Wide enough for its tableaux to forget columns, and hard enough for several phases."""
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
    result = solve(model, verify=True)
    assert result.objective == best[777]
    assert result.stats["nodes"] > root._FIRST_PHASE
