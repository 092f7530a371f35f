"""The solvers that take part.

Each peer's module has `version()`, which raises `ImportError` if the peer is missing, and
`solve(model)`. That builds the peer's own model from exact sparse rows and asks for the optimal
value alone, whereas ours also returns the point and checks it.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from bilp_exact import Model, __version__


class Answer(NamedTuple):
    """`status` is optimal, infeasible or unbounded, or else says why there is no answer."""

    status: str
    objective: Fraction | None = None

    @property
    def is_decided(self) -> bool:
        return self.status in ("optimal", "infeasible", "unbounded")

    def __str__(self) -> str:
        return self.status if self.objective is None else str(self.objective)


class Contestant(NamedTuple):
    """A peer has a `module` in this package. Ours have a `method` in its place."""

    title: str
    module: str | None = None
    method: str | None = None
    is_exact: bool = True
    guide: str = "auto"
    verifies: bool = False

    def version(self) -> str:
        return str(self._peer().version()) if self.module else __version__

    def takes(self, model: Model) -> bool:
        return not self.module or getattr(self._peer(), "takes", lambda _: True)(model)

    def prepare(self, model: Model, *, through_milp: bool = False) -> Callable[[], Answer]:
        """The call to time, with its imports done."""
        if self.module:
            return partial(self._peer().solve, model)
        from benchmarks.solvers import ours

        if through_milp:
            return ours.by_milp(model, str(self.method))
        return ours.by_solve(model, str(self.method), self.guide, self.verifies)

    def _peer(self) -> ModuleType:
        return import_module(f"{__name__}.{self.module}")


SOLVERS = {
    "default": Contestant("default", method="auto"),
    "b": Contestant("`b`", method="b"),
    "branch": Contestant("`branch`", method="branch"),
    "unguided": Contestant("no guide", method="auto", guide="none"),
    "verified": Contestant("verified", method="auto", verifies=True),
    "ppl": Contestant("PPL", "ppl"),
    "z3": Contestant("Z3", "z3"),
    "exact": Contestant("Exact", "exact"),
    "scip": Contestant("exact SCIP", "scip"),
    "qsopt": Contestant("QSopt_ex", "qsopt"),
    "highs": Contestant("HiGHS", "highs", is_exact=False),
}
