"""Models with a symmetry planted in them, and some that nearly have one."""

from fractions import Fraction
from itertools import combinations

from bilp_exact import Model


def planted(random):
    """Random rows with all their images under a few random permutations.

    Some are spoilt in one place, which leaves a smaller group or none.
    """
    model, size = Model(), random.randint(4, 9)
    low, high = random.choice([(0, 1)] * 4 + [(-1, 1), (Fraction(1, 2), 3)])
    size = size if high - low == 1 else min(size, 5)
    xs = [model.integer(f"x{j}", low, high) for j in range(size)]
    if size <= 5 and random.random() < 0.3:
        ys = [model.continuous(f"y{j}", 0, 2) for j in range(size)]
        for x, y in zip(xs, ys, strict=True):
            model.add(2 * y <= 3 * (x - low))
        terms = [2 * x + y for x, y in zip(xs, ys, strict=True)]
    else:
        terms = xs
    turn = [*range(1, size), 0]
    generators = random.choice(
        [
            [turn],
            [turn, [*range(size)][::-1]],
            [random.sample(range(size), size)],
            [turn, [1, 0, *range(2, size)]],
        ]
    )

    def orbit(weights):
        found = [tuple(weights)]
        for row in found:
            found += {tuple(row[j] for j in g) for g in generators} - set(found)
        return found

    def form(weights):
        return sum(a * x for a, x in zip(weights, terms, strict=True))

    sign = random.choice([1, -1])
    for _ in range(random.randint(1, 3)):
        weights = [0] * size
        for j in random.sample(range(size), 2 if len(generators) > 1 and size > 7 else 3):
            weights[j] = random.choice([2, 2, 2, 3, 5, -2])
        side = Fraction(sum(weights) * (low + high), 2) + random.choice([0, 0, 1, -1])
        is_equation = random.random() < 0.05
        for row in orbit(weights):
            model.add(form(row) == side if is_equation else sign * form(row) <= sign * side)
    first = [random.choice([0, 1, 3])] * (size - 1) + [1]
    costs = [sum(column) for column in zip(*orbit(first), strict=True)]
    if random.random() < 0.1:
        costs[0] += 1
    if random.random() < 0.1:
        model.add(xs[0] + xs[1] <= low + high)
    (model.maximize if sign > 0 else model.minimize)(form(costs) if random.random() < 0.9 else 0)
    return model


def covering(points, size, strength):
    """The fewest blocks of this size, among which each set of `strength` points lies in one."""
    model = Model()
    blocks = {
        frozenset(b): model.binary("b" + "_".join(map(str, b)))
        for b in combinations(range(points), size)
    }
    for subset in combinations(range(points), strength):
        model.add(sum(x for block, x in blocks.items() if block.issuperset(subset)) >= 1)
    model.minimize(sum(blocks.values()))
    return model


def ramsey(points, red, blue):
    """Colour the edges of a complete graph with no red clique and no blue clique of these sizes."""
    model = Model()
    edges = {(i, j): model.binary(f"e{i}_{j}") for i, j in combinations(range(points), 2)}
    for clique in combinations(range(points), red):
        model.add(sum(1 - edges[edge] for edge in combinations(clique, 2)) >= 1)
    for clique in combinations(range(points), blue):
        model.add(sum(edges[edge] for edge in combinations(clique, 2)) >= 1)
    return model
