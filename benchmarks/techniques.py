"""What each technique of branch and cut gains: the instances again, with that one switched off."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import geometric_mean
from unittest.mock import patch

import click

from benchmarks.instances import Instance
from benchmarks.isolation import measure, solving
from benchmarks.referee import Referee
from benchmarks.solvers import Answer
from benchmarks.tables import figure, table

# For each technique, the name to replace and what stands in for it.
_SWITCHES: dict[str, tuple[str, Callable[..., object]]] = {
    "Reliability branching": (
        "reliability_branching.PseudoCosts.choose",
        lambda self, lp, cutoff: min(lp.fractional),
    ),
    "Propagation": ("root.Activities", lambda *_: None),
    "Reduced-cost fixing": ("context.fix_by_reduced_costs", lambda *_: 0),
    "Bound tightening": ("presolve.tighten_bounds", lambda *_: []),
    "Coefficient tightening": ("presolve.tighten_coefficients", lambda *_: False),
    "Gomory cuts": ("cuts.rounds.gomory_bases", lambda *_: ()),
    "Complemented MIR cuts": ("cuts.aggregation.Aggregator.bases", lambda *_: ()),
    "The guide's own search": ("search._BranchAndCut._ask_the_guide", lambda *_: None),
}


def run(referee: Referee, instances: Sequence[Instance], limit: float) -> Iterator[str]:
    if not instances:
        return
    slowdowns: dict[str, dict[str, float]] = {name: {} for name in _SWITCHES}
    for instance in instances:
        runs = {
            name: measure(partial(_without, name, instance), limit) for name in ("", *_SWITCHES)
        }
        answers = {"branch": runs[""].answer}
        for name in _SWITCHES:
            referee.compare(instance.name, answers | {"default": runs[name].answer})
            slowdowns[name][instance.name] = runs[name].seconds / max(runs[""].seconds, 1e-6)
        click.echo(f"{instance.name}: {[figure(run.seconds) for run in runs.values()]}", err=True)
    yield "## Techniques"
    yield (
        f"The time without each technique ÷ the time with all, on {len(instances)} instances. "
        f"A run that proved nothing counts as the limit of {limit:g} s."
    )
    yield table(
        ["Without", "Geometric mean", "Most", "On"],
        (
            [name, figure(geometric_mean(own.values())), figure(most), instance]
            for name, own in slowdowns.items()
            for most, instance in [max((ratio, instance) for instance, ratio in own.items())]
        ),
    )


def _without(technique: str, instance: Instance) -> Callable[[], Answer]:
    if technique:
        name, stand_in = _SWITCHES[technique]
        patch(f"bilp_exact.methods.branch.{name}", stand_in).start()  # The process is its own.
    return solving("branch", instance.load)
