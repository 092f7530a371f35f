"""Cutting planes. Each is a mixed-integer rounding (MIR) of a combination of rows.

`gomory` and `aggregation` look for good combinations in floats, at the LP's `point`. `mir` then
rounds them exactly, `scaling` shortens the numbers, and `rounds` adds the best to the LP.
"""

from bilp_exact.methods.branch.cuts.rounds import NodeSeparator, add_cuts, drop_slack_cuts

__all__ = ["NodeSeparator", "add_cuts", "drop_slack_cuts"]
