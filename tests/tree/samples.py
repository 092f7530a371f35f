"""Random models on which propagation and conflict analysis have work to do."""

from fractions import Fraction
from itertools import combinations

from bilp_exact import Model


def schedule(random):
    """Tasks on two machines, with big-M rows and a continuous objective that has many ties."""
    model, unit = Model(), random.choice([1, 1, Fraction(1, 2), Fraction(2, 7)])
    lengths = [unit * random.randint(1, 4) for _ in range(random.randint(4, 5))]
    end = model.continuous("end", 0, random.choice([None, 40]))
    starts = [model.continuous(f"s{k}", random.randint(0, 3), None) for k in range(len(lengths))]
    for start, length in zip(starts, lengths, strict=True):
        model.add(start + length + random.randint(0, 3) <= end)
    for a, b in random.sample(list(combinations(range(len(starts)), 2)), 6):
        is_first = model.binary(f"y{a}_{b}")
        model.add(starts[a] + lengths[a] <= starts[b] + 40 * (1 - is_first))
        model.add(starts[b] + lengths[b] <= starts[a] + 40 * is_first)
    model.minimize(random.choice([end, end, 2 * end + starts[0] + is_first]))
    return model


def puzzle(random):
    """Clauses and counting rows on Booleans and short integers, often with no point."""
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(random.randint(7, 10))]
    ns = [model.integer(f"n{j}", -1, random.randint(1, 4)) for j in range(random.randint(0, 2))]
    for _ in range(random.randint(2, 4) * len(xs)):
        model.add(sum(random.choice([x, 1 - x]) for x in random.sample(xs, 3)) >= 1)
    for _ in range(random.randint(0, 3)):
        left = sum(random.choice([-3, -2, 1, 2, 3]) * x for x in random.sample(xs, 4) + ns)
        low = random.randint(-2, 2)
        model.add(left, lower=low, upper=low + random.choice([0, 1, 3]))
    most = random.choice([0, 1, 9])
    model.maximize(sum(random.randint(-most, most) * x for x in xs + ns))
    return model


def division(random):
    """Items are shared out so that the least share is greatest, or the greatest share least."""
    model, sign = Model(), random.choice([-1, 1])
    gets = [model.binary(f"x{k}") for k in range(random.randint(5, 8))]
    end = model.continuous("end", None, None)
    for shares in gets, [1 - x for x in gets], [random.choice([x, 1 - x]) for x in gets]:
        total = sum(random.randint(1, 9) * x for x in shares) * random.choice(
            [1, 2, Fraction(2, 3)]
        )
        model.add(sign * random.choice([1, 1, 3]) * end <= sign * total)
    model.maximize(sign * random.choice([1, 2]) * end)
    return model
