"""The old home of these names."""

from bilp_exact.lp.choice import FEW_INTEGERS, is_small

__all__ = ["FEW_INTEGERS", "is_small"]
