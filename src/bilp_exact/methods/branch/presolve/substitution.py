"""Taking variables out of a row or the costs: the fixed ones, and those that equations define."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from bilp_exact.lp.bounds import LOWER, UPPER, is_fixed, sides_of
from bilp_exact.methods.branch.formulation import Formulation

if TYPE_CHECKING:
    from bilp_exact.certificate.proof import Premises


class _Substituted(NamedTuple):
    """A rewritten form: `terms` is `scale` times it plus `shift`, by multiples of `equations`."""

    terms: dict[int, int]
    scale: int
    shift: mpq
    equations: dict[int, int]


def substitute(formulation: Formulation, row: int, definitions: Mapping[int, int]) -> None:
    """Rewrite a row. `definitions` has an equation for each variable, which holds no other one."""
    terms, scale, shift, equations = _substituted(formulation, formulation.rows[row], definitions)
    sides = {
        side: (
            scale * rhs + side * shift,
            [*formulation.because(row, side, scale), *_premises(formulation, equations, side)],
        )
        for side, rhs in sides_of(formulation, row)
    }
    formulation.replace_row(row, terms, sides)


def substitute_in_costs(formulation: Formulation, definitions: Mapping[int, int]) -> None:
    """Rewrite the costs. The `definitions` are used only if that makes the gain an integer."""
    continuous = formulation.costs.keys() - formulation.integers - definitions.keys()
    if not all(is_fixed(formulation, j) for j in continuous):
        definitions = {}
    terms, scale, shift, equations = _substituted(formulation, formulation.costs, definitions)
    if terms == formulation.costs:
        return
    divisor = math.gcd(*terms.values()) or 1
    formulation.costs = {j: a // divisor for j, a in terms.items()}
    formulation.offset -= formulation.unit * shift / scale
    formulation.unit *= mpq(divisor, scale)
    formulation.gain_is_integer = formulation.integers.issuperset(terms)
    if proof := formulation.proof:
        premises = [(fact, y / scale) for fact, y in _premises(formulation, equations, -1)]
        proof.restate_gain(
            formulation, formulation.costs, formulation.unit, formulation.offset, premises
        )


def _substituted(
    formulation: Formulation, form: dict[int, int], definitions: Mapping[int, int]
) -> _Substituted:
    rows, values = formulation.rows, formulation.lower
    pivots = {j: rows[definitions[j]][j] for j in form.keys() & definitions.keys()}
    scale = math.lcm(*[a // math.gcd(a, form[j]) for j, a in pivots.items()])
    equations = {definitions[j]: -scale * form[j] // a for j, a in pivots.items()}
    terms = formulation.expand({j: scale * a for j, a in form.items()} | equations)
    shift = sum([factor * values[row] for row, factor in equations.items()], mpq(0))
    for j in [j for j in terms if is_fixed(formulation, j)]:
        shift -= terms.pop(j) * values[j]
    return _Substituted(terms, scale, shift, equations)


def _premises(formulation: Formulation, equations: dict[int, int], sign: int) -> "Premises":
    return [
        premise
        for row, factor in equations.items()
        for premise in formulation.because(
            row, UPPER if sign * factor > 0 else LOWER, mpq(abs(factor))
        )
    ]
