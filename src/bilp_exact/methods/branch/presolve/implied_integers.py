"""Implied integers: continuous variables that an equation defines from integers.

Such a variable takes only values on a grid, so its bounds can be rounded. A row with no other
continuous variable is rewritten in the integers, and can then be rounded too, or define the next
variable of a chain. VIPR rounds only integer forms, which is why we substitute and do not relabel.
"""

import math
from collections import defaultdict, deque
from collections.abc import Callable

from gmpy2 import mpq

from bilp_exact.lp.bounds import is_fixed, sides_of
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.presolve.substitution import substitute

_LEAST_FILL_ALLOWED = 20_000


def substitute_implied_integers(
    formulation: Formulation, check: Callable[[], None]
) -> tuple[dict[int, int], set[int]]:
    """Substitute the implied integers. Returns each one's equation, and the rows affected."""
    rows, integers = formulation.rows, formulation.integers
    undefined = {row: terms.keys() - integers for row, terms in rows.items()}
    rows_of = defaultdict(list)
    for row, continuous in undefined.items():
        for j in continuous:
            rows_of[j].append(row)
    definitions: dict[int, int] = {}
    affected: set[int] = set()
    fill = max(_LEAST_FILL_ALLOWED, sum(map(len, rows.values())))
    waiting = deque(sorted([row for row in rows if undefined[row]], key=lambda row: len(rows[row])))
    while waiting and fill > 0:
        row = waiting.popleft()
        if row not in undefined or len(undefined[row]) > is_fixed(formulation, row):
            continue
        check()
        if not definitions.keys().isdisjoint(rows[row]):
            substitute(formulation, row, definitions)
            fill -= len(rows[row])
            affected.add(row)
        for j in undefined.pop(row) & rows[row].keys():
            definitions[j] = row
            if _round_bounds(formulation, j, row):
                affected.update(rows_of[j])
            for other in rows_of[j]:
                if other in undefined:
                    undefined[other].remove(j)
                    waiting.append(other)
    return definitions, affected


def _round_bounds(formulation: Formulation, variable: int, row: int) -> bool:
    """Round the bounds that the equation `row` passes on to its integers, and pass them back."""
    terms, has_changed = dict(formulation.rows[row]), False
    a, value = terms.pop(variable), formulation.lower[row]
    step = math.gcd(*terms.values())
    for end, limit in sides_of(formulation, variable) if terms else ():
        side = end if a > 0 else -end
        most = (abs(a) * limit - side * value) / step
        if most.denominator == 1:
            continue
        premises = formulation.because(row, side, mpq(1, abs(a)))
        if proof := formulation.proof:
            form = {j: -side * b // step for j, b in terms.items()}
            equation = formulation.because(row, -side, mpq(1, step))
            rounded = proof.derive(formulation, form, mpq(most // 1), equation)
            premises.append((rounded, mpq(step, abs(a))))
        formulation.derive(variable, end, (side * value + step * (most // 1)) / abs(a), premises)
        has_changed = True
    return has_changed
