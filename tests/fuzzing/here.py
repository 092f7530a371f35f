"""Campaigns in the test's own process, which saves the start of a host."""

from functools import partial
from types import SimpleNamespace

from bilp_exact.testing.fuzzing.campaign import Campaign
from bilp_exact.testing.fuzzing.runners import Runner
from bilp_exact.testing.solvers.function import call
from bilp_exact.testing.solvers.host import Reply
from bilp_exact.testing.trial import Bench


def campaign(function, out, **terms):
    def ask(sketch, seconds, hurry):
        return Reply(call(function, sketch.model()), "0")

    bench = Bench(SimpleNamespace(name="mock:solver", directory=".", fractions=False, ask=ask))
    return Campaign(Runner(bench, lambda *ask: partial(bench.run, *ask), 1), out, **terms)
