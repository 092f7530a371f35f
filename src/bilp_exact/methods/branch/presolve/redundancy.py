"""Redundant rows: a side that the bounds already imply is dropped."""

from bilp_exact.lp.bounds import UPPER, is_fixed, redundant_sides
from bilp_exact.methods.branch.formulation import Formulation


def drop_redundant_sides(formulation: Formulation, row: int) -> bool:
    """Returns whether the whole row has gone. An equation stays one while a side is needed."""
    redundant = redundant_sides(formulation, row, formulation.rows[row])
    if len(redundant) == 2:
        formulation.drop_row(row)
        return True
    if redundant and not is_fixed(formulation, row):
        (formulation.upper if redundant[0] == UPPER else formulation.lower)[row] = None
    return False
