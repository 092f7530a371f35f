"""Redundant rows: a side that the bounds already imply is dropped."""

from bilp_exact.methods.branch.formulation import Formulation, activity, is_fixed, sides_of
from bilp_exact.simplex import UPPER


def drop_redundant_sides(formulation: Formulation, row: int) -> bool:
    """Returns whether the whole row has gone. An equation stays one while a side is needed."""
    sides, terms = sides_of(formulation, row), formulation.rows[row]
    redundant = [
        side
        for side, rhs in sides
        if (most := activity(formulation, terms, side)) is not None and side * most <= rhs
    ]
    if len(redundant) == len(sides):
        formulation.drop_row(row)
        return True
    if redundant and not is_fixed(formulation, row):
        (formulation.upper if redundant[0] == UPPER else formulation.lower)[row] = None
    return False
