"""What each 0-1 literal rules out: other literals, and some values of the other variables.

Atamtürk, Nemhauser and Savelsbergh describe this in "Conflict graphs in solving integer programming
problems". The literal 2j + 1 says that x_j = 1, and 2j that x_j = 0.
"""

from bilp_exact.methods.branch.conflict_graph.graph import (
    ConflictGraph,
    Knapsack,
    at_most_one,
    members_of,
)
from bilp_exact.methods.branch.conflict_graph.implied_bounds import ImpliedBound

__all__ = ["ConflictGraph", "ImpliedBound", "Knapsack", "at_most_one", "members_of"]
