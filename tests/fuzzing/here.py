"""Campaigns in the test's own process, which saves the start of a host."""

from types import SimpleNamespace

from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.function import FunctionAdapter
from bilp_exact.adapters.host import Reply
from bilp_exact.fuzzing.campaign import Campaign
from bilp_exact.fuzzing.cases import Plan, Problem
from bilp_exact.fuzzing.generation import checked_options
from bilp_exact.fuzzing.harness import Harness, editable
from bilp_exact.fuzzing.runners import Runner


def campaign(function, out, profile=None, **terms):
    adapter = FunctionAdapter(function)

    def ask(model, seconds, options, hurry, afresh):
        return Reply(adapter.solve(FlatModel.of(model), options), "0")

    solver = SimpleNamespace(
        name="mock:solver",
        directory=str(out),
        fractions=False,
        ask=ask,
        check=adapter.check,
        profile=lambda: profile or Profile("0"),
        excuse=lambda model: None,
        script=lambda *failure: None,
    )
    return Campaign(Runner(Harness(solver)), out, **terms)


def shrink(function, out, model, options=None, **terms):
    return campaign(function, out, **terms).shrink(Problem(editable(model), options or {}))


def small_models(*sizes, **wishes):
    return Plan(checked_options(*sizes, **wishes))


def large_models(**terms):
    return Plan(checked_options(40, 40, numbers="decimal"), **terms)
