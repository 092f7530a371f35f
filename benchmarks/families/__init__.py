"""Small models as mathematicians and planners write them, drawn from a seed.

A seed chooses each family's data or size, and shuffles its rows and columns. So a technique that
was tuned on some seeds can be measured on others.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from benchmarks.families import combinatorics, planning
from benchmarks.instances import Instance
from bilp_exact import Model, write
from bilp_exact.model import Builder

SETS: dict[str, list[Callable[[Random], Model]]] = {
    "everyday": [*combinatorics.EVERYDAY, *planning.EVERYDAY],
    "symmetric": combinatorics.SYMMETRIC,
    "chain": [planning.markov_chain],
}


def generate(seed: int, folder: Path) -> Iterator[Instance]:
    """Write one model of each family into `folder`."""
    for group, families in SETS.items():
        for family in families:
            random, path = Random(f"{family.__name__} {seed}"), folder / f"{family.__name__}.json"
            write(shuffled(family(random), random), path)
            yield Instance(path, group)


def shuffled(model: Model, random: Random) -> Model:
    """The same model with its rows and columns in a random order, and names that tell nothing."""
    build, place = Builder(), {}
    for k, x in enumerate(random.sample(model.variables, len(model.variables))):
        place[x.index] = build.variable(f"x{k}", x.lower, x.upper, x.is_integer).index
    for _, terms, lower, upper in random.sample(model.rows, len(model.rows)):
        build.row(None, dict(sorted((place[j], a) for j, a in terms.items())), lower, upper)
    costs = dict(sorted((place[j], a) for j, a in model.objective.terms.items()))
    build.objective(model.sense, costs, model.objective.constant)
    return build.model
