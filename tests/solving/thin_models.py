"""Models on which branching on variables stalls, each with an answer known in another way.

A family takes a `Random` and a number of digits. It returns a model and its optimum, which is None
if there is no point.
"""

import itertools
import math
from fractions import Fraction

from bilp_exact import Model, solve


def dot(coefficients, variables):
    return sum(a * x for a, x in zip(coefficients, variables, strict=True))


def coprimes(random, digits, count=2):
    while True:
        numbers = [random.randrange(10 ** (digits - 1) + 10, 10**digits + 50) for _ in range(count)]
        if math.lcm(*numbers) == math.prod(numbers):
            return numbers


def integers(model, count, lower=0):
    return [model.integer(f"x{j}", lower) for j in range(count)]


def modular_inverse(random, digits):
    (a, b), model = coprimes(random, digits), Model()
    x, y = integers(model, 2, random.choice([0, None]))
    model.add(a * x - b * y == 1)
    model.add(x >= 0)
    model.minimize(x)
    return model, pow(a, -1, b)


def chinese_remainders(random, digits):
    moduli, model = coprimes(random, digits, random.randint(2, 5)), Model()
    planted, (t, *turns) = random.randrange(math.prod(moduli)), integers(model, len(moduli) + 1)
    for modulus, k in zip(moduli, turns, strict=True):
        model.add(t - modulus * k == planted % modulus)
    model.minimize(t)
    return model, planted


def thin_strip(random, digits):
    """Stated as two rows, as one with two sides, or with a continuous variable for its width."""
    (a, b), model = coprimes(random, digits), Model()
    x, y = integers(model, 2)
    low = random.randint(1, 4)
    high, form = low + random.randint(0, 5), a * x - b * y
    if (way := random.randrange(3)) == 0:
        model.add(3 * form >= 3 * low - 1)
        model.add(form <= high)
    elif way == 1:
        model.add(form, lower=low, upper=high)
    else:
        first, second = (model.continuous(name, 0, high - low + 1) for name in "st")
        model.add(form - first / 2 - second / 3 - model.continuous("u", 0, high - low) / 6 == low)
    model.minimize(x)
    return model, min(side * pow(a, -1, b) % b for side in range(low, high + 1))


def two_coins(random, digits):
    """By Sylvester, just one of s and ab - a - b - s can be paid."""
    (a, b), model = coprimes(random, digits), Model()
    x, y = integers(model, 2)
    planted = random.randrange(b // 2), random.randrange(a // 2 - 1)
    paid, is_paid = dot((a, b), planted), random.random() < 0.5
    model.add(a * x + b * y == (paid if is_paid else a * b - a - b - paid))
    model.maximize(x + y)
    return model, sum(planted) if is_paid else None


def subset_sum(random, digits, count=16):
    """Checked by meeting in the middle."""
    weights, model = [random.randrange(1, 10**digits) for _ in range(count)], Model()
    xs = [model.binary(f"x{j}") for j in range(count)]
    total = sum(random.sample(weights, count // 2)) + (random.random() < 0.3)
    model.add(dot(weights, xs) == total)
    model.minimize(sum(xs))
    halves = [{0: 0}, {0: 0}]  # For each sum, the fewest items that make it.
    for j, weight in enumerate(weights):
        for part, items in list(halves[j % 2].items()):
            halves[j % 2][part + weight] = min(items + 1, halves[j % 2].get(part + weight, count))
    left, right = halves
    return model, min(
        (left[s] + right[total - s] for s in left if total - s in right), default=None
    )


def disguised(random, digits):
    """A model small enough to enumerate, with some rays and lines, after a change of basis."""
    plain, size = Model(), random.randint(2, 6)
    boxed = random.randint(1, min(size, 3))
    ys = [plain.integer(f"y{j}", -2, 2) for j in range(boxed)]
    slack = plain.continuous("s", 0, random.choice([0, 1]))
    for _ in range(random.randint(1, 3)):
        left = dot([random.randint(-9, 9) for _ in ys], ys) + random.randint(-2, 2) * slack
        side = Fraction(random.randint(-9, 9), 2)
        plain.add(left, lower=side, upper=side + random.choice([0, 1, 3, 50]))
    plain.minimize(dot([random.randint(-5, 5) for _ in ys], ys) + slack / 3)

    model = Model()
    xs = integers(model, size, None)
    forms = [[int(i == j) for j in range(size)] for i in range(size)]
    while max(map(abs, itertools.chain(*forms))) < 10 ** (digits - 1):
        (i, j), factor = random.sample(range(size), 2), random.randint(-9, 9)
        forms[i] = [a + factor * b for a, b in zip(forms[i], forms[j], strict=True)]
    hidden = [dot(form, xs) for form in forms]
    images = [*hidden[:boxed], model.continuous("s", 0, slack.upper)]
    for y in hidden[:boxed]:
        model.add(y, lower=-2, upper=2)
    for row in plain.rows:
        model.add(
            sum(a * images[j] for j, a in row.terms.items()), lower=row.lower, upper=row.upper
        )
    for k in range(boxed, size):  # Each of these can be met by a hidden variable of its own.
        if random.random() < 0.7:
            model.add(
                7 * hidden[k] >= dot([random.randint(-9, 9) for _ in range(k)], hidden[:k]) + 1
            )
    model.minimize(sum(a * images[j] for j, a in plain.objective.terms.items()))
    return model, solve(plain, method="enumerate").objective


def chain_of_totals(random, digits):
    """Continuous variables that sum up even weights, the last with an odd limit."""
    model, unit = Model(), Fraction(random.randrange(1, 10**digits), random.choice([1, 7, 100]))
    total, most = 0, 0
    for link in range(random.randint(1, 4)):
        weights = [random.choice([2, 4, 6]) for _ in range(20)] + [2, 2]
        xs = [model.binary(f"x{link}_{j}") for j in range(22)]
        new, factor = model.continuous(f"total{link}", None), random.choice([1, -3, Fraction(1, 2)])
        model.add(factor * new == total + unit * dot(weights, xs))
        total, most = factor * new, most + sum(weights)
    limit = random.randrange(most // 4, most) | 1
    model.add(total <= unit * limit)
    model.maximize(total)
    return model, unit * (limit - 1)


FAMILIES = (
    modular_inverse,
    chinese_remainders,
    thin_strip,
    two_coins,
    subset_sum,
    disguised,
    chain_of_totals,
)


def unbounded_integers(random, digits):
    """Any rows on up to six integers that lack bounds. Only a certificate shows the answer."""
    model, size = Model(), 10**digits
    xs = [model.integer(f"x{j}", random.choice([0, 0, None])) for j in range(random.randint(2, 6))]
    xs += [
        model.continuous(f"y{j}", 0, random.choice([None, 1])) for j in range(random.randint(-2, 2))
    ]
    forms = []
    for _ in range(random.randint(1, 5)):
        form = [random.randint(-size, size) * (random.random() < 0.8) for _ in xs]
        if forms and random.random() < 0.4:  # Rows that nearly cancel make thin prisms and cones.
            form = [
                random.choice([0, 0, 0, 0, 1]) - sum(column) for column in zip(*forms, strict=True)
            ]
        forms.append(form)
        left, side = dot(form, xs), Fraction(random.randint(-size, 2), random.choice([1, 3]))
        model.add(left, lower=side, upper=random.choice([None, None, None, side, side + 2]))
    costs = [
        dot([random.randint(0, 3) for _ in forms], column) for column in zip(*forms, strict=True)
    ]
    model.minimize(dot(random.choice([costs, costs, [random.randint(0, size) for _ in xs]]), xs))
    return model
