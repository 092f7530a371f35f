"""Random models for testing the methods: denser and less tame than the public generator's."""

from fractions import Fraction

from hypothesis import strategies as st

from bilp_exact import Model
from bilp_exact.testing.generation import random_model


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
        low, high = (middle + side * random.choice([0, abs(number(5)), number(2)]) for side in (-1, 1))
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
    return random_model(random.getrandbits(32), max_variables=7, max_rows=6, numbers=numbers)


randoms = st.randoms(use_true_random=True)
models = randoms.map(sample)
