"""Exact branch and cut, over any of the engines in `lp`.

`search` leads a run by its `settings`. It tightens the `formulation` at the `root`, and grows a
`tree` of `node`s, each with a `domain` of bounds. `context` solves one node. Each other module is
one technique, and writes its own steps of a certificate.
"""

from bilp_exact.methods.branch.search import solve
from bilp_exact.methods.branch.settings import Settings

__all__ = ["Settings", "solve"]
