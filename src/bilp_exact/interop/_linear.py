"""Exact linear sums over another tool's variables, for reading its expression trees."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

from bilp_exact.model.expression import ONE, ZERO


class Linear(NamedTuple):
    """`constant` plus the sum of `terms`, none of which is zero."""

    terms: dict[Hashable, Fraction]
    constant: Fraction

    def times(self, factor: Fraction) -> "Linear":
        """This sum, scaled."""
        terms = {key: a * factor for key, a in self.terms.items()} if factor else {}
        return Linear(terms, self.constant * factor)


def total(parts: Iterable[Linear]) -> Linear:
    """The sum of `parts`."""
    terms: dict[Hashable, Fraction] = {}
    constant = ZERO
    for part in parts:
        constant += part.constant
        for key, a in part.terms.items():
            terms[key] = terms.get(key, ZERO) + a
    return Linear({key: a for key, a in terms.items() if a}, constant)


def product(parts: Iterable[Linear]) -> Linear | None:
    """The product of `parts`, or None if it is not linear."""
    result = Linear({}, ONE)
    for part in parts:
        if result.terms and part.terms:
            return None
        result = part.times(result.constant) if part.terms else result.times(part.constant)
    return result
