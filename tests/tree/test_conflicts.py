"""Propagation, conflict analysis and cutoff rows, on models whose points can all be listed."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bilp_exact import Model, Status, solve
from bilp_exact.lp.bounds import LOWER, UPPER
from bilp_exact.lp.tableau import Relaxation
from bilp_exact.methods.branch import Settings, search
from bilp_exact.methods.branch.conflicts import ConflictPool
from bilp_exact.methods.branch.context import Context
from bilp_exact.methods.branch.domain import TICKS, side_of, slot_of
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.model.limits import Limits
from tests.solving.samples import configure, hurry, randoms, sample, stubborn
from tests.tree.samples import division, puzzle, schedule

FAMILIES = sample, stubborn, schedule, puzzle, division
BARE = {"cut_rounds": 0, "probing": False, "guide_search": False, "symmetry": "off"}
WAYS = {
    "learning in the tree": BARE | {"reliability_branching": False},
    "shelved nodes": BARE | {"bytes_for_lps": 0, "diving": False},
    "conflict-driven search": BARE | {"learning_work": 10**9, "diving": False},
    "by turns": {"learning_work": 1},
}
half = settings(max_examples=settings.default.max_examples // 2)


def steps(result):
    counts = [result.stats[key] for key in ("nodes", "pivots", "solutions")]
    return result.status, result.values, result.bound, counts


@pytest.mark.parametrize("way", WAYS)
@half
@given(st.sampled_from(FAMILIES), randoms)
def test_a_run_is_right_and_takes_the_same_steps_with_a_certificate(way, family, random):
    model = family(random)
    options = {"method": "branch", "guide": random.choice(["none", "none", "auto"])}
    with pytest.MonkeyPatch.context() as patch:
        hurry(patch, **WAYS[way])
        plain, proved = solve(model, **options), solve(model, **options, verify=True)
    truth = solve(model, method="enumerate")
    assert (plain.status, plain.objective) == (truth.status, truth.objective)
    assert steps(plain) == steps(proved)


@half
@given(st.sampled_from(FAMILIES[1:]), randoms, st.sampled_from(list(WAYS)), st.integers(0, 8))
def test_a_stopped_or_rough_run_proves_a_true_bound(family, random, way, nodes):
    model, epsilon = family(random), random.choice([None, Fraction(3, 2)])
    with pytest.MonkeyPatch.context() as patch:
        hurry(patch, **WAYS[way], node_limit=nodes)
        result = solve(model, method="branch", epsilon=epsilon, verify=True)
    truth, sign = solve(model, method="enumerate"), 1 if model.sense == "max" else -1
    assert result.stats["nodes"] <= max(nodes, 1)
    if truth.status is Status.OPTIMAL:
        assert sign * result.bound >= sign * truth.objective
    else:
        assert result.status in (truth.status, Status.LIMIT)


@pytest.mark.parametrize("way", ["learning in the tree", "conflict-driven search"])
def test_no_point_that_beats_the_cutoff_obeys_a_nogood(way, monkeypatch):
    learned, learn, kinds = [], ConflictPool.learn, Counter()

    def spy(pool, domain, conflict, most):
        if nogood := learn(pool, domain, conflict, most):
            learned.append((nogood, type(conflict.reason).__name__, incumbents[-1].gain))
        return nogood

    def incumbent(*arguments):
        incumbents.append(Incumbent(*arguments))
        return incumbents[-1]

    incumbents = []
    monkeypatch.setattr(ConflictPool, "learn", spy)
    monkeypatch.setattr(search, "Incumbent", incumbent)
    hurry(monkeypatch, **WAYS[way] | {"diving": False, "reduced_cost_fixing": False})
    for seed in range(16):
        family = (schedule, puzzle)[seed % 2]
        solve(family(Random(seed)), method="branch", guide="none")
        for nogood, kind, gain in learned[:3]:
            model = family(Random(seed))
            for change in nogood:
                model.add(side_of(change.slot) * model.variables[change.slot >> 1] <= change.value)
            if (best := solve(model, method="enumerate").objective) is not None:
                assert Relaxation(model).gain_of(best) <= gain
            kinds[kind] += 1
        learned.clear()
    assert min(kinds["Inequality"], kinds["DualProof"]) >= 2


def domain_of(model, to_beat=None):
    relaxation = Relaxation(model)
    formulation = Formulation(relaxation, None)
    incumbent = Incumbent(formulation, None, to_beat and relaxation.gain_of(Fraction(to_beat)))
    node = Node(formulation, None)
    context = Context(formulation, incumbent, Limits(), Settings())
    context.start_propagating(node, with_continuous=True)
    return node.domain


def two_tasks():
    """With `order` at 1 they end at 5 at the earliest, and with 0 at 4."""
    model = Model()
    order, end = model.binary("order"), model.continuous("end")
    first, second = model.continuous("first", 1), model.continuous("second")
    model.add(first + 2 <= second + 99 * (1 - order))
    model.add(second + 2 <= first + 99 * order)
    model.add(first + 2 <= end)
    model.add(second + 2 <= end)
    model.minimize(end)
    return model


def test_a_decision_moves_continuous_bounds():
    domain = domain_of(two_tasks()).copy()
    domain.decide(0, LOWER, 1)
    assert domain.propagate() is None
    assert domain.values[slot_of(1, LOWER)] == -5 * TICKS


@pytest.mark.parametrize(("to_beat", "most"), [("5.001", 1), ("5", 0), ("4.001", 0), ("4", None)])
def test_a_tie_with_the_incumbent_is_ruled_out_and_nothing_better(to_beat, most):
    domain = domain_of(two_tasks(), to_beat)
    assert (None if domain.propagate() else domain.values[slot_of(0, UPPER)]) == most


@pytest.mark.parametrize(("deadline", "most"), [("5", 1), ("4.999", 0)])
def test_a_row_that_is_just_met_rules_nothing_out(deadline, most):
    model = two_tasks()
    model.add(model.objective <= Fraction(deadline))
    domain = domain_of(model)
    assert domain.propagate() is None
    assert domain.values[slot_of(0, UPPER)] == most


def test_rows_that_push_each_other_for_ever_are_left_alone():
    model = Model()
    x, y = model.integer("x"), model.continuous("y")
    model.add(x >= 2 * y + 1)
    model.add(y >= 2 * x + 1)
    domain = domain_of(model)
    assert domain.propagate() is None
    assert 10 < len(domain.trail) < 100


def test_a_long_chain_of_implications_is_proved_without_recursion(monkeypatch):
    configure(monkeypatch, **BARE, bound_tightening=False, conflict_analysis=False)
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(700)]
    for x, later in pairwise(xs):
        model.add(x <= later)
    model.add(xs[-1] + xs[0] <= 1)
    model.maximize(3 * xs[0] + model.binary("spare"))
    assert solve(model, verify=True).objective == 1


def test_cutoff_rows_save_nodes_on_a_division(monkeypatch):
    def nodes(**changes):
        with monkeypatch.context() as patch:
            hurry(patch, **BARE, **changes, separators=frozenset(), propagation=False)
            total = 0
            for seed in range(12):
                model = division(Random(seed))
                best = solve(model, method="enumerate")
                result = solve(model, method="branch", guide="none", start=best, verify=True)
                assert result.objective == best.objective
                total += result.stats["nodes"]
            return total

    assert nodes() < nodes(cutoff_rows=False)
