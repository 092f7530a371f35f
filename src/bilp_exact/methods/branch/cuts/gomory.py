"""Gomory's mixed-integer cuts: round the tableau's row of a fractional integer."""

from collections.abc import Iterator

from gmpy2 import mpq

from bilp_exact.methods.branch.cuts.mir import Base
from bilp_exact.methods.branch.program import Program
from bilp_exact.simplex import Tableau

_MOST_ROWS = 10


def gomory_bases(program: Program, tableau: Tableau, fractional: list[int]) -> Iterator[Base]:
    """The rows of the integers that are furthest from whole."""
    values = tableau.values
    at_upper = {j for j in tableau.nonbasic if values[j] == tableau.upper[j]}
    for j in sorted(fractional, key=lambda j: abs(2 * (values[j] % 1) - 1))[:_MOST_ROWS]:
        yield Base(tableau.multipliers({j: -1}) | {j: mpq(1)}, at_upper)
