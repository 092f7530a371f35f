"""The few lines on which every pruning rests, each against a plain restatement or enumeration."""

import itertools
from fractions import Fraction
from random import Random
from types import SimpleNamespace

import pytest
from gmpy2 import mpq

from bilp_exact import Model
from bilp_exact.lp.guide.engine import GuidedLP
from bilp_exact.lp.guide.float_lp import Advice
from bilp_exact.lp.guide.process import Guide
from bilp_exact.lp.guide.safe_bound import safe_bound
from bilp_exact.lp.interface import Cutoff, LpStatus
from bilp_exact.lp.revised.engine import SparseLP
from bilp_exact.lp.tableau import Relaxation
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.incumbent import Incumbent
from bilp_exact.methods.branch.node import Node
from bilp_exact.methods.branch.reduced_cost_fixing import fix_by_reduced_costs

HALVES = [mpq(k, 2) for k in range(-6, 7)]


def test_a_safe_bound_is_the_lagrangian_at_the_best_corner():
    """A missing bound is stood in for by a far one, which must then make no difference."""
    finite = 0
    for random in map(Random, range(300)):
        ends = [sorted(random.choices(HALVES, k=2)) for _ in range(5)]
        lower, upper = ([e[k] if random.random() < 0.85 else None for e in ends] for k in (0, 1))
        rows = {i: {j: random.randint(-3, 3) for j in random.sample(range(3), 2)} for i in (3, 4)}
        costs = {j: random.randint(-2, 2) for j in random.sample(range(3), 2)}
        ys, denominator = {i: random.randint(-3, 3) for i in rows}, random.randint(1, 3)
        bounds = SimpleNamespace(lower=lower, upper=upper)
        dual = safe_bound(rows, bounds, costs, ys, denominator)
        sides = {i: (upper if y > 0 else lower)[i] for i, y in ys.items() if y}
        used = {i: ys[i] for i, side in sides.items() if side is not None}
        corners = itertools.product(
            *(
                (
                    -(10**9) if lower[j] is None else lower[j],
                    10**9 if upper[j] is None else upper[j],
                )
                for j in range(3)
            )
        )
        most = max(
            sum(a * x[j] for j, a in costs.items())
            + sum(
                mpq(y, denominator) * (sides[i] - sum(a * x[j] for j, a in rows[i].items()))
                for i, y in used.items()
            )
            for x in corners
        )
        assert (dual and (dual.bound, dual.multipliers)) == ((most, used) if most < 10**6 else None)
        finite += dual is not None
    assert 150 < finite < 290


