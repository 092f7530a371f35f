"""Random models with odd names, ranges, constants, unused variables and logical constraints.

Their numbers are short decimals, so that every writer prints them in full.
"""

import random
from fractions import Fraction

from bilp_exact import Model

PLAIN = ["x", "y", "z", "w", "x1", "x2", "x0", "flow", "open_3", "R1", "C0", "cap", "inflow"]
_ODD = """
    prod-1 prod-2 a+b x[1] x[1,2] x(1,2) y{3} e1 E2 e 2nd 7 d1 größe a.b a/b a:b a#1 a@20 a&b a*b
    $a _u Constant obj RHS S1 free bin Rgx a_rather_long_name_for_a_variable_or_a_row
"""
ODD = [*_ODD.split(), "a b", "item 1"]


def random_model(seed, kinds=()):
    """`kinds` are the logical constraints that it may have: "indicator", "sos" and "semi"."""
    rng, model = random.Random(seed), Model("sample")

    def number(low=-9, high=9):
        return Fraction(rng.randint(low, high), rng.choice([1, 1, 1, 2, 4, 10]))

    def names(count):
        odd = rng.sample(ODD, rng.choice([0, 0, 1, 1, 3]))
        return rng.sample([*odd, *rng.sample(PLAIN, count)][:count], count)

    def expression(variables):
        terms = rng.sample(variables, rng.randint(1, len(variables)))
        return sum((number() or 1) * x for x in terms)

    kinds = [kind for kind in kinds if rng.random() < 0.5] if seed % 2 else []
    switch, *others = names(rng.randint(3, 7))
    switch = model.binary(switch)
    for name in others:
        is_integer = rng.random() < 0.5
        lower = rng.choice([0, 0, rng.randint(-5, 2) if is_integer else number(-9, 3)])
        upper = lower + rng.randint(0, 8)
        if "semi" in kinds and rng.random() < 0.4:
            threshold = rng.randint(1, 3)
            add = model.semiinteger if is_integer else model.semicontinuous
            add(name, threshold, threshold + rng.randint(1, 4))
        elif kinds:  # The lowering needs bounds.
            (model.integer if is_integer else model.continuous)(name, lower, upper)
        else:
            lower, upper = (None if rng.random() < 0.15 else side for side in (lower, upper))
            (model.integer if is_integer else model.continuous)(name, lower, upper)

    used = [x for x in model.variables if x is switch or rng.random() < 0.85]
    row_names = names(7)
    for _ in range(rng.randint(1, 4)):
        lower, upper = number(-20, 2), number(2, 20) + 2
        sides = rng.choice([(lower, None), (None, upper), (lower, upper), (lower, upper)])
        lower, upper = (number(0, 3),) * 2 if rng.random() < 0.1 else sides
        model.add(expression(used), row_names.pop(), lower=lower, upper=upper)
    rest = [x for x in used if x is not switch]
    for _ in range(rng.randint(1, 2) if rest and "indicator" in kinds else 0):
        body, side = expression(rest), number()
        row = rng.choice([body <= side, body >= side, body == side])
        model.add_indicator(switch == rng.randint(0, 1), row, row_names.pop())
    if "sos" in kinds and len(used) > 2:
        members = rng.sample(used, rng.randint(3, len(used)))
        weights = rng.sample(range(-2, 9), len(members))
        model.add_sos(rng.randint(1, 2), members, "pick", weights=weights)
    objective = expression(used) + rng.choice([0, number()])
    rng.choice([model.minimize, model.maximize])(objective)
    return model
