"""Small random models, and what brute force says of them. None of it uses the simplex."""

import math
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from bilp_exact import Model, solve
from bilp_exact.model import Builder
from bilp_exact.model.constraints import booleans_of


def small(random, *, tightness=0):
    """Small numbers make ties. Each integer has bounds, and now and then there is logic."""
    model = Model()
    has_logic = random.random() < 0.4
    for j in range(random.randint(1, 4)):
        low = random.randint(-2, 1)
        kind = random.choice(["binary", "binary", "integer", "continuous", "continuous"])
        if kind == "binary":
            model.binary(f"x{j}")
        elif kind == "integer":
            model.integer(f"n{j}", low, low + Fraction(random.randint(0, 7), 2))
        else:
            bounds = low, low + random.randint(0, 4)
            model.continuous(
                f"y{j}", *(b if has_logic or random.random() < 0.8 else None for b in bounds)
            )

    def form():
        return sum(random.choice([0, 0, 1, 1, -1, 2, -2, 3]) * x for x in model.variables)

    def sides():
        middle = Fraction(random.randint(-4, 6), random.choice([1, 1, 2]))
        low, high = middle - 2 + tightness, middle + random.choice([0, 1, 2])
        options = [(low, None), (None, high - tightness), (low, high)]
        return dict(zip(["lower", "upper"], random.choice(options), strict=True))

    for _ in range(random.randint(0, 2) if has_logic else 0):
        booleans = [x for x in model.variables if x.is_boolean]
        kind = random.choice(
            ["sos", "semi", *["indicator", "indicator", "product"] * bool(booleans)]
        )
        if kind == "sos":
            model.add_sos(random.choice([1, 2]), model.variables[-3:])
        elif kind == "semi":
            random.choice([model.semicontinuous, model.semiinteger])(
                f"s{len(model.variables)}", 2, 3
            )
        elif kind == "indicator":
            model.add_indicator(random.choice(booleans) == random.randint(0, 1), form(), **sides())
        else:
            model.product([random.choice([x, 1 - x]) for x in booleans[:2]])
    for _ in range(random.randint(0, 3) + tightness):
        model.add(form(), **sides())
    random.choice([model.minimize, model.maximize])(form() + random.randint(0, 1))
    return model


randoms = st.randoms(use_true_random=True)


def best(model, bounds=None):
    """The best result of enumeration over all cases of the logic, within further `bounds`."""
    results = []
    for cases in product(*(each.cases() for each in model.logical_constraints)):
        plain = model.relaxed()
        for x, twin in zip(model.variables, plain.variables, strict=True):
            twin.is_integer = x.is_integer
        for name, (lower, upper) in (bounds or {}).items():
            plain.add(plain.variable(name), lower=lower, upper=upper)
        for row in (row for case in cases for row in case):
            Builder(plain).row(None, *row[1:])
        results.append(solve(plain, method="enumerate"))
    sign = 1 if model.sense == "max" else -1
    rank = ["infeasible", "optimal", "unbounded"].index
    return max(results, key=lambda each: (rank(each.status), sign * (each.objective or 0)))


def integer_names(model):
    return [x.name for x in model.variables if x.is_integer]


def fixed_at(model, part):
    return {name: (value, value) for name, value in zip(integer_names(model), part, strict=True)}


def all_parts(model):
    """Each feasible integer part, the greatest first, with its best objective or None."""
    integers = [x for x in model.variables if x.is_integer]
    ranges = [range(math.floor(x.upper), math.ceil(x.lower) - 1, -1) for x in integers]
    results = ((part, best(model, fixed_at(model, part))) for part in product(*ranges))
    return [(part, result.objective) for part, result in results if result.values]


def restricted(model, rows, bounds):
    """The model that has only these members. The Booleans of its logic are still Booleans."""
    part = Model()
    logic = [each for each in model.logical_constraints if (each.name, None) in rows]
    booleans = {j for each in logic for j in booleans_of(each)}
    for x in model.variables:
        lower, upper = (0, 1) if x.index in booleans else (None, None)
        (part.integer if x.is_integer else part.continuous)(
            x.name,
            x.lower if (x.name, "lower") in bounds else lower,
            x.upper if (x.name, "upper") in bounds else upper,
        )
    for row in model.rows:
        sides = [
            getattr(row, side) if (row.name, side) in rows else None for side in row._fields[2:]
        ]
        Builder(part).row(row.name, row.terms, *sides)
    for each in logic:
        Builder(part).add(each)
    return part
