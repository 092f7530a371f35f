"""A loop that adds a row to a linear program and solves it again, with `start` and without."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

from benchmarks.isolation import processor_seconds
from benchmarks.tables import figure, ratio, table
from bilp_exact import Expression, Model, solve

SOLVES = 100
# Variables, rows at first, and terms in a row.
SIZES = ((10, 5, 10), (20, 10, 12), (40, 40, 12), (100, 60, 100), (100, 100, 12))


def run(seed: int) -> Iterator[str]:
    yield "## Solving again"
    yield (
        f"Processor seconds for {SOLVES} solves of one random LP. It gains a row each time, which "
        "cuts off the last optimum."
    )
    rows = []
    for variables, first_rows, terms in SIZES:
        stages = list(_stages(Random(f"{variables} {seed}"), variables, first_rows, terms))
        cold, optima = _solve_all(stages, with_start=False)
        warm, same = _solve_all(stages, with_start=True)
        if same != optima:
            raise RuntimeError("the start has changed an optimum")
        size = f"{variables}, {first_rows} to {first_rows + SOLVES}, {terms}"
        rows.append([size, figure(cold), figure(warm), ratio(cold, warm)])
    yield table(["Variables, rows, terms", "Without `start`", "With it", "Times faster"], rows)


def _stages(random: Random, variables: int, first_rows: int, terms: int) -> Iterator[Model]:
    model = Model()
    xs = [model.continuous(f"x{j}", 0, 100) for j in range(variables)]
    model.maximize(sum(random.randint(1, 20) * x for x in xs))

    def left_side() -> Expression:
        chosen = random.sample(xs, terms)
        return sum(random.randint(1, 20) * x for x in chosen)

    for _ in range(first_rows):
        model.add(left_side() <= random.randint(2000, 9000))
    for _ in range(SOLVES):
        yield model.copy()
        left = left_side()
        model.add(left <= solve(model)[left] * 99 // 100)


def _solve_all(stages: list[Model], *, with_start: bool) -> tuple[float, list[Fraction | None]]:
    before, last, optima = processor_seconds(), None, []
    for model in stages:
        last = solve(model, start=last if with_start else None)
        optima.append(last.objective)
    return processor_seconds() - before, optima
