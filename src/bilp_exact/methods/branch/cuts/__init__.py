"""Cutting planes: inequalities that hold at every integer point, and not at the LP's optimum.

Each `separator` is one module and one line in `pool.SEPARATORS`. The `pool` takes their cuts, has
`scaling` shorten the numbers, and adds the best to the LP.
"""

from bilp_exact.methods.branch.cuts.pool import SEPARATORS, CutPool

__all__ = ["SEPARATORS", "CutPool"]
