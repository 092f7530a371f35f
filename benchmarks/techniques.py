"""What each technique of branch and cut gains: the instances again, with that one switched off."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import geometric_mean
from typing import Any
from unittest.mock import patch

import click

from benchmarks.instances import Instance
from benchmarks.isolation import measure, solving
from benchmarks.referee import Referee
from benchmarks.solvers import Answer
from benchmarks.tables import figure, table
from bilp_exact import Model
from bilp_exact.methods import branch
from bilp_exact.methods.branch import Settings
from bilp_exact.methods.branch.cuts import SEPARATORS
from bilp_exact.methods.outcome import Outcome
from bilp_exact.model.limits import Limits

# For each technique, the settings that switch it off.
_SWITCHES: dict[str, dict[str, Any]] = {
    "Reliability branching": {"reliability_branching": False},
    "Propagation": {"propagation": False},
    "Continuous propagation": {"continuous_propagation": False},
    "Conflict analysis": {"conflict_analysis": False},
    "Conflict-driven search": {"learning_work": 0},
    "Cutoff rows": {"cutoff_rows": False},
    "Symmetry": {"symmetry": "off"},
    "Reduced-cost fixing": {"reduced_cost_fixing": False},
    "Bound tightening": {"bound_tightening": False},
    "Coefficient tightening": {"coefficient_tightening": False},
    "Probing": {"probing": False},
    **{
        f"{name.replace('_', '-').capitalize()} cuts": {
            "separators": frozenset(SEPARATORS) - {name}
        }
        for name in SEPARATORS
    },
    "The guide's own search": {"guide_search": False},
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
    solve, changes = branch.solve, _SWITCHES.get(technique, {})

    def solve_without(model: Model, limits: Limits, settings: Settings, **options: Any) -> Outcome:
        return solve(model, limits, settings._replace(**changes), **options)

    patch.object(branch, "solve", solve_without).start()  # The process is its own.
    return solving("branch", instance.load)
