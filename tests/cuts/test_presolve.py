"""Presolve keeps exactly the model's points, and proves all that it adds."""

from itertools import combinations, product

import pytest

from bilp_exact import Model
from bilp_exact.lp.tableau import to_mpq
from bilp_exact.methods.branch.conflict_graph import at_most_one
from bilp_exact.model.checks import violations
from tests.cuts.conftest import Case
from tests.cuts.families import covering, facilities, implications, network, packing
from tests.cuts.test_separators import MODELS
from tests.solving.samples import stubborn


@pytest.mark.parametrize("family", [packing, implications, covering, network, facilities, stubborn])
def test_presolve_keeps_every_point(family, cases):
    learned = 0
    for case in cases(family, MODELS // 2):
        before = case.facts()
        case.presolve()
        for (terms, rhs), fact in case.facts().items():
            if (terms, rhs) not in before:
                case.assert_holds(dict(terms), rhs, fact)
                learned += 1
    assert learned >= 10


def test_probing_finds_true_conflicts_and_bounds_that_no_row_shows(cases):
    conflicts = tighter = 0
    for case, twin in zip(cases(implications, MODELS), cases(implications, MODELS), strict=True):
        case.presolve()
        twin.presolve(probing=False)
        size = case.formulation.size
        tighter += case.formulation.upper[:size] != twin.formulation.upper[:size]
        for edge, fact in case.formulation.conflicts.items():
            case.assert_holds(*at_most_one(edge), fact)
            conflicts += 1
    assert min(conflicts, tighter) >= 3


def test_presolve_lets_no_new_point_in(cases):
    for case in cases(packing, MODELS // 2):
        case.presolve()
        facts, (*xs, flow) = case.facts(), case.model.variables
        for point in product(*[(0, 1)] * len(xs), (flow.lower, flow.upper)):
            if all(sum(a * to_mpq(point[j]) for j, a in terms) <= rhs for terms, rhs in facts):
                assert not list(violations(case.model, point))


def test_a_big_m_shrinks_to_the_bound():
    model = Model()
    flow, is_open = model.continuous("flow", 0, "5/2"), model.binary("open")
    model.add(flow <= 1000 * is_open)
    (case := Case(model)).presolve()
    assert list(case.formulation.rows.values()) == [{0: 2, 1: -5}]


def test_pairs_merge_into_a_clique_that_is_derived_only_when_it_is_used():
    model = Model()
    *xs, y = (model.binary(f"x{j}") for j in range(6))
    for first, second in combinations(xs, 2):
        model.add(first + second <= y)
    (case := Case(model)).presolve()
    ((row, terms),) = case.formulation.rows.items()
    assert (terms, case.formulation.upper[row]) == (dict.fromkeys(range(5), 1) | {5: -1}, 0)
    fact = case.formulation.reasons[row, 1]
    assert fact.plan
    case.assert_holds(terms, 0, fact)
    assert not fact.plan
