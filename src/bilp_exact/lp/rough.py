"""The old name of `floats`."""

from bilp_exact.lp.floats import HUGE, bits
from bilp_exact.lp.floats import to_float as rough

__all__ = ["HUGE", "bits", "rough"]
