"""Cutting planes at the root. Each is a mixed-integer rounding of a combination of rows."""

from bilp_exact.methods.branch.cuts.rounds import add_cuts, drop_loose_cuts

__all__ = ["add_cuts", "drop_loose_cuts"]
