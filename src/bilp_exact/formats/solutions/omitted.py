"""The values that a solution file leaves out because the others imply them."""

import re
from collections import Counter
from collections.abc import Container

from bilp_exact.formats.solutions.claim import Rounded
from bilp_exact.model import Model, checks, unnamed_products
from bilp_exact.model.expression import ONE, ZERO


def implied_values(
    model: Model, point: dict[str, Rounded], listed: Container[str]
) -> dict[str, Rounded]:
    """Values for the variables that only the model's file has, and the solver does not."""
    implied: dict[str, Rounded] = {}
    numbers = [point[x.name] for x in model.variables]
    if products := unnamed_products(model):
        whole = checks.with_products(model, [ZERO + round(value) for value, _ in numbers])
        implied |= {name: Rounded(whole[model.variable(name).index]) for name in products}

    # An LP file has `Constant` for the objective's constant, and for a range a slack, which is
    # `Rg...` to CPLEX and `~r_...` to GLPK.
    helpers = [x for x in model.variables if re.match(r"Constant\Z|Rg|~r_", x.name)]
    rows_of = Counter(j for row in model.rows for j in row.terms) if helpers else Counter()
    slacks = set()
    for x in helpers:
        if x.name == "Constant":
            if x.lower == x.upper == 1 and not rows_of[x.index]:
                implied[x.name] = Rounded(ONE)
        elif rows_of[x.index] == 1 and not x.is_integer and x.index not in model.objective.terms:
            slacks.add(x.index)
    for _, terms, lower, upper in model.rows if slacks else ():
        if lower is not None and lower == upper and len(own := slacks & terms.keys()) == 1:
            (slack,) = own
            others = [(a, numbers[j]) for j, a in terms.items() if j != slack]
            implied[model.variables[slack].name] = Rounded(
                (lower - sum(a * x.value for a, x in others)) / terms[slack],
                sum(abs(a) * x.margin for a, x in others) / abs(terms[slack]),
            )
    return {name: number for name, number in implied.items() if name not in listed}
