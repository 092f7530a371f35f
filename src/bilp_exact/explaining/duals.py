"""The place of `solving.duals` until its last importer has moved."""

from bilp_exact.solving.duals import Duals, duals

__all__ = ["Duals", "duals"]
