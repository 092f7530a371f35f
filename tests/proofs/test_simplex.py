"""The simplex follows the rules that proofs/simplex.md is about."""

from fractions import Fraction

import pytest
from hypothesis import given

from bilp_exact import Model
from bilp_exact.lp.tableau import Relaxation, Tableau, dual, primal
from bilp_exact.lp.tableau.packed import PackedRows
from tests.paper.samples import randoms


def degenerate_lp(random):
    """Every row passes through the origin, which is a corner of the box too."""
    model = Model()
    xs = [model.continuous(f"x{j}", *random.choice([(0, 1), (0, 1), (-1, 0)])) for j in range(6)]
    for _ in range(6):
        model.add(sum(random.randint(-2, 2) * x for x in xs) <= 0)
    model.maximize(sum(random.randint(-3, 3) * x for x in xs))
    return Relaxation(model)


def can_move(tableau, j, direction):
    return tableau.values[j] != (tableau.upper if direction > 0 else tableau.lower)[j]


def violated(tableau):
    """The way back inside, for each variable that is past a bound."""
    bounds = enumerate(zip(tableau.lower, tableau.values, tableau.upper, strict=True))
    return {
        j: 1 if low is not None and value < low else -1
        for j, (low, value, high) in bounds
        if (low is not None and value < low) or (high is not None and value > high)
    }


def follow(tableau, expected_pivot, run):
    """Run with no greedy pivots, and hold each pivot against the rule."""
    pivot, states = Tableau.pivot, []

    def checked(self, leaving, column, *rest):
        assert (leaving, self.nonbasic[column]) == expected_pivot()
        states.append(frozenset((j, self.values[j]) for j in self.nonbasic))
        pivot(self, leaving, column, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tableau, "pivot", checked)
        for module in dual, primal:
            patch.setattr(module, "patience", lambda _: 0)
        assert run() is None
    assert len(set(states)) == len(states)
    assert not violated(tableau)


@given(randoms)
def test_the_dual_simplex_falls_back_on_blands_rule(random):
    objective = random.sample(range(6), random.randint(0, 3))
    tableau = degenerate_lp(random).tableau(at_upper=range(6))

    def expected_pivot():
        leaving, direction = min(violated(tableau).items())
        costs = [tableau.multipliers({i: 1}) for i in objective]
        ratios = [
            ([-direction * cost.get(j, 0) / a for cost in costs], j)
            for j, a in tableau.multipliers({leaving: 1}).items()
            if can_move(tableau, j, direction * a)
        ]
        assert min(ratios)[0] >= [0] * len(objective)
        return leaving, min(ratios)[1]

    follow(tableau, expected_pivot, lambda: dual.reoptimize(tableau, objective))


@given(randoms)
def test_the_primal_simplex_falls_back_on_blands_rule(random):
    lp = degenerate_lp(random)
    tableau = lp.tableau(at_upper=[j for j in range(6) if lp.upper[j] == 0])

    def improving():
        costs = tableau.multipliers({lp.objective: 1})
        return [(j, 1 if d > 0 else -1) for j, d in costs.items() if can_move(tableau, j, d)]

    def expected_pivot():
        entering, heading = min(improving())
        stops = []
        for j in tableau.basic:
            rate = heading * tableau.multipliers({j: 1}).get(entering, 0)
            if rate and (bound := (tableau.upper if rate > 0 else tableau.lower)[j]) is not None:
                stops.append(((bound - tableau.values[j]) / rate, j))
        return min(stops)[1], entering

    follow(tableau, expected_pivot, lambda: primal.climb(tableau, lp.objective))
    assert not improving()


@given(randoms)
def test_packed_rows_equal_plain_fractions_as_their_entries_grow(random):
    packed, plain, columns = PackedRows(3, {3: {}}), {}, [0, 1, 2]
    share_at_edge = random.choice([0.1, 0.4, 1])

    def entry():
        """Small, or at the very edge of the range, where a slot that is too narrow would show."""
        edge = int(packed.slots(3)[1]) if random.random() < share_at_edge else 0
        return random.choice([-1, 1]) * (edge - random.randint(1, 9))

    for variable in 4, 5, 6:
        row = {k: entry() for k in range(3)}
        packed.add(variable, {}, row)
        plain[variable] = list(map(Fraction, row.values()))
    for new in range(7, 11):
        leaving, k = random.choice([(r, k) for r in plain for k in range(3) if plain[r][k]])
        row = plain.pop(leaving)
        solved = [1 / row[k] if j == k else -row[j] / row[k] for j in range(3)]
        for r, other in plain.items():
            plain[r] = [(j != k) * other[j] + other[k] * solved[j] for j in range(3)]
        plain[columns[k]] = solved
        packed.pivot(leaving, columns[k], k, values=[0] * new, step=0)
        columns[k] = leaving
        basic, factor, extra = random.choice(list(plain)), entry() ** random.choice([1, 3]), entry()
        plain[new] = [factor * plain[basic][j] + extra * (j == k) for j in range(3)]
        packed.add(new, {basic: factor}, {k: extra})
        for r, row in plain.items():
            assert packed.row(r) == {j: a for j, a in enumerate(row) if a}
            assert 0 < packed.rows[r][1] < packed.slots(r)[1]
