"""Campaigns in the test's own process, which saves the start of a host."""

from types import SimpleNamespace

from bilp_exact.adapters.adapter import Profile
from bilp_exact.adapters.answer import Failure
from bilp_exact.adapters.flat import FlatModel
from bilp_exact.adapters.function import FunctionAdapter
from bilp_exact.fuzzing.campaign import Campaign
from bilp_exact.fuzzing.cases import Plan, Problem
from bilp_exact.fuzzing.generation import checked_options
from bilp_exact.fuzzing.harness import Harness, editable
from bilp_exact.fuzzing.runners import Runner
from bilp_exact.judging import Verdict


def campaign(function, out, profile=None, *, time_taken=None, **terms):
    """`time_taken` gives the seconds that the solver is taken to need for a model."""
    adapter = FunctionAdapter(function)

    def solve(model, seconds, options, hurry, afresh):
        if time_taken and time_taken(model) > (seconds / 10 if hurry else seconds):
            return Failure(Verdict.HANG, "the solver gives no answer in time")
        return adapter.solve(FlatModel.of(model), options)

    solver = SimpleNamespace(
        name="mock:solver",
        directory=str(out),
        fractions=False,
        gets_doubles=True,
        solve=solve,
        check=adapter.check,
        profile=lambda: profile or Profile("0"),
        excuse=lambda model: None,
        script=lambda *failure: None,
        log=lambda *run, options: "",
    )
    return Campaign(Runner(Harness(solver)), out, **terms)


def shrink(function, out, model, options=None, **terms):
    return campaign(function, out, **terms).shrink(Problem(editable(model), options or {}))


def small_models(*sizes, **wishes):
    return Plan(checked_options(*sizes, **wishes))


def large_models(**terms):
    return Plan(checked_options(40, 40, numbers="decimal"), **terms)
