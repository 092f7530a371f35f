"""Exact branch and cut, on the same simplex as the B-algorithm."""

from bilp_exact.methods.branch.root import solve

__all__ = ["solve"]
