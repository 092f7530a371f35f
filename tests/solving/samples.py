"""Random models for testing the methods: denser and less tame than the public generator's."""

from fractions import Fraction

from hypothesis import strategies as st

from bilp_exact import Model
from bilp_exact.fuzzing.generation import random_model
from bilp_exact.methods import branch


def dense(random, *, integers=5, continuous=2, rows=4):
    """Any bounds on continuous variables, tied and repeated rows, and now and then huge numbers."""
    unit = random.choice([1] * 8 + [10**25 + 7, Fraction(1, 10**400), 10**400])
    denominators = random.choice([[1], [1, 2, 3, 7]])

    def number(size=9):
        value = Fraction(random.randint(-size, size), random.choice(denominators))
        return value * unit + random.randint(-1, 1) if random.random() < 0.1 else value

    model, near = Model(), {}
    kinds = random.choices(["binary", "integer"], [3, 1], k=random.randint(0, integers))
    kinds += ["continuous"] * random.randint(0, continuous)
    random.shuffle(kinds)
    for j, kind in enumerate(kinds):
        low = Fraction(random.randint(-5, 3), random.choice(denominators))
        high = low + random.randint(0, 4)
        if kind == "binary":
            near[model.binary(f"x{j}")] = random.randint(0, 1)
        elif kind == "integer":
            near[model.integer(f"n{j}", low, high + Fraction(random.randint(0, 3), 3))] = high // 1
        else:
            bounds = (None if random.random() < 0.25 else bound for bound in (low, high))
            near[model.continuous(f"y{j}", *bounds)] = (low + high) / 2
    terms = {}
    for _ in range(random.randint(0, rows)):
        if random.random() < 0.9:
            terms = {x: number() for x in near if random.random() < 0.7}
        middle = sum(a * near[x] for x, a in terms.items())
        low, high = (
            middle + side * random.choice([0, abs(number(5)), number(2)]) for side in (-1, 1)
        )
        sides = random.choice([(low, None), (None, high)] * 3 + [(low, high), (middle, middle)])
        model.add(sum(a * x for x, a in terms.items()), lower=sides[0], upper=sides[1])
    density = random.choice([0, 0.2, 0.8, 1, 1, 1])
    objective = sum(number() * x for x in near if random.random() < density) + number()
    random.choice([model.minimize, model.maximize])(objective)
    return model


def sample(random):
    """A model that enumeration can settle."""
    if random.random() < 0.5:
        return dense(random)
    numbers = random.choice(["integer", "double", "decimal", "rational"])
    model = random_model(random.getrandbits(32), max_variables=7, max_rows=6, numbers=numbers)
    points = 1
    for x in filter(lambda x: x.is_integer, model.variables):
        if None in (x.lower, x.upper):
            middle = x.lower or x.upper or 0
            model.add(x, lower=middle - 9, upper=middle + 9)
            points *= 19
        else:
            points *= max(x.upper - x.lower, 0) + 1
    return model if points <= 2**24 else sample(random)


randoms = st.randoms(use_true_random=True)
models = randoms.map(sample)


def stubborn(random):
    """A model whose LP is far from its integer points, so that every technique has work to do."""
    model = Model()
    xs = [model.binary(f"x{j}") for j in range(random.randint(4, 6))]
    xs += [model.integer(f"n{j}", random.randint(-2, 0), 2) for j in range(random.randint(0, 1))]
    flows = [
        model.continuous(f"y{j}", 0, random.choice([None, 9])) for j in range(random.randint(0, 3))
    ]
    for y in flows:
        model.add(y <= random.choice([5, 7, 1000]) * random.choice(xs))
    if flows:
        model.add(sum(flows), lower=random.randint(1, 6), upper=random.randint(6, 12))
    for _ in range(random.randint(1, 3)):
        weights = [random.choice([0, 60, *range(-4, 20)]) for _ in xs]
        left = sum(a * x for a, x in zip(weights, xs, strict=True))
        left += sum(random.randint(-2, 2) * y for y in flows)
        middle = Fraction(sum(weights), 2)
        model.add(random.choice([left <= middle, left <= middle, left >= middle]))
    costed = xs + flows if random.random() < 0.7 else xs
    model.maximize(sum(random.randint(-6, 20) * x for x in costed))
    return model


def configure(patch, **changes):
    """Change the `Settings` of every run of branch and cut."""
    run = branch.solve

    def solve(model, limits, settings=branch.Settings(), **options):  # noqa: B008
        return run(model, limits, settings._replace(**changes), **options)

    patch.setattr(branch, "solve", solve)


def hurry(patch, *, with_lattice=False, **changes):
    """Bring forward the techniques that an easy model never gets as far as.

    Lattice branching and conflict-driven search would end most searches before the cuts.
    """
    early = {"plain_nodes": 0, "first_nodes": 1, "nodes_between_cuts": 0, "learning_work": 0}
    configure(patch, **early | changes, lattice_branching=with_lattice)


def integer_part(model, result):
    return [result[x] for x in model.variables if x.is_integer]
