"""`explain` against enumeration."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given

from bilp_exact import Model, Status, explain, read, solve
from bilp_exact.explaining.premises import Attempt
from bilp_exact.explaining.subsystem import Subsystem
from bilp_exact.model import Builder
from bilp_exact.model.checks import violations
from bilp_exact.model.constraints import booleans_of
from bilp_exact.model.limits import Limits
from bilp_exact.solving.relaxation import LpAnswer
from tests.explaining.oracle import (
    all_parts,
    best,
    fixed_at,
    integer_names,
    randoms,
    restricted,
    small,
)


def infeasible(random):
    """A small model, with rows added until it has no point. Half the time its relaxation has."""
    keeps_relaxation = random.random() < 0.5
    model = small(random)
    while (result := solve(model)).values:
        left = sum(random.randint(-2, 2) * x for x in model.variables)
        trial, side = model.copy(), result[left] + Fraction(1, random.choice([1, 2, 3]))
        Builder(trial).row(None, left.terms, side, random.choice([None, side]))
        if not keeps_relaxation or solve(trial.relaxed()).values:
            model = trial
        if len(model.rows) > 6 or random.random() < 0.1:
            model = small(random)
    return model


def has_point(model, reach):
    """Whether there is a point whose integers are at most `reach` from 0."""
    return bool(best(model, dict.fromkeys(integer_names(model), (-reach, reach))).values)


@given(randoms)
def test_an_infeasible_model_is_explained(random):
    model = infeasible(random)
    why = explain(model)
    assert why.status == "infeasible"
    assert why.is_complete
    check_subsystem(model, why)
    check_margin(model, why.margin)
    check_blame(model, why)
    assert not has_point(why.subsystem, 2)
    assert {row.name for row in why.subsystem.rows} <= {member.name for member in why.rows}
    if why.margin is not None:
        assert not any(violations(widened(model, why.margin), list(why.nearest_point.values())))
        assert max(map(abs, why.moved_rows.values())) == why.margin


def check_subsystem(model, why):
    rows, bounds = set(why.rows), set(why.bounds)
    assert not has_point(restricted(model, rows, bounds), 2)
    parts = [restricted(model, rows - {member}, bounds) for member in rows]
    parts += [restricted(model, rows, bounds - {member}) for member in bounds]
    for part in parts:
        assert any(has_point(part, reach) for reach in (1, 3, 9, 27))


def check_blame(model, why):
    whole = Subsystem.whole(model)
    fractional = restricted(model, whole.rows, whole.bounds)
    booleans = {j for each in model.logical_constraints for j in booleans_of(each)}
    for x in fractional.variables:
        x.is_integer = x.index in booleans
    assert why.needs_integrality == bool(best(fractional).values)


def check_margin(model, margin):
    if margin is None:
        assert not best(widened(model, 10**9)).values
    else:
        assert best(widened(model, margin)).values
        assert not best(widened(model, margin - Fraction(1, 10**30))).values


def widened(model, t):
    wide = restricted(
        model, {(c.name, None) for c in model.logical_constraints}, Subsystem.whole(model).bounds
    )
    for row in model.rows:
        left = sum(a * wide.variables[j] for j, a in row.terms.items())
        wide.add(left, lower=-(10**99) if row.lower is None else row.lower - t)
        wide.add(left, upper=10**99 if row.upper is None else row.upper + t)
    return wide


@given(randoms)
def test_the_duals_prove_the_optimum(random):
    """Priced by the duals, the rows can go: the bounds alone then give the same optimum."""
    while solve(model := small(random, tightness=1)).status != "optimal":
        pass
    why, sign = explain(model), 1 if model.sense == "max" else -1
    optima = [part for part, value in all_parts(model) if value == why.result.objective]
    assert why.is_unique == (len(optima) == 1)

    def left(row):
        return sum((a * model.variables[j] for j, a in row.terms.items()), 0 * model.variables[0])

    indicators = [each for each in model.logical_constraints if hasattr(each, "value")]
    switched_on = [c for c in indicators if why.result[model.variables[c.variable]] == c.value]
    tight = [
        row.name
        for row in (*model.rows, *switched_on)
        if why.result[left(row)] in (row.lower, row.upper)
    ]
    assert why.tight_rows == tight
    priced, paid = model.objective, 0
    for row in (*model.rows, *model.logical_constraints):
        if dual := why.duals.get(row.name):
            priced -= dual * left(row)
            paid += dual * (row.upper if sign * dual > 0 else row.lower)
    assert why.reduced_costs == {x.name: priced.terms.get(x.index, 0) for x in model.variables}
    assert why.result[priced] + paid == why.result.objective
    if all(booleans_of(each) for each in model.logical_constraints):
        box = restricted(model, [], Subsystem.whole(model).bounds)
        objective = sum(a * box.variables[j] for j, a in priced.terms.items()) + priced.constant
        (box.maximize if sign > 0 else box.minimize)(objective + paid)
        part = [why.result[name] for name in integer_names(model)]
        assert best(box, fixed_at(model, part)).objective == why.result.objective


@pytest.mark.parametrize("sign", [1, -1])
def test_a_dual_is_the_change_for_each_unit_that_the_side_rises(sign):
    def plan(capacity):
        model = Model()
        x, y = model.continuous("x"), model.continuous("y")
        is_open = model.binary("open")
        model.add(3 * x + 2 * y <= capacity + 6 * is_open, name="capacity")
        model.add(x <= 100, name="loose")
        (model.maximize if sign > 0 else model.minimize)(sign * (2 * x + y - is_open))
        return model

    why = explain(plan(12))
    assert why.duals == {"capacity": solve(plan(13)).objective - why.result.objective, "loose": 0}
    assert why.reduced_costs == {"x": 0, "y": sign * Fraction(-1, 3), "open": sign * 3}


def test_an_optimum_with_a_free_integer_is_not_unique():
    model = Model()
    model.integer("n")
    assert explain(model).is_unique is False


def test_logic_needs_no_bound_to_stand_in_a_subsystem():
    model = Model()
    on, flow = model.binary("on"), model.continuous("flow")
    model.add(flow <= 100, name="pipe")
    model.add(flow >= 3, name="demand")
    model.add(on <= 0, name="closed")
    model.add_indicator(on == 0, flow <= 0, name="valve")
    why = explain(model)
    assert why.rows == [("demand", "lower"), ("closed", "upper"), ("valve", None)]
    assert (why.bounds, why.margin, why.needs_integrality) == ([], 1, False)
    assert "  valve: on = 0 -> flow <= 0" in str(why).splitlines()


@pytest.mark.parametrize("lower", [0, None])
def test_parity_is_explained_though_the_integers_are_unbounded(lower):
    model = Model()
    model.add(2 * model.integer("x", lower) - 2 * model.integer("y", lower) == 1, name="odd")
    why = explain(model)
    assert why.rows == [("odd", "lower"), ("odd", "upper")]
    assert (why.bounds, why.margin, why.needs_integrality) == ([], 1, True)


def test_the_proof_of_infeasibility_names_only_the_sides_that_it_uses():
    model = read("min 0 x\nst\n odd: 2 x + 2 y = 3\n idle: z + w = 1\nbin x y z w\nend")
    attempt = Attempt(model, Limits())
    assert attempt.premises().rows == [("odd", "lower"), ("odd", "upper")]
    attempt.verify()


def test_the_premises_of_a_proof_are_not_trusted():
    model = read("min 0 x\nst\n odd: 2 x + 2 y = 3\nbin x y\nend")
    attempt = Attempt(model, Limits())
    attempt._written = [step._replace(rhs=step.rhs - 9) for step in attempt._written]
    with pytest.raises(RuntimeError, match="the checker refuses"):
        attempt.verify()


@pytest.mark.slow
def test_seven_jobs_do_not_fit_in_six_bins():
    why = explain(read(Path(__file__).parents[1] / "cases" / "open" / "slow_iis.lp"))
    jobs, bins = [(f"job{j}", "lower") for j in range(7)], [(f"bin{b}", "upper") for b in range(6)]
    assert (why.is_complete, why.rows, why.margin) == (True, jobs + bins, 1)


def test_bounds_alone_have_no_margin():
    model = Model()
    model.integer("n", "1/3", "2/3")
    why = explain(model)
    assert (why.rows, why.bounds) == ([], [("n", "lower"), ("n", "upper")])
    assert why.margin is None
    assert why.is_complete


@pytest.mark.parametrize("right", [5, 6])
def test_whenever_it_is_stopped_it_says_only_what_is_true(right, monkeypatch):
    monkeypatch.setattr("bilp_exact.model.limits._SECONDS_BETWEEN_REPORTS", 0)
    model = Model()
    x, y, slack = model.binary("x"), model.binary("y"), model.continuous("slack", 0, "1/2")
    model.add(2 * x + 4 * y + slack == right)
    model.add(x + y <= 7)
    model.maximize(x + slack)
    full, seen = explain(model), set()
    for patience in (k * k for k in range(100)):
        calls = iter(range(patience))
        why = explain(model, progress=lambda _, calls=calls: next(calls, None) is None)
        seen.add((why.status, why.is_complete))
        if why.is_complete:
            break
        assert "A limit was reached" in str(why)
        assert why.margin in (None, full.margin)
        assert why.duals in (None, full.duals)
        if why.rows:
            assert not has_point(restricted(model, why.rows, why.bounds), 2)
    assert why == full
    assert seen == {("limit", False), (full.status, False), (full.status, True)}


def test_a_margin_that_misses_its_first_turn_gets_another(monkeypatch):
    monkeypatch.setattr("bilp_exact.explaining._FIRST_TURN_SECONDS", 0)
    model = Model()
    model.add(4 * model.integer("n") == "5/3")
    assert explain(model).margin == Fraction(5, 3)


def test_a_notebook_shows_all_of_it_as_text():
    model = Model()
    model.add(model.continuous("<b>x", 0, 1) >= 2, name="need")
    page = explain(model)._repr_html_()
    assert "need: &lt;b&gt;x &gt;= 2" in page
    assert "Its margin is 1." in page


def test_an_indicator_is_a_row_while_it_is_switched_on():
    model = Model()
    on, flow = model.binary("on"), model.continuous("flow", 0, 9)
    model.add_indicator(on == 1, 2 * flow <= 8, name="narrow")
    model.add_indicator(on == 0, flow >= 4, name="wide")
    model.maximize(flow + 10 * on)
    why = explain(model)
    assert (why.tight_rows, why.duals) == (["narrow"], {"narrow": Fraction(1, 2), "wide": 0})


def forge(monkeypatch, module, status, multipliers):
    answer = LpAnswer(status, {i: Fraction(y) for i, y in enumerate(multipliers) if y}, {})
    monkeypatch.setattr(f"bilp_exact.{module}.solve_relaxation", lambda *_: answer)


def test_a_farkas_combination_is_not_trusted(monkeypatch):
    model = Model()
    x = model.continuous("x", None)
    for name, row in {"low": x <= 0, "high": x >= 1, "higher": x >= 2}.items():
        model.add(row, name=name)
    forge(monkeypatch, "explaining.farkas", Status.INFEASIBLE, [2, -1, -1])
    assert len(explain(model).rows) == 2
    for multipliers, cause in ([], "no contradiction"), ([0, 1, -1], "does not have"):
        forge(monkeypatch, "explaining.farkas", Status.INFEASIBLE, multipliers)
        with pytest.raises(RuntimeError, match=cause):
            explain(model)


@pytest.mark.parametrize("multipliers", [[0, 1], [2, 0], [0, 0]])
def test_dual_values_are_not_trusted(multipliers, monkeypatch):
    model = Model()
    x = model.continuous("x", 0, 9)
    model.add(x <= 1)
    model.add(x <= 2)
    model.maximize(x)
    forge(monkeypatch, "solving.relaxation", Status.OPTIMAL, multipliers)
    with pytest.raises(RuntimeError, match="is not tight"):
        explain(model)


def test_a_relaxation_that_stalls_is_solved_with_its_objective(monkeypatch):
    monkeypatch.setattr("bilp_exact.explaining.farkas._SECONDS_WITHOUT_OBJECTIVE", 0)
    model = Model()
    x, y = model.continuous("x"), model.continuous("y")
    model.add(x + y >= 2, name="need")
    model.add(x + y <= 1, name="room")
    model.maximize(x)
    assert explain(model).rows == [("need", "lower"), ("room", "upper")]
