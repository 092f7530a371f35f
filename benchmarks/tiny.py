"""The workload of property tests: thousands of tiny models in one process."""

from collections.abc import Iterator, Sequence
from random import Random
from statistics import fmean, geometric_mean
from time import process_time

from benchmarks import models
from benchmarks.referee import Referee
from benchmarks.solvers import SOLVERS, Answer
from benchmarks.tables import figure, ratio, table
from bilp_exact import Model

# A solver takes this many models in a row, so that it runs with warm caches as it does in a
# test, and yet a slow spell of the machine hits all solvers alike.
_TURN = 10


def run(solvers: Sequence[str], referee: Referee, count: int, seed: int) -> Iterator[str]:
    cases = {number: models.tiny(number) for number in range(seed, seed + count)}
    solvers = [name for name in solvers if name != "scip"]  # Starting it would be all its time.
    seconds = _race(solvers, cases, referee)
    yield "## Tiny models"
    yield (
        "4 to 12 Booleans, 0 to 3 continuous variables and 2 to 6 rows. Processor time for one "
        "model, its building included. Ours go through `milp`."
    )
    pure = [k for k, model in cases.items() if all(x.is_integer for x in model.variables)]
    for title, numbers in (("All", list(cases)), ("Pure 0-1", pure)):
        times = {
            name: [1000 * taken[k] for k in numbers]
            for name, taken in seconds.items()
            if numbers and taken.keys() >= set(numbers)
        }
        if times:
            yield _table(f"{title}, {len(numbers):,} models", times)


def _race(
    solvers: Sequence[str], cases: dict[int, Model], referee: Referee
) -> dict[str, dict[int, float]]:
    calls = {
        name: {
            k: SOLVERS[name].prepare(model, through_milp=True)
            for k, model in cases.items()
            if SOLVERS[name].takes(model)
        }
        for name in solvers
    }
    for own in calls.values():
        for call in list(own.values())[:_TURN]:
            call()  # Lazy imports happen here.
    seconds: dict[str, dict[int, float]] = {name: {} for name in solvers}
    numbers, random = list(cases), Random(0)
    for first in range(0, len(numbers), _TURN):
        answers: dict[int, dict[str, Answer]] = {k: {} for k in numbers[first : first + _TURN]}
        for name in random.sample(solvers, len(solvers)):
            for k in filter(calls[name].__contains__, answers):
                start = process_time()
                answers[k][name] = calls[name][k]()
                seconds[name][k] = process_time() - start
        for k, given in answers.items():
            referee.compare(f"tiny({k})", given)
    return seconds


def _table(title: str, times: dict[str, list[float]]) -> str:
    means = {name: fmean(own) for name, own in times.items()}
    typical = {name: geometric_mean(max(t, 1e-6) for t in own) for name, own in times.items()}

    def lead(figures: dict[str, float], name: str) -> str:
        return ratio(figures.get("ppl", 0), figures[name] if "ppl" in figures else None)

    return table(
        [title, "Mean, ms", "PPL's ÷ this", "Geometric mean, ms", "PPL's ÷ this", "Most, ms"],
        (
            [
                SOLVERS[name].title,
                *(figure(means[name]), lead(means, name)),
                *(figure(typical[name]), lead(typical, name)),
                figure(max(own)),
            ]
            for name, own in times.items()
        ),
    )
