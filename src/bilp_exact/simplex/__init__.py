"""The exact simplex method, on a dense tableau and revised.

`relaxation` scales a model to integers and makes its `tableau`, which holds the bounds, the basis
and the point. Its coefficients are `packed` rows, laid out by `slots`. `dual` is the lexicographic
dual simplex, with the `ratio` test, and `primal` is for a basis from which that cannot start.
The B-algorithm on a small model takes the same steps on `columns`, laid out by `column_slots`.
For a large LP, `revised` works on a sparse `lu` factorisation instead.
"""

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
