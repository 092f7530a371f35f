"""The exact LP: a rational tableau, the primal simplex and the lexicographic dual simplex."""

from bilp_exact.simplex.dual import reoptimize
from bilp_exact.simplex.primal import Ending, maximize
from bilp_exact.simplex.relaxation import Relaxation, to_fraction, to_mpq
from bilp_exact.simplex.tableau import LOWER, UPPER, Tableau

__all__ = [
    "LOWER",
    "UPPER",
    "Ending",
    "Relaxation",
    "Tableau",
    "maximize",
    "reoptimize",
    "to_fraction",
    "to_mpq",
]
