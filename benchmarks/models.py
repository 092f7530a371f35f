"""Random models, of the size that property tests use and up to ten times that."""

from fractions import Fraction
from random import Random

from bilp_exact import Model

LARGEST_TINY = 12, 3, 6  # Booleans, continuous variables, rows
TERMS_IN_A_ROW = 12


def tiny(seed: int) -> Model:
    """4 to 12 Booleans, 0 to 3 bounded continuous variables and 2 to 6 rows."""
    random = Random(seed)
    return _model(random, random.randint(4, 12), random.randint(0, 3), random.randint(2, 6))


def grown(scale: int, seed: int) -> Model:
    """`scale` times the variables, rows and coefficients of the largest tiny model."""
    return _model(Random(f"{scale} {seed}"), *(scale * count for count in LARGEST_TINY))


def _model(random: Random, booleans: int, continuous: int, rows: int) -> Model:
    def fraction(low: int, high: int) -> Fraction:
        return Fraction(random.randint(low, high), random.randint(1, 6))

    model = Model()
    # The rows pass close to one point, so most models are feasible and few are trivial.
    near = {model.binary(f"x{j}"): Fraction(random.randint(0, 1)) for j in range(booleans)}
    for j in range(continuous):
        upper = fraction(1, 9)
        near[model.continuous(f"y{j}", 0, upper)] = upper / 2
    for _ in range(rows):
        chosen = random.sample(range(len(near)), min(len(near), TERMS_IN_A_ROW))
        terms = {model.variables[j]: fraction(-9, 9) for j in sorted(chosen)}
        left = sum(a * x for x, a in terms.items())
        at_the_point, slack = sum(a * near[x] for x, a in terms.items()), fraction(-2, 6)
        side = round(at_the_point)
        model.add(left <= side + slack if random.random() < 0.5 else left >= side - slack)
    model.minimize(sum(fraction(-9, 9) * x for x in near))
    return model
