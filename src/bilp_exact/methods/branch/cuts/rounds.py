"""The pool with default settings."""

from collections.abc import Callable

from bilp_exact.lp.interface import LP
from bilp_exact.methods.branch.cuts.pool import CutPool
from bilp_exact.methods.branch.formulation import Formulation
from bilp_exact.methods.branch.settings import Settings


class NodeSeparator(CutPool):
    def __init__(self, formulation: Formulation, root: LP, check: Callable[[], None]) -> None:
        super().__init__(formulation, root, Settings(), check)
