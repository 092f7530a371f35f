"""The exact simplex method, on a dense tableau.

`relaxation` scales a model to integers and makes its `tableau`, which holds the bounds, the basis
and the point. Its coefficients are `packed` rows, laid out by `slots`. `dual` is the lexicographic
dual simplex, and `primal` is for a basis from which that cannot start.
`engine` puts the tableau behind the interface of branch and cut.
"""

from bilp_exact.lp.tableau.dual import reoptimize
from bilp_exact.lp.tableau.primal import maximize
from bilp_exact.lp.tableau.relaxation import Relaxation, to_fraction, to_mpq
from bilp_exact.lp.tableau.tableau import Tableau

__all__ = ["Relaxation", "Tableau", "maximize", "reoptimize", "to_fraction", "to_mpq"]
