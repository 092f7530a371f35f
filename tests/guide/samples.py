"""Models for testing the guide."""

from fractions import Fraction
from random import Random

from bilp_exact import Model


def knapsacks(seed=0, items=18):
    """It takes several turns of the guide's search, and a tree."""
    random, model = Random(seed), Model()
    xs = [model.binary(f"x{j}") for j in range(items)]
    for _ in range(4):
        model.add(sum(random.randint(1, 99) * x for x in xs) <= 25 * items)
    model.maximize(sum(random.randint(50, 99) * x for x in xs))
    return model


def extreme(random):
    """A model that enumeration can settle, with numbers from 1e-30 to 1e30 anywhere in it."""
    share = random.choice([0.1, 0.3, 0.8])

    def number():
        digits = random.randint(-20, 20)
        if random.random() > share:
            return Fraction(digits)
        value = Fraction(digits, 20) * Fraction(10) ** random.randint(-28, 30)
        return value + random.choice([0, 0, 0, 1, -15])

    model, near = Model(), {}
    for j in range(random.randint(1, 5)):
        low = 0 if random.random() < 0.8 else number() // 1
        near[model.integer(f"n{j}", low, low + random.choice([1, 1, 1, 3]))] = low + j % 2
    for j in range(random.randint(0, 3)):
        low, high = sorted([random.choice([0, number()]), number()])
        bounds = (None if random.random() < 0.3 else bound for bound in (low, high))
        near[model.continuous(f"y{j}", *bounds)] = random.choice([low, high, (low + high) / 2])
    for _ in range(random.randint(1, 5)):
        terms = {x: number() for x in random.sample([*near], random.randint(1, len(near)))}
        left, middle = (
            sum(a * x for x, a in terms.items()),
            sum(a * near[x] for x, a in terms.items()),
        )
        side = random.choice([middle + abs(number()) / 2] * 4 + [middle, number(), 0])
        model.add(left, lower=side if random.random() < 0.1 else None, upper=side)
    random.choice([model.minimize, model.maximize])(sum(number() * x for x in near))
    return model