@pytest.mark.parametrize("is_integer", [False, True])
@pytest.mark.parametrize("epsilon", [None, mpq(1, 2), mpq(3, 2), mpq(4)])
def test_the_cutoff_prunes_just_what_cannot_be_better(is_integer, epsilon):
    model = Model()
    model.maximize((model.integer if is_integer else model.continuous)("x"))
    formulation = Formulation(Relaxation(model), None)
    formulation.unit, formulation.offset = mpq(3, 2), mpq(1, 4)
    for best, bound in itertools.product(HALVES, [mpq(k, 6) for k in range(-20, 35)]):
        incumbent = Incumbent(formulation, epsilon, None)
        incumbent.gain = incumbent.dual_bound = best
        incumbent.follow(formulation)
        most = mpq(1, 4) + mpq(3, 2) * (bound // 1 if is_integer else bound)
        assert incumbent.exact_cutoff.prunes(bound) == (most <= best)
        assert incumbent.cutoff.prunes(bound) == (
            most < best + epsilon if epsilon else most <= best
        )
        if incumbent.cutoff.prunes(bound):
            incumbent.note_pruned(bound)
            assert incumbent.dual_bound == max(most, best)


def test_an_incumbent_raises_the_dual_bound_and_never_lowers_it():
    model = Model()
    model.maximize(model.continuous("x"))
    incumbent = Incumbent(Formulation(Relaxation(model), None), mpq(5), None)
    incumbent.accept([mpq(1)], mpq(1))
    incumbent.note_pruned(mpq(4))
    for count, (gain, dual_bound) in enumerate([(2, 4), (9, 9)], 2):
        incumbent.accept([mpq(gain)], mpq(gain))
        assert (incumbent.gain, incumbent.dual_bound) == (gain, dual_bound)
        assert incumbent.solutions == count


def test_reduced_cost_fixing_fixes_just_where_one_step_is_cut_off():
    for sign, loss, margin, is_included in itertools.product([1, -1], [1, 3], range(1, 12), [0, 1]):
        model = Model()
        x = model.integer("x", *sorted([0, 6 * sign]))
        model.maximize(model.continuous("y", 0, 1) - sign * loss * x)
        formulation, cutoff = (
            Formulation(Relaxation(model), None),
            Cutoff(mpq(1 - margin), is_included),
        )
        node = Node(lp := SparseLP(formulation, int, int), None)
        lp.solve(cutoff)
        fix_by_reduced_costs(formulation, node, cutoff)
        last = 0 if cutoff.prunes(1 - loss) else 6
        assert [lp.lower[0], lp.upper[0]] == sorted([0, sign * last])


def knapsack(random):
    model = Model()
    xs = [model.integer(f"x{j}", random.randint(-2, 0), random.randint(1, 3)) for j in range(3)]
    model.add(sum(random.randint(1, 4) * x for x in xs) <= random.randint(-12, 9))
    model.maximize(sum(random.randint(-3, 6) * x for x in xs))
    formulation = Formulation(Relaxation(model), None)
    box = itertools.product(*(range(int(x.lower), int(x.upper) + 1) for x in xs))
    (row,), costs = formulation.rows.values(), formulation.costs
    points = [p for p in box if sum(a * p[j] for j, a in row.items()) <= formulation.upper[3]]
    return formulation, {p: sum(a * p[j] for j, a in costs.items()) for p in points}


def test_reduced_cost_fixing_keeps_each_point_that_the_cutoff_does():
    fixed = 0
    for random in map(Random, range(200)):
        formulation, gains = knapsack(random)
        node = Node(lp := SparseLP(formulation, int, int), None)
        cutoff = Cutoff(
            mpq(max(gains.values(), default=0) - random.randint(0, 9)), random.random() < 0.5
        )
        if lp.solve(cutoff) is LpStatus.OPEN:
            fixed += fix_by_reduced_costs(formulation, node, cutoff)
            for point in [p for p, gain in gains.items() if not cutoff.prunes(gain)]:
                assert all(lp.lower[j] <= x <= lp.upper[j] for j, x in enumerate(point))
            ranges = zip(formulation.lower, lp.lower, lp.upper, formulation.upper, strict=True)
            assert all(a <= b <= c <= d for a, b, c, d in list(ranges)[:3])
    assert fixed > 50


def test_whatever_is_suggested_each_status_is_true():
    seen, unstarted = set(), Guide(int)
    for random in map(Random, range(400)):
        formulation, _ = knapsack(random)
        exact, lp = SparseLP(formulation, int, int), GuidedLP(formulation, unstarted, int)
        is_feasible = exact.solve(None) is LpStatus.OPEN
        cutoff = Cutoff((exact.bound or 0) + mpq(random.randint(-1, 2)), random.random() < 0.5)
        for _ in range(3):
            status = random.choice(["optimal", "optimal", "cut off", "infeasible", "unknown"])
            values = {j: random.randint(-7, 7) / 2 for j in range(3)}
            lie = Advice(
                status, random.choice([-99.0, 99.0]), values, {3: random.randint(-1, 6)}, 2, None
            )
            lp._floats.solve = lambda *_, lie=lie: lie
            seen.add(found := lp.solve(cutoff))
            assert not is_feasible or found is not LpStatus.INFEASIBLE
            assert not is_feasible or lp.bound >= exact.bound
            assert found is not LpStatus.CUT_OFF or cutoff.prunes(lp.bound)
            if found is LpStatus.OPEN:
                assert not cutoff.prunes(lp.bound)
                for j in lp.fractional:
                    assert lp.lower[j] < lp.values[j] < lp.upper[j]
                    assert lp.values[j] % 1
                if not lp.fractional:
                    assert lp.bound == exact.bound
                    assert all(
                        Fraction(x).denominator == 1 and not isinstance(x, float)
                        for x in lp.values[:3]
                    )
    assert len(seen) == 3
