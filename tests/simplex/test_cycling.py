"""The classic LPs on which textbook pivoting rules cycle, and their duals."""

import math
from fractions import Fraction

import pytest
from gmpy2 import mpq

from bilp_exact.lp.tableau import maximize, reoptimize
from bilp_exact.lp.tableau.primal import climb
from tests.simplex.plain import Lp, set_patience

# The maximum, the costs, and rows that are at most their last number. Every variable is >= 0.
CLASSICS = {
    "Beale": "5/4; 3/4 -20 1/2 -6; 1/4 -8 -1 9 0; 1/2 -12 -1/2 3 0; 0 0 1 0 1",
    "Kuhn": "2; 2 3 -1 -12; -2 -9 1 9 0; 1/3 1 -1/3 -2 0; 2 3 -1 -12 2",
    "Marshall-Suurballe": "2; .4 .4 -1.8; .6 -6.4 4.8 0; .2 -1.8 .6 0; .4 -1.6 .2 0; 0 1 0 1",
    "Chvatal": "1; 10 -57 -9 -24; .5 -5.5 -2.5 9 0; .5 -1.5 -.5 1 0; 1 0 0 0 1",
    "Hall-McKinnon": "7/8; 2.3 2.15 -13.55 -.4; .4 .2 -1.4 -.2 0; -7.8 -1.4 7.8 .4 0; 1 1 1 1 1",
}
SCALE = 300  # Makes every coefficient an integer.

each_classic = pytest.mark.parametrize("name", CLASSICS)


@pytest.fixture(params=[None, 0, 3], ids="patience {}".format)
def _patience(request, monkeypatch):
    set_patience(monkeypatch, request.param)


any_patience = pytest.mark.usefixtures("_patience")


def textbook(costs, rows, sides):
    """The LP at the basis of its slacks, and its objective's variable.

    The slacks are columns of their own. A row's own variable would be scaled, and then the greedy
    rules would stray from the path that cycles.
    """
    width, height = len(costs), len(rows)
    lines = [[*row, *(int(i == k) for k in range(height))] for i, row in enumerate(rows)]
    lines.append(costs + [0] * height)
    bounds = [(0, None)] * (width + height) + [(SCALE * side,) * 2 for side in sides]
    lp = Lp([[int(SCALE * a) for a in line] for line in lines], [*bounds, (None, None)])
    for slack, side in enumerate(sides, width):
        lp.tableau.pivot(slack + height, slack, lp.tableau.lower[slack + height], mpq(side))
    return lp, len(bounds)


def classic(name, *, dual=False):
    """The LP or its dual, its objective's variable, and the maximum of that."""
    (optimum,), costs, *lines = (
        [*map(Fraction, part.split())] for part in CLASSICS[name].split(";")
    )
    rows, sides = [line[:-1] for line in lines], [line[-1] for line in lines]
    if not dual:
        return *textbook(costs, rows, sides), SCALE * optimum
    columns = [[-a for a in column] for column in zip(*rows, strict=True)]
    return *textbook([-b for b in sides], columns, [-c for c in costs]), -SCALE * optimum


@any_patience
@each_classic
def test_the_primal_simplex_ends(name):
    lp, objective, optimum = classic(name)
    assert climb(lp.tableau, objective) is None
    assert lp.optimum(objective) == optimum


@any_patience
@each_classic
def test_the_dual_simplex_ends(name):
    lp, objective, optimum = classic(name, dual=True)
    assert reoptimize(lp.tableau, [objective]) is None
    assert lp.optimum(objective) == optimum


@any_patience
@each_classic
def test_the_search_for_a_feasible_point_ends(name):
    lp, objective, optimum = classic(name, dual=True)
    assert reoptimize(lp.tableau, []) is None
    assert lp.feasible_point()[objective] <= optimum
    assert maximize(lp.tableau, objective) == (None, None)
    assert lp.optimum(objective) == optimum


def test_the_greedy_rules_alone_do_cycle(monkeypatch):
    """So it is the change to Bland's rule that the tests above rely on."""
    set_patience(monkeypatch, math.inf)
    lp, objective, _ = classic("Chvatal")
    with pytest.raises(AssertionError, match="cycles"):
        climb(lp.tableau, objective)
    lp, objective, _ = classic("Hall-McKinnon", dual=True)
    with pytest.raises(AssertionError, match="cycles"):
        reoptimize(lp.tableau, [objective])
