"""Claims about models with logical constraints are judged in the user's own variables."""

from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from bilp_exact import Model, explain, milp, read, solve
from bilp_exact.judging import completed
from bilp_exact.model.checks import objective_value, violations
from bilp_exact.testing import Claim, assert_solves, judge


def indicator(upper=10):
    model = Model()
    on, x = model.binary("on"), model.continuous("x", 0, upper)
    model.add_indicator(on, 3 * x <= 1, name="cap")
    model.maximize(20 * on + x)
    return model


def sos():
    model = Model()
    xs = [model.continuous(name, 0, 1) for name in "abc"]
    model.add_sos(2, xs, name="set")
    model.maximize(3 * xs[0] + xs[1] + 2 * xs[2])
    return model


def semicontinuous():
    model = Model()
    x = model.semicontinuous("x", 4, 5)
    model.add(x >= 1)
    model.minimize(x)
    return model


def conjunction():
    model = Model()
    x, y = model.binary("x"), model.binary("y")
    model.maximize(3 * model.product([x, y], name="both") - x - y)
    return model


@pytest.mark.parametrize(
    ("model", "claim", "verdict", "kind"),
    [
        (indicator(), Claim("optimal", None, [1, 1 / 3]), "exact", None),
        (indicator(), Claim("optimal", None, [1, "0.3333334"]), "within_tolerance", "indicator"),
        (indicator(), Claim("optimal", None, [1, 10]), "infeasible_point", "indicator"),
        (indicator(), Claim("optimal", None, [0.9999999, 10]), "infeasible_point", "indicator"),
        (indicator(), Claim("optimal", None, [0, 10]), "suboptimal", None),
        (indicator(), Claim("optimal", 30), "wrong_objective", None),
        (indicator(), Claim("optimal", "20.3333335"), "within_tolerance", None),
        (indicator(), Claim("unbounded"), "wrong_status", None),
        (indicator(None), Claim("optimal", None, [1, 10]), "infeasible_point", "indicator"),
        (sos(), Claim("optimal", None, [1, 1, 0]), "exact", None),
        (sos(), Claim("optimal", None, [1, 1, 1e-7]), "within_tolerance", "sos"),
        (sos(), Claim("optimal", None, [1, 0, 1]), "infeasible_point", "sos"),
        (sos(), Claim("optimal", 5), "wrong_objective", None),
        (semicontinuous(), Claim("optimal", None, [4]), "exact", None),
        (semicontinuous(), Claim(values=[3.9999999]), "within_tolerance", "semicontinuous"),
        (semicontinuous(), Claim(values=[1]), "infeasible_point", "semicontinuous"),
        (semicontinuous(), Claim("optimal", 1), "wrong_objective", None),
        (conjunction(), Claim(values=[1, 1, 1]), "exact", None),
        (conjunction(), Claim(values=[1, 0.9999999, 1]), "within_tolerance", "integrality"),
        (conjunction(), Claim(values=[0, 0, 1]), "infeasible_point", "product"),
    ],
)
def test_verdict(model, claim, verdict, kind):
    judgement = judge(model, claim)
    assert judgement.verdict == verdict, judgement
    assert next((each.kind for each in judgement.violations), None) == kind
    assert set(judgement.exact.values) <= {x.name for x in model.variables}
    assert str(judgement).startswith(verdict)


@pytest.mark.parametrize("model", [indicator(), sos(), semicontinuous(), conjunction()])
def test_each_whole_point_is_judged_as_the_definitions_say(model):
    grid = product(map(Fraction, range(6)), repeat=len(model.variables))
    for point in (point for point in grid if sum(point) <= 5):
        claim = Claim("limit", objective_value(model, point), point)
        assert judge(model, claim, time_limit=0).failed == any(violations(model, point)), point


@pytest.mark.parametrize("model", [indicator(), sos(), semicontinuous(), conjunction()])
def test_a_solver_gets_the_lowered_model(model):
    optimum = solve(model, method="enumerate").objective
    assert assert_solves(milp, model, fractions=True).claim.objective == optimum


def test_a_model_with_no_big_m_is_judged_by_its_cases(tmp_path):
    model = indicator(None)
    judgement = judge(model, Claim("optimal", None, [0, 1]), certificate=tmp_path / "proof.vipr")
    assert (judgement.verdict, judgement.certificate) == ("wrong_status", None)
    assert judge(model, Claim("unbounded", ray=[0, 1])).verdict == "exact"
    assert completed(model, [1, 0]) == [1, Fraction(1, 3)]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (Claim("optimal", 6), "wrong_objective"),
        (Claim("optimal", "5.000001"), "within_tolerance"),
        (Claim("optimal", 5, {"level": 5, "b": 1}), "exact"),
        (Claim("optimal", 3, {"level": 3}), "suboptimal"),
        (Claim("optimal"), "exact"),
        (Claim("unbounded"), "wrong_status"),
        (Claim("dual_infeasible"), "wrong_status"),
        (Claim("infeasible_or_unbounded"), "wrong_status"),
        (Claim("limit", bound=4), "wrong_bound"),
    ],
)
def test_indicators_that_bound_a_variable_only_together(claim, verdict):
    model = read(Path(__file__).parents[1] / "cases" / "open" / "paired_indicators.lp")
    judgement = judge(model, claim)
    assert judgement.verdict == verdict, judgement
    assert set(judgement.better_point or ()) <= {"level", "b"}
    assert explain(model).duals == {"on": 1, "off": 0}
